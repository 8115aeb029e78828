using System.Numerics.Tensors;

namespace SdrSensor.Sensing.Measure;

/// <summary>
/// The lines of a steady note mirror each other about its carrier to within a hertz, and spurs among them have no mirror.
/// Keeping only what has one leaves the note alone, however strong the spurs are.
/// </summary>
internal sealed class MirrorFilter
{
    private const int LinesSearched = 24;
    private const int FewestMirrored = 4;
    private const float LineOverNoise = 12;
    private const float MostImbalance = 4;

    // The rms spread of the lines. Hum and a jump in phase make mirrored lines too, but closer than this.
    private const double NarrowestHz = 500;

    // The sum of two lines' cells is known to this many.
    private const int Slack = 1;

    private readonly TaperedSpectrum _spectrum = new();
    private readonly FloatBuffer _gains = new();

    /// <returns>The envelope of the mirrored lines, with its centre in hertz from the band's; null if they are too few or too close.</returns>
    public (Kurtosis Kurtosis, List<double> Lines, double CentreHz)? Read(Baseband band, double noiseDensity)
    {
        _spectrum.Load(band);
        ReadOnlySpan<float> power = _spectrum.Power;
        double cellHz = band.RateHz / power.Length;
        float least = (float)(LineOverNoise * noiseDensity * cellHz);
        List<int> peaks = PeaksOver(least);
        int sum = (from a in peaks from b in peaks where a < b && IsMirrored(a, a + b) && IsMirrored(b, a + b) select a + b)
            .DefaultIfEmpty()
            .MaxBy(tried => peaks.Where(peak => IsPaired(peak, tried)).Sum(peak => Math.Sqrt(_spectrum.Power[peak])));
        List<int> mirrored = peaks.FindAll(peak => IsMirrored(peak, sum));
        double spreadHz = cellHz * Math.Sqrt(mirrored.Sum(peak => LinePower(peak) * Math.Pow(peak - (sum / 2.0), 2)) / mirrored.Sum(LinePower));
        if (peaks.Count(peak => IsPaired(peak, sum)) < FewestMirrored || spreadHz < NarrowestHz)
        {
            return null;
        }

        Span<float> gains = _gains.Take(power.Length);
        for (int cell = 0; cell < gains.Length; cell++)
        {
            gains[cell] = power[cell] > least && IsMirrored(cell, sum) ? 1 : 0;
        }

        List<double> lines = mirrored.ConvertAll(LinePower);
        double keptDensity = noiseDensity * Statistics.Mean(gains);
        return (Kurtosis.Of(band.With(_spectrum.Filtered(gains)), keptDensity, band.RateHz) with { Fading = 1 }, lines, (sum - power.Length) / 2.0 * cellHz);
    }

    private List<int> PeaksOver(float least)
    {
        ReadOnlySpan<float> power = _spectrum.Power;
        List<int> peaks = [];
        for (int cell = 0; cell < power.Length; cell++)
        {
            if (power[cell] > least && power[cell] >= TensorPrimitives.Max(power.Between(cell - _spectrum.Lobe, cell + _spectrum.Lobe + 1)))
            {
                peaks.Add(cell);
            }
        }

        return [.. peaks.OrderByDescending(cell => _spectrum.Power[cell]).Take(LinesSearched)];
    }

    private double LinePower(int cell) => Statistics.Sum(Statistics.Between(_spectrum.Power, cell - _spectrum.Lobe, cell + _spectrum.Lobe + 1));

    private bool IsPaired(int cell, int sum) => Math.Abs((2 * cell) - sum) > 2 * _spectrum.Lobe && IsMirrored(cell, sum) && IsMirrored(sum - cell, sum);

    private bool IsMirrored(int cell, int sum)
    {
        ReadOnlySpan<float> power = _spectrum.Power;
        int mirror = sum - cell;
        return (uint)cell < power.Length
            && (uint)mirror < power.Length
            && MostImbalance * TensorPrimitives.Max(power.Between(mirror - Slack, mirror + Slack + 1)) > power[cell];
    }
}
