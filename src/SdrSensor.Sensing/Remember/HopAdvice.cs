namespace SdrSensor.Sensing.Occupancy;

/// <summary>What is enough at a tuning until its next full look is due.</summary>
/// <param name="AttenuationDb">The attenuation at which to glance.</param>
/// <param name="IsInStation">Whether it holds nothing but TV stations, and so needs no glance.</param>
public readonly record struct HopAdvice(double AttenuationDb, bool IsInStation);
