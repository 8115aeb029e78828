namespace SdrSensor.Reporting;

/// <summary>A report as tables of its channels and its emitters.</summary>
internal static class ReportTable
{
    public static void Write(TextWriter writer, Report report)
    {
        writer.WriteLine($"{report.Source}: {Summarise(report.Channels, report.Emitters)}\n");
        if (report.Channels.Count > 0)
        {
            TextTable.Write(
                writer,
                ["Channel ", "MHz", "State", "Reason", "Coverage "],
                report.Channels.Select(status =>
                    new[]
                    {
                        status.Channel.Name,
                        $"{status.Channel.LowHz / 1e6}-{status.Channel.HighHz / 1e6}",
                        status.State.Name(),
                        status.Reason ?? (status.Channel.Reserved ? "reserved" : ""),
                        $"{Math.Floor(100 * status.Coverage)}%",
                    }
                )
            );
        }

        if (report.Emitters.Count > 0)
        {
            TextTable.Write(
                writer,
                ["MHz ", "Class", "Width kHz ", "C/N0 dB-Hz ", report.DbmOffset is null ? "dBFS " : "dBm ", "T_p ", "T_a ", "Decided by"],
                report.Emitters.Select(emitter =>
                    new[]
                    {
                        $"{emitter.FrequencyHz / 1e6:0.000000}",
                        emitter.Class.Name(),
                        $"{emitter.BandwidthHz / 1e3:0.0}",
                        $"{emitter.Cn0DbHz:0.0}",
                        $"{emitter.PowerDbfs + (report.DbmOffset ?? 0):0.0}",
                        $"{emitter.Tp:g3}",
                        $"{emitter.Ta:0.00}",
                        string.Join(", ", emitter.DecidedBy),
                    }
                )
            );
        }
    }

    public static string Summarise(IReadOnlyList<ChannelStatus> channels, IReadOnlyList<Emitter> emitters)
    {
        string InState(ChannelState state) => $"{channels.Count(status => status.State == state)} {state.Name()}";
        string listed = string.Join(
            ", ",
            emitters
                .CountBy(emitter => emitter.Class)
                .OrderByDescending(count => count.Key)
                .Select(count => $"{count.Value} {count.Key.Name()}")
        );
        return (
                channels.Count == 0
                    ? "no channel of the plan in view"
                    : $"channels {InState(ChannelState.Free)}, {InState(ChannelState.Occupied)}, {InState(ChannelState.Unknown)}"
            ) + $"; emitters {(listed.Length == 0 ? "none" : listed)}";
    }
}
