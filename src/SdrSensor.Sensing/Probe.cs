namespace SdrSensor.Sensing;

/// <summary>The detectors that <c>evaluate</c> compares, at one frequency.</summary>
/// <param name="Tp">T_p.</param>
/// <param name="Ta">T_a.</param>
/// <param name="FullKl">T_p,0.</param>
/// <param name="Energy">The power in a microphone's channel over the noise there, less one.</param>
public readonly record struct Probe(double Tp, double Ta, double FullKl, double Energy);
