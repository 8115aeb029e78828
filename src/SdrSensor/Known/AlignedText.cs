using System.Text.RegularExpressions;

namespace SdrSensor.Known;

/// <summary>Text whose columns are lined up with spaces. An empty cell leaves no trace but the places of the others.</summary>
internal static partial class AlignedText
{
    /// <summary>The text as a table, if it has such a header.</summary>
    public static IEnumerable<Table> Tables(string text)
    {
        List<Row> rows = [];
        List<Match>? header = null;
        foreach ((int index, string line) in text.Split('\n').Index().Where(line => !string.IsNullOrWhiteSpace(line.Item)))
        {
            List<Match> cells = Cell().Matches(line).ToList();
            var row = new Row(index + 1, line.Trim(), [.. cells.Select(cell => cell.Value)]) { FollowsGap = rows.Count == 0 || rows[^1].Line < index };
            header = cells.Count > 1 && Columns.Of(row) is not null && line.AsSpan().IndexOfAny(",;|\t") < 0 ? cells : header;
            bool isLinedUp = cells.Count < header?.Count && cells.TrueForAll(cell => header.Exists(title => LinesUp(cell, title)));
            rows.Add(isLinedUp ? row with { Cells = [.. header!.Select(title => cells.Find(cell => LinesUp(cell, title))?.Value ?? "")] } : row);
        }

        return header is null ? [] : [new Table(' ', rows)];
    }

    private static bool LinesUp(Match cell, Match title) =>
        cell.Index == title.Index || (cell.Index > 0 && cell.Index + cell.Length == title.Index + title.Length);

    [GeneratedRegex(@"\S+(?: \S+)*")]
    private static partial Regex Cell();
}
