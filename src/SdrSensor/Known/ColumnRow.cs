using System.Text.RegularExpressions;

namespace SdrSensor.Known;

/// <summary>Reads a row under a header, where the columns decide.</summary>
internal sealed partial class ColumnRow(Columns columns, Table table, Reading reading)
{
    private Row? _above;
    private string _room = "";
    private int? _groupColumn;
    private bool _marksOnlyAGroupsFirst;

    public Columns Columns => columns;

    public bool StartsRoom(Row row) => RoomOf(row) is { Length: > 0 } room && room != _room;

    public void Read(RowEntries entries)
    {
        Row row = entries.Row;
        bool overflows = row.Cells.Skip(columns.Width).Any(cell => cell.Length > 0);
        foreach (int column in columns.Frequencies.Where(column => table.MaySplitANumber(row, column)))
        {
            bool isNextAFrequency = columns.Frequencies.Concat(columns.Backups).Contains(column + 1)
                && TypedFrequency.Parse(row[column + 1]) is { IsUhf: true };
            if (overflows || (row[column + 1].Length == 3 && !isNextAFrequency))
            {
                throw reading.SplitNumber(row, column);
            }
        }

        int? named = columns.Names.Cast<int?>().FirstOrDefault();
        string name = named is null ? RowEntries.NameAmong(row.Cells.Where((_, i) => columns.MayName(i))) : row[named.Value];
        bool isBackup = IsMarkedAsBackup(entries, name) || columns.Backups.Any(column => Yes().IsMatch(row[column]));
        IEnumerable<int> assigned = columns.Frequencies.Where(column => row[column].Length > 0 && !Roles.Unassigned().IsMatch(row[column]));
        foreach ((int column, double frequencyHz) in assigned.Select(column => (column, Hz: FrequencyIn(row, column))).DistinctBy(cell => cell.Hz))
        {
            string label = name.Length > 0 ? columns.LabelOf(column) : "";
            entries.Add(frequencyHz, columns.OwnNameOf(column) is { } own ? row[own] : $"{name} {label}".Trim(), isBackup);
        }

        bool isBareBackup = name.Length == 0 && columns.Backups.Any(column => HoldsNumber(row[column]));
        if (columns.Frequencies is [var first, ..] && !assigned.Contains(first) && !isBareBackup && (entries.IsEmpty || columns.OwnNameOf(first) is null))
        {
            string outcome = entries.IsEmpty ? ", and is left out" : "";
            entries.Warn($"{Reading.Quote(row.Text)} has no frequency under {Reading.Quote(columns.Header[first])}{outcome}");
        }

        (_above, _room) = (row, StartsRoom(row) ? RoomOf(row) : _room);
        ReadBackups(entries, name);
        foreach (int column in Enumerable.Range(0, row.Cells.Length).Where(columns.IsUnread))
        {
            entries.AccountFor(row[column], name, mayBeWhole: column != named);
        }

        if (overflows && (columns.Width > 1 || row.Cells.Skip(1).Any(Prose.HasClearFrequency)))
        {
            entries.Warn($"it has more cells than the header, and is read as {Reading.Quote(name)}. Put a name with a separator in quotes");
        }
    }

    private static bool HoldsNumber(string cell) => cell.Count(char.IsAsciiDigit) > 1;

    private string RoomOf(Row row) => row[columns.Rooms.FirstOrDefault(-1)];

    /// <summary>A cell that was merged down over a group of rows is saved in only the first of them.</summary>
    private bool IsMarkedAsBackup(RowEntries entries, string name)
    {
        Row row = entries.Row;
        if (_groupColumn is { } group && row[group].Length == 0)
        {
            entries.Warn($"its cell under {Reading.Quote(columns.Header[group])} is empty, so it is taken as a backup like the row above");
            return true;
        }

        _marksOnlyAGroupsFirst |= _above?.Cells.Where((_, column) => row[column].Length == 0).Any(Roles.OnlyPrimary().IsMatch) == true;
        int mark = Array.FindIndex(row.Cells, cell => cell != name && Roles.OnlyBackup().IsMatch(cell));
        _groupColumn = mark >= 0 && (_marksOnlyAGroupsFirst || Roles.AboutBackups().IsMatch(row[mark])) ? mark : null;
        return mark >= 0;
    }

    private void ReadBackups(RowEntries entries, string name)
    {
        Row row = entries.Row;
        foreach (int column in columns.Backups)
        {
            string cell = row[column];
            bool isUnderstood = cell.Length == 0 || Yes().IsMatch(cell) || No().IsMatch(cell) || Roles.Unassigned().IsMatch(cell)
                || Roles.OnlyBackup().IsMatch(cell) || Roles.OnlyPrimary().IsMatch(cell);
            if (HoldsNumber(cell))
            {
                entries.Add(FrequencyIn(row, column), columns.OwnNameOf(column) is { } own ? row[own] : name, isBackup: true);
            }
            else if (!isUnderstood && Roles.OnlyBackup().IsMatch(columns.Header[column]))
            {
                entries.Warn($"{Reading.Quote(cell)} under {Reading.Quote(columns.Header[column])} is neither a frequency nor yes or no, and is passed over");
            }
        }
    }

    private double FrequencyIn(Row row, int column) =>
        TypedFrequency.Parse(row[column], columns.UnitOf(column))?.Hz ?? throw reading.NoFrequency(row.Line, row[column], columns.UnitOf(column));

    [GeneratedRegex("^(?:x|y|yes|true|1|ja|oui|s[ií]|wahr|vrai|[✓✔])$", RegexOptions.IgnoreCase)]
    private static partial Regex Yes();

    [GeneratedRegex("^(?:n|no|false|0|nein|non|falsch|faux)$", RegexOptions.IgnoreCase)]
    private static partial Regex No();
}
