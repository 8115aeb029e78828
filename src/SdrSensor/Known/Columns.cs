using System.Text.RegularExpressions;

namespace SdrSensor.Known;

/// <summary>What a header row says of the columns under it.</summary>
/// <param name="Header">The row.</param>
/// <param name="Frequencies">The columns that it calls a frequency, the backups' aside.</param>
/// <param name="Backups">Those that hold a backup frequency, or say whether the row is one.</param>
/// <param name="Name">The column of names, if it has one.</param>
internal sealed partial record Columns(Row Header, int[] Frequencies, int[] Backups, int? Name)
{
    /// <summary>The row of units under the header, if there is one.</summary>
    public Row? Units { get; init; }

    public int Width => Array.FindLastIndex(Header.Cells, cell => cell.Length > 0) + 1;

    /// <summary>Null if the row is no header.</summary>
    public static Columns? Of(Row row)
    {
        int[] Where(Func<string, bool> isWanted) => [.. Enumerable.Range(0, row.Cells.Length).Where(i => isWanted(TypedFrequency.Narrow(row[i])))];
        static bool IsFrequency(string cell) => (FrequencyWord().IsMatch(cell) || TypedFrequency.UnitIn(cell) is not null) && !LimitWord().IsMatch(cell);
        if (row.Cells.Any(cell => ManyDigits().IsMatch(cell)) || Where(IsFrequency) is [])
        {
            return null;
        }

        int[] backups = Where(BackupWord().IsMatch);
        int[] frequencies = [.. Where(IsFrequency).Except(backups)];
        IEnumerable<int> names = Where(BareName().IsMatch).Concat(Where(NameWord().IsMatch)).Concat(Where(WhoWord().IsMatch));
        return new Columns(row, frequencies, backups, names.Except(frequencies).Except(backups).Cast<int?>().FirstOrDefault());
    }

    public static bool IsUnits(Row row) => row.Filled.All(cell => UnitCell().IsMatch(cell));

    public double? UnitOf(int column) => TypedFrequency.UnitIn(Header[column]) ?? TypedFrequency.UnitIn(Units?[column] ?? "");

    /// <summary>Whether a column could hold the names, where none is called so.</summary>
    public bool MayName(int column) => !Frequencies.Contains(column) && !Backups.Contains(column) && !DetailWord().IsMatch(Header[column]);

    [GeneratedRegex("fr[eé][qck]|^f$|taajuus|częstot|частот|频率|頻率|周波数|주파수", RegexOptions.IgnoreCase)]
    private static partial Regex FrequencyWord();

    [GeneratedRegex(@"^(?:min|max|low|high|upper)|\b(?:min|max|range|band|tolerance|step|offset|spacing|deviation)\b|width", RegexOptions.IgnoreCase)]
    private static partial Regex LimitWord();

    [GeneratedRegex(@"back.?up|\bspare|\br[eé]serv[ea]\b|ersatz|secours|\balt(?:ernate|ernative)?\b", RegexOptions.IgnoreCase)]
    private static partial Regex BackupWord();

    [GeneratedRegex("^(?:(?:channel|ch).?)?name$", RegexOptions.IgnoreCase)]
    private static partial Regex BareName();

    [GeneratedRegex(@"name|label|\b(?:nom|nombre|nome|naam|namn|navn|nazwa)\b|bezeichnung|имя|название|名|이름", RegexOptions.IgnoreCase)]
    private static partial Regex NameWord();

    [GeneratedRegex(@"^(?:who|user|performer|talent|artist|actor|character|description|transmitter|mic|microphone)$", RegexOptions.IgnoreCase)]
    private static partial Regex WhoWord();

    [GeneratedRegex(@"note|remark|comment|type|band|zone|group|model|status|power|date|unit", RegexOptions.IgnoreCase)]
    private static partial Regex DetailWord();

    [GeneratedRegex(@"^[(\[]?(?:[kmg]?hz|mw|dbm?|-)[)\]]?$", RegexOptions.IgnoreCase)]
    private static partial Regex UnitCell();

    [GeneratedRegex("[0-9]{3}|[0-9][.,][0-9]")]
    private static partial Regex ManyDigits();
}
