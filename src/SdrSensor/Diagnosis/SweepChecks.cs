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
            stations.Length > 0
                ? new Finding(FindingLevel.Ok, $"It hears TV on {stations.Length} channel(s): {string.Join(", ", stations)}")
                : new Finding(
                    FindingLevel.Note,
                    $"It hears no TV on the {report.Channels.Count} channel(s) swept. If a TV set here would, check the antenna, its cable and Sweep:Plan"
                ),
        ];
    }
}
