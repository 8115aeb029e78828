namespace SdrSensor.Sensing.Find;

/// <summary>What a frame's impulses are like.</summary>
/// <param name="Share">The part of the frame that they take.</param>
/// <param name="LongestShare">The part that the longest takes.</param>
/// <param name="EnergyShare">The part of its energy, narrow signals aside, that they hold.</param>
/// <param name="Neighbour">The frame beside it that has most of them too.</param>
internal readonly record struct Impulses(double Share, double LongestShare, double EnergyShare, int Neighbour);

/// <summary>
/// Cuts impulses out of a frame, in time, where they are short. Blanking the frame would lose a hundred times as much
/// and make every steady signal look keyed. Bins that are stronger than the impulses while they last keep their samples.
/// </summary>
internal sealed class SparkRemover(FilterBank bank)
{
    private const int Cells = 128;
    private const float SignalOverMedian = 3;

    // A cell of two samples exceeds this once in 2,000 in noise. Cells of more samples scatter less.
    private const double SparkOverNoise = 5;
    private const double EdgeOverNoise = 1.8;

    // A Hann window's power in each cell. Taking strong bins out leaks a little into its ends.
    private static readonly float[] Window =
    [
        .. Enumerable.Range(0, Cells).Select(cell => (float)Math.Max(0.05, Math.Pow(Math.Sin(Math.PI * (cell + 0.5) / Cells), 4))),
    ];

    private readonly IqBuffer _samples = new();
    private readonly FloatBuffer _quiet = new();
    private readonly FloatBuffer _weaker = new();
    private readonly bool[] _isHit = new bool[Cells];
    private float _strongest;
    private double _caught;

    private int CellSamples => bank.Bins / Cells;

    /// <summary>Starts on a newly loaded dwell.</summary>
    public void Start()
    {
        _strongest = SignalOverMedian * Statistics.Median(bank.PowerSum);
        Pass(_strongest, _quiet.Take(bank.Bins));
    }

    public Impulses Find(int frame)
    {
        IqSpan samples = Synthesise(frame, _quiet.Take(bank.Bins));
        Span<float> energies = stackalloc float[Cells];
        Span<float> levels = stackalloc float[Cells];
        for (int c = 0; c < Cells; c++)
        {
            energies[c] = (float)IqMath.Energy(samples.Slice(c * CellSamples, CellSamples));
            levels[c] = energies[c] / Window[c];
        }

        double noise = Statistics.Median(levels[(Cells / 5)..(4 * Cells / 5)]) / (1 - (1.0 / (3 * CellSamples)));
        double limit = noise * SparkOverNoise * Math.Sqrt(2.0 / Math.Min(CellSamples, 10));
        int longest = 0;
        _caught = 0;
        for (int c = 0, run = 0; c < Cells; c++)
        {
            bool isBesideOne = (c > 0 && levels[c - 1] > limit) || (c + 1 < Cells && levels[c + 1] > limit);
            _isHit[c] = levels[c] > (isBesideOne ? EdgeOverNoise * noise : limit);
            _caught += _isHit[c] ? energies[c] : 0;
            run = _isHit[c] ? run + 1 : 0;
            longest = Math.Max(longest, run);
        }

        int early = _isHit.AsSpan(0, Cells / 2).Count(true);
        int late = _isHit.AsSpan(Cells / 2).Count(true);
        return new Impulses(
            (early + late) / (double)Cells,
            longest / (double)Cells,
            _caught / (Statistics.Sum(energies) + double.Epsilon),
            early > late ? frame - 1 : frame + 1);
    }

    /// <summary>Takes out what <see cref="Find"/> has just found in a frame.</summary>
    public void Remove(int frame, Impulses found)
    {
        if (found.Share == 0)
        {
            return;
        }

        double whileItLasts = _caught / bank.Bins / bank.Bins / found.Share * bank.FrameCount;
        IqSpan samples = Synthesise(frame, Pass((float)Math.Max(whileItLasts, _strongest), _weaker.Take(bank.Bins)));
        for (int c = 0; c < Cells; c++)
        {
            if (!_isHit[c])
            {
                samples.Slice(c * CellSamples, CellSamples).Clear();
            }
        }

        Fft.Of(bank.Bins).Forward(samples);
        IqMath.AddScaled(samples, -1f / bank.Bins, bank.Frame(frame));
        bank.FrameClipping[frame] = bank.FrameClipping[frame] <= found.Share ? 0 : bank.FrameClipping[frame];
    }

    /// <summary>Gains that pass the bins whose sum over the dwell is under a limit.</summary>
    private Span<float> Pass(float strongest, Span<float> gains)
    {
        ReadOnlySpan<float> sums = bank.PowerSum;
        for (int k = 0; k < gains.Length; k++)
        {
            gains[k] = sums[k] < strongest ? 1 : 0;
        }

        return gains;
    }

    private IqSpan Synthesise(int frame, ReadOnlySpan<float> gains)
    {
        IqSpan samples = _samples.Take(bank.Bins);
        IqMath.Weight(bank.Frame(frame), gains, 1, samples);
        Fft.Of(bank.Bins).Inverse(samples);
        return samples;
    }
}
