using System.Text.RegularExpressions;

namespace SdrSensor.Known;

/// <summary>Reads a row that is under no header: cells, or a line such as "Pulpit: 521.125 MHz".</summary>
internal sealed partial class LooseRow(Table table, Reading reading)
{
    // Where the other rows have what can only be a frequency. A whole number anywhere else is a model's or a pack's.
    private readonly HashSet<int> _frequencyColumns =
    [
        .. table.Rows.Where(row => row.Filled.Count() > 1).SelectMany(CellsOf).Where(cell => !cell.Frequency.IsPlain).Select(cell => cell.Column),
    ];

    public bool HasFrequency(Row row) => FrequencyCellsOf(row).Count > 0 || MentionsOf(row).Count > 0;

    /// <summary>Whether the cell in which the other rows have their frequency is empty.</summary>
    public bool LacksItsCell(Row row) => _frequencyColumns.Count > 0 && row.Filled.Count() > 1 && _frequencyColumns.All(column => row[column].Length == 0);

    public void Read(RowEntries entries)
    {
        Row row = entries.Row;
        List<(int Column, TypedFrequency Frequency)> found = FrequencyCellsOf(row);
        List<string> rest = [.. row.Cells.Where((cell, i) => cell.Length > 0 && !found.Exists(taken => taken.Column == i))];
        string name = RowEntries.NameAmong(rest);
        if (found.Min(cell => table.SplitAt(row, cell.Column)) is { } split)
        {
            throw reading.SplitNumber(row, split);
        }

        bool isNameAFrequency = !TypedFrequency.IsNumber(name)
            && Prose.Mentions(name).Exists(other => !other.IsRound && other.Frequency.Hz != found.FirstOrDefault().Frequency.Hz);
        if (found is [] || isNameAFrequency || (found.Count > 1 && rest.Exists(Roles.OnlyBackup().IsMatch)))
        {
            ReadProse(entries);
            return;
        }

        if (found.Count > 1 && rest.Count > 0)
        {
            throw TwoFrequencies(row, row[found[0].Column], row[found[1].Column]);
        }

        if (found[0].Frequency.IsPlain && rest.Find(Prose.IsMistyped) is { } mistyped)
        {
            throw reading.NoFrequency(row.Line, mistyped);
        }

        bool isBackup = rest.Where(other => other != name).Any(Roles.OnlyBackup().IsMatch);
        found.ForEach(cell => entries.Add(cell.Frequency.Hz, name, isBackup));
        foreach ((int column, string cell) in row.Cells.Index())
        {
            entries.AccountFor(cell, name, mayBeWhole: column > found[0].Column);
        }
    }

    private static string TextOf(Row row) => row.Filled.Count() == 1 ? row.Filled.First() : row.Text;

    private static IEnumerable<(int Column, TypedFrequency Frequency)> CellsOf(Row row) =>
        from cell in row.Cells.Index()
        let frequency = TypedFrequency.Parse(cell.Item)
        where frequency is { IsEvident: true }
        select (cell.Index, frequency.Value);

    /// <summary>A row's or a pack's number gives way to a frequency with decimals or a unit.</summary>
    private List<(int Column, TypedFrequency Frequency)> FrequencyCellsOf(Row row)
    {
        List<(int Column, TypedFrequency Frequency)> found = [.. CellsOf(row)];
        bool hasClear = found.Exists(cell => !cell.Frequency.IsPlain);
        bool isAllFrequencies = found.Count == row.Filled.Count() && (found.Count > 2 || !hasClear);
        bool IsInPlace(int column) =>
            _frequencyColumns.Count > 0 ? _frequencyColumns.Contains(column) : !Prose.HasOtherNumber($"{row[column - 1]} {row[column]}");
        return isAllFrequencies ? found : found.FindAll(cell => !cell.Frequency.IsPlain || (!hasClear && IsInPlace(cell.Column)));
    }

    private List<Mention> MentionsOf(Row row)
    {
        List<Mention> found = Prose.Mentions(TextOf(row));
        return found.Exists(mention => !mention.IsRound) ? found.FindAll(mention => !mention.Frequency.IsPlain)
            : LacksItsCell(row) || CellsOf(row).Any() || BandWord().IsMatch(row.Text) ? []
            : found;
    }

    private void ReadProse(RowEntries entries)
    {
        Row row = entries.Row;
        string text = TextOf(row);
        List<Mention> found = MentionsOf(row);
        if (found is [])
        {
            throw reading.NoFrequency(row.Line, text);
        }

        // The words before each frequency, and those after the last.
        List<string> words =
        [
            .. found.Select(mention => mention.End).Prepend(0)
                .Zip(found.Select(mention => mention.Match.Index).Append(text.Length), (from, to) => Prose.Trim(text[from..to])),
        ];
        bool isSpareMicrophone = found.Count == 1 && words[0].StartsWith("spare", StringComparison.OrdinalIgnoreCase) && !Roles.BackupName().IsMatch(words[0]);
        int mark = words.FindIndex(isSpareMicrophone ? 1 : 0, Roles.OnlyBackup().IsMatch);
        int firstBackup = mark < 0 ? found.Count : Math.Min(mark, found.Count - 1);
        string name = string.Join(' ', words.Where((part, i) => part.Length > 0 && (i != mark || part.Any(char.IsAsciiDigit))));
        if ((firstBackup > 1 && name.Length > 0) || words.Skip(firstBackup + 1).SkipLast(1).Any(part => part.Length > 0 && !Roles.OnlyBackup().IsMatch(part)))
        {
            throw TwoFrequencies(row, found[0].Match.Value, found[1].Match.Value);
        }

        if (found[0].IsRound && name.Length > 0 && (found[0].Frequency.IsPlain || name.Contains(' ', StringComparison.Ordinal)))
        {
            entries.Warn($"{Reading.Quote(row.Text)} is read as {Hertz.Format(found[0].Frequency.Hz)}. If it is a title, start it with '# '");
        }

        foreach ((int index, Mention mention) in found.Index())
        {
            entries.Add(mention.Frequency.Hz, name, index >= firstBackup);
        }

        entries.AccountFor(words[^1], name, mayBeWhole: true);
    }

    private InputException TwoFrequencies(Row row, string first, string second) =>
        reading.Fault(
            row.Line,
            $"both {Reading.Quote(first)} and {Reading.Quote(second)} could be the frequency; give each a row, or add a header such as Name,Frequency,Backup"
        );

    [GeneratedRegex(@"\b(?:band|range|[uv]hf|above|below|under|over|up to|from)\b", RegexOptions.IgnoreCase)]
    private static partial Regex BandWord();
}
