using System.Text.RegularExpressions;

namespace SdrSensor.Known;

/// <summary>What a header row says of the columns under it.</summary>
/// <param name="Header">The row.</param>
/// <param name="Frequencies">The columns that it calls a frequency, the backups' aside. Each is a transmitter's.</param>
/// <param name="Backups">Those that hold a backup frequency, or say whether the row is one.</param>
internal sealed partial record Columns(Row Header, int[] Frequencies, int[] Backups)
{
    /// <summary>The row of units under the header, if there is one.</summary>
    public Row? Units { get; init; }

    public int Width => Array.FindLastIndex(Header.Cells, cell => cell.Length > 0) + 1;

    /// <summary>The columns that are called a name, the likeliest first.</summary>
    public IEnumerable<int> Names => Where(Header, BareName()).Concat(Where(Header, NameWord())).Concat(Where(Header, WhoWord())).Distinct().Where(IsOther);

    public IEnumerable<int> Rooms => Where(Header, RoomWord());

    /// <summary>Null if the row is no header.</summary>
    public static Columns? Of(Row row)
    {
        if (row.Cells.Any(cell => ManyDigits().IsMatch(cell)))
        {
            return null;
        }

        int[] backups = [.. Where(row, Roles.MentionsBackup()).Union(Where(row, SecondChoice()))];
        int[] frequencies = [.. Enumerable.Range(0, row.Cells.Length).Where(i => IsFrequency(row[i]))];

        // "Name, Mic, IEM" never says frequency.
        int otherWords = backups.Union(Where(row, NameWord())).Union(Where(row, WhoWord())).Union(Where(row, TransmitterWord())).Count();
        return frequencies.Length > 0 || otherWords > 1 ? new Columns(row, [.. frequencies.Except(backups)], backups) : null;
    }

    public static bool IsUnits(Row row) => row.Filled.All(cell => UnitCell().IsMatch(cell));

    /// <summary>The same with the columns that do hold frequencies in some rows, whatever they are called. Null if none does, as for a title.</summary>
    public Columns? Over(List<Row> rows, Reading reading)
    {
        bool isAlone = Header.Filled.Count() == 1;
        bool HoldsNumbers(int column) =>
            isAlone
                ? rows is [var first, ..] && TypedFrequency.Parse(first[column], UnitOf(column)) is not null
                : rows.Exists(row => TypedFrequency.IsNumber(row[column]));
        bool HoldsFrequencies(int column)
        {
            bool mayBeWhole = IsTransmitter(column) && !Header[column].Contains("pack", StringComparison.OrdinalIgnoreCase);
            return rows.Exists(row => TypedFrequency.Parse(row[column]) is { IsUsual: true } cell && (!cell.IsPlain || (mayBeWhole && cell.IsUhf)));
        }

        int[] called = [.. Frequencies.Where(HoldsNumbers)];
        int[] uncalled = [.. Enumerable.Range(0, Width).Where(column => MayHoldFrequencies(column) && HoldsFrequencies(column))];
        if (called is [] && !uncalled.Any(IsTransmitter) && !Backups.Any(HoldsFrequencies))
        {
            return null;
        }

        if (called.Length > 1 && called.Any(column => OutdatedWord().IsMatch(Header[column])))
        {
            string both = $"both {Reading.Quote(Header[called[0]])} and {Reading.Quote(Header[called[1]])}";
            throw reading.Fault(Header.Line, $"{both} could be the frequency; rename one, or call it Backup");
        }

        Columns holding = this with { Frequencies = [.. called, .. uncalled] };
        foreach (int column in holding.Frequencies.Skip(1).Where(column => !IsTransmitter(column) && holding.OwnNameOf(column) is null))
        {
            string title = Reading.Quote(Header[column]);
            reading.Warn(Header.Line, $"the column {title} is read as a second transmitter in each row. If it holds backups, call it Backup");
        }

        return holding;
    }

    public double? UnitOf(int column) => TypedFrequency.UnitIn(Header[column]) ?? TypedFrequency.UnitIn(Units?[column] ?? "");

    /// <summary>Whether a column could hold the names, where none is called so.</summary>
    public bool MayName(int column) => IsOther(column) && !DetailWord().IsMatch(Header[column]);

    /// <summary>Whether a frequency in this column would be lost. A band's edge or a price is none.</summary>
    public bool IsUnread(int column) => IsOther(column) && column < Width && !LimitWord().IsMatch(Header[column]) && !OtherNumberWord().IsMatch(Header[column]);

    /// <summary>Where tables stand side by side, the column of names that goes with another column.</summary>
    public int? OwnNameOf(int column)
    {
        int[] names = [.. Names.Order()];
        int[] frequencies = [.. Frequencies.Order()];
        bool areSideBySide = names.Length > 1 && names.Length == frequencies.Length
            && Math.Max(names[0], frequencies[0]) < Math.Min(names[1], frequencies[1]);
        return areSideBySide ? names[Math.Max(0, frequencies.Count(frequency => frequency <= column) - 1)] : null;
    }

    /// <summary>What tells a row's second transmitter from its first, such as "IEM".</summary>
    public string LabelOf(int column) => column == Frequencies[0] ? "" : Unlabelling().Replace(Header[column], "").Trim(' ', '_', '-');

    private static IEnumerable<int> Where(Row row, Regex word) => Enumerable.Range(0, row.Cells.Length).Where(i => word.IsMatch(TypedFrequency.Narrow(row[i])));

    private static bool IsFrequency(string cell) =>
        (FrequencyWord().IsMatch(TypedFrequency.Narrow(cell)) || TypedFrequency.UnitIn(cell) is not null) && !LimitWord().IsMatch(cell);

    private bool IsOther(int column) => !Frequencies.Contains(column) && !Backups.Contains(column);

    private bool IsTransmitter(int column) => TransmitterWord().IsMatch(Header[column]);

    private bool MayHoldFrequencies(int column) =>
        IsUnread(column) && MayName(column) && !OutdatedWord().IsMatch(Header[column]) && !NameWord().IsMatch(Header[column]);

    [GeneratedRegex("fr[eé][qck]|^f$|taajuus|częstot|частот|频率|頻率|周波数|주파수", RegexOptions.IgnoreCase)]
    private static partial Regex FrequencyWord();

    [GeneratedRegex(@"\S*fr[eé][qck]\S*|[(\[]?\b[kmg]?hz\b[)\]]?", RegexOptions.IgnoreCase)]
    private static partial Regex Unlabelling();

    [GeneratedRegex(@"^(?:min|max|low|high|upper)|\b(?:min|max|range|band|tolerance|step|offset|spacing|deviation)\b|width", RegexOptions.IgnoreCase)]
    private static partial Regex LimitWord();

    [GeneratedRegex(@"back.?up|\b(?:alt|alternative|standby)\b", RegexOptions.IgnoreCase)]
    private static partial Regex SecondChoice();

    [GeneratedRegex(
        @"\b(?:primary|main|iems?|in.?ears?|ears|monitor|ifb|mics?|microphone|tx|transmitter"
            + @"|handheld|hh|lav|headset|(?:belt|body)?pack|instrument|guitar|comms?)\b",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex TransmitterWord();

    [GeneratedRegex(@"\b(?:old|previous|prev|former|was|last|new|current|planned)\b", RegexOptions.IgnoreCase)]
    private static partial Regex OutdatedWord();

    [GeneratedRegex(@"serial|s/n|asset|price|cost|value|phone|room|model|address|date|time|^(?:#|id|no\.?|nr\.?|number)$", RegexOptions.IgnoreCase)]
    private static partial Regex OtherNumberWord();

    [GeneratedRegex("^(?:(?:channel|ch).?)?name$", RegexOptions.IgnoreCase)]
    private static partial Regex BareName();

    [GeneratedRegex(@"name|label|\b(?:nom|nombre|nome|naam|namn|navn|nazwa)\b|bezeichnung|имя|название|名|이름", RegexOptions.IgnoreCase)]
    private static partial Regex NameWord();

    [GeneratedRegex(@"^(?:who|user|performer|talent|artist|actor|character|description|transmitter|mic|microphone)$", RegexOptions.IgnoreCase)]
    private static partial Regex WhoWord();

    [GeneratedRegex(@"\b(?:room|zone|venue|location|stage|area)\b", RegexOptions.IgnoreCase)]
    private static partial Regex RoomWord();

    [GeneratedRegex(@"note|remark|comment|type|band|zone|group|model|status|power|date|unit", RegexOptions.IgnoreCase)]
    private static partial Regex DetailWord();

    [GeneratedRegex(@"^[(\[]?(?:[kmg]?hz|mw|dbm?|-)[)\]]?$", RegexOptions.IgnoreCase)]
    private static partial Regex UnitCell();

    [GeneratedRegex("[0-9]{3}|[0-9][.,][0-9]")]
    private static partial Regex ManyDigits();
}
