using System.Globalization;
using System.Text;
using CsCheck;
using SdrSensor.Known;
using SdrSensor.Settings;

namespace SdrSensor.Tests.Known;

public sealed class ListReaderTests : IDisposable
{
    private const string Two = "521.125 Pulpit | 533.3 Lectern";

    private const string Report = """
        Point of contact,,,Venue information,,
        Coordination report
        RF zone: Stage
        Primary frequencies (2)
        Type,Band,Channel name,Group & Channel,Frequency,
        No Inclusion Group (2),,,,,
        AD/Standard,G56,"Smith, J",G:-- Ch:--,521.125 MHz,
        AD/Standard,G56,Lectern,G:1 Ch:2,533.300 MHz,

        Backup frequencies (1)
        Type,Band,Source,Group & Channel,Frequency,
        AD/Standard,G56,,G:-- Ch:--,540.000 MHz,
        ,
        Frequency coordination parameters
        Inclusion group,Type,Frequency,TV,
        Group 1,Single,471.375 MHz,,
        """;

    private readonly Scratch _scratch = new();
    private readonly List<string> _warnings = [];

    public void Dispose() => _scratch.Dispose();

    [SkippableTheory]
    [InlineData("wwb_coordination_report.csv", 44, 247, "470.7 Shure")]
    [InlineData("wwb_workspace.cws", 44, 247, "470.7 Shure")]
    [InlineData("wwb_show.shw", 44, 61, "471.9 Shure")]
    [InlineData("wsm_project.wsm", 11, 1, "470.8 EW-DX 2")]
    [InlineData("wsm_discrete_frequency.csv", 1, 0, "510.1 Frequency 001")]
    public void Each_real_file_gives_its_frequencies(string file, int primaries, int backups, string one)
    {
        KnownList list = ListReader.Read(Paths.Recording($"plans/{file}"), null, _warnings.Add);
        Assert.Equal((primaries, backups), (list.Entries.Count(entry => !entry.IsBackup), list.Entries.Count(entry => entry.IsBackup)));
        Assert.Contains(one, Describe(list).Split(" | "));
        Assert.Empty(_warnings);
    }

    [Theory]
    [InlineData(Report, "521.125 Smith, J | 533.3 Lectern | 540 540.000 MHz (backup)")]
    [InlineData(
        "<show><inventory><frequency>470100</frequency></inventory><mic_channels units='khz'><freq_entry><value>521125</value><context_role>7</context_role><source_name>A &amp; B</source_name></freq_entry>"
            + "<freq_entry><value>540000</value><context_role>9</context_role><source_name/></freq_entry></mic_channels></show>",
        "521.125 A & B | 540 540.000 MHz (backup)"
    )]
    [InlineData(
        "<!DOCTYPE WSM>\n<WSM><Device><Name>Pulpit</Name><CurrentFrequency>470200</CurrentFrequency><AllocatedFrequency>521125</AllocatedFrequency></Device>"
            + "<Spare><AllocatedFrequency>540000</AllocatedFrequency></Spare><SpareFrequency><AllocatedFrequency>540000</AllocatedFrequency></SpareFrequency></WSM>",
        "521.125 Pulpit | 540 540.000 MHz (backup)"
    )]
    [InlineData("name;type;frequency;tolerance;minfrequency;maxfrequency;priority;squelchlevel\nPulpit;0;521125;0;521125;521125;2;5\nLectern;0;533300;0;533300;533300;2;5", Two)]
    [InlineData("Name,Frequency\nPulpit,521.125\nLectern,533.3\n", Two)]
    [InlineData("Frequency plan, Easter 2026\r\n\r\nNo;Frequenz (MHz);Name\r\n;;\r\n201;521,125;Pulpit\r\n202;533,3;Lectern\r\n", Two)]
    [InlineData("sep=;\nname;freq\n;kHz\nPulpit;521.125\nLectern;533 300", Two)]
    [InlineData("#\tName\tFrequency [Hz]\n1\tPulpit\t521,125,000\n2\tLectern\t5.333E+08", Two)]
    [InlineData("\"Pulpit\", \"521,125\"\r\"Lectern\", \"533,3\"", Two)]
    [InlineData("Frequencies for 19.12.2026\nPulpit: 521.125 MHz\n533300 kHz - Lectern\n# 540.000 Old", Two)]
    [InlineData("521,125 Pulpit\n533,300 Lectern", Two)]
    [InlineData("1,Pulpit,521.125\n30,Lectern,533300000", Two)]
    [InlineData("Pulpit;５２１．１２５\nLectern;533.3M", Two)]
    [InlineData("Zoe\u0308,521.125", "521.125 Zoë")]
    [InlineData("521,125\n533", "521.125 521.125 MHz | 533 533.000 MHz")]
    [InlineData("521.125, 533.3", "521.125 521.125 MHz | 533.3 533.300 MHz")]
    [InlineData("1,521.125\n2,533.3", "521.125 1 | 533.3 2")]
    [InlineData("#1 \"Big\" Bob,521.125\n\"Two\nlines\u001b\",533.3", "521.125 #1 \"Big\" Bob | 533.3 Two lines")]
    [InlineData("<script>alert(1)</script>,521.125\n=1+1,533.3", "521.125 <script>alert(1)</script> | 533.3 =1+1")]
    [InlineData("Name,Frequency,Backup\nPulpit,521.125,540.5\nLectern,533.3,yes", "521.125 Pulpit | 533.3 Lectern (backup) | 540.5 Pulpit (backup)")]
    [InlineData("Spare 521.125\nBackups:\n521.125\n540.5", "521.125 Spare | 540.5 540.500 MHz (backup)")]
    [InlineData("Who,MHz,IEM\nAnn,521.125,533.3\nBob,540,", "521.125 Ann | 533.3 Ann IEM | 540 Bob")]
    [InlineData("Name;Mic;In-ear;BU\nAnn;521,125;533,3;540", "521.125 Ann | 533.3 Ann In-ear | 540 Ann (backup)")]
    [InlineData("Name,Mic freq,IEM freq (MHz),Price\nAnn,521.125,533.3,499.95", "521.125 Ann | 533.3 Ann IEM")]
    [InlineData("Name,Frequency,,Name,Frequency\nPulpit,521.125,,Lectern,533.3", Two)]
    [InlineData("Name,Backup frequency\nPulpit,540.5", "540.5 Pulpit (backup)")]
    [InlineData("Name,Frequency,Notes\nPulpit,521.125,backup 540.5", "521.125 Pulpit | 540.5 Pulpit (backup)")]
    [InlineData("Pulpit 521.125 (backup 540.5)", "521.125 Pulpit | 540.5 Pulpit (backup)")]
    [InlineData("Pulpit: 521.125\nBackups: 533.3, 540.5", "521.125 Pulpit | 533.3 533.300 MHz (backup) | 540.5 540.500 MHz (backup)")]
    [InlineData("Pulpit 521.125\nPulpit (backup): 533.3\n540.5 spare", "521.125 Pulpit | 533.3 Pulpit (backup) | 540.5 540.500 MHz (backup)")]
    [InlineData("Backup vocal,521.125\nBackup 1,533.3", "521.125 Backup vocal | 533.3 Backup 1 (backup)")]
    [InlineData("## Spares\n### Lavs\n* **One**: 521.125\n## Choir\n* 533.3", "521.125 One (backup) | 533.3 533.300 MHz")]
    [InlineData("Name      Frequency  Backup\nPulpit    521.125\n                     540.500", "521.125 Pulpit | 540.5 540.500 MHz (backup)")]
    [InlineData("Range G: 566 - 608 MHz\nPulpit 521.125\n\nRack 2, 470 to 516 MHz\nLectern 533.3", Two)]
    [InlineData("Pulpit,521.125\nLectern,533", "521.125 Pulpit | 533 Lectern")]
    [InlineData("Name,Frequency,Notes\nBackups,,checked\nB1,540.5,", "540.5 B1 (backup)")]
    [InlineData("Name,Frequency,IEM\nAnn,521.125,563", "521.125 Ann | 563 Ann IEM")]
    [InlineData("Pulpit SLX 300 521.125\nLectern 533 300 000", "521.125 Pulpit SLX 300 | 533.3 Lectern")]
    [InlineData("Name,Frequency,Role\nA,521.125,backup\nB,533.3,", "521.125 A (backup) | 533.3 B")]
    [InlineData("521.125,-10\n533.3,-6", "521.125 -10 | 533.3 -6")]
    [InlineData(
        "Primary frequencies (1)\nType Band Channel name Group & Channel Frequency\nEW IEM G4/Standard A1 Lead vocal G:1 Ch:2 521.125 MHz\n"
            + "Backup frequencies (1)\nType Band Source Group & Channel Frequency\nULXD/High Density G50 G:-- Ch:-- 540.500 MHz\n"
            + "Inclusions\nSingle 550.125 MHz",
        "521.125 Lead vocal | 540.5 540.500 MHz (backup)"
    )]
    public void A_list_is_read_as_it_was_meant(string text, string expected)
    {
        Assert.Equal(expected, Read(text));
        Assert.Empty(_warnings);
    }

    [Theory]
    [InlineData("Pulpit,521,125\nLectern,533,300", "line 1: '521,125' is ambiguous")]
    [InlineData("Name,Frequency\nPulpit,521.125\nLectern,533,3", "line 3: '533,3' is ambiguous")]
    [InlineData("Pulpit,521.125,540.5", "line 1: both '521.125' and '540.5'")]
    [InlineData("Name,Old frequency,New frequency\nPulpit,521.125,540.5", "line 1: both 'Old frequency' and 'New frequency'")]
    [InlineData("Pulpit,52l.125\nLectern,533.3", "line 1: '52l.125' is not a frequency")]
    [InlineData("Pulpit,521.125\n\nLectern,banana", "line 3: 'Lectern,banana' has no frequency")]
    [InlineData("Name,Frequency\nPulpit,banana\nLectern,533.3", "line 2: 'banana' is not a frequency")]
    [InlineData("Name,Frequency (MHz)\nPulpit,521125", "line 2: '521125' is not a frequency in MHz")]
    [InlineData("521.125\n-533.3", "line 2: '-533.3' is not a frequency")]
    [InlineData("521.125\n5333.0", "line 2: '5333.0' is not a frequency")]
    [InlineData("Name,Frequency\n", "holds no frequency")]
    [InlineData("PK\u0003\u0004", "save the list as CSV")]
    [InlineData("Primary frequencies (2)\nType,Band,Channel name,Frequency\nAD,G56,A,521.125 MHz", "line 1: 'Primary frequencies (2)' is followed by 1, and the report is cut short")]
    [InlineData("<show>\n<freq_entry><value>521125</value>", "line 2: not valid XML")]
    [InlineData("<?xml version='1.0'?><scan_data_source/>", "<scan_data_source>, holds no coordinated frequencies")]
    [InlineData("512.000, -97.5\n512.025, -60", "it is a scan")]
    [InlineData("Frequency (MHz);Level (dBm)\n512,000;-97,5\n512,5;-60", "it is a scan")]
    [InlineData("512000 12\n512025 14\n512050 9\n512075 9\n512100 40\n512125 41\n512150 9\n512175 9\n512200 8", "it is a scan")]
    [InlineData("RFUnit;dBm\nFrequency;RF level (%);RF level\n512000;;-106", "it is a scan")]
    [InlineData("2026-01-27, 18:00:00, 512000000, 513000000, 25000.00, 10, -20.1, -20.3", "it is a scan")]
    [InlineData("%PDF-1.7\nPulpit 521.125", "it is a PDF; export the coordination report as CSV")]
    [InlineData("<!-- saved -->\n<!DOCTYPE html><p>Pulpit 521.125", "it is an HTML page; export")]
    [InlineData("<table><tr><td>Pulpit</td><td>521.125</td></tr></table>", "it is an HTML page; export")]
    [InlineData("{\\rtf1 Pulpit 521.125}", "save it as plain text")]
    public void What_is_ambiguous_or_wrong_is_refused_with_its_line(string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Read(text)).Message);

    [Theory]
    [InlineData("Name,Frequency\nPulpit,521.125\nChoir,TBD\nLectern,533.3", "line 3: 'Choir,TBD' has no frequency")]
    [InlineData("Choir,#DIV/0!\nPulpit,521.125\nLectern,533.3", "line 1: 'Choir,#DIV/0!' has no frequency")]
    [InlineData("Choir,\nPulpit,521.125\nLectern,533.3", "line 1: 'Choir,' has no frequency")]
    [InlineData("Choir,tbd\n\nPulpit,521.125\nLectern,533.3", "line 1: 'Choir,tbd' has no frequency")]
    [InlineData("Pulpit 521.125\nChoir\nLectern 533.3", "line 2: 'Choir' has no frequency")]
    [InlineData("Pulpit,521.125\nLectern,533.3\nTotal,1054.425", "line 3: 'Total,1054.425' is taken as a total")]
    [InlineData("Choir: bank 2, channel 5\n\nPulpit 521.125\nLectern 533.3", "line 1: 'Choir: bank 2, channel 5' has no frequency")]
    [InlineData("Choir\nPulpit 521.125\nLectern 533.3", "line 1: 'Choir' has no frequency")]
    [InlineData("Choir,EM,500,\nPulpit,EM,500,521.125\nLectern,EM,100,533.3", "line 1: 'Choir,EM,500,' has no frequency")]
    [InlineData("Pulpit 521.125\nSennheiser ew 500\nLectern 533.3", "line 2: 'Sennheiser ew 500' has no frequency")]
    [InlineData("Pulpit 521.125\nChoir 540.500 - 550.125\nLectern 533.3", "line 2: 'Choir 540.500 - 550.125' has no frequency")]
    [InlineData("UHF 600 MHz\nPulpit 521.125\nLectern 533.3", "line 1: 'UHF 600 MHz' has no frequency")]
    [InlineData("Room,204\n\nName,Frequency\nPulpit,521.125\nLectern,533.3", "line 1: 'Room,204' has no frequency")]
    [InlineData("Name,Frequency,Notes\nPulpit,521.125,was 540.5\nLectern,533.3,", "line 2: '540.5' is not read")]
    [InlineData("Name,Frequency,Last week\nPulpit,521.125,\nLectern,533.3,540.5", "line 3: '540.5' is not read")]
    [InlineData("Backup vocals\nPulpit 521.125\nLectern 533.3", "line 1: 'Backup vocals' is not taken to start the backups")]
    public void A_row_that_is_left_out_is_named(string text, string expected)
    {
        Assert.Equal(Two, Read(text));
        Assert.Contains(expected, Assert.Single(_warnings));
    }

    [Theory]
    [InlineData("Name,Frequency,Other\nAnn,521.125,533.3", "521.125 Ann | 533.3 Ann Other", "line 1: the column 'Other' is read as a second transmitter")]
    [InlineData("Backups\nA 521.125\n\nB 533.3", "521.125 A (backup) | 533.3 B (backup)", "line 4: 'B 533.3' is still read as a backup")]
    [InlineData("Backups\nA 521.125\n# checked\nB 533.3", "521.125 A (backup) | 533.3 B", "line 3: '# checked' is taken as a heading. The backups end")]
    [InlineData("Role,Name,MHz\nBackups,A,521.125\n,B,533.3", "521.125 A (backup) | 533.3 B (backup)", "line 3: its cell under 'Role' is empty")]
    [InlineData("Room,Name,MHz\nBackups\nHall,A,521.125\nChapel,B,533.3", "521.125 A (backup) | 533.3 B (backup)", "line 4: 'Chapel,B,533.3' is still read")]
    [InlineData("Who,MHz,IEM\nAnn,521.125,\nBob,,533.3", "521.125 Ann | 533.3 Bob IEM", "line 3: 'Bob,,533.3' has no frequency under 'MHz'")]
    [InlineData("Ann backup,521.125", "521.125 Ann backup (backup)", "line 1: 'Ann backup' is taken as a backup")]
    public void A_role_that_is_in_doubt_is_told(string text, string expected, string warning)
    {
        Assert.Equal(expected, Read(text));
        Assert.Contains(warning, Assert.Single(_warnings));
    }

    [Theory]
    [InlineData("Ann=521125 Bob=533300", "Ann=521125 Bob=533300", "521.125 Ann | 533.3 Bob", null)]
    [InlineData("Ann=521125 Bob=533300", "", "521.125 Ann | 533.3 Bob", null)]
    [InlineData("Ann=521125 Bob=533300", "Ann=521125", "521.125 Ann | 533.3 Bob", "line 3: 'Bob' is read at 533.300 MHz.*leaves it out")]
    [InlineData("Ann=521125 Bob=533300", "Ann=521125 Bob=540000", "521.125 Ann | 533.3 Bob", "line 3: 'Bob' is read at 533.300 MHz.*has it at 540.000 MHz")]
    [InlineData("Ann=470150 Bob=470150", "Ann=521125 Bob=533300", "521.125 Ann | 533.3 Bob", null)]
    [InlineData("Ann=521125 Bob=521125", "", "521.125 Ann | 521.125 Bob", null)]
    [InlineData("Ann=521125 Bob=470150 Cy=470150 Di=470150", "", "521.125 Ann", "line 3: 3 receivers share 470.150 MHz.*'Bob', 'Cy', 'Di'")]
    [InlineData("Ann=521125 Shure=470150 Shure=470150 Charger=0", "", "521.125 Ann", "line 3: 2 receivers share 470.150 MHz")]
    public void A_show_gives_where_its_receivers_are_tuned_and_says_where_the_plan_differs(string tuned, string planned, string expected, string? warning)
    {
        static string Each(string pairs, Func<int, string, string, string> write) =>
            string.Concat(pairs.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select((pair, i) => write(i, pair.Split('=')[0], pair.Split('=')[1])));
        string channels = Each(tuned, (i, name, khz) =>
            $"\n<channel number='{i + 1}'><channel_name>{name}</channel_name><frequency>{khz}</frequency></channel>");
        string plan = Each(planned, (i, name, khz) =>
            $"<freq_entry><value>{khz}</value><source_id>R-{i}</source_id><source_name>{name}</source_name></freq_entry>");
        Assert.Equal(expected, Read($"<show><inventory><device><id>R</id>{channels}</device></inventory>{plan}</show>"));
        Assert.Matches($"^{(warning is null ? "" : $".*{warning}.*")}$", string.Join('\n', _warnings));
    }

    [Fact]
    public void The_advice_is_the_least_that_brings_every_entry_into_the_sweep()
    {
        static Band Sweeping(string channels) => Band.From(new AppSettings { Sweep = new SweepSettings { Channels = channels } });
        double[] listedHz = [174.5e6, 515.3e6, 521.125e6, 863.1e6, 863.9e6, 1785.2e6];
        var list = new KnownList([.. listedHz.Select(hertz => new Listed(hertz, "A", false))]);
        const string Needed = "7,22,863M-864M,1785.1M-1785.3M";
        Assert.Contains($"5 listed frequencies are outside the channels that are swept. To hear them, add {Needed} to", Unswept.Advice(list, Sweeping("21")));
        Assert.Null(Unswept.Advice(list, Sweeping($"21,{Needed}")));
    }

    [Theory]
    [InlineData(null)]
    [InlineData("")]
    [InlineData("Choir,515,650")]
    public async Task The_daemon_senses_without_a_list_that_cannot_be_read_and_takes_it_up_when_it_is_mended(string? text)
    {
        string path = text is null ? _scratch["list"] : _scratch.Write("list", text);
        Assert.Equal((2, 2), ((await Outcome.Of("known", path)).ExitCode, (await Outcome.Of("scan", "--source", "sim", "--known", path)).ExitCode));
        using Child daemon = SmallNode.Start(_scratch, "--known", path);
        Assert.Null(daemon.UntilSweep(SmallNode.Healthy)["known"]);
        Assert.Contains(path, daemon.UntilLogged("goes on without names"));
        _scratch.Write("list", SmallNode.List);
        daemon.UntilLogged($"{SmallNode.Singer} is on the air");
    }

    [Theory]
    [InlineData("utf-8", true, null)]
    [InlineData("utf-16", true, null)]
    [InlineData("utf-16", false, null)]
    [InlineData("utf-16BE", false, null)]
    [InlineData("utf-32", true, null)]
    [InlineData("windows-1251", false, "cp1251")]
    public void Any_usual_encoding_is_read(string name, bool isMarked, string? setting)
    {
        Encoding encoding = ListText.EncodingNamed(name)!;
        string path = _scratch.Write("list", [.. isMarked ? encoding.GetPreamble() : [], .. encoding.GetBytes("Имя\tЧастота\r\nХор\t521,125\r\n")]);
        Assert.Equal("521.125 Хор", Describe(ListReader.Read(path, setting, _warnings.Add)));
        Assert.Empty(_warnings);
    }

    [Fact]
    public void A_code_page_is_not_guessed_in_silence()
    {
        string path = _scratch.Write("list", [.. "Zoë,533.3\n"u8, .. Encoding.Latin1.GetBytes("Chloé,521.125")]);
        Assert.Equal("521.125 Chloé | 533.3 Zoë", Describe(ListReader.Read(path, null, _warnings.Add)));
        Assert.Matches("line 2: .*windows-1252.*Known:Encoding", Assert.Single(_warnings));
    }

    [Fact]
    public void No_entity_is_read_and_size_and_depth_are_limited()
    {
        string Refusal(string text) => Assert.Throws<InputException>(() => Read(text)).Message;
        const string Body = "<show><freq_entry><value>521125</value><source_name>&e;</source_name></freq_entry></show>";
        string outside = new Uri(_scratch.Write("outside", "<!ENTITY e 'read'>")).AbsoluteUri;
        Assert.All(
            [$"<!DOCTYPE show [<!ENTITY e SYSTEM '{outside}'>]>", "<!DOCTYPE show [<!ENTITY e 'read'>]>", $"<!DOCTYPE show SYSTEM '{outside}'>"],
            doctype => Assert.Contains("undeclared entity 'e'", Refusal(doctype + Body))
        );
        Assert.Contains("nested more than", Refusal(string.Concat(Enumerable.Repeat("<show>", 100_000))));
        Assert.Contains("16 MB", Refusal(new string(' ', ListReader.MaxBytes + 1)));
    }

    [Fact]
    public void A_frequency_is_read_back_in_any_unit_and_notation_and_no_text_crashes_the_reader()
    {
        Gen.Select(Gen.Int[30_000, 190_000], Gen.OneOfConst(1e6, 1e3, 1), Gen.OneOfConst(".", ",", ".,", ",.", ", "))
            .Seeded(drawn =>
            {
                (double hertz, string marks) = (drawn.Item1 * 5e3, drawn.Item3);
                var notation = new NumberFormatInfo { NumberDecimalSeparator = marks[..1], NumberGroupSeparator = marks[1..] };
                Assert.Equal(hertz, TypedFrequency.Parse((hertz / drawn.Item2).ToString("#,0.###", notation))?.Hz);
            });
        Gen.OneOfConst(
            "521",
            "125",
            ".",
            ",",
            ";",
            "\t",
            "\n",
            "\"",
            " ",
            "#",
            "-",
            "MHz",
            "Name",
            "Frequency",
            "Backup",
            "Band",
            "Primary frequencies (1)",
            "<show>",
            "e9")
            .Array[0, 16]
            .Seeded(parts =>
            {
                using var scratch = new Scratch();
                Assert.True(Record.Exception(() => ListReader.Read(scratch.Write("list", string.Concat(parts)), null, _ => { })) is null or InputException);
            });
    }

    [Theory]
    [InlineData(521.125e6 + 52_000, EmitterClass.Microphone, "Pulpit / Deputy")]
    [InlineData(521.125e6 + 70_000, EmitterClass.Other, "Dense")]
    [InlineData(521.125e6 - 65_000, EmitterClass.Microphone, null)]
    [InlineData(521.125e6, EmitterClass.Tv, null)]
    public void An_emitter_takes_the_nearest_name_that_two_crystals_allow(double frequencyHz, EmitterClass kind, string? expected)
    {
        var list = new KnownList([new(521.125e6, "Pulpit", false), new(521.25e6, "Dense", false), new(521.125e6, "Deputy", false)]);
        Assert.Equal(expected, list.Nearest(new Emitter(frequencyHz, kind, 80_000, 60, -30), 100)?.Name);
    }

    internal static string Describe(KnownList list) =>
        string.Join(" | ", list.Entries.Select(entry => $"{entry.FrequencyHz / 1e6} {entry.Name}{(entry.IsBackup ? " (backup)" : "")}"));

    private string Read(string text) => Describe(ListReader.Read(_scratch.Write("list", text), null, _warnings.Add));
}
