namespace SdrSensor.Diagnosis;

/// <summary>What one sweep through the daemon's own pipeline says of the radio and its antenna.</summary>
internal static class SweepChecks
{
    /// <param name="report">The sweep's report.</param>
    /// <param name="before">The radio before the sweep.</param>
    /// <param name="after">The radio after it.</param>
    public static List<Finding> Of(Report report, RadioInfo before, RadioInfo after)
    {
        if (report.Tally.LossReason is { } reason)
        {
            return [new Finding(FindingLevel.Fault, reason)];
        }

        string[] stations = [.. report.Channels.Where(status => status.Occupant?.Class == EmitterClass.Tv).Select(status => status.Channel.Name)];
        return
        [
            after.SettleSeconds > before.SettleSeconds
                ? new Finding(FindingLevel.Note, $"Retunes take effect late; set Radio:SettleMs to {1000 * after.SettleSeconds:0}")
                : new Finding(FindingLevel.Ok, "No signal stayed put when the tuning moved, or outlasted a retune"),
            report.Tally.Deafness is { } deafness
                ? new Finding(FindingLevel.Fault, $"It is deaf: {deafness}; check the antenna and its cable, or change Site:Name if it has moved")
            : stations.Length > 0
                ? new Finding(FindingLevel.Ok, $"It hears TV on {stations.Length} channel(s): {string.Join(", ", stations)}")
                : new Finding(
                    FindingLevel.Note,
                    $"It hears no TV on the {report.Channels.Count} channel(s) swept. If a TV set here would, check the antenna, its cable and Sweep:Plan"
                ),
            .. report.Channels.Where(status => status.Reason is "clipped" or "deaf" && report.Tally.Deafness is null)
                .GroupBy(status => status.DeafenedBy?.FrequencyHz)
                .Select(Deafened),
            .. ReceiverChecks.Of(report.Receiver!, after.GainDb),
        ];
    }

    private static Finding Deafened(IGrouping<double?, ChannelStatus> channels)
    {
        string loss = $"Channel(s) {string.Join(", ", channels.Select(status => status.Channel.Name))} would miss a weak microphone";
        return new Finding(
            FindingLevel.Note,
            channels.Key is { } hz
                ? $"{loss}, because of the signal at {hz / 1e6:0.000} MHz; move the antenna away from that, or fit a filter or an attenuator"
                : $"{loss}; look for noise or a strong signal near the antenna, and check the gain and the calibration"
        );
    }
}
