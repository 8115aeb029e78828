using System.Text;

namespace SdrSensor.Known;

/// <summary>Reads a list of transmitters in any of the formats. The content says which, and never the file's name.</summary>
internal static class ListReader
{
    public const int MaxBytes = 16 << 20;

    /// <exception cref="InputException">The file cannot be read, is ambiguous, or holds no frequency.</exception>
    public static KnownList Read(string path, string? encodingName, Action<string> warn)
    {
        const int MostWarnings = 20;
        Encoding? legacy = LegacyEncoding(encodingName);
        var reading = new Reading(path);
        byte[] bytes = BytesOf(path, reading);
        if (Workbook.Is(bytes))
        {
            ReadSheets(Workbook.Sheets(bytes, reading), reading);
        }
        else
        {
            ReadText(ListText.Decode(bytes, legacy, reading), reading);
        }

        if (reading.Entries.Count == 0)
        {
            throw reading.Fault(string.Join('\n', [$"it holds no frequency {TypedFrequency.Allowed(null)}", .. reading.Warnings.Take(3)]));
        }

        reading.Warnings.Take(MostWarnings).ToList().ForEach(warn);
        if (reading.Warnings.Count > MostWarnings)
        {
            warn($"{path}: and {reading.Warnings.Count - MostWarnings} more like those");
        }

        return new KnownList(reading.Entries);
    }

    /// <exception cref="InputException">The setting names no code page.</exception>
    public static Encoding? LegacyEncoding(string? name) =>
        name is null
            ? null
            : ListText.EncodingNamed(name)
                ?? throw new InputException(StrictBinder.Invalid("Known:Encoding", name, "a code page, such as windows-1251, shift_jis or gbk"));

    private static void ReadText(string text, Reading reading)
    {
        if (XmlPlans.Is(text))
        {
            XmlPlans.Read(text, reading);
        }
        else
        {
            ReadTable(ScanFile.Is(text.Split('\n', 1000).Take(999)) ? throw reading.Fault(ScanFile.Refusal) : Table.Of(text, reading), reading);
        }
    }

    /// <summary>A workbook may keep a cast list, a scan or last year's plan beside the list.</summary>
    private static void ReadSheets(List<Workbook.Sheet> sheets, Reading reading)
    {
        foreach (Workbook.Sheet sheet in sheets.Where(sheet => sheet.Table.Rows.Count > 0))
        {
            List<Row> rows = sheet.Table.Rows;
            bool hasFrequencies = rows.Exists(row => Columns.Of(row) is { Frequencies: [_, ..] } || row.Cells.Any(cell => Prose.Mentions(cell).Count > 0));
            string? whyNot =
                ScanFile.Is(rows.Select(row => row.Text)) ? "is a scan of the spectrum"
                : sheet.IsHidden ? "is hidden"
                : hasFrequencies ? null
                : "has no frequencies";
            reading.Sheet = sheet.Name;
            if (whyNot is null)
            {
                ReadTable(sheet.Table, reading);
            }
            else
            {
                reading.Warn(rows[0].Line, $"this sheet {whyNot}, and is left out");
            }
        }
    }

    private static void ReadTable(Table table, Reading reading)
    {
        if (WorkbenchReport.Is(table))
        {
            WorkbenchReport.Read(table, reading);
        }
        else if (WsmList.Is(table))
        {
            WsmList.Read(table, reading);
        }
        else
        {
            new PlainList(table, reading).Read(reading.Sheet);
        }
    }

    private static byte[] BytesOf(string path, Reading reading)
    {
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            using var bytes = new MemoryStream();
            byte[] block = new byte[1 << 16];
            for (int read; (read = file.Read(block)) > 0;)
            {
                bytes.Write(block, 0, bytes.Length + read <= MaxBytes ? read : throw reading.Fault($"larger than the {MaxBytes >> 20} MB allowed for a list"));
            }

            return bytes.ToArray();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw reading.Fault(
                e is FileNotFoundException or DirectoryNotFoundException ? "no such file" : Directory.Exists(path) ? "it is a folder" : e.Message);
        }
    }
}
