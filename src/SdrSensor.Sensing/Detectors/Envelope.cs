using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SdrSensor.Sensing.Scan;

namespace SdrSensor.Sensing.Detectors;

/// <summary>FM has a constant envelope, a <see cref="Kurtosis"/> of 1, however many lines it has. These tests look for that under noise and spurs.</summary>
internal sealed class Envelope(Survey survey, PeakScan peaks)
{
    private const double FmKurtosis = 1.15;
    private const double RestoredFmKurtosis = 1.1;
    private const double FilledShare = 0.7;
    private const double LargestOwnLine = 0.45;

    // A line with less of the power than this cannot be what spoils the envelope.
    private const double SmallestSpur = 0.02;
    private const double MiddleHz = 1500;

    private readonly FineSpectrum _fine = new();
    private readonly IqBuffer _band = new();
    private readonly FloatBuffer _gains = new();
    private readonly FloatBuffer _densities = new();

    /// <param name="IsFm">Whether what stands above the noise is more than one line and has a constant envelope.</param>
    /// <param name="CentreHz">Its mean frequency, which for FM is the carrier's.</param>
    /// <param name="Power">Its power.</param>
    /// <param name="FilledHz">How much spectrum holds most of that power, the strongest line aside.</param>
    /// <param name="StrongestLine">The power of its strongest line.</param>
    /// <param name="Whole">The kurtosis of the whole band.</param>
    /// <param name="SmoothDensity">The density between the lines, in the middle half of the band.</param>
    public readonly record struct Shape(
        bool IsFm,
        double CentreHz,
        double Power,
        double FilledHz,
        double StrongestLine,
        Kurtosis Whole,
        double SmoothDensity
    );

    /// <summary>The kurtosis of everything in a band but the <paramref name="notches"/>.</summary>
    public Kurtosis Measure(int low, int high, double noiseDensity, IEnumerable<Candidate> notches) =>
        Kurtosis.Of(Isolate(low, high, notches, out double passedHz), noiseDensity, passedHz);

    /// <summary>Tests a band, less the <paramref name="notches"/>, from the parts of its fine spectrum that stand above the noise.</summary>
    public Shape Examine(int low, int high, double noiseDensity, IEnumerable<Candidate> notches)
    {
        Baseband band = Isolate(low, high, notches, out double passedHz);
        _fine.Load(band, [(float)noiseDensity], (high - low) * survey.BinHz / 2);
        return Describe(band, LowerEdgeHz(low, high, band), Kurtosis.Of(band, noiseDensity, passedHz));
    }

    /// <summary>Tests only the lines that have a mirror about <paramref name="centreHz"/>, since real noise is full of stray ones.</summary>
    /// <remarks>A notch takes several bins of whatever else is there, so the <paramref name="strong"/> lines that the band holds whole are cancelled instead.</remarks>
    public Shape ExamineComb(int low, int high, double noiseDensity, IEnumerable<Candidate> strong, double centreHz)
    {
        ILookup<bool, Candidate> isWhole = strong.ToLookup(line => line.Low > low && line.High < high);
        Baseband band = Isolate(low, high, isWhole[false], out _);
        foreach (Candidate line in isWhole[true])
        {
            LineCanceller.Cancel(band, (line.Bin - ((low + high) / 2)) * survey.BinHz);
        }

        // Whatever is smooth under a comb is not the comb, be it the receiver's own hump or a neighbour's skirt.
        double edgeHz = LowerEdgeHz(low, high, band);
        Span<float> densities = _densities.Take(survey.BinsIn(band.RateHz));
        for (int k = 0, bin = (int)Math.Round(survey.BinOf(edgeHz)); k < densities.Length; k++, bin++)
        {
            densities[k] = (float)Math.Max(noiseDensity, Statistics.Median(peaks.Continuum.Between(bin - 4, bin + 5)));
        }

        _fine.Load(band, densities, 0);
        _fine.DropUnmirrored(((centreHz - edgeHz) / _fine.CellHz) - 0.5, 0.75 * survey.BinHz);
        return Describe(band, edgeHz, default);
    }

    /// <summary>FM beats with a spur on its carrier, and looks keyed. Taking away the right constant leaves it steady again.</summary>
    public bool IsFmUnderSpur(int low, int high, double noiseDensity, double spurHz)
    {
        Baseband band = Isolate(low, high, [], out double passedHz);
        IqMath.Mix(band.Samples, (survey.FrequencyOf((low + high) / 2) - spurHz) / band.RateHz);
        IqMath.RemoveMean(band.Samples);
        RestoreOwnLine(band.Samples, noiseDensity * passedHz);
        return Kurtosis.Of(band, noiseDensity, passedHz).Value < FmKurtosis && !IsOnOneAxis(band.Samples, noiseDensity * passedHz);
    }

    private Shape Describe(Baseband band, double edgeHz, Kurtosis whole)
    {
        double power = _fine.Power;
        double noise = _fine.Noise;
        double strongest = _fine.LinePower(_fine.StrongestCell);
        var shape = new Shape(
            false,
            edgeHz + ((_fine.Centroid + 0.5) * _fine.CellHz),
            power,
            _fine.HertzHolding(strongest + (FilledShare * (power - strongest))),
            strongest,
            whole,
            _fine.MiddleDensity
        );
        if (power < 2 * noise || power <= 0)
        {
            return shape;
        }

        if (
            strongest <= 0.85 * power
            && band.With(_fine.Signal(band.Length, null)) is var plain
            && Kurtosis.Of(plain, noise / band.RateHz, band.RateHz).Value < FmKurtosis
        )
        {
            return shape with { IsFm = true, CentreHz = edgeHz + (MeanCycles(plain.Samples, 0) * band.RateHz) };
        }

        // The middle line, and then each of the two strongest, is taken for a spur on top of the signal.
        List<int> lines = _fine.StrongestLines(3);
        foreach (int spur in lines.Take(2).Prepend(_fine.StrongestCellNear(_fine.Centroid, MiddleHz)).Distinct())
        {
            double rest = power - _fine.LinePower(spur);
            double strongestLeft = lines.Where(line => Math.Abs(line - spur) > 1).Select(_fine.LinePower).FirstOrDefault();
            if (rest < (1 - SmallestSpur) * power && strongestLeft <= 0.5 * rest && rest >= 2 * noise && IsFmWithout(spur, band, noise, out double cycles))
            {
                return shape with { IsFm = true, CentreHz = edgeHz + (cycles * band.RateHz), Power = rest, StrongestLine = strongestLeft };
            }
        }

        return shape;
    }

    private bool IsFmWithout(int spurCell, Baseband band, double noise, out double meanCycles)
    {
        Baseband rest = band.With(_fine.Signal(band.Length, spurCell));
        double lineCycles = _fine.LineCycles(spurCell);
        IqMath.Mix(rest.Samples, -lineCycles);
        bool isFm =
            RestoreOwnLine(rest.Samples, 0) < LargestOwnLine
            && !IsOnOneAxis(rest.Samples, 0)
            && Kurtosis.Of(rest, noise / band.RateHz, band.RateHz).Value < RestoredFmKurtosis;
        meanCycles = MeanCycles(rest.Samples, lineCycles);
        return isFm;
    }

    private double LowerEdgeHz(int low, int high, Baseband band) => survey.FrequencyOf((low + high) / 2) - (band.RateHz / 2);

    /// <summary>A keyed carrier less its own line has a constant envelope too, but only two phases.</summary>
    private static bool IsOnOneAxis(IqSpan y, double noise) =>
        new Complex(
            TensorPrimitives.SumOfSquares<float>(y.Re) - TensorPrimitives.SumOfSquares<float>(y.Im),
            2 * TensorPrimitives.Dot<float>(y.Re, y.Im)
        ).Magnitude
        > 0.6 * (IqMath.Energy(y) - (noise * y.Length));

    /// <summary>The mean phase step, 0 to 1 cycles a sample, of a signal that has been mixed down by <paramref name="mixedCycles"/>.</summary>
    private static double MeanCycles(IqSpan y, double mixedCycles)
    {
        double cycles = (IqMath.Correlate(y.Slice(1, y.Length - 1), y).Phase / Math.Tau) + mixedCycles;
        return cycles - Math.Floor(cycles);
    }

    /// <summary>
    /// Cutting out a spur also cuts out the signal's own line at that frequency. Mixed so that the line is at 0 Hz,
    /// |y + c|^2 = |y|^2 + 2 Re(conj(c) y) + |c|^2, so the c that flattens the envelope is a linear regression.
    /// </summary>
    /// <returns>The power of c over that of y.</returns>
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
        return c.Norm() / mean;
    }

    private Baseband Isolate(int low, int high, IEnumerable<Candidate> notches, out double passedHz)
    {
        int width = survey.WidthFor((high - low + 2) * survey.BinHz / 2);
        int centre = (low + high) / 2;
        int first = centre - (width / 2);
        Span<float> gains = _gains.Take(width);
        for (int k = 0; k < width; k++)
        {
            gains[k] = k + first >= Math.Max(0, low) && k + first <= Math.Min(high, survey.Bins - 1) ? 1 : 0;
        }

        foreach (Candidate notch in notches)
        {
            gains[Math.Clamp(notch.Low - first, 0, width)..Math.Clamp(notch.High + 1 - first, 0, width)].Clear();
        }

        passedHz = Statistics.Sum(gains) * survey.BinHz;
        return survey.Extract(centre, width, _band, gains);
    }
}
