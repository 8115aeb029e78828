using SdrSensor.Outputs.History;
using SdrSensor.Outputs.Minutes;

namespace SdrSensor.Outputs.Rewind;

/// <summary>The spectrum over a period, and how far it can be trusted.</summary>
/// <param name="Period">The period.</param>
/// <param name="Asked">The spectrum that it is about.</param>
/// <param name="Sums">What was heard in it.</param>
/// <param name="LastHeard">The end of the last summary that went into it.</param>
internal sealed record PastSpectrum(Period Period, IReadOnlyList<(double LowHz, double HighHz)> Asked, StepSums Sums, DateTimeOffset LastHeard)
{
    private const int MostRangesNamed = 6;

    public bool IsCalibrated { get; init; }

    /// <summary>Whether some of it is from a time when the node had no calibration, and is given the latest one.</summary>
    public bool BorrowsOffset { get; init; }

    public int DamagedRows { get; init; }

    public string Unit => IsCalibrated ? "dBm" : "dBFS";

    public bool IsEmpty => !Steps.Any(step => Sums.SecondsAt(step) > 0);

    /// <summary>The mean over the steps. Rounding never turns a little into none.</summary>
    public double WatchedPercent =>
        Steps.Select(step => Math.Min(1, Sums.SecondsAt(step) / Period.Seconds)).DefaultIfEmpty().Average() is > 0 and var share
            ? Math.Max(0.01, Math.Round(100 * share, 2))
            : 0;

    /// <summary>What the user of its levels should know. It is all ASCII, and so fit for a header.</summary>
    public IEnumerable<string> Warnings
    {
        get
        {
            if (!IsCalibrated)
            {
                yield return ScanFormats.Uncalibrated;
            }

            if (BorrowsOffset)
            {
                yield return "The node had no calibration for some of the period. That part is given its latest one, which is right if the gain was the same";
            }

            if (DamagedRows > 0)
            {
                yield return $"{DamagedRows} of the history's records of the period are damaged, and count as not watched";
            }

            // A channel that was deaf for most of a day would hardly show in the mean over a whole band.
            double mostSeconds = Steps.Select(Sums.SecondsAt).DefaultIfEmpty().Max();
            if (RangesWhere(seconds => seconds > 0 && seconds < mostSeconds / 2) is { } seldom)
            {
                yield return $"Watched for under half as long as the rest: {seldom}";
            }

            if (RangesWhere(seconds => seconds == 0) is { } never)
            {
                yield return $"Not watched at all, so not known to be quiet: {never}";
            }
        }
    }

    private IEnumerable<long> Steps => Asked.Select(StepSums.StepsIn).SelectMany(steps => Enumerable.Sequence(steps.First, steps.End, 1).SkipLast(1));

    public List<Trace> Traces(Statistic statistic) => Sums.Traces(Asked, statistic);

    /// <summary>Why there is no file, when it <see cref="IsEmpty"/>.</summary>
    public string DescribeEmptiness(TimeZoneInfo zone) =>
        $"None of that spectrum was watched {Period.Describe(zone)}. The node was off or deaf, swept other channels, or kept no spectrum"
        + (DamagedRows > 0 ? $"; and {DamagedRows} of the history's records of the period are damaged" : "");

    /// <returns>Null if there are none.</returns>
    private string? RangesWhere(Func<double, bool> isWanted)
    {
        const double StepHz = StepSums.StepHz;
        IReadOnlyList<(double LowHz, double HighHz)> ranges = Spans.Join(
            Steps.Where(step => isWanted(Sums.SecondsAt(step))).Select(step => (step * StepHz, (step + 1) * StepHz))
        );
        IEnumerable<string> named = ranges.Take(MostRangesNamed).Select(range =>
            range.HighHz - range.LowHz > StepHz ? $"{range.LowHz / 1e6:0.000}-{(range.HighHz - StepHz) / 1e6:0.000}" : $"{range.LowHz / 1e6:0.000}"
        );
        string rest = ranges.Count > MostRangesNamed ? $", and {ranges.Count - MostRangesNamed} more ranges" : "";
        return ranges.Count > 0 ? $"{string.Join(", ", named)} MHz{rest}" : null;
    }
}
