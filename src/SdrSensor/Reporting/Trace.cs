using System.Numerics.Tensors;

namespace SdrSensor.Reporting;

/// <summary>One hop's spectrum on a grid: level i is that within half a step of (FirstStep + i) StepHz.</summary>
/// <param name="FirstStep">The first level's place on the grid.</param>
/// <param name="StepHz">The grid's step.</param>
/// <param name="LevelsDbfs">The levels.</param>
/// <param name="Averages">How many transforms' worth of samples are behind each.</param>
internal sealed record Trace(long FirstStep, double StepHz, float[] LevelsDbfs, int Averages)
{
    /// <summary>The grid that frequency coordinators work on.</summary>
    public const double CoordinationStepHz = 25_000;

    private const double HannNoiseBins = 1.5;

    /// <summary>Where what it shows may have been made by the receiver, which had yet to be settled.</summary>
    public IReadOnlyList<(double LowHz, double HighHz)> Doubts { get; init; } = [];

    public long EndStep => FirstStep + LevelsDbfs.Length;

    public IEnumerable<(double FrequencyHz, float LevelDbfs)> Points => LevelsDbfs.Select((level, i) => ((FirstStep + i) * StepHz, level));

    /// <summary>On the coordinators' grid a level is all the power in its step. On a plot's finer one it is the peak, as a CW would read.</summary>
    /// <param name="density">The dwell's power density, from -rate/2 up.</param>
    /// <param name="dwell">The dwell.</param>
    /// <param name="widthHz">How much of it to take, about its centre.</param>
    /// <param name="stepHz">The grid's step.</param>
    /// <param name="skipDc">Whether to leave out the line at the centre.</param>
    public static Trace Of(ReadOnlySpan<float> density, Dwell dwell, double widthHz, double stepHz, bool skipDc)
    {
        const int DcBins = 3;
        double binHz = dwell.SampleRateHz / density.Length;
        long first = (long)Math.Ceiling((dwell.CentreHz - (widthHz / 2)) / stepHz);
        long last = (long)Math.Floor((dwell.CentreHz + (widthHz / 2)) / stepHz);
        float[] levels = new float[last - first + 1];
        int dc = density.Length / 2;
        int BinAt(double step) => dc + (int)Math.Ceiling(((step * stepHz) - dwell.CentreHz) / binHz);
        for (int i = 0; i < levels.Length; i++)
        {
            (int low, int high) = (BinAt(first + i - 0.5), BinAt(first + i + 0.5));
            bool holdsDc = skipDc && low <= dc + DcBins && high > dc - DcBins;
            ReadOnlySpan<float> below = holdsDc ? density.Between(Math.Min(low, dc - DcBins - 1), dc - DcBins) : density.Between(low, high);
            ReadOnlySpan<float> above = holdsDc ? density.Between(dc + DcBins + 1, Math.Max(high, dc + DcBins + 2)) : [];
            double power =
                stepHz == CoordinationStepHz
                    ? (TensorPrimitives.Sum(below) + TensorPrimitives.Sum(above)) * stepHz / (below.Length + above.Length)
                    : Math.Max(TensorPrimitives.Max(below), holdsDc ? TensorPrimitives.Max(above) : 0) * binHz * HannNoiseBins;
            levels[i] = (float)Statistics.ToDb(power);
        }

        return new Trace(first, stepHz, levels, (int)(dwell.Seconds * binHz));
    }

    /// <summary>The part from one step up to another, which may be empty.</summary>
    public Trace Between(long firstStep, long endStep)
    {
        long from = Math.Clamp(firstStep, FirstStep, EndStep);
        long to = Math.Clamp(endStep, from, EndStep);
        return this with { FirstStep = from, LevelsDbfs = LevelsDbfs[(int)(from - FirstStep)..(int)(to - FirstStep)] };
    }
}
