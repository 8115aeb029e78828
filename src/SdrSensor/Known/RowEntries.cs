namespace SdrSensor.Known;

/// <summary>The entries of one row of a typed list. Each takes its role from the row's section, its cells or its name.</summary>
internal sealed class RowEntries(Row row, bool isAmongBackups, Reading reading)
{
    private readonly List<double> _readHz = [];

    public Row Row => row;

    public bool IsEmpty => _readHz.Count == 0;

    public static string NameAmong(IEnumerable<string> cells) =>
        cells.Where(cell => cell.Length > 0)
            .OrderBy(TypedFrequency.IsNumber)
            .ThenBy(cell => Roles.BackupName().Match(cell) is { Success: true, Index: 0 })
            .FirstOrDefault("");

    public void Add(double frequencyHz, string name, bool isBackup)
    {
        string untagged = Roles.BackupTag().Replace(name, "");
        isBackup |= isAmongBackups || untagged != name;
        if (!isBackup && Roles.BackupName().Match(name) is { Success: true } word)
        {
            isBackup = true;
            if (word.Index > 0)
            {
                Warn($"{Reading.Quote(name)} is taken as a backup frequency. If it is a transmitter that is on, name it otherwise");
            }
        }

        _readHz.Add(frequencyHz);
        reading.Add(row.Line, frequencyHz, untagged, isBackup);
    }

    /// <summary>Reads a remark such as "backup 527.450", and warns of any other frequency in a cell that was not read.</summary>
    /// <param name="cell">The cell.</param>
    /// <param name="name">The row's name.</param>
    /// <param name="mayBeWhole">Whether a whole number by itself could be a frequency there.</param>
    public void AccountFor(string cell, string name, bool mayBeWhole)
    {
        foreach (Mention mention in Prose.Mentions(cell).Where(mention => !_readHz.Contains(mention.Frequency.Hz)))
        {
            bool isWhole = mayBeWhole && mention.Match.Length == cell.Length && mention.Frequency.IsUhf;
            if (Roles.OnlyBackup().IsMatch(cell[..mention.Match.Index]))
            {
                Add(mention.Frequency.Hz, name, isBackup: true);
            }
            else if (!mention.Frequency.IsPlain || isWhole)
            {
                Warn($"{Reading.Quote(mention.Match.Value)} is not read as a frequency. If it is one, give it a row, or a column such as Backup or IEM");
            }
        }
    }

    public void Warn(string doubt) => reading.Warn(row.Line, doubt);
}
