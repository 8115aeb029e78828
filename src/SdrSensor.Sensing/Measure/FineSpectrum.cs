using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace SdrSensor.Sensing.Measure;

/// <summary>
/// A band's spectrum over the whole dwell, in cells of about 75 Hz, with the cells that hold only noise set to zero.
/// What is left of a line spectrum stands far above the noise even where the band as a whole is under it.
/// </summary>
internal sealed class FineSpectrum
{
    private const double NarrowestCellHz = 75;
    private const double KeepOverNoise = 2.8;
    private const double MirrorImbalance = 8;
    private const int NeighbourCells = 12;

    // Hum, fading and drift keep a spur within this many cells each side.
    private const int LineCells = 2;

    private readonly IqBuffer _bins = new();
    private readonly IqBuffer _signal = new();
    private readonly FloatBuffer _cells = new();
    private readonly FloatBuffer _noise = new();
    private readonly List<int> _kept = [];
    private int _length;
    private int _binsPerCell;

    public double CellHz { get; private set; }

    /// <summary>The power in narrow lines: in the cells that stand well above their neighbours.</summary>
    public double PowerInLines { get; private set; }

    /// <summary>The signal power in the cells that are kept.</summary>
    public double Power => Statistics.Sum(Cells);

    /// <summary>The noise power in them.</summary>
    public double Noise => _kept.Sum(cell => _noise.Take(Cells.Length)[cell]);

    public double KeptHz => _kept.Count * CellHz;

    private Span<float> Cells => _cells.Take(_length / _binsPerCell);

    /// <param name="band">The band. Cell 0 is at its lower edge.</param>
    /// <param name="noiseDensities">The noise in equal parts of it, from the lower edge up.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(Baseband band, ReadOnlySpan<float> noiseDensities)
    {
        var fft = Fft.AtLeast(band.Length);
        _length = fft.Length;
        _binsPerCell = Math.Clamp((int)(Math.Max(NarrowestCellHz, 11 / band.Seconds) * fft.Length / band.RateHz), 2, fft.Length);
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

        PowerInLines = SumLines(cells, noise);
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

    /// <summary>The powers of the strongest lines, strongest first.</summary>
    public List<double> StrongestLines(int count) =>
        PeakCells(count).ConvertAll(cell => Statistics.Sum(Statistics.Between(Cells, cell - LineCells, cell + LineCells + 1)));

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

    /// <summary>The kept cells as samples again, with the lower edge at 0 Hz.</summary>
    public IqSpan Signal(int samples)
    {
        IqSpan bins = _bins.Take(_length);
        IqSpan signal = _signal.Take(_length);
        signal.Clear();
        foreach (int cell in _kept)
        {
            IqSpan part = signal.Slice(cell * _binsPerCell, _binsPerCell);
            IqMath.AddScaled(bins.Slice(cell * _binsPerCell, _binsPerCell), 1f / _length, part);
        }

        Fft.Of(_length).Inverse(signal);
        return signal.Slice(0, samples);
    }

    private static double SumLines(ReadOnlySpan<float> cells, ReadOnlySpan<float> noise)
    {
        double sum = 0;
        for (int first = 0; first < cells.Length; first += NeighbourCells)
        {
            ReadOnlySpan<float> part = cells.Between(first, first + NeighbourCells);
            if (TensorPrimitives.Max(part) > (KeepOverNoise - 1) * noise[first])
            {
                double under = Math.Max(0, Statistics.Quantile(cells.Between(first - (NeighbourCells / 2), first + (3 * NeighbourCells / 2)), 0.4));
                foreach (float cell in part)
                {
                    sum += cell + noise[first] > KeepOverNoise * (under + noise[first]) ? cell - under : 0;
                }
            }
        }

        return sum;
    }

    private List<int> PeakCells(int count)
    {
        List<int> lines = [];
        foreach (int cell in _kept.OrderByDescending(cell => Cells[cell]).Take(count * ((2 * LineCells) + 1)))
        {
            if (lines.Count < count && lines.TrueForAll(line => Math.Abs(cell - line) > 2 * LineCells))
            {
                lines.Add(cell);
            }
        }

        return lines;
    }

    private double LinePower(int cell) => Statistics.Sum(Statistics.Between(Cells, cell - 1, cell + 2));
}
