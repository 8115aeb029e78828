using ScottPlot;

namespace SdrSensor.Evaluation;

/// <summary>Where a study's results go: tables to the terminal, and CSV and plots to a folder.</summary>
internal sealed class Results(TextWriter terminal, string folder)
{
    /// <summary>Prints a table of rates, and saves it as CSV with each rate's interval in columns of its own.</summary>
    public void Table(string name, string title, string[] headers, IReadOnlyList<(string Label, Rate[] Rates)> rows)
    {
        terminal.WriteLine($"{title}, in % with 95% intervals\n");
        TextTable.Write(
            terminal,
            [headers[0], .. headers[1..].Select(header => header + " ")],
            rows.Select(row => (string[])[row.Label, .. row.Rates.Select(rate => rate.ToString())])
        );
        Csv(
            name,
            "case,measure,hits,trials,rate,low,high",
            rows.SelectMany(row => row.Rates.Select((rate, i) => $"\"{row.Label}\",\"{headers[i + 1]}\",{Cells(rate)}"))
        );
    }

    public static string Cells(Rate rate) => $"{rate.Hits},{rate.Trials},{rate.Value:0.0000},{rate.Low:0.0000},{rate.High:0.0000}";

    public void Csv(string name, string header, IEnumerable<string> rows) =>
        File.WriteAllLines(PathOf(name + ".csv"), rows.Prepend(header));

    public void Curves(string name, string title, (string X, string Y) axes, double[] x, IEnumerable<(string Label, Rate[] Rates)> curves)
    {
        MarkerShape[] markers =
        [
            MarkerShape.FilledCircle,
            MarkerShape.OpenSquare,
            MarkerShape.FilledTriangleUp,
            MarkerShape.OpenDiamond,
            MarkerShape.Cross,
            MarkerShape.Eks,
        ];
        using var plot = new Plot();
        foreach ((int index, (string label, Rate[] rates)) in curves.Index())
        {
            var curve = plot.Add.Scatter(x, rates.Select(rate => rate.Value).ToArray());
            (curve.LegendText, curve.LineWidth, curve.MarkerShape, curve.MarkerSize) = (label, 2, markers[index % markers.Length], 7);
        }

        plot.Title(title);
        plot.XLabel(axes.X);
        plot.YLabel(axes.Y);
        plot.ShowLegend(Edge.Right);
        plot.Axes.AutoScale();
        plot.Axes.SetLimitsY(Math.Clamp(plot.Axes.GetLimits().Bottom, -0.02, 0.9), 1.02);
        plot.SavePng(PathOf(name + ".png"), 720, 420);
    }

    /// <summary>Square maps side by side, each with 0 at its middle.</summary>
    public void Heatmaps(string name, (string X, string Y) axes, IReadOnlyList<(string Title, double[,] Values)> maps)
    {
        var figure = new Multiplot { Layout = new ScottPlot.MultiplotLayouts.Columns() };
        figure.AddPlots(maps.Count);
        foreach ((int index, (string title, double[,] values)) in maps.Index())
        {
            Plot plot = figure.GetPlot(index);
            var map = plot.Add.Heatmap(values);
            double reach = values.GetLength(0) / 2.0;
            (map.Rectangle, map.FlipVertically, map.ManualRange) = (
                new CoordinateRect(-reach, reach, -reach, reach),
                true,
                new ScottPlot.Range(0, 1)
            );
            plot.Add.ColorBar(map);
            plot.Axes.Margins(0, 0);
            plot.Title(title);
            plot.XLabel(axes.X);
            plot.YLabel(axes.Y);
        }

        figure.SavePng(PathOf(name + ".png"), 480 * maps.Count, 420);
    }

    private string PathOf(string file) => Path.Combine(Directory.CreateDirectory(folder).FullName, file);
}
