using System.Collections.Immutable;
using System.Text.Json;

namespace SdrSensor.Outputs.Http;

/// <summary>The spectra of the last sweeps, cut down to what a screen can show. One thread adds; any may read.</summary>
internal sealed class Waterfall
{
    private const int Depth = 60;
    private const int MostColumns = 1200;

    private ImmutableList<(long Sweep, string Json)> _rows = [];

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
        double?[] levels = new double?[(int)Math.Clamp((highHz - lowHz) / stepHz, 1, MostColumns)];
        foreach (
            (double frequencyHz, float levelDbfs) in report
                .Spectrum.SelectMany(trace => trace.Points)
                .Where(point => point.FrequencyHz >= lowHz && point.FrequencyHz < highHz)
        )
        {
            int column = (int)((frequencyHz - lowHz) * levels.Length / (highHz - lowHz));
            levels[column] = Math.Max(levels[column] ?? double.MinValue, Math.Round(levelDbfs + (report.DbmOffset ?? 0), 1));
        }

        string json = JsonSerializer.Serialize(
            new
            {
                sweep = report.Tally.Sweeps,
                time = ReportJson.Format(report.Time),
                lowHz,
                highHz,
                unit = report.DbmOffset is null ? "dBFS" : "dBm",
                levels,
            }
        );
        _rows = (_rows.Count < Depth ? _rows : _rows.RemoveAt(0)).Add((report.Tally.Sweeps, json));
    }

    /// <summary>A JSON array of the sweeps after the given one, oldest first.</summary>
    public string After(long sweep) => $"[{string.Join(',', _rows.Where(row => row.Sweep > sweep).Select(row => row.Json))}]";
}
