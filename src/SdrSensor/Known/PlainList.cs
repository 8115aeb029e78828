using System.Text.RegularExpressions;

namespace SdrSensor.Known;

/// <summary>
/// A list that someone typed or saved from a spreadsheet. Each row is a header, an entry, or a line with no frequency. No row that
/// could have been meant as an entry is passed over in silence.
/// </summary>
internal sealed partial class PlainList(Table table, Reading reading)
{
    private const int RowsThatShowAColumn = 200;

    private readonly List<(Row Row, bool EndsTable, bool IsData)> _kinds = table.Rows.ConvertAll(KindOf);
    private readonly Sections _sections = new(reading);
    private readonly LooseRow _loose = new(table, reading);
    private readonly int _entriesBefore = reading.Entries.Count;
    private readonly int _firstHeader = table.Rows.FindIndex(row => row.Filled.Count() > 1 && Columns.Of(row) is { Frequencies: [_, ..] });
    private ColumnRow? _columns;

    private bool IsAboveTheList => reading.Entries.Count == _entriesBefore && _columns is null;

    /// <param name="title">The name of its sheet, which heads it.</param>
    public void Read(string? title)
    {
        if (title is not null)
        {
            _sections.Head(new Row(1, title, [title]) { FollowsGap = true });
        }

        foreach ((int index, Row row) in table.Rows.Index().Where(entry => !IsRule(entry.Item)))
        {
            Read(index, index > 0 && IsRule(table.Rows[index - 1]) ? row with { FollowsGap = true } : row);
        }
    }

    private static (Row Row, bool EndsTable, bool IsData) KindOf(Row row)
    {
        bool isUnits = Columns.IsUnits(row);
        bool isHeader = row.Filled.Count() > 1 && Columns.Of(row) is { } columns && (columns.Frequencies.Length > 0 || row.FollowsGap);
        return (row, isHeader && !isUnits, !isUnits && !Comment().IsMatch(row.Text) && !IsRule(row));
    }

    private static bool IsRule(Row row) => Rule().IsMatch(row.Text);

    /// <summary>"#1" is a name, and "#" a column.</summary>
    private static bool IsComment(Row row) => Comment().IsMatch(row.Text) && !(row[0] == "#" && Columns.Of(row) is not null);

    private static bool IsOverAHeading(Row? next) =>
        next is not null && (IsRule(next) || Columns.Of(next) is { Frequencies: [_, ..] } || Sections.GivesRole(next.Text));

    private void Read(int index, Row row)
    {
        if (IsComment(row))
        {
            ReadComment(row);
        }
        else if (!IsAboveTheList && table.IsTotal(row))
        {
            reading.WarnOfTotal(row);
        }
        else if (IsRoleHeading(row))
        {
            _sections.Head(row with { Cells = [row.Filled.First()] });
        }
        else if (_columns is not null && Columns.IsUnits(row))
        {
            _columns = new ColumnRow(_columns.Columns with { Units = row }, table, reading);
        }
        else if (Columns.Of(row)?.Over(RowsUnder(index), reading) is { } columns)
        {
            _sections.StartTable(row);
            _columns = new ColumnRow(columns, table, reading);
        }
        else if (_columns is not null && FitsUnder(row, _columns.Columns))
        {
            _columns.Read(Enter(_columns.StartsRoom(row) ? row with { FollowsGap = true } : row));
        }
        else if (_loose.HasFrequency(row) && !IsPreamble(index, row))
        {
            _loose.Read(Enter(row));
        }
        else
        {
            PassOver(index, row);
        }
    }

    /// <summary>A heading, a title or a line of prose may stand between the rows of a table.</summary>
    private static bool FitsUnder(Row row, Columns columns)
    {
        if (columns.Frequencies.Concat(columns.Backups).Any(column => TypedFrequency.IsNumber(row[column])))
        {
            return true;
        }

        bool isTitle = row.FollowsGap && Prose.NamesBand(row.Text) && !Prose.HasClearFrequency(row.Text);
        return row.Filled.ToList() is [var only]
            ? columns.Width > 1 && (row[0].Length == 0 ? Prose.HasClearFrequency(only) : TypedFrequency.IsNumber(only) && !Prose.HasClearFrequency(only))
            : columns.Width > 1 && !isTitle;
    }

    /// <summary>A remark may stand beside it. "Spare, TBD" is a transmitter, and "Backup, Name, Frequency" a header.</summary>
    private bool IsRoleHeading(Row row)
    {
        string first = row.Filled.First();
        bool isAlone = row.Filled.Count() == 1 || (Roles.AboutBackups().IsMatch(first) && Columns.Of(row) is null && !row.Cells.Any(TypedFrequency.IsNumber));
        return isAlone && Sections.GivesRole(first) && !_loose.HasFrequency(row) && !Prose.IsMistyped(row.Text);
    }

    private RowEntries Enter(Row row)
    {
        _sections.Enter(row);
        return new RowEntries(row, _sections.AreBackups, reading);
    }

    private List<Row> RowsUnder(int header) =>
        [.. _kinds.Skip(header + 1).Take(RowsThatShowAColumn).TakeWhile(kind => !kind.EndsTable).Where(kind => kind.IsData).Select(kind => kind.Row)];

    /// <summary>Above the header, a whole number is a room's or a job's.</summary>
    private bool IsPreamble(int index, Row row) =>
        index < _firstHeader && IsAboveTheList && Prose.Mentions(row.Text) is [_, ..] mentions && mentions.TrueForAll(mention => mention.IsRound);

    /// <summary>A comment is a heading too, as in Markdown, unless it is an entry that has been put aside.</summary>
    private void ReadComment(Row row)
    {
        if (!Prose.Mentions(row.Text).Exists(mention => !mention.IsRound))
        {
            _sections.Head(row);
        }
        else if (row.Text is ['#', var next, ..] && (char.IsLetter(next) || next == '#'))
        {
            reading.Warn(row.Line, $"{Reading.Quote(row.Text)} is taken as a comment. If the name starts with #, put it in quotes");
        }
    }

    private void PassOver(int index, Row row)
    {
        List<string> cells = [.. row.Filled];
        Row? next = table.Rows.ElementAtOrDefault(index + 1);
        bool hasOtherNumber = Prose.HasOtherNumber(row.Text) || Prose.Mentions(row.Text).Count > 0;
        bool isUnassigned = cells.Exists(Roles.Unassigned().IsMatch) || _loose.LacksItsCell(row);
        bool isEntry = Preset().IsMatch(row.Text) || (isUnassigned && index >= _firstHeader && !Prose.NamesBand(row.Text));
        bool isTitle = IsAboveTheList || Prose.NamesBand(row.Text) || (row.FollowsGap && (IsOverAHeading(next) || Columns.Of(row) is not null));
        string? mistyped = cells.Find(cell => Prose.IsMistyped(cell) && (index >= _firstHeader || cells.Count == 1 || !cell.All(char.IsAsciiDigit)));
        mistyped ??= cells.Count == 1 || !(isEntry || isTitle || hasOtherNumber) ? cells.Find(TypedFrequency.IsNumber) : null;
        if (mistyped is not null)
        {
            throw reading.NoFrequency(row.Line, mistyped);
        }

        if (cells.Count > 1 && !(isEntry || isTitle || hasOtherNumber))
        {
            throw reading.Fault(row.Line, $"{Reading.Quote(row.Text)} has no frequency {TypedFrequency.Allowed(null)}");
        }

        bool isClear = !isEntry && !hasOtherNumber && IsClearlyAHeading(index, row, next);
        bool mayHead = !isEntry || (row.FollowsGap && cells.Count == 1);
        if ((mayHead && _sections.Head(row)) || isClear)
        {
            return;
        }

        reading.Warn(
            row.Line,
            $"{Reading.Quote(row.Text)} has no frequency, and is left out"
                + (hasOtherNumber ? ". If its number is one, write it alone and with decimals, as in 521.000"
                : IsAboveTheList && cells.Count > 1 && !isEntry ? ". If it is the header, call one column Frequency"
                : "")
        );
    }

    /// <summary>A name that has been given no frequency looks like a heading, so a heading has to be set off in some way.</summary>
    private bool IsClearlyAHeading(int index, Row row, Row? next)
    {
        bool isOneCell = row.Filled.Count() == 1;
        bool isTitle = index < _firstHeader || (index == 0 && next?.FollowsGap == true) || (isOneCell && TitleWord().IsMatch(row.Text));
        return Prose.NamesBand(row.Text)
            || (IsAboveTheList && isTitle)
            || (isOneCell && Decorated().IsMatch(row.Filled.First()))
            || (isOneCell && row.FollowsGap && (IsOverAHeading(next) || row.Filled.First().EndsWith(':')));
    }

    [GeneratedRegex(@"^(?://|#(?![0-9]{1,2}(?![0-9]|\.[0-9])))")]
    private static partial Regex Comment();

    [GeneratedRegex(@"^[|+: ]*[-=_*─━═]{3}[-=_*─━═|+: ,;\t]*$")]
    private static partial Regex Rule();

    [GeneratedRegex(@"^(?:\[.+\]|[-=*_]{2,}.+[-=*_]{2,}:?|(?:RF )?zone\b.*)$", RegexOptions.IgnoreCase)]
    private static partial Regex Decorated();

    [GeneratedRegex(@"fr[eé]q|\b(?:plan|list|report|coordination|mics|microphones|(?:19|20)[0-9]{2})\b", RegexOptions.IgnoreCase)]
    private static partial Regex TitleWord();

    /// <summary>A transmitter that is given by its maker's preset, or as yet to come, and not by its frequency.</summary>
    [GeneratedRegex(@"\b(?:g|gr|grp|group|bank)[ .:]*[0-9]+\W+(?:ch|chan|channel)[ .:]*[0-9]|\btb[acd]\b", RegexOptions.IgnoreCase)]
    private static partial Regex Preset();
}
