using System.Numerics.Tensors;

namespace SdrSensor.Sensing.Paper;

/// <summary>
/// Moves a carrier to 0 Hz. The coarse step is the paper's Appendix A, which solves
///   (sad(pi zeta[k1], N) / sad(pi zeta[k2], N))^2 = (xi[k1] - sigma^2) / (xi[k2] - sigma^2)
/// for the two largest bins. Its error alone would lift T_p tenfold on a pure CW, so the peak of the whole dwell's
/// spectrum then refines it.
/// </summary>
internal sealed class OffsetCorrection(PaperSettings settings)
{
    private readonly SegmentDft _dft = new();
    private readonly IqBuffer _sums = new();
    private readonly FloatBuffer _power = new();

    /// <summary>Mixes the strongest carrier within <paramref name="searchHz"/> to 0 Hz, in place, and returns its offset.</summary>
    public double Correct(Baseband baseband, double noiseVariance, double searchHz)
    {
        double coarseHz = Coarse(baseband, noiseVariance, searchHz);
        IqMath.Mix(baseband.Samples, -coarseHz / baseband.RateHz);
        double fineHz = Refine(baseband);
        IqMath.Mix(baseband.Samples, -fineHz / baseband.RateHz);
        return coarseHz + fineHz;
    }

    public double Coarse(Baseband baseband, double noiseVariance, double searchHz)
    {
        int reach = (int)(searchHz * settings.TpSegmentMs / 1000) + 2;
        _dft.Transform(baseband, settings.TpSegmentMs, 0, reach);
        Span<double> xi = stackalloc double[(2 * reach) + 1];
        _dft.AveragePeriodogram(xi);
        int first = 1 + TensorPrimitives.IndexOfMax<double>(xi[1..^1]);
        int side = xi[first + 1] > xi[first - 1] ? 1 : -1;
        double ratio = Math.Sqrt(Math.Max(0, xi[first + side] - noiseVariance) / Math.Max(1e-30, xi[first] - noiseVariance));

        // With the carrier d bins from the larger, the equation is sin(pi d / N) / sin(pi (1 - d) / N) = ratio.
        double bin = Math.PI / _dft.SegmentLength;
        double d = Math.Atan2(ratio * Math.Sin(bin), 1 + (ratio * Math.Cos(bin))) / bin;
        return (first - reach + (side * d)) * baseband.RateHz / _dft.SegmentLength;
    }

    private double Refine(Baseband baseband)
    {
        const int Padding = 8;
        int block = Math.Max(1, baseband.SegmentLength(settings.TpSegmentMs) / 4);
        int count = baseband.Length / block;
        var fft = Fft.AtLeast(Padding * count);
        IqSpan sums = _sums.Take(fft.Length);
        sums.Clear();
        for (int b = 0; b < count; b++)
        {
            sums[b] = IqMath.Sum(baseband.Samples.Slice(b * block, block)) * (b % 2 == 0 ? 1 : -1);
        }

        fft.Forward(sums);
        Span<float> power = IqMath.Power(sums, _power.Take(fft.Length));

        // The middle quarter is half a periodogram bin each side of the coarse estimate.
        int start = fft.Length * 3 / 8;
        int peak = start + TensorPrimitives.IndexOfMax<float>(power.Slice(start, fft.Length / 4));
        return (peak - (fft.Length / 2) + Statistics.PeakOffset(power[peak - 1], power[peak], power[peak + 1]))
            * baseband.RateHz
            / block
            / fft.Length;
    }
}
