using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SdrSensor.Sensing.Scan;

namespace SdrSensor.Sensing.Detectors;

/// <summary>
/// FM has a constant envelope however many lines it has. With signal power S in noise N,
///   kurtosis = (E|y|^4 - 4 S N - 2 N^2) / S^2
/// is 1 for FM, about 1.3 for single-carrier digital modulation, 1.5 or more for unrelated lines, and 2 for noise.
/// </summary>
internal sealed class Envelope(Survey survey)
{
    private const double FmKurtosis = 1.15, RestoredFmKurtosis = 1.1, FilledShare = 0.9;

    // Cells of the fine spectrum are this wide, and are kept when they hold this much more than noise.
    private const double CellHz = 75, KeepOverNoise = 2.8;
    private const int SpursTried = 3;
    private const double LargestOwnLine = 0.45, MiddleHz = 1500, MirrorImbalance = 8;

    private readonly IqBuffer _band = new(), _kept = new(), _trial = new();
    private readonly FloatBuffer _gains = new(), _cells = new(), _sorted = new();

    /// <param name="IsFm">Whether what stands above the noise is more than one line and has a constant envelope.</param>
    /// <param name="CentreHz">Its mean frequency, which for FM is the carrier's.</param>
    /// <param name="Power">Its power.</param>
    /// <param name="FilledHz">How much spectrum holds nine tenths of that power, the strongest line aside.</param>
    /// <param name="StrongestLine">The power of its strongest line.</param>
    /// <param name="Whole">The kurtosis of the whole band.</param>
    public readonly record struct Shape(bool IsFm, double CentreHz, double Power, double FilledHz, double StrongestLine, (double Value, double Sigma) Whole);

    /// <summary>The kurtosis of everything in a band but the <paramref name="notches"/>, and its standard error.</summary>
    public (double Value, double Sigma) Kurtosis(int low, int high, double noiseDensity, IEnumerable<Candidate> notches)
    {
        Baseband band = Isolate(low, high, notches, out double passedHz);
        return Kurtosis(band, noiseDensity, passedHz);
    }

    /// <summary>Tests a band from only those parts of its fine spectrum that stand above the noise, which works far below it for line spectra.</summary>
    /// <remarks>Given a centre of symmetry, it leaves out each line that has no mirror: real noise is full of stray ones.</remarks>
    public Shape Examine(int low, int high, double noiseDensity, IEnumerable<Candidate> notches, double? symmetricAboutHz = null)
    {
        Baseband band = Isolate(low, high, notches, out double passedHz, cancel: symmetricAboutHz is not null);
        var fft = Fft.AtLeast(band.Length);
        IqSpan spectrum = _kept.Take(fft.Length), trial = _trial.Take(fft.Length);
        spectrum.Clear();
        band.Samples.CopyTo(spectrum);
        IqMath.Mix(spectrum, 0.5);
        fft.Forward(spectrum);

        int size = Math.Max(2, (int)(Math.Max(CellHz, 11 / band.Seconds) * fft.Length / band.RateHz));
        double cellHz = size * band.RateHz / fft.Length, cellNoise = noiseDensity * cellHz;
        Span<float> cells = KeepStrongCells(spectrum, size, 1.0 / fft.Length / band.Length, cellNoise, out int kept);
        double bandCentreHz = survey.FrequencyOf((low + high) / 2) - (band.RateHz / 2) + (cellHz / 2);
        if (symmetricAboutHz is { } centreHz)
        {
            kept -= DropUnmirrored(spectrum, size, cells, 2 * (centreHz - bandCentreHz) / cellHz, (int)(1.5 * survey.BinHz / cellHz));
        }

        double power = Statistics.Sum(cells), noise = kept * cellNoise, strongestLine = LinePower(cells, TensorPrimitives.IndexOfMax<float>(cells));
        var shape = new Shape(false, bandCentreHz + (Centroid(cells) * cellHz), power, CellsHolding(cells, strongestLine + (FilledShare * (power - strongestLine))) * cellHz, strongestLine, Kurtosis(band, noiseDensity, passedHz));
        double firstRemoved = 0;
        int around = (int)(MiddleHz / cellHz), nearMiddle = Math.Max(0, (int)Centroid(cells) - around);
        int middle = nearMiddle + TensorPrimitives.IndexOfMax(Statistics.Between(cells, nearMiddle, nearMiddle + (2 * around) + 1));
        for (int attempt = 0; attempt <= SpursTried && power > noise; attempt++)
        {
            // After the plain test, the middle line and then each of the strongest is taken for a spur on top of the signal.
            spectrum.CopyTo(trial);
            double removed = 0, lineCycles = 0;
            if (attempt > 0)
            {
                int cell = attempt == 1 ? middle : TensorPrimitives.IndexOfMax<float>(cells);
                IqSpan line = trial.Slice(Math.Max(0, cell - 1) * size, Math.Min(3, cells.Length - cell + 1) * size);
                lineCycles = ((Math.Max(0, cell - 1) * size) + PeakBin(line)) / fft.Length;
                line.Clear();
                removed = LinePower(cells, cell);
                firstRemoved = Math.Max(firstRemoved, removed);
                cells.Slice(Math.Max(0, cell - 1), line.Length / size).Clear();
            }

            double strongest = Math.Max(LinePower(cells, TensorPrimitives.IndexOfMax<float>(cells)), attempt > 1 ? firstRemoved : 0);
            if (strongest > (attempt == 0 ? 0.85 : 0.5) * (power - removed) || power - removed < 2 * noise)
            {
                continue;
            }

            fft.Inverse(trial);
            Baseband signal = band.With(trial.Slice(0, band.Length));
            IqMath.Mix(signal.Samples, -lineCycles);
            double restoredShare = attempt > 0 ? RestoreOwnLine(signal.Samples, 0) : 0;
            if (restoredShare < LargestOwnLine && !(attempt > 0 && IsOnOneAxis(signal.Samples, 0)) && Moments(signal, noise * fft.Length * fft.Length).Kurtosis < (attempt == 0 ? FmKurtosis : RestoredFmKurtosis))
            {
                return shape with { IsFm = true, CentreHz = bandCentreHz - (cellHz / 2) + (MeanCycles(signal.Samples, lineCycles) * band.RateHz), Power = power - removed, StrongestLine = strongest };
            }
        }

        return shape;
    }

    /// <summary>FM beats with a spur on its carrier, and looks keyed. Taking away the right constant leaves it steady again.</summary>
    public bool IsFmUnderSpur(int low, int high, double noiseDensity, double spurHz)
    {
        Baseband band = Isolate(low, high, [], out double passedHz);
        IqMath.Mix(band.Samples, (survey.FrequencyOf((low + high) / 2) - spurHz) / band.RateHz);
        IqMath.RemoveMean(band.Samples);
        RestoreOwnLine(band.Samples, noiseDensity * passedHz);
        return Moments(band, noiseDensity * passedHz).Kurtosis < FmKurtosis && !IsOnOneAxis(band.Samples, noiseDensity * passedHz);
    }

    /// <summary>The power and kurtosis of a signal in <paramref name="noise"/> of known power.</summary>
    public static (double Signal, double Kurtosis) Moments(Baseband band, double noise)
    {
        int block = Math.Clamp(band.Length / 32, 1, 256);
        double second = 0, fourth = 0, count = 0;
        var power = new IqSpan(stackalloc float[block], stackalloc float[block]);

        // The ends ring where a narrow filter has been applied.
        for (int start = band.Length / 25; start + block <= band.Length - (band.Length / 25); start += block)
        {
            if (band.IsClean(start, block))
            {
                second += Statistics.Sum(IqMath.Power(band.Samples.Slice(start, block), power.Re));
                fourth += IqMath.Energy(power);
                count += block;
            }
        }

        double signal = (second / count) - noise;
        return signal > 0 ? (signal, ((fourth / count) - (4 * signal * noise) - (2 * noise * noise)) / (signal * signal)) : (double.Epsilon, 2);
    }

    private static (double Value, double Sigma) Kurtosis(Baseband band, double noiseDensity, double passedHz)
    {
        // Real noise is not quite Gaussian, however long one listens.
        const double NoiseKurtosisError = 0.03;
        (double signal, double kurtosis) = Moments(band, noiseDensity * passedHz);
        double r = noiseDensity * passedHz / signal;
        return (kurtosis, (NoiseKurtosisError * r * r) + Math.Sqrt(((4 * Math.Pow(r, 4)) + (16 * Math.Pow(r, 3)) + (20 * r * r) + (8 * r)) / (passedHz * band.Seconds)));
    }

    /// <summary>Zeroes the cells that hold only noise, and returns the signal power in each cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<float> KeepStrongCells(IqSpan spectrum, int size, double scale, double cellNoise, out int kept)
    {
        Span<float> cells = _cells.Take(spectrum.Length / size);
        for (int c = 0; c < cells.Length; c++)
        {
            cells[c] = (float)((IqMath.Energy(spectrum.Slice(c * size, size)) * scale) - cellNoise);
        }

        kept = 0;
        bool previous = false;
        for (int c = 0; c < cells.Length; c++)
        {
            // A line near a cell's edge spills into the next one.
            bool strong = cells[c] > (KeepOverNoise - 1) * cellNoise;
            bool besideStrong = previous || (c + 1 < cells.Length && cells[c + 1] > (KeepOverNoise - 1) * cellNoise);
            if (strong || (besideStrong && cells[c] > 0.5 * cellNoise))
            {
                kept++;
            }
            else
            {
                spectrum.Slice(c * size, size).Clear();
                cells[c] = 0;
            }

            previous = strong;
        }

        spectrum.Slice(cells.Length * size, spectrum.Length % size).Clear();
        return cells;
    }

    /// <summary>Finds the sum of mirrored cells' indices, within <paramref name="slack"/> of a guess, and zeroes the cells with far less opposite them.</summary>
    /// <returns>How many it zeroed.</returns>
    private int DropUnmirrored(IqSpan spectrum, int size, Span<float> cells, double guessedSum, int slack)
    {
        Span<float> before = _sorted.Take(cells.Length);
        cells.CopyTo(before);
        List<int> strong = [];
        for (int c = 0; c < cells.Length; c++)
        {
            if (cells[c] > 0)
            {
                strong.Add(c);
            }
        }

        (int Sum, double Match) best = ((int)guessedSum, 0);
        for (int sum = (int)guessedSum - slack; sum <= guessedSum + slack; sum++)
        {
            double match = 0;
            foreach (int c in strong)
            {
                match += Math.Abs((2 * c) - sum) > 4 ? Math.Min(before[c], LinePower(before, sum - c)) : 0;
            }

            best = match > best.Match ? (sum, match) : best;
        }

        int dropped = 0;
        foreach (int c in strong)
        {
            if (Statistics.Sum(Statistics.Between(before, best.Sum - c - 2, best.Sum - c + 3)) < LinePower(before, c) / MirrorImbalance)
            {
                spectrum.Slice(c * size, size).Clear();
                (cells[c], dropped) = (0, dropped + 1);
            }
        }

        return dropped;
    }

    private int CellsHolding(ReadOnlySpan<float> cells, double power)
    {
        Span<float> ascending = _sorted.Take(cells.Length);
        int kept = 0, count = 0;
        foreach (float cell in cells)
        {
            ascending[kept] = cell;
            kept += cell > 0 ? 1 : 0;
        }

        ascending = ascending[..kept];
        ascending.Sort();
        while (power > 0 && count < kept)
        {
            power -= ascending[^++count];
        }

        return count;
    }

    /// <summary>A keyed carrier less its own line has a constant envelope too, but only two phases.</summary>
    private static bool IsOnOneAxis(IqSpan y, double noise) =>
        new Complex(TensorPrimitives.SumOfSquares<float>(y.Re) - TensorPrimitives.SumOfSquares<float>(y.Im), 2 * TensorPrimitives.Dot<float>(y.Re, y.Im)).Magnitude > 0.6 * (IqMath.Energy(y) - (noise * y.Length));

    private static double LinePower(ReadOnlySpan<float> cells, int cell) => Statistics.Sum(cells.Between(cell - 1, cell + 2));

    private static double Centroid(ReadOnlySpan<float> cells)
    {
        double moment = 0;
        for (int c = 0; c < cells.Length; c++)
        {
            moment += c * (double)cells[c];
        }

        return moment / Math.Max(float.Epsilon, Statistics.Sum(cells));
    }

    private static double PeakBin(IqSpan line)
    {
        Span<float> power = IqMath.Power(line, stackalloc float[line.Length]);
        int peak = 1 + TensorPrimitives.IndexOfMax<float>(power[1..^1]);
        return peak + Statistics.PeakOffset(Math.Sqrt(power[peak - 1]), Math.Sqrt(power[peak]), Math.Sqrt(power[peak + 1]));
    }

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
    private static double RestoreOwnLine(IqSpan y, double noise)
    {
        double mean = IqMath.Energy(y) / y.Length, ridge = ((0.01 * mean) - (noise / 2)) * y.Length;
        double rr = TensorPrimitives.SumOfSquares<float>(y.Re) + ridge, ii = TensorPrimitives.SumOfSquares<float>(y.Im) + ridge, ri = TensorPrimitives.Dot<float>(y.Re, y.Im);
        Complex drive = 0;
        for (int n = 0; n < y.Length; n++)
        {
            drive += (y[n].Norm() - mean) * y[n];
        }

        Complex c = new Complex((drive.Real * ii) - (drive.Imaginary * ri), (drive.Imaginary * rr) - (drive.Real * ri)) / (-2 * ((rr * ii) - (ri * ri)));
        IqMath.Add(y, c);
        return c.Norm() / mean;
    }

    private Baseband Isolate(int low, int high, IEnumerable<Candidate> notches, out double passedHz, bool cancel = false)
    {
        int width = survey.WidthFor((high - low + 2) * survey.BinHz / 2), centre = (low + high) / 2, first = centre - (width / 2);
        Span<float> gains = _gains.Take(width);
        for (int k = 0; k < width; k++)
        {
            gains[k] = k + first >= Math.Max(0, low) && k + first <= Math.Min(high, survey.Bins - 1) ? 1 : 0;
        }

        // A notch takes several bins of whatever else is there, so a line that the band holds whole is cancelled instead.
        ILookup<bool, Candidate> isWhole = notches.ToLookup(line => cancel && line.Low > low && line.High < high);
        foreach (Candidate notch in isWhole[false])
        {
            gains[Math.Clamp(notch.Low - first, 0, width)..Math.Clamp(notch.High + 1 - first, 0, width)].Clear();
        }

        passedHz = Statistics.Sum(gains) * survey.BinHz;
        Baseband band = survey.Extract(centre, width, _band, gains);
        foreach (Candidate line in isWhole[true])
        {
            LineCanceller.Cancel(band, (line.Bin - centre) * survey.BinHz);
        }

        return band;
    }
}
