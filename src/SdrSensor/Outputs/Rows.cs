using System.Globalization;
using System.Text.Json.Nodes;

namespace SdrSensor.Outputs;

/// <summary>Rows of text, numbers and times, printed as a table, as JSON lines or as CSV.</summary>
/// <param name="Names">The columns' names in JSON and CSV.</param>
/// <param name="Headers">Their headers in a <see cref="TextTable"/>.</param>
/// <param name="Cells">The rows.</param>
internal sealed record Rows(string[] Names, string[] Headers, IReadOnlyList<object?[]> Cells)
{
    public static string[] Formats { get; } = ["table", "json", "csv"];

    /// <summary>The zone's offset is always there, so that a change of the clocks shows.</summary>
    public static string Local(DateTimeOffset time, TimeZoneInfo zone) => $"{TimeZoneInfo.ConvertTime(time, zone):ddd yyyy-MM-dd HH:mm:ss zzz}";

    /// <summary>A table gives times in <paramref name="zone"/>; the formats for programs give UTC.</summary>
    public void Write(TextWriter writer, string format, TimeZoneInfo zone)
    {
        if (format == "table")
        {
            TextTable.Write(
                writer,
                Headers,
                Cells.Select(row =>
                    row.Select(cell =>
                            cell switch
                            {
                                DateTimeOffset time => Local(time, zone),
                                Frequency frequency => $"{frequency.Hz / 1e6:0.000}",
                                _ => Text(cell),
                            }
                        )
                        .ToArray()
                )
            );
            return;
        }

        IEnumerable<string> lines =
            format == "json" ? Cells.Select(Json) : Cells.Select(row => string.Join(',', row.Select(Csv))).Prepend(string.Join(',', Names));
        lines.ToList().ForEach(writer.WriteLine);
    }

    private static string Text(object? cell) =>
        cell is DateTimeOffset time ? ReportJson.Format(time) : Convert.ToString((cell as Frequency)?.Hz ?? cell, CultureInfo.InvariantCulture) ?? "";

    private static string Csv(object? cell)
    {
        // A spreadsheet runs a cell that starts like a formula, quoted or not.
        string text =
            cell is string name && name.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? "'" + name : Text(cell);
        return text.AsSpan().ContainsAny("\",;\r\n") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    private string Json(object?[] row) => new JsonObject(Names.Zip(row, (name, cell) => KeyValuePair.Create(
                    name,
                    cell switch
                    {
                        null => null,
                        double number => number,
                        Frequency frequency => frequency.Hz,
                        _ => (JsonNode?)Text(cell),
                    }
                ))).ToJsonString();

    /// <summary>A cell that people get in MHz, and programs in Hz.</summary>
    public sealed record Frequency(double Hz);
}
