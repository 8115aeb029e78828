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
            string[] Named(string cell) => report.Show.Known is null ? [] : [cell];
            TextTable.Write(
                writer,
                ["MHz ", .. Named("Name"), "Class", "Width kHz ", "C/N0 dB-Hz ", report.DbmOffset is null ? "dBFS " : "dBm ", "T_p ", "T_a ", "Decided by"],
                report.Emitters.Select(emitter =>
                    (string[])
                    [
                        $"{emitter.FrequencyHz / 1e6:0.000000}",
                        .. Named(
                            report.Show.Names.GetValueOrDefault(emitter, emitter.Class is EmitterClass.Microphone or EmitterClass.Other ? "(stranger)" : "")),
                        emitter.Class.Name(),
                        $"{emitter.BandwidthHz / 1e3:0.0}",
                        $"{emitter.Cn0DbHz:0.0}",
                        $"{(emitter.IsLowerBound ? ">" : "")}{emitter.PowerDbfs + (report.DbmOffset ?? 0):0.0}",
                        $"{emitter.Tp:g3}",
                        $"{emitter.Ta:0.00}",
                        string.Join(", ", emitter.DecidedBy) + OriginOf(emitter),
                    ]
                )
            );
        }

        if (report.Show.Known is { } known)
        {
            WriteKnown(writer, known);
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

    /// <summary>Such as "2 x IEM 3 - IEM 2".</summary>
    /// <param name="sourcesHz">The frequencies a, b and c of a + b - c.</param>
    /// <param name="nameOf">Gives the name of what is at a frequency, if it has one.</param>
    public static string DescribeProduct(IReadOnlyList<double> sourcesHz, Func<double, string?> nameOf)
    {
        string[] names = [.. sourcesHz.Select(hz => nameOf(hz) ?? $"{hz / 1e6:0.000}")];
        return (sourcesHz[0] == sourcesHz[1] ? $"2 x {names[0]}" : $"{names[0]} + {names[1]}") + $" - {names[2]}";
    }

    private static string OriginOf(Emitter emitter) =>
        emitter.ProductOfHz is { } sources ? $"; at {DescribeProduct(sources, _ => null)}" : emitter.CopyOfHz is { } hz ? $" of {hz / 1e6:0.000}" : "";

    /// <summary>There may be hundreds of backups, so only those with something on them get a row.</summary>
    private static void WriteKnown(TextWriter writer, IReadOnlyList<KnownStatus> known)
    {
        TextTable.Write(
            writer,
            ["Listed MHz ", "Name", "State"],
            known
                .Where(status => !status.IsBackup || status.State == AirState.OnAir)
                .Select(status =>
                    new[] { $"{status.FrequencyHz / 1e6:0.000}", status.Name, status.State.KebabName() + (status.IsMuted ? ", muted" : "") + (status.IsBackup ? ", on a backup" : "") })
        );
        if (known.Where(status => status.IsBackup).ToList() is { Count: > 0 } backups)
        {
            int In(AirState state) => backups.Count(status => status.State == state);
            writer.WriteLine($"{backups.Count} backup frequencies: {In(AirState.OffAir)} clear, {In(AirState.OnAir)} in use, {In(AirState.Unknown)} unknown");
        }
    }
}
