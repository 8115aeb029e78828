using System.Numerics.Tensors;

namespace SdrSensor.Sensing.Measure;

/// <summary>
/// Two spurs side by side beat, and their sum wanders, swings and drops out. Two lines then hold nearly all of it, with
/// nothing opposite the second and with the envelope of a beat, which is never so for a microphone.
/// </summary>
internal sealed class TwoTones
{
    private const double LeastSecondShare = 0.05;

    // What hum, AM and jumps in phase take from a line.
    private const double MostLeftShare = 0.15;


    private readonly TaperedSpectrum _spectrum = new();

    /// <param name="carrier">A baseband with a line near 0 Hz.</param>
    /// <param name="noiseDensity">The noise under it.</param>
    /// <param name="envelope">Its envelope.</param>
    /// <returns>Where the stronger of the two is, in hertz; null if it is not two spurs.</returns>
    public double? StrongerOf(Baseband carrier, double noiseDensity, Kurtosis envelope)
    {
        _spectrum.Load(carrier, 0);
        Span<float> power = _spectrum.Power;
        int reach = _spectrum.Lobe;
        double noise = noiseDensity * carrier.RateHz * ((2 * reach) + 1) / power.Length;
        double all = Statistics.Sum(power) - (noiseDensity * carrier.NoiseHz);
        int firstCell = TensorPrimitives.IndexOfMax<float>(power);
        double first = _spectrum.Take(firstCell) - noise;
        int secondCell = TensorPrimitives.IndexOfMax<float>(power);
        double second = _spectrum.Take(secondCell) - noise;
        double opposite = _spectrum.Take((2 * firstCell) - secondCell) - noise;
        double both = first + second;
        bool isBeat = Math.Abs(secondCell - firstCell) > 2 * reach
            && second > Math.Max(LeastSecondShare * first, 3 * opposite)
            && all - both < Math.Min(second, MostLeftShare * both)
            && envelope.Value * envelope.Fading > 1 + (first * second / (both * both));
        return isBeat ? _spectrum.FrequencyOf(firstCell) : null;
    }
}
