using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace SdrSensor.Sensing.Detectors;

/// <summary>
/// A band's spectrum over the whole dwell, in cells of about 75 Hz, with the cells that hold only noise set to zero.
/// What is left of a line spectrum stands far above the noise even where the band as a whole is under it.
/// </summary>
internal sealed class FineSpectrum
{
    private const double NarrowestCellHz = 75;
    private const double KeepOverNoise = 2.8;
    private const double MirrorImbalance = 8;

    private readonly IqBuffer _bins = new();
    private readonly IqBuffer _signal = new();
    private readonly FloatBuffer _cells = new();
    private readonly FloatBuffer _noise = new();
    private readonly FloatBuffer _copy = new();
    private readonly List<int> _kept = [];
    private int _length;
    private int _binsPerCell;

    public double CellHz { get; private set; }

    /// <summary>The median density over the noise in the middle of the band: what is there between any lines.</summary>
    public double MiddleDensity { get; private set; }

    /// <summary>The signal power in the cells that are kept.</summary>
    public double Power => Statistics.Sum(Cells);

    /// <summary>The noise power in them.</summary>
    public double Noise => _kept.Sum(cell => _noise.Take(Cells.Length)[cell]);

    public int StrongestCell => _kept.Count > 0 ? _kept.MaxBy(cell => Cells[cell]) : 0;

    /// <summary>The centre of power, in cells.</summary>
    public double Centroid => _kept.Sum(cell => cell * (double)Cells[cell]) / Math.Max(double.Epsilon, Power);

    private Span<float> Cells => _cells.Take(_length / _binsPerCell);

    /// <param name="band">The band. Cell 0 is at its lower edge.</param>
    /// <param name="noiseDensities">The noise in equal parts of it, from the lower edge up.</param>
    /// <param name="middleHz">How much of it counts towards <see cref="MiddleDensity"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(Baseband band, ReadOnlySpan<float> noiseDensities, double middleHz)
    {
        var fft = Fft.AtLeast(band.Length);
        (_length, _binsPerCell) = (
            fft.Length,
            Math.Clamp((int)(Math.Max(NarrowestCellHz, 11 / band.Seconds) * fft.Length / band.RateHz), 2, fft.Length)
        );
        CellHz = _binsPerCell * band.RateHz / _length;
        IqSpan bins = _bins.Take(_length);
        bins.Clear();
        band.Samples.CopyTo(bins);
        IqMath.Mix(bins, 0.5);
        fft.Forward(bins);

        Span<float> cells = Cells;
        Span<float> noise = _noise.Take(cells.Length);
        for (int c = 0; c < cells.Length; c++)
        {
            noise[c] = (float)(
                CellHz
                * noiseDensities[
                    Math.Min(noiseDensities.Length - 1, (int)(((c + 0.5) * _binsPerCell * noiseDensities.Length / _length) + 0.5))
                ]
            );
            cells[c] = (float)(IqMath.Energy(bins.Slice(c * _binsPerCell, _binsPerCell)) / _length / band.Length) - noise[c];
        }

        // The median of a cell's noise is a little under its mean.
        MiddleDensity =
            (
                Statistics.Median(
                    Statistics.Between(cells, (cells.Length - (int)(middleHz / CellHz)) / 2, (cells.Length + (int)(middleHz / CellHz)) / 2)
                ) + (noise[cells.Length / 2] * 0.03)
            ) / CellHz;
        _kept.Clear();
        bool afterStrong = false;
        for (int c = 0; c < cells.Length; c++)
        {
            // A line near a cell's edge spills into the next one.
            double least = (KeepOverNoise - 1) * noise[c];
            bool strong = cells[c] > least;
            if (strong || ((afterStrong || (c + 1 < cells.Length && cells[c + 1] > least)) && cells[c] > 0.5 * noise[c]))
            {
                _kept.Add(c);
            }
            else
            {
                cells[c] = 0;
            }

            afterStrong = strong;
        }
    }

    public double LinePower(int cell) => Statistics.Sum(Statistics.Between(Cells, cell - 1, cell + 2));

    public int StrongestCellNear(double cell, double withinHz)
    {
        int reach = (int)(withinHz / CellHz);
        int first = Math.Clamp((int)cell - reach, 0, Cells.Length - 1);
        return first + TensorPrimitives.IndexOfMax(Statistics.Between(Cells, first, first + (2 * reach) + 1));
    }

    /// <summary>Where the line in a cell is, in cycles a sample above the lower edge.</summary>
    public double LineCycles(int cell)
    {
        int first = Math.Max(0, cell - 1) * _binsPerCell;
        int count = Math.Min(_length, (cell + 2) * _binsPerCell) - first;
        Span<float> power = IqMath.Power(_bins.Take(_length).Slice(first, count), stackalloc float[count]);
        int peak = 1 + TensorPrimitives.IndexOfMax<float>(power[1..^1]);
        return (first + peak + Statistics.PeakOffset(Math.Sqrt(power[peak - 1]), Math.Sqrt(power[peak]), Math.Sqrt(power[peak + 1])))
            / _length;
    }

    /// <summary>The cells of the strongest lines, strongest first.</summary>
    public List<int> StrongestLines(int count)
    {
        List<int> lines = [];
        while (
            lines.Count < count && _kept.Where(cell => lines.TrueForAll(line => Math.Abs(cell - line) > 1)).ToList() is { Count: > 0 } rest
        )
        {
            lines.Add(rest.MaxBy(cell => Cells[cell]));
        }

        return lines;
    }

    /// <summary>The least spectrum that holds some power.</summary>
    public double HertzHolding(double power)
    {
        Span<float> ascending = _copy.Take(_kept.Count);
        for (int i = 0; i < ascending.Length; i++)
        {
            ascending[i] = Cells[_kept[i]];
        }

        ascending.Sort();
        int count = 0;
        while (power > 0 && count < ascending.Length)
        {
            power -= ascending[^++count];
        }

        return count * CellHz;
    }

    /// <summary>Finds the centre of symmetry near a guess, and drops each cell that has far less opposite it.</summary>
    public void DropUnmirrored(double centreCell, double slackHz)
    {
        int slack = (int)(2 * slackHz / CellHz);
        int sum = Enumerable
            .Range((int)(2 * centreCell) - slack, (2 * slack) + 2)
            .MaxBy(tried => _kept.Sum(cell => Math.Abs((2 * cell) - tried) > 4 ? Math.Min(Cells[cell], LinePower(tried - cell)) : 0));
        _kept
            .FindAll(cell => Statistics.Sum(Statistics.Between(Cells, sum - cell - 2, sum - cell + 3)) < LinePower(cell) / MirrorImbalance)
            .ForEach(cell => Cells[cell] = 0);
        _kept.RemoveAll(cell => Cells[cell] == 0);
    }

    /// <summary>The kept cells as samples again, with the lower edge at 0 Hz, less the line in <paramref name="withoutCell"/> if one is given.</summary>
    public IqSpan Signal(int samples, int? withoutCell)
    {
        IqSpan bins = _bins.Take(_length);
        IqSpan signal = _signal.Take(_length);
        signal.Clear();
        foreach (int cell in _kept.Where(cell => withoutCell is not { } line || Math.Abs(cell - line) > 1))
        {
            IqSpan part = signal.Slice(cell * _binsPerCell, _binsPerCell);
            IqMath.AddScaled(bins.Slice(cell * _binsPerCell, _binsPerCell), 1f / _length, part, part);
        }

        Fft.Of(_length).Inverse(signal);
        return signal.Slice(0, samples);
    }
}
