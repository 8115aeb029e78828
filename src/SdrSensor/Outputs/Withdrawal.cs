namespace SdrSensor.Outputs;

/// <summary>What the outputs say in place of a report that no new one is going to follow.</summary>
internal static class Withdrawal
{
    /// <summary>The same report with no channel free. What was occupied is left so, since that harms nobody.</summary>
    public static Report Of(Report report) =>
        report with
        {
            Cause = ReportCause.Stopped,
            Channels = [.. report.Channels.Select(status => status.State == ChannelState.Free ? Unknown(status, "stale") : status)],
            Show = report.Show.Withdrawn(),
            Spectrum = [],
            Samples = null,
        };

    public static ChannelStatus Unknown(ChannelStatus status, string reason) =>
        new(status.Channel, ChannelState.Unknown, reason, 0, TimeSpan.Zero, false, null);
}
