using System.IO.Compression;
using System.Security;
using SdrSensor.Known;

namespace SdrSensor.Tests.Known;

public sealed class WorkbookTests : IDisposable
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Package = "http://schemas.openxmlformats.org/package/2006/relationships";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    private readonly Scratch _scratch = new();
    private readonly List<string> _warnings = [];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Each_sheet_is_a_list_under_its_name_and_one_that_is_left_out_is_named()
    {
        string read = Read(
            Book(
                ("Hall", Rows("Name|MHz|Role", "Zoë; \"A\", B|521.12499999999989", "Old|540|Backup", "Older|541")
                    + "<mergeCells><mergeCell ref='C3:C4'/></mergeCells>"),
                ("Cast", Rows("Name|Part", "Ann|Juliet")),
                ("Spares", Rows("550.25")),
                ("Chapel", Rows("Lav|533300")),
                ("Scan", Rows("470|-101", "470.025|-99")),
                ("hidden", Rows("Gone|560.5"))
            )
        );
        Assert.Equal("521.125 Zoë; \"A\", B | 533.3 Lav | 540 Old (backup) | 541 Older (backup) | 550.25 550.250 MHz (backup)", read);
        Assert.Equal(
            ["'Cast', row 1: this sheet has no frequencies", "'Scan', row 1: this sheet is a scan of the spectrum", "'hidden', row 1: this sheet is hidden"],
            _warnings.Select(warning => warning.Split("sheet ", 2)[1].Split(", and")[0])
        );
    }

    [Fact]
    public void A_fault_has_its_sheet_and_row_and_the_limits_of_any_list_hold()
    {
        string Refusal(string sheet) => Assert.Throws<InputException>(() => Read(Book(("Hall", sheet)))).Message;
        Assert.Contains("sheet 'Hall', row 3: 'soon' is not a frequency", Refusal(Rows("Name|Frequency", "A|521.125", "B|soon")));
        Assert.Contains("unpacks to more than the 16 MB", Refusal(Rows("A|521.125") + new string(' ', ListReader.MaxBytes)));
        Assert.Contains("may hold 5000 frequencies", Refusal(Rows([.. Enumerable.Repeat("A|521.125", Reading.MostEntries + 1)])));
        Assert.Contains("cells", Refusal("<sheetData><row r='1000000'><c r='XFD1000000'><v>521.125</v></c></row></sheetData>"));
        Assert.Contains("not an .xlsx workbook", Assert.Throws<InputException>(() => Read(Zip([("content.xml", "<a/>")]))).Message);
    }

    [Fact]
    public void A_damaged_workbook_is_read_or_refused_but_never_crashes()
    {
        var random = new Random(1);
        string good = Rows("Name|Frequency", "A|521.125");
        for (int trial = 0; trial < 200; trial++)
        {
            byte[] bytes = Book(("Hall", trial % 2 == 0 ? good : good.Remove(random.Next(good.Length), 1)));
            bytes[random.Next(bytes.Length)] ^= (byte)(trial % 2 == 0 ? random.Next(256) : 0);
            Exception? fault = Record.Exception(() => Read(bytes));
            Assert.True(fault is null or InputException, fault?.ToString());
        }
    }

    private static string Rows(params string[] rows)
    {
        static string Cell(string place, string text) =>
            char.IsAsciiDigit(text[^1])
                ? $"<c r='{place}'><v>{text}</v></c>"
                : $"<c r='{place}' t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>";
        static string Row(string row, int index) =>
            $"<row r='{index + 1}'>{string.Concat(row.Split('|').Select((text, column) => Cell($"{(char)('A' + column)}{index + 1}", text)))}</row>";
        return $"<sheetData>{string.Concat(rows.Select(Row))}</sheetData>";
    }

    private static byte[] Book(params (string Name, string Xml)[] sheets)
    {
        IEnumerable<string> names = sheets.Select((sheet, i) =>
            $"<sheet name='{sheet.Name}' sheetId='{i + 1}' r:id='r{i}' state='{(sheet.Name == "hidden" ? "hidden" : "visible")}'/>"
        );
        IEnumerable<string> links = sheets.Select((_, i) => $"<Relationship Id='r{i}' Type='{Relations}/worksheet' Target='worksheets/sheet{i}.xml'/>");
        return Zip(
            [
                ("xl/workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets>{string.Concat(names)}</sheets></workbook>"),
                ("xl/_rels/workbook.xml.rels", $"<Relationships xmlns='{Package}'>{string.Concat(links)}</Relationships>"),
                .. sheets.Select((sheet, i) => ($"xl/worksheets/sheet{i}.xml", $"<worksheet xmlns='{Main}'>{sheet.Xml}</worksheet>")),
            ]
        );
    }

    private static byte[] Zip((string Name, string Text)[] parts)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, string text) in parts)
            {
                using var writer = new StreamWriter(archive.CreateEntry(name).Open());
                writer.Write(text);
            }
        }

        return bytes.ToArray();
    }

    private string Read(byte[] bytes) => ListReaderTests.Describe(ListReader.Read(_scratch.Write("list", bytes), null, _warnings.Add));
}
