using System.Text.Json;
using SdrSensor.Outputs.History;
using SdrSensor.Outputs.Minutes;

namespace SdrSensor.Outputs.Rewind;

/// <summary>A period as the page draws it. Programs may be written against this too: fields may be added, but never changed.</summary>
internal static class PastJson
{
    public static string Of(Archive archive, Period period, IReadOnlyList<(double LowHz, double HighHz)> spans, int mostColumns)
    {
        var slots = Slots.AtMost(PastWaterfall.MostSlots, period);
        var columns = new Columns(spans, mostColumns);
        var waterfall = new PastWaterfall(slots, columns);
        var levels = new PastLevels(slots, transmitter => spans.Any(transmitter.Overlaps));
        PastSpectrum past = archive.Read(period, spans, waterfall.Add, levels.Add);
        return JsonSerializer.Serialize(
            new
            {
                from = ReportJson.Format(slots.From),
                to = ReportJson.Format(slots.To),
                slotSeconds = slots.Seconds,
                lowHz = columns.LowHz,
                highHz = columns.HighHz,
                unit = past.Unit,
                watchedPercent = past.WatchedPercent,
                peak = columns.Levels(past.Traces(Statistic.Peak)),
                mean = columns.Levels(past.Traces(Statistic.Mean)),

                // Whole decibels are as fine as a colour can be told, and a third shorter.
                waterfall = waterfall.Levels.Select(row => row?.Select(db => db is null ? null : (int?)Math.Round(db.Value))),
                transmitters = levels.All.Select(Describe),
            }
        );
    }

    private static object Describe(PastLevels.Series series)
    {
        IEnumerable<double> Each(Func<LevelSum, double> part) => series.BySlot.Values.Select(level => Math.Round(part(level), 1));
        return new
        {
            name = series.Transmitter.Name,
            frequencyHz = series.Transmitter.FrequencyHz,
            @class = series.Transmitter.Class.Name(),
            bandwidthHz = series.Transmitter.BandwidthHz,
            slots = series.BySlot.Keys,
            onSeconds = Each(level => level.Seconds),
            mutedSeconds = Each(level => level.MutedSeconds),
            lowest = Each(level => level.LowestDb),
            mean = Each(level => level.MeanDb),
            highest = Each(level => level.HighestDb),
        };
    }
}
