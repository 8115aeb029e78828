using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace SdrSensor.Sensing.Measure;

/// <summary>Cuts a hump out of the dwell and reads its envelope: as it is, or with what may be spoiling it taken away.</summary>
internal sealed class EnvelopeMeter(Survey survey)
{
    // A line with less of the power than this cannot be what spoils an envelope.
    public const double SmallestSpoilerShare = 0.02;

    // A notch takes several bins of whatever else is there, but cancelling leaves a thousandth of the line.
    private const double StrongestCancelled = 50;
    private const int LinesCounted = 8;

    // What is left of dense impulses raises the kurtosis of the noise by up to about twice this.
    private const double ImpulsiveNoiseError = 0.8;

    private readonly FineSpectrum _fine = new();
    private readonly IqBuffer _band = new();
    private readonly FloatBuffer _gains = new();
    private readonly FloatBuffer _densities = new();

    /// <summary>The hump's bins as samples, less some lines, valid until the next call.</summary>
    public Baseband Isolate(Hump hump, IEnumerable<Line> without, out double passedHz)
    {
        int width = survey.WidthFor((hump.Width + 1) * survey.BinHz / 2);
        int centre = (hump.Low + hump.High) / 2;
        int first = centre - (width / 2);
        Span<float> gains = _gains.Take(width);
        for (int k = 0; k < width; k++)
        {
            gains[k] = hump.Contains(k + first) ? 1 : 0;
        }

        ILookup<bool, Line> isCancelled = without.ToLookup(line =>
            line.Low > hump.Low && line.High < hump.High && (hump.Kind == HumpKind.Comb || line.Power < StrongestCancelled * hump.Power)
        );
        foreach (Line notch in isCancelled[false])
        {
            gains[Math.Clamp(notch.Low - first, 0, width)..Math.Clamp(notch.High + 1 - first, 0, width)].Clear();
        }

        passedHz = Statistics.Sum(gains) * survey.BinHz;
        Baseband band = survey.Extract(centre, width, _band, gains);
        foreach (Line line in isCancelled[true])
        {
            LineCanceller.Cancel(band, (line.Bin - centre) * survey.BinHz);
        }

        return band;
    }

    public Envelope Plain(Hump hump, IReadOnlyList<Line> without)
    {
        var kurtosis = Kurtosis.Of(Isolate(hump, without, out double passedHz), hump.Noise, passedHz);
        if (survey.IsImpulsive)
        {
            kurtosis = kurtosis with { Sigma = kurtosis.Sigma + (ImpulsiveNoiseError * Math.Pow(hump.Noise * passedHz / kurtosis.Power, 2)) };
        }

        double[] lines = [.. hump.Lines.Concat(hump.Strangers).Except(without).Select(line => line.Power)];
        return Envelope.Of(kurtosis, lines, Math.Min(kurtosis.Power, hump.ContinuumPower + lines.Sum()), hump.Bin);
    }

    public LineContent LinesOf(Baseband band, double noiseDensity, double noiseHz)
    {
        _fine.Load(band, [(float)noiseDensity]);
        double power = Math.Max(_fine.Power, (IqMath.Energy(band.Samples) / band.Length) - (noiseDensity * noiseHz));
        List<double> lines = _fine.StrongestLines(LinesCounted);
        bool isLevel = LineContent.AreLevel(lines) && lines.Sum() > 0.6 * power;
        return power > 0 ? new LineContent(_fine.PowerInLines / power, lines.FirstOrDefault() / power, isLevel) : new LineContent(0, 0, false);
    }

    /// <summary>From only the fine lines that have a mirror, which leaves out nearly all the noise, and the stray lines that real noise is full of.</summary>
    public Envelope Sifted(Hump comb, ReadOnlySpan<float> continuum)
    {
        // Symmetry removes a stray line without harming its neighbours, but not the sidelobes of a strong one.
        Baseband band = Isolate(comb, comb.Strangers.Where(line => line.Power > comb.Power), out _);

        // Whatever is smooth under a comb is not the comb, be it the receiver's own hump or a neighbour's skirt.
        Span<float> densities = _densities.Take(survey.BinsIn(band.RateHz));
        int first = ((comb.Low + comb.High) / 2) - (densities.Length / 2);
        for (int k = 0; k < densities.Length; k++)
        {
            densities[k] = (float)Math.Max(comb.Noise, Statistics.Median(continuum.Between(first + k - 4, first + k + 5)));
        }

        _fine.Load(band, densities);
        _fine.DropUnmirrored(((comb.Bin - first) * survey.BinHz / _fine.CellHz) - 0.5, 0.75 * survey.BinHz);
        return _fine.Power > 2 * _fine.Noise
            ? Envelope.Of(
                Kurtosis.Of(band.With(_fine.Signal(band.Length)), _fine.Noise / _fine.KeptHz, _fine.KeptHz),
                _fine.StrongestLines(LinesCounted),
                _fine.Power,
                comb.Bin)
            : Envelope.Unreadable;
    }

    /// <summary>FM beats with a spur on one of its own lines. Taking away the right constant leaves it steady again.</summary>
    public Envelope Restored(Hump hump, Line? spur, double spurHz)
    {
        const double LargestOwnLine = 0.45;
        const double FourLinesKurtosis = 1.74;
        Baseband band = Isolate(hump, hump.Strangers.Where(line => line != spur && line.Power > SmallestSpoilerShare * hump.Power), out double passedHz);
        IqMath.Mix(band.Samples, (survey.FrequencyOf((hump.Low + hump.High) / 2) - spurHz) / band.RateHz);
        IqMath.RemoveMean(band.Samples);
        double noise = hump.Noise * passedHz;
        double restored = RestoreOwnLine(band.Samples, noise);
        var kurtosis = Kurtosis.Of(band, hump.Noise, passedHz);
        if (restored > LargestOwnLine * kurtosis.Power || IsOnOneAxis(band.Samples, noise))
        {
            return Envelope.Unreadable;
        }

        // The spur has pulled on the hump's centre, so the mean turn of what is left gives it afresh.
        int middle = (hump.Low + hump.High) / 2;
        IqSpan y = band.Samples;
        Complex turn = IqMath.Correlate(y.Slice(1, y.Length - 1), y) / y.Length * IqMath.Phasor((spurHz - survey.FrequencyOf(middle)) / band.RateHz);
        turn -= noise * MathNet.Numerics.Trig.Sinc(passedHz / band.RateHz);
        double centre = Math.Clamp(middle + (turn.Phase / Math.Tau * band.RateHz / survey.BinHz), hump.Low, hump.High);
        _fine.Load(band, [(float)hump.Noise]);
        var reading = Envelope.Of(kurtosis, _fine.StrongestLines(LinesCounted), kurtosis.Power, centre);

        // A free constant flattens any pair of lines.
        return reading.Unrelated > FourLinesKurtosis ? reading : Envelope.Unreadable;
    }

    /// <summary>A keyed carrier less its own line has a constant envelope too, but only two phases.</summary>
    private static bool IsOnOneAxis(IqSpan y, double noise) =>
        new Complex(
            TensorPrimitives.SumOfSquares<float>(y.Re) - TensorPrimitives.SumOfSquares<float>(y.Im),
            2 * TensorPrimitives.Dot<float>(y.Re, y.Im)
        ).Magnitude
        > 0.6 * (IqMath.Energy(y) - (noise * y.Length));

    /// <summary>
    /// Cutting out a spur also cuts out the signal's own line at that frequency. Mixed so that the line is at 0 Hz,
    /// |y + c|^2 = |y|^2 + 2 Re(conj(c) y) + |c|^2, so the c that flattens the envelope is a linear regression.
    /// </summary>
    /// <returns>The power of c.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double RestoreOwnLine(IqSpan y, double noise)
    {
        double mean = IqMath.Energy(y) / y.Length;
        double ridge = ((0.01 * mean) - (noise / 2)) * y.Length;
        double rr = TensorPrimitives.SumOfSquares<float>(y.Re) + ridge;
        double ii = TensorPrimitives.SumOfSquares<float>(y.Im) + ridge;
        double ri = TensorPrimitives.Dot<float>(y.Re, y.Im);
        Complex drive = 0;
        for (int n = 0; n < y.Length; n++)
        {
            drive += (y[n].Norm() - mean) * y[n];
        }

        Complex c =
            new Complex((drive.Real * ii) - (drive.Imaginary * ri), (drive.Imaginary * rr) - (drive.Real * ri))
            / (-2 * ((rr * ii) - (ri * ri)));
        IqMath.Add(y, c);
        return c.Norm();
    }
}
