namespace SdrSensor.Sensing;

/// <summary>How a look was taken. It stays with the look's levels, so that they can be corrected as the receiver comes to be known.</summary>
/// <param name="CentreHz">The tuning.</param>
/// <param name="AttenuationDb">The cut in gain, by the radio's labels.</param>
/// <param name="Floor">The density of the look's quieter part, as received.</param>
internal sealed record Exposure(double CentreHz, double AttenuationDb, double Floor);
