using System.Text.RegularExpressions;

namespace SdrSensor.Known;

/// <summary>
/// A list that someone typed or saved from a spreadsheet. Under a header the columns decide, and without one each row is read
/// by itself. No row that could have been meant as a frequency is passed over in silence.
/// </summary>
internal sealed partial class PlainList(Table table, Reading reading)
{
    private Columns? _columns;
    private bool _isAmongBackups;

    public void Read()
    {
        foreach ((int index, Row row) in table.Rows.Index().Where(entry => !IsComment(entry.Item) && !IsTotal(entry.Item)))
        {
            if (_columns is not null && Columns.IsUnits(row))
            {
                _columns = _columns with { Units = row };
            }
            else if (Columns.Of(row) is { } columns && Holding(columns, index) is { } holding)
            {
                _columns = holding;
            }
            else if (_columns is not null && row.Filled.Count() + _columns.Width > 2 && !IsHeading(row))
            {
                ReadColumns(row, _columns);
            }
            else
            {
                ReadAlone(row);
            }
        }
    }

    private static bool IsHeading(Row row) => row.Filled.ToList() is [var only] && !TypedFrequency.IsNumber(only) && !Mistyped().IsMatch(only) && !InText().IsMatch(only);

    private static bool IsMarkedAsBackup(IEnumerable<string> cells) => cells.Any(cell => BackupMark().IsMatch(cell));

    private static string NameAmong(IEnumerable<string> cells) => cells.Where(cell => cell.Length > 0).OrderBy(TypedFrequency.IsNumber).FirstOrDefault("");

    /// <summary>"#1" is a name, and "#" a column.</summary>
    private bool IsComment(Row row)
    {
        bool isComment = Comment().IsMatch(row.Text) && !(row[0] == "#" && Columns.Of(row) is not null);
        if (isComment && row.Text is ['#', var next, ..] && char.IsLetter(next) && InText().IsMatch(row.Text))
        {
            reading.Warn(row.Line, $"{Reading.Quote(row.Text)} is taken as a comment. If the name starts with #, put it in quotes");
        }

        return isComment;
    }

    /// <summary>The header with only the columns that do hold frequencies. Null if none does, as for a title such as "Frequency plan".</summary>
    private Columns? Holding(Columns columns, int index)
    {
        List<Row> under =
        [
            .. table.Rows.Skip(index + 1).Where(row => !Comment().IsMatch(row.Text) && !Columns.IsUnits(row)).TakeWhile(row => row.Filled.Count() == 1 || Columns.Of(row) is null),
        ];
        bool isAlone = columns.Header.Filled.Count() == 1;
        int[] holding = [.. columns.Frequencies.Where(column => under.Exists(row => TypedFrequency.Parse(row[column], columns.UnitOf(column)) is not null || (!isAlone && TypedFrequency.IsNumber(row[column]))))];
        if (holding.Length > 1)
        {
            throw reading.Fault(columns.Header.Line, $"both {Reading.Quote(columns.Header[holding[0]])} and {Reading.Quote(columns.Header[holding[1]])} could be the frequency; rename one, or call it Backup");
        }

        return holding is [] ? null : columns with { Frequencies = holding };
    }

    private void ReadColumns(Row row, Columns columns)
    {
        int column = columns.Frequencies[0];
        bool overflows = row.Cells.Skip(columns.Width).Any(cell => cell.Length > 0);
        if (table.MaySplitANumber(row, column) && (overflows || row[column + 1].Length == 3))
        {
            throw SplitNumber(row, column);
        }

        string name = columns.Name is { } named ? row[named] : NameAmong(row.Cells.Where((_, i) => columns.MayName(i)));
        if (row[column].Length == 0 || Unassigned().IsMatch(row[column]))
        {
            reading.Warn(row.Line, $"{Reading.Quote(row.Text)} has no frequency under {Reading.Quote(columns.Header[column])}, and is left out");
        }
        else
        {
            bool isBackup = IsMarkedAsBackup(row.Cells.Where((_, i) => i != columns.Name)) || columns.Backups.Any(i => Yes().IsMatch(row[i]));
            reading.Add(row.Line, FrequencyIn(row, column, columns), name, _isAmongBackups || isBackup);
        }

        foreach (int spare in columns.Backups.Where(i => row[i].Count(char.IsAsciiDigit) > 1))
        {
            reading.Add(row.Line, FrequencyIn(row, spare, columns), name, isBackup: true);
        }

        if (overflows && columns.Width > 1)
        {
            reading.Warn(row.Line, $"it has more cells than the header, and is read as {Reading.Quote(name)}. Put a name with a separator in quotes");
        }
    }

    private double FrequencyIn(Row row, int column, Columns columns) =>
        TypedFrequency.Parse(row[column], columns.UnitOf(column))?.Hz ?? throw reading.NoFrequency(row.Line, row[column], columns.UnitOf(column));

    private void ReadAlone(Row row)
    {
        if (_columns is { Frequencies: [var only] } && TypedFrequency.IsNumber(row[only]))
        {
            ReadColumns(row, _columns);
            return;
        }

        List<(int Column, TypedFrequency Frequency)> found =
        [
            .. from cell in row.Cells.Index() let frequency = TypedFrequency.Parse(cell.Item) where frequency is { IsEvident: true } select (cell.Index, frequency.Value),
        ];
        if (found is [])
        {
            ReadProse(row);
            return;
        }

        // A row's or a pack's number gives way to a frequency with decimals or a unit.
        bool isAllFrequencies = found.Count == row.Filled.Count() && found.Count > 2;
        found = !isAllFrequencies && found.Exists(cell => !cell.Frequency.IsPlain) ? found.FindAll(cell => !cell.Frequency.IsPlain) : found;
        List<string> rest = [.. row.Cells.Where((cell, i) => cell.Length > 0 && !found.Exists(taken => taken.Column == i))];
        if (found.FindIndex(cell => table.MaySplitANumber(row, cell.Column)) is >= 0 and var split)
        {
            throw SplitNumber(row, found[split].Column);
        }

        if (found.Count > 1 && rest.Count > 0)
        {
            throw TwoFrequencies(row, row[found[0].Column], row[found[1].Column]);
        }

        if (found[0].Frequency.IsPlain && rest.Find(Mistyped().IsMatch) is { } mistyped)
        {
            throw reading.NoFrequency(row.Line, mistyped);
        }

        string name = NameAmong(rest);
        found.ForEach(cell => reading.Add(row.Line, cell.Frequency.Hz, name, _isAmongBackups || IsMarkedAsBackup(rest.Where(other => other != name))));
    }

    /// <summary>A line such as "Pulpit: 521.125 MHz", or else a title or a heading.</summary>
    private void ReadProse(Row row)
    {
        string text = row.Filled.Count() == 1 ? row.Filled.First() : row.Text;
        List<(Match Match, TypedFrequency Frequency)> found =
        [
            .. from match in InText().Matches(TypedFrequency.Narrow(text))
            let frequency = TypedFrequency.Parse(match.Value)
            where frequency is { IsUsual: true } || (frequency is not null && match.Groups["unit"].Success)
            select (match, frequency.Value),
        ];
        found = found.Exists(token => !token.Frequency.IsPlain) ? found.FindAll(token => !token.Frequency.IsPlain) : found;
        if (found is [])
        {
            PassOver(row);
            return;
        }

        string rest = found.AsEnumerable().Reverse().Aggregate(text, (left, token) => left.Remove(token.Match.Index, token.Match.Length).Insert(token.Match.Index, "\n"));
        string name = string.Join(' ', rest.Split('\n').Select(part => Joint().Replace(part, ""))).Trim();
        if (found.Count > 1 && name.Length > 0)
        {
            throw TwoFrequencies(row, found[0].Match.Value, found[1].Match.Value);
        }

        if (found[0].Frequency.IsPlain && name.Length > 0)
        {
            reading.Warn(row.Line, $"{Reading.Quote(row.Text)} is read as {Hertz.Format(found[0].Frequency.Hz)}. If it is a title, start it with '# '");
        }

        found.ForEach(token => reading.Add(row.Line, token.Frequency.Hz, name, _isAmongBackups));
    }

    private void PassOver(Row row)
    {
        bool isAboveTheList = reading.Entries.Count == 0;
        List<string> cells = [.. row.Filled];
        string? inPlace = isAboveTheList && row.Cells.Length > 1 && !BackupHeading().IsMatch(row[0]) ? AboveAFrequency(row) : null;
        if ((cells.Find(Mistyped().IsMatch) ?? (isAboveTheList && cells.Count > 1 ? [inPlace ?? ""] : cells).Find(TypedFrequency.IsNumber)) is { } mistyped)
        {
            throw reading.NoFrequency(row.Line, mistyped);
        }

        if (inPlace is not null && (_columns is null || cells.Count > 1))
        {
            reading.Warn(row.Line, $"{Reading.Quote(row.Text)} has no frequency, and is taken as the header. If it is one, call that column Frequency");
        }

        if (!isAboveTheList && cells.Count > 1 && !cells.Exists(Unassigned().IsMatch))
        {
            throw reading.Fault(row.Line, $"{Reading.Quote(row.Text)} has no frequency {TypedFrequency.Allowed(null)}");
        }

        bool wasAmongBackups = _isAmongBackups;
        _isAmongBackups = cells is [var heading] ? BackupHeading().IsMatch(heading) : _isAmongBackups;
        if ((!isAboveTheList || _columns is not null) && !(_isAmongBackups && cells.Count == 1))
        {
            reading.Warn(row.Line, $"{Reading.Quote(row.Text)} has no frequency, and is left out{(wasAmongBackups && !_isAmongBackups ? ". The backups end here" : "")}");
        }
    }

    /// <summary>What a row has where the next one has its frequency, which makes it a header or a faulty entry, and no title.</summary>
    private string? AboveAFrequency(Row row) =>
        table.Rows.Find(next => next.Line > row.Line) is { } next
        && (next.Line == row.Line + 1 || row.Filled.Count() > 1)
        && Array.FindIndex(next.Cells, cell => TypedFrequency.Parse(cell) is { IsEvident: true }) is >= 0 and var column
            ? row[column]
            : null;

    private bool IsTotal(Row row)
    {
        bool isTotal = row == table.Rows[^1] && reading.Entries.Count > 0 && row.Cells.Any(cell => Total().IsMatch(cell));
        if (isTotal)
        {
            reading.Warn(row.Line, $"{Reading.Quote(row.Text)} is taken as a total, and left out");
        }

        return isTotal;
    }

    private InputException SplitNumber(Row row, int column) =>
        reading.Fault(
            row.Line,
            $"{Reading.Quote($"{row[column]},{row[column + 1]}")} is ambiguous: one frequency with a decimal comma, or two cells. Use a decimal point, or semicolons between the cells"
        );

    private InputException TwoFrequencies(Row row, string first, string second) =>
        reading.Fault(row.Line, $"both {Reading.Quote(first)} and {Reading.Quote(second)} could be the frequency; give each a row, or add a header such as Name,Frequency,Backup");

    [GeneratedRegex(@"^(?://|#(?![0-9]{1,2}(?![0-9]|\.[0-9])))")]
    private static partial Regex Comment();

    [GeneratedRegex(
        @"(?<![\w.]|[0-9][,/:]|(?:^|\s)-)(?:[0-9]{3}(?:[., ][0-9]{3}){2}|[0-9]{1,10}(?:[.,][0-9]{1,9})?(?= ?[kmg]?hz)|[0-9]{3}[.,][0-9]{1,9}|[0-9]{9}|[0-9]{6}|[0-9]{3})(?<unit> ?[kmg]?hz)?(?!\w|[.,/:][0-9])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex InText();

    /// <summary>What was meant as a frequency, with a slip of the finger or in no band. A date or a version is not.</summary>
    [GeneratedRegex(@"(?<![\w.])(?:[0-9][0-9OoIl]+[.,]+[0-9OoIl]{3}|[0-9][0-9OoIl]{2,4}[.,]+[0-9]+(?![0-9.])|[0-9]{5,7}(?![0-9]))")]
    private static partial Regex Mistyped();

    /// <summary>What stands between a name and its frequency. A sign that touches the name is part of it.</summary>
    [GeneratedRegex(@"^(?:[\s,;:|，；：)\]]|[-–—=*•@](?=\s|$))+|(?:[\s,;:|，；：(\[=@]|[-–—](?=\s*$))+$")]
    private static partial Regex Joint();

    [GeneratedRegex(@"^(?:[-–—?]+|tb[acd]|n/?a|none|off|wired)$", RegexOptions.IgnoreCase)]
    private static partial Regex Unassigned();

    [GeneratedRegex("^(?:back.?up|spare)$", RegexOptions.IgnoreCase)]
    private static partial Regex BackupMark();

    [GeneratedRegex(@"^\W*(?:back.?up|spare)s?(?: freq\w*)?\W*[0-9]*\W*$", RegexOptions.IgnoreCase)]
    private static partial Regex BackupHeading();

    [GeneratedRegex("^(?:x|y|yes|true|1|ja|oui|s[ií]|wahr|vrai)$", RegexOptions.IgnoreCase)]
    private static partial Regex Yes();

    [GeneratedRegex("^(?:total|sum|summe):?$", RegexOptions.IgnoreCase)]
    private static partial Regex Total();
}
