namespace SdrSensor.Outputs;

/// <summary>A sweep's spectrum in the layouts that coordinators' programs import.</summary>
internal static class ScanFormats
{
    public static IReadOnlyDictionary<string, Action<TextWriter, IReadOnlyList<Trace>, DateTimeOffset>> Writers { get; } =
        new Dictionary<string, Action<TextWriter, IReadOnlyList<Trace>, DateTimeOffset>>
        {
            ["wwb"] = WirelessWorkbench,
            ["wsm"] = WirelessSystemsManager,
            ["rtl_power"] = RtlPower,
        };

    /// <summary>The parts of the spectrum that were asked for, or else lie in the report's channels, in dBm where the node is calibrated.</summary>
    public static List<Trace> Levels(Report report, IReadOnlyList<(double LowHz, double HighHz)>? asked)
    {
        List<Trace> parts = [];
        foreach (Trace trace in report.Spectrum)
        {
            // A recording off the plan has no channels, and is given whole.
            IEnumerable<(double LowHz, double HighHz)> spans =
                asked ?? (report.Channels.Count > 0 ? TvChannel.Join(report.Channels.Select(status => status.Channel), 0) : [(0, 1e12)]);
            parts.AddRange(
                spans.Select(span =>
                    trace.Between((long)Math.Ceiling(span.LowHz / trace.StepHz), (long)Math.Floor(span.HighHz / trace.StepHz) + 1)
                )
            );
        }

        return
        [
            .. parts
                .Where(part => part.LevelsDbfs.Length > 0)
                .Select(part => part with { LevelsDbfs = [.. part.LevelsDbfs.Select(level => level + (float)(report.DbmOffset ?? 0))] }),
        ];
    }

    private static void WirelessWorkbench(TextWriter writer, IReadOnlyList<Trace> traces, DateTimeOffset time)
    {
        foreach ((double frequencyHz, float level) in traces.SelectMany(trace => trace.Points))
        {
            writer.Write($"{frequencyHz / 1e6:0.000}, {level:0.0}\n");
        }
    }

    private static void WirelessSystemsManager(TextWriter writer, IReadOnlyList<Trace> traces, DateTimeOffset time)
    {
        double stepKhz = traces[0].StepHz / 1e3;
        writer.Write(
            $"Receiver;\r\nDate/Time;\r\nRFUnit;dBm\r\nFrequency Range [kHz];{traces[0].FirstStep * stepKhz:0};{(traces[^1].EndStep - 1) * stepKhz:0};{stepKhz:0}\r\nFrequency;RF level (%);RF level\r\n"
        );
        foreach ((double frequencyHz, float level) in traces.SelectMany(trace => trace.Points))
        {
            writer.Write($"{frequencyHz / 1e3:0};;{(int)Math.Round(level)}\r\n");
        }
    }

    private static void RtlPower(TextWriter writer, IReadOnlyList<Trace> traces, DateTimeOffset time)
    {
        foreach (Trace trace in traces)
        {
            IEnumerable<string> levels = trace.LevelsDbfs.Append(trace.LevelsDbfs[^1]).Select(level => $"{level:0.00}");
            writer.Write(
                $"{time:yyyy-MM-dd, HH:mm:ss}, {trace.FirstStep * trace.StepHz:0}, {trace.EndStep * trace.StepHz:0}, {trace.StepHz:0.00}, {trace.Averages}, {string.Join(", ", levels)}\n"
            );
        }
    }
}
