using Spectre.Console;

namespace SdrSensor.Reporting;

/// <summary>A table for people to read. Cells are plain text, never markup.</summary>
internal static class TextTable
{
    /// <param name="writer">Where to print.</param>
    /// <param name="headers">One that ends in a space is aligned to the right, as numbers are.</param>
    /// <param name="rows">The cells.</param>
    public static void Write(TextWriter writer, string[] headers, IEnumerable<string[]> rows)
    {
        Table table = new Table().Border(TableBorder.Markdown);
        table.AddColumns([
            .. headers.Select(header => new TableColumn(new Text(header.Trim()))
            {
                Alignment = header.EndsWith(' ') ? Justify.Right : Justify.Left,
            }),
        ]);
        rows.ToList().ForEach(row => table.AddRow(row.Select(cell => new Text(cell))));
        using var text = new StringWriter();
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(text),
                Ansi = AnsiSupport.No,
                Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
            }
        );
        console.Profile.Width = 240;
        console.Write(table);
        writer.WriteLine(text.ToString().Trim());
        writer.WriteLine();
    }
}
