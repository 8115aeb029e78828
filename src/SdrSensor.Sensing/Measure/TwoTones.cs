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
        _spectrum.Load(carrier);
        Span<float> power = _spectrum.Power;
        int reach = _spectrum.Lobe;
        double noise = noiseDensity * carrier.RateHz * ((2 * reach) + 1) / power.Length;
        double all = Statistics.Sum(power) - (noiseDensity * carrier.NoiseHz);
        int firstCell = TensorPrimitives.IndexOfMax<float>(power);
        double first = Take(power, firstCell, reach) - noise;
        int secondCell = TensorPrimitives.IndexOfMax<float>(power);
        double second = Take(power, secondCell, reach) - noise;
        double opposite = Take(power, (2 * firstCell) - secondCell, reach) - noise;
        double both = first + second;
        bool isBeat = Math.Abs(secondCell - firstCell) > 2 * reach
            && second > Math.Max(LeastSecondShare * first, 3 * opposite)
            && all - both < Math.Min(second, MostLeftShare * both)
            && envelope.Value * envelope.Fading > 1 + (first * second / (both * both));
        return isBeat ? (firstCell - (power.Length / 2)) * carrier.RateHz / power.Length : null;
    }

    /// <summary>The power around a cell, which is then cleared.</summary>
    private static double Take(Span<float> power, int cell, int reach)
    {
        Span<float> line = power[Math.Clamp(cell - reach, 0, power.Length)..Math.Clamp(cell + reach + 1, 0, power.Length)];
        double sum = Statistics.Sum(line);
        line.Clear();
        return sum;
    }
}
