namespace SdrSensor.Outputs.Http;

/// <summary>Whether the node is doing its job. Each trouble starts with a word that a program can go by.</summary>
internal static class Health
{
    /// <param name="report">The latest report, if there is one.</param>
    /// <param name="isOld">Whether it is older than a look may be.</param>
    /// <returns>Null if all is well.</returns>
    public static string? TroubleIn(Report? report, bool isOld) =>
        report is null ? "starting: there is no report yet"
        : report.Tally.IsRadioLost ? "radio-lost: the radio is not delivering samples"
        : isOld || report.Channels.Any(status => status.Reason == "stale") ? "stale: decisions have stopped, or are older than Occupancy:StaleSeconds"
        : report.Channels is { Count: > 0 } channels && channels.All(status => status.Reason == "dead-stream")
            ? "dead-stream: the radio's samples hold no noise"
        : report.Tally.Deafness is { } deafness ? $"deaf: {deafness}; check the antenna"
        : WhyNoneCouldBeFree(report);

    /// <summary>A band that is full is a sound answer, and a channel that waits for another look is about to have one.</summary>
    private static string? WhyNoneCouldBeFree(Report report)
    {
        List<ChannelStatus> unoccupied = [.. report.Channels.Where(status => status.State != ChannelState.Occupied)];
        if (unoccupied.Count == 0 || unoccupied.Exists(status => status.State == ChannelState.Free || status.Reason == "unconfirmed"))
        {
            return null;
        }

        IEnumerable<string> counts = report.Channels.CountBy(status => status.State == ChannelState.Occupied ? "occupied" : status.Reason ?? "unknown")
            .Select(count => $"{count.Value} {count.Key}");
        return report.Tally.Sweeps == 0 && report.Cause == ReportCause.Occupied
            ? "starting: the first sweep is under way"
            : $"impaired: no channel could be free ({string.Join(", ", counts)})";
    }
}
