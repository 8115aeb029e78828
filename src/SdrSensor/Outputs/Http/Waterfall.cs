using System.Collections.Immutable;
using System.Text.Json;

namespace SdrSensor.Outputs.Http;

/// <summary>The spectra of the last sweeps, any part of which is given cut down to what a screen can show. One thread adds; any may read.</summary>
internal sealed class Waterfall
{
    private const int Depth = 60;
    private const int MostColumns = 1200;

    private volatile ImmutableList<Sweep> _sweeps = [];

    public void Add(Report report)
    {
        if (report.Spectrum.Count == 0)
        {
            return;
        }

        double stepHz = report.Spectrum[0].StepHz;
        (double lowHz, double highHz) =
            report.Channels.Count > 0
                ? (report.Channels[0].Channel.LowHz, report.Channels.Max(status => status.Channel.HighHz))
                : (report.Spectrum[0].FirstStep * stepHz, report.Spectrum[^1].EndStep * stepHz);
        _sweeps = (_sweeps.Count < Depth ? _sweeps : _sweeps.RemoveAt(0))
            .Add(new Sweep(report.Tally.Sweeps, report.Time, lowHz, highHz, report.DbmOffset, report.Spectrum));
    }

    /// <summary>A JSON array of the sweeps after the given one, oldest first. Without a rising pair of edges, each is given whole.</summary>
    public string After(long sweep, double? lowHz = null, double? highHz = null) =>
        JsonSerializer.Serialize(
            _sweeps.Where(row => row.Number > sweep).Select(row => Describe(highHz > lowHz ? row with { LowHz = lowHz.Value, HighHz = highHz.Value } : row)));

    private static object Describe(Sweep sweep)
    {
        double widthHz = sweep.HighHz - sweep.LowHz;
        double?[] levels = new double?[(int)Math.Clamp(widthHz / sweep.Traces[0].StepHz, 1, MostColumns)];
        foreach ((double frequencyHz, float levelDbfs) in sweep.Traces.SelectMany(trace => trace.Points).Where(point =>
            point.FrequencyHz >= sweep.LowHz && point.FrequencyHz < sweep.HighHz))
        {
            int column = Math.Min(levels.Length - 1, (int)((frequencyHz - sweep.LowHz) * levels.Length / widthHz));
            levels[column] = Math.Max(levels[column] ?? double.MinValue, Math.Round(levelDbfs + (sweep.DbmOffset ?? 0), 1));
        }

        return new
        {
            sweep = sweep.Number,
            time = ReportJson.Format(sweep.Time),
            lowHz = sweep.LowHz,
            highHz = sweep.HighHz,
            unit = sweep.DbmOffset is null ? "dBFS" : "dBm",
            levels,
        };
    }

    private sealed record Sweep(long Number, DateTimeOffset Time, double LowHz, double HighHz, double? DbmOffset, IReadOnlyList<Trace> Traces);
}
