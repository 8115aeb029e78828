using ScottPlot;

namespace SdrSensor.Outputs;

/// <summary>A report's spectrum as a picture, with its channels and emitters marked.</summary>
internal static class SpectrumPlot
{
    private const int Width = 1200;
    private const int Height = 560;
    private const string UsualFont = "DejaVu Sans";

    private static readonly Dictionary<EmitterClass, (MarkerShape Shape, Color Colour)> Marks = new()
    {
        [EmitterClass.Microphone] = (MarkerShape.FilledTriangleDown, Color.FromHex("#c62828")),
        [EmitterClass.Tv] = (MarkerShape.FilledSquare, Color.FromHex("#6a1b9a")),
        [EmitterClass.Other] = (MarkerShape.FilledDiamond, Color.FromHex("#e07b00")),
        [EmitterClass.Spur] = (MarkerShape.OpenCircle, Color.FromHex("#555555")),
    };

    /// <summary>With no fontconfig behind it, ScottPlot's own choice of a sans font can be a serif one.</summary>
    public static string Font => Fonts.GetTypeface(UsualFont, bold: false, italic: false)?.FamilyName == UsualFont ? UsualFont : Fonts.Sans;

    /// <exception cref="InputException">No plot can be written there.</exception>
    public static void CheckPath(string? path)
    {
        bool isPicture = Path.GetExtension(path)?.ToLowerInvariant() is ".png" or ".svg";
        if (path is not null && !(isPicture && Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path)))))
        {
            throw new InputException(StrictBinder.Invalid("--plot", path, "a .png or .svg file in a folder that exists"));
        }
    }

    public static void Save(Report report, string path)
    {
        (double Mhz, double Db)[] points =
        [
            .. report
                .Spectrum.SelectMany(trace => trace.Points)
                .Select(point => (point.FrequencyHz / 1e6, point.LevelDbfs + (report.DbmOffset ?? 0))),
        ];
        if (points.Length < 2)
        {
            throw new InputException($"{report.Source}: there is no spectrum to plot; it is too short, or holds no noise");
        }

        double lowDb = points.Min(point => point.Db);
        double rangeDb = Math.Max(10, points.Max(point => point.Db) - lowDb);
        double topDb = lowDb + (1.25 * rangeDb);
        double MarkLevel(Emitter emitter) => PeakOf(emitter, points, report.Spectrum[0].StepHz) + (0.04 * rangeDb);
        using var plot = new Plot();
        foreach (ChannelStatus status in report.Channels)
        {
            MarkChannel(
                plot,
                status,
                Math.Max(points[0].Mhz, status.Channel.LowHz / 1e6),
                Math.Min(points[^1].Mhz, status.Channel.HighHz / 1e6),
                topDb
            );
        }

        foreach (Trace trace in report.Spectrum)
        {
            var line = plot.Add.Signal(trace.LevelsDbfs, trace.StepHz / 1e6, Color.FromHex("#1f4e79"));
            (line.Data.XOffset, line.Data.YOffset, line.MaximumMarkerSize) = (
                trace.FirstStep * trace.StepHz / 1e6,
                report.DbmOffset ?? 0,
                0
            );
        }

        foreach (IGrouping<EmitterClass, Emitter> emitters in report.Emitters.GroupBy(emitter => emitter.Class).OrderBy(group => group.Key))
        {
            Coordinates[] peaks = [.. emitters.Select(emitter => new Coordinates(emitter.FrequencyHz / 1e6, MarkLevel(emitter)))];
            var marks = plot.Add.ScatterPoints(peaks, Marks[emitters.Key].Colour);
            (marks.MarkerShape, marks.MarkerSize, marks.LegendText) = (
                Marks[emitters.Key].Shape,
                emitters.Key == EmitterClass.Spur ? 7 : 12,
                emitters.Key.Name()
            );
        }

        foreach (Emitter emitter in report.Emitters.Where(emitter => emitter.IsWide))
        {
            double levelDb = MarkLevel(emitter);
            var extent = plot.Add.Line(emitter.LowHz / 1e6, levelDb, emitter.HighHz / 1e6, levelDb);
            (extent.Color, extent.LineWidth) = (Marks[emitter.Class].Colour, 2);
        }

        plot.Title(Path.GetFileName(report.Source.Split(':', 2)[^1]));
        plot.XLabel("MHz");
        plot.YLabel(report.DbmOffset is null ? "Peak level (dBFS)" : "Peak level (dBm)");
        plot.ShowLegend(Edge.Right);
        plot.Axes.SetLimits(points[0].Mhz, points[^1].Mhz, lowDb - (0.05 * rangeDb), topDb);
        Save(plot, path, Width, Height);
    }

    public static void Save(Plot plot, string path, int width, int height)
    {
        plot.Font.Set(Font);
        plot.Save(path, width, height, Path.GetExtension(path).Equals(".svg", StringComparison.OrdinalIgnoreCase) ? ImageFormat.Svg : ImageFormat.Png);
    }

    private static double PeakOf(Emitter emitter, (double Mhz, double Db)[] points, double stepHz) =>
        points
            .Where(point => Math.Abs((point.Mhz * 1e6) - emitter.FrequencyHz) <= stepHz + (emitter.BandwidthHz / 2))
            .DefaultIfEmpty(points[0])
            .Max(point => point.Db);

    private static void MarkChannel(Plot plot, ChannelStatus status, double lowMhz, double highMhz, double topDb)
    {
        Color tint = Color.FromHex(
            status.State switch
            {
                ChannelState.Free => "#2e7d32",
                ChannelState.Occupied => "#c62828",
                _ => "#777777",
            }
        );
        var span = plot.Add.HorizontalSpan(lowMhz, highMhz, tint.WithAlpha(0.09));
        span.LineColor = Colors.Gray;
        var label = plot.Add.Text($"{status.Channel.Name}\n{status.State.Name()}", (lowMhz + highMhz) / 2, topDb);
        (label.Alignment, label.LabelFontSize, label.OffsetY) = (Alignment.UpperCenter, 13, 4);
    }
}
