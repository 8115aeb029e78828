namespace SdrSensor.Sensing.Find;

/// <summary>Finds long runs of evenly spaced lines: a display's line rate, USB's microframes, a switching supply's harmonics.</summary>
internal sealed class GridScan(Survey survey, LineSet lines)
{
    // Among random lines 10 kHz apart, a run this long and this exact comes by chance about once in 1,000 tries.
    private const int FewestLines = 7;
    private const double ToleranceBins = 0.4;
    private const int MostMissingInARow = 2;
    private const int SpacingsTried = 6;
    private const double WidestSpacingHz = 160_000;

    // Leakage is uneven, but a line this far over the median of the rest is something else on the same frequency.
    private const double StrongestOverMedian = 300;

    // The strongest may be a clock's own line, and a transmitter on another.
    private const int StrongestPassedOver = 2;

    /// <summary>The grid of each line that is on one.</summary>
    public Dictionary<Line, Grid> Find()
    {
        HashSet<Line> taken = [];
        Dictionary<Line, Grid> grids = [];
        foreach (Line seed in lines.All.OrderByDescending(line => line.Power))
        {
            List<Line>? run = taken.Contains(seed)
                ? null
                : lines
                    .Between(seed.Bin + 1, seed.Bin + survey.BinsIn(WidestSpacingHz))
                    .Take(SpacingsTried)
                    .Select(next => Follow(seed, next))
                    .MaxBy(found => found.Count);
            if (run is { Count: >= FewestLines })
            {
                double median = run.Select(line => line.Power).Order().ElementAt(run.Count / 2);
                taken.UnionWith(run);
                run.Sort((a, b) => a.Bin.CompareTo(b.Bin));
                double[] gaps = [.. run.Zip(run.Skip(1), (a, b) => b.Bin - a.Bin)];
                double spacingHz = gaps.Sum() / gaps.Sum(gap => Math.Round(gap / gaps.Min())) * survey.BinHz;
                run.RemoveAll(line => line.Power > StrongestOverMedian * median);
                List<Line> level = run.FindAll(line => line.Power > median / 3);
                bool isWide = (level[^1].Bin - level[0].Bin) * survey.BinHz > Hump.WidestHz;
                var grid = new Grid(run.Sum(line => line.Power), spacingHz, run[0].Low, run[^1].High, isWide)
                {
                    Bin = level[level.Count / 2].Bin,
                    LinePower = run.Select(line => line.Power).OrderDescending().ElementAt(StrongestPassedOver),
                };
                run.ForEach(line => grids.TryAdd(line, grid));
            }
        }

        return grids;
    }

    private List<Line> Follow(Line seed, Line next)
    {
        List<Line> run = [seed];
        double spacing = next.Bin - seed.Bin;
        int surest = 1;
        int gaps = 0;
        foreach (int direction in (ReadOnlySpan<int>)[1, -1])
        {
            for (int step = direction, missing = 0; missing <= MostMissingInARow; step += direction)
            {
                if (lines.Within(ToleranceBins, seed.Bin + (step * spacing)) is not [var found, ..])
                {
                    missing++;
                    continue;
                }

                run.Add(found);
                gaps += missing;
                missing = 0;
                if (Math.Abs(step) > surest)
                {
                    surest = Math.Abs(step);
                    spacing = (found.Bin - seed.Bin) / step;
                }
            }
        }

        return 2 * gaps < run.Count ? run : [];
    }
}
