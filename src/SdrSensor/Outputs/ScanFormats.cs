namespace SdrSensor.Outputs;

/// <summary>A sweep's spectrum in the layouts that coordinators' programs import.</summary>
internal static class ScanFormats
{
    public const string Uncalibrated =
        "This node is not calibrated, so the levels are dBFS. A program that reads them as dBm will be tens of dB too high; "
        + "set Calibration:DbmOffset from sdr-sensor calibrate";

    // The top of WSM's scale, so that no frequency is planned where nobody has listened.
    private const int UnmeasuredDb = 0;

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

    /// <summary>What the user should know of the steps between the traces. Null if there are none.</summary>
    public static string? NoteOnGaps(string format, IReadOnlyList<Trace> traces)
    {
        long unmeasured = traces.Max(trace => trace.EndStep) - traces.Min(trace => trace.FirstStep) - ByStep(traces).Count;
        string outcome = format == "wsm"
            ? $"WSM needs a row for each step, so they read {UnmeasuredDb} dBm, as if in use"
            : "They have no rows, and may not be quiet";
        return unmeasured > 0 ? $"{unmeasured} steps ({unmeasured * traces[0].StepHz / 1e6:0.###} MHz) within the scan were not measured. {outcome}" : null;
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
        Dictionary<long, float> levels = ByStep(traces);
        (long first, long last) = (traces.Min(trace => trace.FirstStep), traces.Max(trace => trace.EndStep) - 1);
        writer.Write("Receiver;\r\nDate/Time;\r\nRFUnit;dBm\r\n\r\n\r\n");
        writer.Write($"Frequency Range [kHz];{first * stepKhz:0};{last * stepKhz:0};{stepKhz:0}\r\nFrequency;RF level (%);RF level\r\n");
        for (long step = first; step <= last; step++)
        {
            writer.Write($"{step * stepKhz:0};;{(levels.TryGetValue(step, out float level) ? (int)Math.Round(level) : UnmeasuredDb)}\r\n");
        }
    }

    private static Dictionary<long, float> ByStep(IReadOnlyList<Trace> traces) =>
        traces
            .SelectMany(trace => trace.LevelsDbfs.Select((level, i) => (Step: trace.FirstStep + i, Level: level)))
            .Where(point => float.IsFinite(point.Level))
            .DistinctBy(point => point.Step)
            .ToDictionary();

    private static void RtlPower(TextWriter writer, IReadOnlyList<Trace> traces, DateTimeOffset time)
    {
        foreach (Trace trace in traces)
        {
            IEnumerable<string> levels = trace.LevelsDbfs.Append(trace.LevelsDbfs[^1]).Select(level => $"{level:0.00}");
            writer.Write($"{time:yyyy-MM-dd, HH:mm:ss}, {trace.FirstStep * trace.StepHz:0}, {trace.EndStep * trace.StepHz:0}, {trace.StepHz:0.00}, ");
            writer.Write($"{trace.Averages}, {string.Join(", ", levels)}\n");
        }
    }
}
