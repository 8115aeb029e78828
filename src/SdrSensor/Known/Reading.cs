using System.Text.RegularExpressions;

namespace SdrSensor.Known;

/// <summary>What the reader of any format collects from one file: its entries, and what the user should know about the rest.</summary>
internal sealed partial class Reading(string path)
{
    public const int MostEntries = 5000;

    private const int MostQuoted = 60;

    private readonly List<Listed> _entries = [];

    public IReadOnlyList<Listed> Entries => _entries;

    public List<string> Warnings { get; } = [];

    /// <summary>The sheet of a workbook that is being read.</summary>
    public string? Sheet { get; set; }

    /// <summary>Some of the file's text, fit for a message.</summary>
    public static string Quote(string text) => OneLine(text) is var line && line.Length > MostQuoted ? $"'{line[..MostQuoted]}...'" : $"'{line}'";

    /// <summary>An entry with no name is called by its frequency.</summary>
    public void Add(int line, double frequencyHz, string name, bool isBackup)
    {
        if (_entries.Count == MostEntries)
        {
            throw Fault(line, $"a list may hold {MostEntries} frequencies, and this one has more. Is it a scan?");
        }

        _entries.Add(new Listed(frequencyHz, OneLine(Accents.Compose(name)) is { Length: > 0 } given ? given : Hertz.Format(frequencyHz), isBackup));
    }

    public void Warn(int line, string doubt) => Warnings.Add($"{Place(line)}: {doubt}");

    public void WarnOfTotal(Row row) => Warn(row.Line, $"{Quote(row.Text)} is taken as a total, and left out");

    public InputException Fault(int line, string cause) => new($"{Place(line)}: {cause}");

    public InputException Fault(string cause) => new($"{path}: {cause}");

    public InputException NoFrequency(int line, string text, double? unitHz = null) =>
        Fault(line, $"{Quote(text)} is not a frequency {TypedFrequency.Allowed(unitHz)}");

    public InputException SplitNumber(Row row, int column) =>
        Fault(
            row.Line,
            $"{Quote($"{row[column]},{row[column + 1]}")} is ambiguous: one frequency with a decimal comma, or two cells. "
                + "Use a decimal point, or semicolons between the cells"
        );

    private string Place(int line) => Sheet is null ? $"{path}, line {line}" : $"{path}, sheet {Quote(Sheet)}, row {line}";

    /// <summary>A name goes into logs and terminals, where a line break, an escape or a change of direction would forge other text.</summary>
    private static string OneLine(string text) => Breaks().Replace(text, " ").Trim();

    [GeneratedRegex(@"[\s\p{Cc}\u200B\u202A-\u202E\u2066-\u2069\uFEFF]+")]
    private static partial Regex Breaks();
}
