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
    private const double LargestOwnLine = 0.45, MiddleHz = 1500;

    private readonly IqBuffer _band = new(), _kept = new(), _trial = new();
    private readonly FloatBuffer _gains = new(), _cells = new(), _sorted = new();

    /// <param name="IsFm">Whether what stands above the noise is more than one line and has a constant envelope.</param>
    /// <param name="CentreHz">Its mean frequency, which for FM is the carrier's.</param>
    /// <param name="Power">Its power.</param>
    /// <param name="FilledHz">How much spectrum holds nine tenths of that power.</param>
    /// <param name="StrongestLine">The power of its strongest line.</param>
    public readonly record struct Shape(bool IsFm, double CentreHz, double Power, double FilledHz, double StrongestLine);

    /// <summary>The kurtosis of everything in a band but the <paramref name="notches"/>, and its standard error.</summary>
    public (double Value, double Sigma) Kurtosis(int low, int high, double noiseDensity, IEnumerable<Candidate> notches)
    {
        Baseband band = Isolate(low, high, notches, out double passedHz);
        double noise = noiseDensity * passedHz;
        (double signal, double kurtosis) = Moments(band, noise);
        double r = noise / signal;
        return (kurtosis, Math.Sqrt(((4 * Math.Pow(r, 4)) + (16 * Math.Pow(r, 3)) + (20 * r * r) + (8 * r)) / (passedHz * band.Seconds)));
    }

    /// <summary>Tests a band from only those parts of its fine spectrum that stand above the noise, which works far below it for line spectra.</summary>
    public Shape Examine(int low, int high, double noiseDensity, IEnumerable<Candidate> notches)
    {
        Baseband band = Isolate(low, high, notches, out _);
        var fft = Fft.AtLeast(band.Length);
        IqSpan spectrum = _kept.Take(fft.Length), trial = _trial.Take(fft.Length);
        spectrum.Clear();
        band.Samples.CopyTo(spectrum);
        IqMath.Mix(spectrum, 0.5);
        fft.Forward(spectrum);

        int size = Math.Max(2, (int)(Math.Max(CellHz, 11 / band.Seconds) * fft.Length / band.RateHz));
        double cellHz = size * band.RateHz / fft.Length, cellNoise = noiseDensity * cellHz;
        Span<float> cells = KeepStrongCells(spectrum, size, 1.0 / fft.Length / band.Length, cellNoise, out int kept);
        double power = Statistics.Sum(cells), noise = kept * cellNoise;
        double bandCentreHz = survey.FrequencyOf((low + high) / 2) - (band.RateHz / 2) + (cellHz / 2);
        var shape = new Shape(false, bandCentreHz + (Centroid(cells) * cellHz), power, CellsHolding(cells, FilledShare * power) * cellHz, LinePower(cells, TensorPrimitives.IndexOfMax<float>(cells)));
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
            double restoredShare = attempt > 0 ? RestoreOwnLine(signal.Samples, lineCycles) : 0;
            if (restoredShare < LargestOwnLine && Moments(signal, noise * fft.Length * fft.Length).Kurtosis < (attempt == 0 ? FmKurtosis : RestoredFmKurtosis))
            {
                return shape with { IsFm = true, CentreHz = bandCentreHz - (cellHz / 2) + (MeanCycles(signal.Samples, attempt > 0 ? lineCycles : 0) * band.RateHz), Power = power - removed, StrongestLine = strongest };
            }
        }

        return shape;
    }

    /// <summary>The power and kurtosis of a signal in <paramref name="noise"/> of known power.</summary>
    public static (double Signal, double Kurtosis) Moments(Baseband band, double noise)
    {
        const int Block = 64;
        double second = 0, fourth = 0, count = 0;
        Span<float> power = stackalloc float[Block];

        // The ends ring where a narrow filter has been applied.
        for (int start = band.Length / 25; start + Block <= band.Length - (band.Length / 25); start += Block)
        {
            if (band.IsClean(start, Block))
            {
                IqMath.Power(band.Samples.Slice(start, Block), power);
                second += Statistics.Sum(power);
                fourth += TensorPrimitives.SumOfSquares<float>(power);
                count += Block;
            }
        }

        double signal = (second / count) - noise;
        return signal > 0 ? (signal, ((fourth / count) - (4 * signal * noise) - (2 * noise * noise)) / (signal * signal)) : (double.Epsilon, 2);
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
    private static double RestoreOwnLine(IqSpan y, double lineCycles)
    {
        IqMath.Mix(y, -lineCycles);
        double mean = IqMath.Energy(y) / y.Length, ridge = 0.01 * mean * y.Length;
        double rr = TensorPrimitives.SumOfSquares<float>(y.Re) + ridge, ii = TensorPrimitives.SumOfSquares<float>(y.Im) + ridge, ri = TensorPrimitives.Dot<float>(y.Re, y.Im);
        Complex drive = 0;
        for (int n = 0; n < y.Length; n++)
        {
            drive += (y[n].Norm() - mean) * y[n];
        }

        Complex c = new Complex((drive.Real * ii) - (drive.Imaginary * ri), (drive.Imaginary * rr) - (drive.Real * ri)) / (-2 * ((rr * ii) - (ri * ri)));
        TensorPrimitives.Add(y.Re, (float)c.Real, y.Re);
        TensorPrimitives.Add(y.Im, (float)c.Imaginary, y.Im);
        return c.Norm() / mean;
    }

    private Baseband Isolate(int low, int high, IEnumerable<Candidate> notches, out double passedHz)
    {
        int width = survey.WidthFor((high - low + 2) * survey.BinHz / 2), centre = (low + high) / 2, first = centre - (width / 2);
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
