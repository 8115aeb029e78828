using System.Numerics.Tensors;

namespace SdrSensor.Outputs.Minutes;

internal enum Statistic
{
    Peak,
    Mean,
}

/// <summary>
/// For each step of the coordinators' grid: its highest power, its energy and the time that it was watched. The mean is energy over
/// time, so it is a mean of power however sums are joined. Steps are held in blocks, and a gap between two bands costs nothing.
/// </summary>
internal sealed class StepSums
{
    public const int BlockSteps = 256;
    public const double StepHz = Trace.CoordinationStepHz;

    private readonly SortedList<long, Block> _blocks = [];

    /// <summary>In order of frequency.</summary>
    public IList<Block> Blocks => _blocks.Values;

    /// <summary>The steps from one frequency to another, both included.</summary>
    public static (long First, long End) StepsIn((double LowHz, double HighHz) span) =>
        ((long)Math.Ceiling(span.LowHz / StepHz), (long)Math.Floor(span.HighHz / StepHz) + 1);

    /// <summary>The block that holds a step, made if need be.</summary>
    public Block BlockOf(long step)
    {
        long first = step / BlockSteps * BlockSteps;
        return _blocks.TryGetValue(first, out Block? block) ? block : _blocks[first] = new Block(first);
    }

    public double SecondsAt(long step) => _blocks.GetValueOrDefault(step / BlockSteps * BlockSteps)?.Seconds[step % BlockSteps] ?? 0;

    /// <summary>Counts a spectrum as having lasted for a time.</summary>
    public void Add(Trace trace, double seconds)
    {
        Block? block = null;
        for (long step = trace.FirstStep; step < trace.EndStep; step++)
        {
            int i = (int)(step % BlockSteps);
            block = block is null || i == 0 ? BlockOf(step) : block;
            double power = Statistics.FromDb(trace.LevelsDbfs[step - trace.FirstStep]);
            if (double.IsFinite(power))
            {
                block.Peak[i] = Math.Max(block.Peak[i], power);
                block.Energy[i] += power * seconds;
                block.Seconds[i] += seconds;
            }
        }
    }

    /// <param name="other">The sums to add.</param>
    /// <param name="share">How much of their time counts. Their peaks count whole.</param>
    public void Add(StepSums other, double share = 1)
    {
        foreach (Block theirs in other.Blocks)
        {
            Block ours = BlockOf(theirs.FirstStep);
            TensorPrimitives.Max<double>(ours.Peak, theirs.Peak, ours.Peak);
            TensorPrimitives.MultiplyAdd<double>(theirs.Energy, share, ours.Energy, ours.Energy);
            TensorPrimitives.MultiplyAdd<double>(theirs.Seconds, share, ours.Seconds, ours.Seconds);
        }
    }

    /// <summary>Keeps the memory, for the next use.</summary>
    public void Clear()
    {
        foreach (Block block in Blocks)
        {
            Array.Clear(block.Peak);
            Array.Clear(block.Energy);
            Array.Clear(block.Seconds);
        }
    }

    /// <summary>One trace for each run of watched steps within some spans. Its averages are the seconds for which every step of it was watched.</summary>
    public List<Trace> Traces(IEnumerable<(double LowHz, double HighHz)> spans, Statistic statistic)
    {
        List<Trace> traces = [];
        foreach ((long first, long end) in spans.Select(StepsIn))
        {
            List<float> levels = [];
            double leastSeconds = double.MaxValue;
            for (long step = first; step <= end; step++)
            {
                if (step < end && SecondsAt(step) is > 0 and var seconds)
                {
                    (Block block, long i) = (BlockOf(step), step % BlockSteps);
                    levels.Add((float)Statistics.ToDb(statistic == Statistic.Peak ? block.Peak[i] : block.Energy[i] / seconds));
                    leastSeconds = Math.Min(leastSeconds, seconds);
                }
                else if (levels.Count > 0)
                {
                    traces.Add(new Trace(step - levels.Count, StepHz, [.. levels], (int)Math.Ceiling(leastSeconds)));
                    (levels, leastSeconds) = ([], double.MaxValue);
                }
            }
        }

        return traces;
    }

    /// <summary>A step that was not watched is 0 in all three.</summary>
    public sealed class Block(long firstStep)
    {
        public long FirstStep => firstStep;

        public double[] Peak { get; } = new double[BlockSteps];

        public double[] Energy { get; } = new double[BlockSteps];

        public double[] Seconds { get; } = new double[BlockSteps];
    }
}
