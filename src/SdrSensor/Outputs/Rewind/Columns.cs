using SdrSensor.Outputs.Minutes;

namespace SdrSensor.Outputs.Rewind;

/// <summary>A stretch of spectrum cut down to what a screen can show. A column has its strongest step, so that a narrow signal survives.</summary>
internal sealed class Columns
{
    private readonly long _firstStep;
    private readonly int[] _columnOfStep;

    /// <param name="spans">What is to be shown, in order of frequency. The gaps between them stay empty.</param>
    /// <param name="most">How many columns there may be.</param>
    public Columns(IReadOnlyList<(double LowHz, double HighHz)> spans, int most)
    {
        (LowHz, HighHz) = (spans[0].LowHz, spans[^1].HighHz);
        (_firstStep, long endStep) = StepSums.StepsIn((LowHz, HighHz));
        Count = (int)Math.Clamp((HighHz - LowHz) / StepSums.StepHz, 1, most);
        _columnOfStep = [.. Enumerable.Repeat(-1, (int)(endStep - _firstStep))];
        foreach ((long first, long end) in spans.Select(StepSums.StepsIn))
        {
            for (long step = first; step < end; step++)
            {
                _columnOfStep[step - _firstStep] = Math.Min(Count - 1, (int)(((step * StepSums.StepHz) - LowHz) * Count / (HighHz - LowHz)));
            }
        }
    }

    public double LowHz { get; }

    public double HighHz { get; }

    public int Count { get; }

    /// <summary>Null for a column that was not watched.</summary>
    public static double? Db(float power) => power > 0 ? Math.Round(Statistics.ToDb(power), 1) : null;

    /// <summary>Raises each column's power to the peak of its steps.</summary>
    public void HoldPeaks(StepSums sums, float[] powers)
    {
        foreach (StepSums.Block block in sums.Blocks)
        {
            Hold(block.FirstStep, block.Peak, powers);
        }
    }

    public double?[] Levels(IEnumerable<Trace> traces)
    {
        float[] powers = new float[Count];
        foreach (Trace trace in traces)
        {
            Hold(trace.FirstStep, Array.ConvertAll(trace.LevelsDbfs, level => Statistics.FromDb(level)), powers);
        }

        return Array.ConvertAll(powers, Db);
    }

    private void Hold(long firstStep, double[] steps, float[] powers)
    {
        long offset = firstStep - _firstStep;
        for (long i = Math.Max(0, -offset), end = Math.Min(steps.Length, _columnOfStep.Length - offset); i < end; i++)
        {
            if (_columnOfStep[offset + i] is >= 0 and int column && steps[i] > powers[column])
            {
                powers[column] = (float)steps[i];
            }
        }
    }
}
