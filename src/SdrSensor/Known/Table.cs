using System.Text.RegularExpressions;

namespace SdrSensor.Known;

/// <summary>A row that holds something, with the line that it starts on and its trimmed cells.</summary>
internal sealed record Row(int Line, string Text, string[] Cells)
{
    /// <summary>Whether it is the first, or an empty line stands above it.</summary>
    public bool FollowsGap { get; init; }

    public IEnumerable<string> Filled => Cells.Where(cell => cell.Length > 0);

    public string this[int column] => Cells.ElementAtOrDefault(column) ?? "";
}

/// <summary>
/// Text as rows of cells, by whichever separator leaves the most frequencies in cells of their own. People type these, so a
/// quote that does not enclose a whole cell is only a character.
/// </summary>
internal sealed partial record Table(char Separator, List<Row> Rows)
{
    public const int MostLines = 50_000;

    // A comma comes last, since it may be a decimal one.
    private const string Separators = "\t;|,";

    public static Table Of(string text, Reading reading)
    {
        if (text.AsSpan().Count('\n') > MostLines)
        {
            throw reading.Fault($"it has more than the {MostLines} lines that a list may have");
        }

        Match hint = SeparatorHint().Match(text);
        return (hint.Success ? hint.Groups[1].Value : Separators)
            .Select(separator => new Table(separator, Split(text[hint.Length..], separator)))
            .Concat(hint.Success ? [] : AlignedText.Tables(text))
            .MaxBy(table => table.Fit())!;
    }

    /// <summary>Whether a row is the sum that a spreadsheet puts under its columns.</summary>
    public bool IsTotal(Row row) => row.Line == Rows[^1].Line && row.Cells.Any(Total().IsMatch);

    /// <summary>Whether the end of a cell and the next could be the two halves of a number with a decimal comma.</summary>
    public bool MaySplitANumber(Row row, int column) =>
        Separator == ','
        && (TypedFrequency.Parse(row[column]) is { IsPlain: true } || EndsInWholeMegahertz(row[column]))
        && Decimals().IsMatch(row[column + 1])
        && row.Text.Contains($"{row[column]},{row[column + 1]}", StringComparison.Ordinal);

    /// <summary>The cell at which a number may be split, if this one is its first half, or the decimals after "Pulpit 521".</summary>
    public int? SplitAt(Row row, int column) =>
        MaySplitANumber(row, column) ? column
        : row[column].Length == 3 && !TypedFrequency.IsNumber(row[column - 1]) && MaySplitANumber(row, column - 1) ? column - 1
        : null;

    private static bool EndsInWholeMegahertz(string cell) => Prose.Mentions(cell) is [.., { Frequency.IsPlain: true } last] && last.End == cell.Length;

    private static List<Row> Split(string text, char separator)
    {
        List<Row> rows = [];
        bool followsGap = true;
        for (int at = 0, line = 1; at < text.Length; at++, line++)
        {
            int start = at;
            List<string> cells = [ReadCell(text, ref at, separator)];
            while (at < text.Length && text[at] == separator)
            {
                at++;
                cells.Add(ReadCell(text, ref at, separator));
            }

            bool isEmpty = cells.TrueForAll(cell => cell.Length == 0);
            if (!isEmpty)
            {
                rows.Add(new Row(line, text[start..at].Trim(), [.. cells]) { FollowsGap = followsGap });
            }

            followsGap = isEmpty;
            line += text.AsSpan(start..at).Count('\n');
        }

        return rows;
    }

    private static string ReadCell(string text, ref int at, char separator)
    {
        Match quoted = Quoted().Match(text, at);
        int end = at + quoted.Length;
        if (quoted.Success && (end == text.Length || text[end] == separator || text[end] == '\n') && !SwallowedRow().IsMatch(quoted.Value))
        {
            at = end;
            return quoted.Groups[1].Value.Replace("\"\"", "\"", StringComparison.Ordinal).Trim();
        }

        int start = at;
        at = text.AsSpan(at).IndexOfAny(separator, '\n') is >= 0 and var length ? at + length : text.Length;
        return text[start..at].Trim();
    }

    /// <summary>The rows with a frequency of their own in a cell. A header of several columns settles a tie.</summary>
    private (int Frequencies, bool HasHeader) Fit()
    {
        bool hasHeader = Rows.Exists(row => row.Filled.Count() > 1 && Columns.Of(row) is { Frequencies: [_, ..] });
        bool IsFrequency(Row row, int column) => TypedFrequency.Parse(row[column]) is { IsEvident: true } && (hasHeader || SplitAt(row, column) is null);
        return (Rows.Count(row => Enumerable.Range(0, row.Cells.Length).Any(column => IsFrequency(row, column))), hasHeader);
    }

    [GeneratedRegex(@"\A""?sep=(.)""?[,;\t ]*(?=\n)", RegexOptions.IgnoreCase)]
    private static partial Regex SeparatorHint();

    [GeneratedRegex(@"\G *""((?>[^""]+|"""")*)"" *")]
    private static partial Regex Quoted();

    /// <summary>Two stray quotes on different lines would hide the frequencies between them in one cell.</summary>
    [GeneratedRegex(@"\A(?=.*\n)(?s:.*?)[0-9]{3}[.,]?[0-9]{3}")]
    private static partial Regex SwallowedRow();

    [GeneratedRegex("^(?:total|sum|summe):?$", RegexOptions.IgnoreCase)]
    private static partial Regex Total();

    [GeneratedRegex(@"^[0-9]{1,6}(?:$|\s|mhz)", RegexOptions.IgnoreCase)]
    private static partial Regex Decimals();
}
