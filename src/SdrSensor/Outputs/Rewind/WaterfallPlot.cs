using ScottPlot;
using ScottPlot.TickGenerators;
using SdrSensor.Outputs.History;
using SdrSensor.Outputs.Minutes;

namespace SdrSensor.Outputs.Rewind;

/// <summary>A period's waterfall as a picture, with the newest at the top and each transmitter named above it.</summary>
internal sealed class WaterfallPlot
{
    private const int Width = 1400;
    private const int Height = 800;

    // No more than the pixels that they are drawn in, or a narrow signal could fall between two of those.
    private const int MostColumns = 1100;
    private const int MostTimeTicks = 12;
    private const int LongestName = 24;
    private const int LetterPixels = 8;

    // A name stands upright, and takes this share of the band's width.
    private const double NameWidthShare = 0.0125;
    private const double LeastRangeDb = 20;

    private readonly PastWaterfall _waterfall;
    private readonly PastLevels _levels;
    private readonly PastSpectrum _past;

    /// <summary>Reads all that it needs, so the history may be closed before it is saved.</summary>
    public WaterfallPlot(Archive archive, Period period, IReadOnlyList<(double LowHz, double HighHz)> spans)
    {
        _waterfall = new PastWaterfall(Slots.AtMost(PastWaterfall.MostSlots, period), new Columns(spans, MostColumns));
        _levels = new PastLevels(Slots.AtMost(1, period), transmitter => spans.Any(transmitter.Overlaps));
        _past = archive.Read(period, spans, _waterfall.Add, _levels.Add);
    }

    public void Save(string path, TimeZoneInfo zone)
    {
        using var plot = new Plot();
        DrawLevels(plot, _waterfall, _past.Unit);
        MarkTimes(plot, _waterfall.Slots, zone);
        int longest = Name(plot, _levels, _waterfall.Columns);
        plot.XLabel($"MHz\nPeak levels {_past.Period.Describe(zone)}. The node watched {_past.WatchedPercent}% of that; grey is the rest.", size: 14);
        plot.Axes.Bottom.Label.Bold = false;
        plot.HideGrid();
        plot.Layout.Fixed(new PixelPadding(left: 100, right: 120, bottom: 76, top: 24 + (LetterPixels * longest)));
        SpectrumPlot.Save(plot, path, Width, Height);
    }

    private static void DrawLevels(Plot plot, PastWaterfall waterfall, string unit)
    {
        (Slots slots, Columns columns) = (waterfall.Slots, waterfall.Columns);
        double[,] cells = new double[slots.Count, columns.Count];
        foreach ((int slot, double?[]? row) in waterfall.Levels.Index())
        {
            for (int column = 0; column < columns.Count; column++)
            {
                cells[slots.Count - 1 - slot, column] = row?[column] ?? double.NaN;
            }
        }

        double[] seen = [.. cells.Cast<double>().Where(double.IsFinite).DefaultIfEmpty()];
        var heatmap = plot.Add.Heatmap(cells);
        heatmap.Colormap = new ScottPlot.Colormaps.Viridis();
        heatmap.ManualRange = new ScottPlot.Range(seen.Min(), Math.Max(seen.Max(), seen.Min() + LeastRangeDb));
        heatmap.NaNCellColor = Color.FromHex("#c4c4c4");
        heatmap.Rectangle = new CoordinateRect(columns.LowHz / 1e6, columns.HighHz / 1e6, 0, slots.Count);
        var scale = plot.Add.ColorBar(heatmap);
        (scale.Label, scale.LabelStyle.FontName, scale.Axis.TickLabelStyle.FontName) = (unit, SpectrumPlot.Font, SpectrumPlot.Font);
        plot.Axes.SetLimits(columns.LowHz / 1e6, columns.HighHz / 1e6, 0, slots.Count);
    }

    private static void MarkTimes(Plot plot, Slots slots, TimeZoneInfo zone)
    {
        // Ticks are round by the local clock.
        TimeSpan offset = zone.GetUtcOffset(slots.To);
        Slots marks = Slots.AtMost(MostTimeTicks, new Period(slots.From + offset, slots.To + offset));
        string format = marks.Seconds >= 86_400 ? "ddd dd MMM" : "ddd HH:mm";
        var ticks = new NumericManual();
        foreach (DateTimeOffset time in Enumerable.Range(0, marks.Count + 1).Select(mark => marks.StartOf(mark) - offset))
        {
            ticks.AddMajor((time - slots.From).TotalSeconds / slots.Seconds, TimeZoneInfo.ConvertTime(time, zone).ToString(format, formatProvider: null));
        }

        plot.Axes.Left.TickGenerator = ticks;
    }

    /// <summary>Where there is no room for all, those on the list come first, and then the strongest. The others keep their ticks.</summary>
    /// <returns>The length of the longest.</returns>
    private static int Name(Plot plot, PastLevels levels, Columns columns)
    {
        double roomHz = NameWidthShare * (columns.HighHz - columns.LowHz);
        var ticks = new NumericManual();
        List<(double Hz, int Length)> named = [];
        IEnumerable<Transmitter> byRank = levels
            .All.OrderByDescending(series => (series.Transmitter.Name is not null, series.BySlot.Values.Max(level => level.HighestDb)))
            .Select(series => series.Transmitter);
        foreach (Transmitter transmitter in byRank)
        {
            bool fits = named.TrueForAll(other => Math.Abs(other.Hz - transmitter.FrequencyHz) >= roomHz);
            string name = transmitter.Name ?? (transmitter.Class == EmitterClass.Tv ? "TV" : $"? {transmitter.FrequencyHz / 1e6:0.000}");
            string shown = string.Concat(name.ReplaceLineEndings(" ").EnumerateRunes().Where(letter => !System.Text.Rune.IsControl(letter)).Take(LongestName));
            ticks.AddMajor(transmitter.FrequencyHz / 1e6, fits ? shown : "");
            named.AddRange(fits ? [(transmitter.FrequencyHz, shown.Length)] : []);
        }

        IXAxis top = plot.Axes.Top;
        (top.Min, top.Max, top.TickGenerator) = (columns.LowHz / 1e6, columns.HighHz / 1e6, ticks);
        (top.TickLabelStyle.Rotation, top.TickLabelStyle.Alignment) = (-90, Alignment.MiddleLeft);
        return named.Select(entry => entry.Length).DefaultIfEmpty().Max();
    }
}
