using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace SdrSensor.Known;

/// <summary>An Excel workbook as one table for each sheet. Formulas give the values that were saved with them, and are never run.</summary>
internal static class Workbook
{
    // A cell in a far corner takes a few bytes of the file, and would make every row as wide.
    private const long MostCells = 5_000_000;

    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance); // The library asks for code page 1252 whatever it reads.

    public static bool Is(byte[] bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..];

    public static List<Sheet> Sheets(byte[] bytes, Reading reading)
    {
        try
        {
            CheckArchive(bytes, reading);
            using IExcelDataReader book = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(bytes));
            List<Sheet> sheets = [];
            long cells = 0;
            do
            {
                cells += (long)book.RowCount * book.FieldCount;
                sheets.Add(
                    cells <= MostCells
                        ? new Sheet(book.Name, book.VisibleState is "hidden" or "veryhidden", new Table('\t', RowsOf(book, reading)))
                        : throw reading.Fault($"its sheets reach over more than {MostCells:N0} cells; clear those that lie far from the list")
                );
            } while (book.NextResult());
            return sheets;
        }
        catch (Exception e) when (e is not InputException)
        {
            // The library meets a damaged file with whatever exception its parsing runs into.
            throw reading.Fault($"it cannot be read as an .xlsx workbook ({e.Message.TrimEnd('.')}); save the list as CSV");
        }
    }

    private static void CheckArchive(byte[] bytes, Reading reading)
    {
        using var archive = new ZipArchive(new MemoryStream(bytes));
        if (!archive.Entries.Any(entry => entry.FullName.StartsWith("xl", StringComparison.OrdinalIgnoreCase)))
        {
            throw reading.Fault("it is a document or an archive, and not an .xlsx workbook; save the list as CSV or .xlsx");
        }

        // No entry is ever unpacked past the length that it states.
        if (archive.Entries.Sum(entry => (double)entry.Length) > ListReader.MaxBytes)
        {
            throw reading.Fault($"it unpacks to more than the {ListReader.MaxBytes >> 20} MB allowed for a list");
        }
    }

    private static List<Row> RowsOf(IExcelDataReader sheet, Reading reading)
    {
        // A cell that is merged down over several rows, as a name or "Backup" may be, belongs to each.
        ILookup<int, CellRange> merged = (sheet.MergeCells ?? []).Where(range => range.ToRow > range.FromRow).ToLookup(range => range.FromRow);
        var carried = new (string Text, int LastRow)[sheet.FieldCount];
        List<Row> rows = [];
        for (int index = 0; sheet.FieldCount > 0 && sheet.Read(); index++)
        {
            string[] cells = [.. Enumerable.Range(0, sheet.FieldCount).Select(column => TextOf(sheet, column))];
            if (Array.TrueForAll(cells, cell => cell.Length == 0))
            {
                continue;
            }

            cells = [.. cells.Select((cell, column) => carried[column] is ({ } text, var last) && index <= last ? text : cell)];
            foreach (CellRange range in merged[index].Where(range => range.FromColumn < cells.Length))
            {
                carried[range.FromColumn] = (cells[range.FromColumn], range.ToRow);
            }

            rows.Add(
                rows.Count < Table.MostLines
                    ? new Row(index + 1, string.Join('\t', cells).Trim(), cells) { FollowsGap = rows.Count == 0 || rows[^1].Line < index }
                    : throw reading.Fault($"it has more than the {Table.MostLines} rows that a list may have")
            );
        }

        return rows;
    }

    private static string TextOf(IExcelDataReader sheet, int column) =>
        sheet.GetValue(column) switch
        {
            null => "",
            double number when number % 1 == 0 && sheet.GetNumberFormatString(column)?.Contains(".000", StringComparison.Ordinal) == true => $"{number:0.000}",
            double number => number.ToString("G15", CultureInfo.InvariantCulture),
            DateTime date => $"{date:yyyy-MM-dd}",
            var other => Convert.ToString(other, CultureInfo.InvariantCulture)!.Trim(),
        };

    public sealed record Sheet(string Name, bool IsHidden, Table Table);
}
