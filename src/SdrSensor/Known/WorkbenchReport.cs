using System.Text.RegularExpressions;

namespace SdrSensor.Known;

/// <summary>
/// Wireless Workbench's coordination report. Each zone has a section of primary and one of backup frequencies, whose headings
/// give their counts. The parameters that follow hold frequencies too, which are no part of the plan.
/// </summary>
internal static partial class WorkbenchReport
{
    public static bool Is(Table table) =>
        table.Rows.Exists(row => Section().Match(row.Filled.First()) is { Success: true } section && !section.Groups["backup"].Success)
        && table.Rows.Exists(row => IsHeader(row) || PastedHeader().IsMatch(row.Text));

    public static void Read(Table table, Reading reading)
    {
        List<Row> plan = [.. table.Rows.TakeWhile(row => row.Filled.Count() > 1 || !End().IsMatch(row.Filled.First()))];
        Action<IEnumerable<Row>, bool, Reading> readSection = table.Separator == ' ' || !plan.Exists(IsHeader) ? ReadPasted : ReadSection;
        foreach ((int index, Row heading) in plan.Index().Where(entry => Section().IsMatch(entry.Item.Filled.First())))
        {
            Match section = Section().Match(heading.Filled.First());
            int before = reading.Entries.Count;
            IEnumerable<Row> rows = plan.Skip(index + 1).TakeWhile(row => !Section().IsMatch(row.Filled.First()));
            readSection(rows, section.Groups["backup"].Success, reading);
            int count = reading.Entries.Count - before;
            if (count != int.Parse(section.Groups["count"].Value, provider: null))
            {
                string mismatch = $"{Reading.Quote(heading.Filled.First())} is followed by {count}";
                reading.Warn(
                    heading.Line,
                    plan.Count < table.Rows.Count ? mismatch : throw reading.Fault(heading.Line, $"{mismatch}, and the report is cut short"));
            }
        }
    }

    private static bool IsHeader(Row row) => row.Cells.Contains("Band") && row.Cells.Contains("Frequency");

    /// <summary>Text that was copied from the printed report has only spaces between its cells, and no trace of an empty one.</summary>
    private static void ReadPasted(IEnumerable<Row> rows, bool isBackup, Reading reading)
    {
        foreach (Row row in rows)
        {
            if (Prose.Mentions(row.Text).FindLast(mention => !mention.Frequency.IsPlain) is { } frequency)
            {
                string before = GroupAndChannel().Replace(row.Text[..frequency.Match.Index], "");
                reading.Add(row.Line, frequency.Frequency.Hz, TypeAndBand().Replace(before, ""), isBackup);
            }
        }
    }

    private static void ReadSection(IEnumerable<Row> rows, bool isBackup, Reading reading)
    {
        Columns? columns = null;
        foreach (Row row in rows.Where(row => row.Filled.Count() > 1))
        {
            columns ??= Columns.Of(row) is { Frequencies: [_, ..] } header
                ? header
                : throw reading.Fault(row.Line, "a header with a Frequency column should be here");
            string frequency = row[columns.Frequencies[0]];
            if (row != columns.Header && frequency.Length > 0)
            {
                double frequencyHz = TypedFrequency.Parse(frequency)?.Hz ?? throw reading.NoFrequency(row.Line, frequency);
                reading.Add(row.Line, frequencyHz, row[columns.Names.FirstOrDefault(-1)], isBackup);
            }
        }
    }

    [GeneratedRegex(@"^(?:Primary|(?<backup>Backup)) frequencies \((?<count>[0-9]{1,6})\)$", RegexOptions.IgnoreCase)]
    private static partial Regex Section();

    [GeneratedRegex(@"^Type +Band +.*\bFrequency\b")]
    private static partial Regex PastedHeader();

    [GeneratedRegex(@"\bG: ?\S+ +Ch: ?\S+ *$")]
    private static partial Regex GroupAndChannel();

    /// <summary>With single spaces, a type ends at the mode after its slash.</summary>
    [GeneratedRegex(@"^(?:\S+(?: \S+)* {2,}\S+(?: \S+)*(?: {2,}|$)|[^/]*/\S+(?: (?:Density|Power|Frequencies))? \S+)")]
    private static partial Regex TypeAndBand();

    [GeneratedRegex("^(?:Frequency coordination parameters|Inclusions|Exclusions|Created on |Generated using )", RegexOptions.IgnoreCase)]
    private static partial Regex End();
}
