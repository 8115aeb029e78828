using System.Globalization;
using SdrSensor.Known;

namespace SdrSensor.Tests.Known;

/// <summary>A show of a few rooms, written down in a layout drawn at random, with what a reader should make of it.</summary>
internal sealed class RandomShow
{
    private static readonly string[] Names = ["Pulpit", "Lead vocal", "Zoë", "HH 2", "Backup singer", "O'Neil", "Band leader", "Spare", "Lav 12", "Guest 1"];
    private static readonly string[] Rooms = ["Hall", "Chapel", "Studio B", "Main stage", "Kids' room"];
    private static readonly string[] BackupHeadings = ["Backups", "BACKUP", "Spares", "Backup frequencies (2)", "Hall backups", "B/U", "Ersatzfrequenzen"];

    private static readonly string[] Titles =
    [
        "Frequency plan", "Easter 2026", "Rack 1, band A 516-558 MHz", "Sennheiser ew 300 G3", "G50: 470.125 - 533.975 MHz", "Room 204", "600 MHz band",
        "Updated 19.12.2026", "Plan with backups",
    ];

    private readonly Random _random;
    private readonly List<string> _lines = [];
    private readonly Queue<double> _freeHz;
    private readonly string _separator;
    private readonly string _headingStyle;
    private readonly int _notation;

    public RandomShow(int seed)
    {
        _random = new Random(seed);
        _freeHz = new Queue<double>(Enumerable.Range(0, 1100).Select(step => 470.125e6 + (step * 125e3)).OrderBy(_ => _random.Next()).Take(200));
        _separator = Pick(",", ";", "\t", "|", "aligned", "prose", "prose");
        _headingStyle = Pick("{0}", "{0}:", "# {0}", "## {0}", "[{0}]", "--- {0} ---", "**{0}**");
        _notation = _random.Next(_separator == "," ? 4 : 5);
        bool hasHeaders = _separator != "prose" && (_separator == "aligned" || Chance(0.7));
        foreach (string title in Titles.Where(_ => Chance(0.12)))
        {
            _lines.AddRange(Chance(0.5) ? [title] : [title, ""]);
        }

        int rooms = _random.Next(1, 4);
        for (int room = 0; room < rooms; room++)
        {
            // A table's header can start a room by itself.
            if (room == 0 ? Chance(0.5) : !hasHeaders || Chance(0.7))
            {
                Head(Pick(Rooms));
            }
            else if (room > 0)
            {
                _lines.Add("");
            }

            WriteRoom(hasHeaders);
        }
    }

    public string Text => string.Join('\n', _lines);

    public List<Listed> Entries { get; } = [];

    /// <summary>The lines of transmitters that have no frequency, or of frequencies that belong to none.</summary>
    public List<int> LinesToWarnOf { get; } = [];

    /// <summary>The lines of entries with nothing doubtful about them.</summary>
    public List<int> ClearLines { get; } = [];

    private void WriteRoom(bool hasHeader)
    {
        string[] extras = hasHeader ? ["No", "Model", "Band", "Notes", "Price", "IEM", Pick("Backup", "B/U", "Alt freq"), "Role"] : ["Model"];
        List<string> columns = ["Name", "Frequency", .. extras.Where(_ => Chance(0.3))];
        columns = hasHeader ? [.. columns.OrderBy(_ => _random.Next())] : columns;
        string[] header = [.. columns.Select(column => column == "Frequency" ? Pick("Frequency", "Freq.", "Frequenz") : column)];
        if (hasHeader)
        {
            WriteHeader(header);
        }

        for (int row = 0, rows = _random.Next(1, 5); row < rows; row++)
        {
            if (Chance(0.15))
            {
                WriteUnassigned(columns);
            }

            WriteEntry(columns, isAmongBackups: false);
        }

        if (Chance(0.6))
        {
            Head(Pick(BackupHeadings));
            if (hasHeader && Chance(0.5))
            {
                WriteHeader(header);
            }

            Enumerable.Range(0, _random.Next(1, 3)).ToList().ForEach(_ => WriteEntry(columns, isAmongBackups: true));
        }
    }

    private void WriteHeader(string[] header)
    {
        WriteCells(header);
        if (_separator == "|")
        {
            WriteCells(header.Select(_ => "---"));
        }
    }

    private void WriteUnassigned(List<string> columns)
    {
        if (_separator == "prose")
        {
            _lines.Add(Pick("Choir: group 4 channel 7", "Choir TBD", "Choir ew 500"));
        }
        else
        {
            WriteCells(columns.Select(column => column switch { "Name" => "Choir", "Frequency" => Pick("TBD", "?"), "Model" => "500", _ => "" }));
        }

        LinesToWarnOf.Add(_lines.Count);
    }

    private void WriteEntry(List<string> columns, bool isAmongBackups)
    {
        string name = Pick(Names);
        bool isBackup = isAmongBackups || (columns.Contains("Role") && _separator != "prose" && Chance(0.3));
        List<int> lines = ClearLines;
        string Take(string owner, bool asBackup)
        {
            Entries.Add(new Listed(_freeHz.Dequeue(), owner, asBackup));
            return Spell(Entries[^1].FrequencyHz);
        }

        string Remark()
        {
            lines = LinesToWarnOf;
            return $"was {(_freeHz.Dequeue() / 1e6).ToString("0.000", CultureInfo.InvariantCulture)}";
        }

        if (_separator == "prose")
        {
            string layout = Pick("{0} {1}", "{0}: {1}", "- {0}: {1}", "{1} - {0}", "* **{0}** {1}", "{0} = {1} (backup {2})");
            layout = name == "Spare" ? "{0} {1}" : layout;
            _lines.Add(string.Format(null, layout, name, Take(name, isBackup), layout.Contains("{2}", StringComparison.Ordinal) ? Take(name, true) : ""));
        }
        else
        {
            WriteCells(
                columns.Select(column => column switch
                {
                    "Name" => name,
                    "Frequency" => Take(name, isBackup),
                    "No" => $"{_random.Next(1, 40)}",
                    "Model" => Pick("300", "ew 500 G4", "ULXD2"),
                    "Band" => Pick("G50", "470-534", "516-558 MHz"),
                    "Notes" => Chance(0.2) ? Remark() : Pick("", "new battery"),
                    "Price" => "499.95",
                    "Role" => isBackup ? "backup" : "primary",
                    "IEM" => Chance(0.6) ? Take($"{name} IEM", isBackup) : "",
                    _ => Chance(0.6) ? Take(name, true) : "",
                })
            );
        }

        lines.Add(_lines.Count);
    }

    private string Spell(double hertz) =>
        _notation switch
        {
            0 or 1 => FormattableString.Invariant($"{hertz / 1e6:0.000}"),
            2 => FormattableString.Invariant($"{hertz / 1e6:0.000} MHz"),
            3 => FormattableString.Invariant($"{hertz / 1e3:0}"),
            _ => FormattableString.Invariant($"{hertz / 1e6:0.000}").Replace('.', ','),
        };

    private void Head(string heading)
    {
        if (_lines.Count > 0 && Chance(0.7))
        {
            _lines.Add("");
        }

        _lines.Add(string.Format(null, _headingStyle, heading));
    }

    private void WriteCells(IEnumerable<string> cells) =>
        _lines.Add(
            _separator switch
            {
                "aligned" => string.Concat(cells.Select(cell => cell.PadRight(16))).TrimEnd(),
                "|" => $"| {string.Join(" | ", cells)} |",
                _ => string.Join(_separator, cells),
            }
        );

    private bool Chance(double probability) => _random.NextDouble() < probability;

    private string Pick(params string[] choices) => choices[_random.Next(choices.Length)];
}
