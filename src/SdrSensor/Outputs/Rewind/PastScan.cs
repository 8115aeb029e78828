using SdrSensor.Outputs.Minutes;

namespace SdrSensor.Outputs.Rewind;

/// <summary>A period's scan file. The command and the route both make it here, and so give the same one.</summary>
internal sealed record PastScan(string Text, IReadOnlyList<string> Warnings)
{
    public const string DefaultFrom = "24h";

    /// <summary>Here and below, the first is the default.</summary>
    public static string[] Formats { get; } = [.. ScanFormats.Writers.Keys];

    public static string[] StatisticNames { get; } = Array.ConvertAll(Enum.GetValues<Statistic>(), statistic => statistic.Name());

    /// <param name="past">The spectrum, which may not be empty.</param>
    /// <param name="statistic">One of <see cref="StatisticNames"/>.</param>
    /// <param name="format">One of <see cref="Formats"/>.</param>
    /// <param name="zone">The zone of rtl_power's times.</param>
    public static PastScan Of(PastSpectrum past, string statistic, string format, TimeZoneInfo zone)
    {
        List<Trace> traces = past.Traces(Enum.Parse<Statistic>(statistic, ignoreCase: true));
        using var text = new StringWriter();
        ScanFormats.Writers[format](text, traces, TimeZoneInfo.ConvertTime(past.LastHeard, zone));
        return new PastScan(text.ToString(), ScanFormats.NoteOnGaps(format, traces) is { } gaps ? [.. past.Warnings, gaps] : [.. past.Warnings]);
    }
}
