using System.Globalization;
using SdrSensor.Radios.HackRf;
using SdrSensor.Settings;

namespace SdrSensor.Tests.Outputs;

public sealed class ScanTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("us", "470M-490M", "14 15 16 17")]
    [InlineData("us", "21, 600-622.5 MHz", "21 35 36 37 614M-620M 620M-622.5M")]
    [InlineData("eu", "863e6-865e6,864M-866M", "863M-866M")]
    [InlineData("cn", "560M-608M", "24 566M-574M 574M-582M 582M-590M 590M-598M 598M-606M 25")]
    public void A_range_of_frequencies_takes_the_plans_channels_and_makes_reserved_ones_outside_it(string plan, string list, string expected)
    {
        var band = Band.From(new AppSettings { Sweep = new SweepSettings { Plan = plan, Channels = list } });
        Assert.Equal(expected, string.Join(' ', band.Swept.Select(channel => channel.Name)));
        Assert.All(band.Swept.Where(channel => channel.Name.Contains('M')), channel => Assert.True(channel.Reserved));
    }

    [Theory]
    [InlineData("--channels", "490M-470M", "such as 470M-490M")]
    [InlineData("--channels", "470-490", "such as 470M-490M")]
    [InlineData("--sweeps", "0", "a whole number from 1")]
    [InlineData("--gain", "loud", "Radio:GainDb is 'loud'")]
    [InlineData("--known", "absent.csv", "absent.csv: no such file")]
    public async Task A_wrong_flag_is_named(string flag, string value, string expected)
    {
        Outcome outcome = await Outcome.Of("scan", "--source", "sim", flag, value);
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(expected, outcome.Error);
    }

    [Theory]
    [InlineData(56, "VGA 24, LNA 32, AMP 0")]
    [InlineData(30, "VGA 14, LNA 16, AMP 0")]
    [InlineData(102, "VGA 62, LNA 40, AMP 0")]
    public void A_HackRF_shares_the_gain_between_its_stages(double gainDb, string expected) =>
        Assert.Equal(
            expected,
            string.Join(", ", HackRfGains.For(new() { GainDb = gainDb }, isPro: false).Attenuated(0, false).Select(stage => $"{stage.Name} {stage.Value}"))
        );

    [Fact]
    public async Task The_steps_of_a_scan_file_add_up_to_each_signals_power()
    {
        // The noise is -28 dBFS in 2.4 MHz, so 80 dB-Hz is -11.8 dBFS.
        Dictionary<double, double> levels = Levels(
            await ScanAsync("""{ "kind": "digital", "frequencyHz": "620.3M", "cn0DbHz": 70 }, { "kind": "noise", "bandwidthHz": "500k", "frequencyHz": "621.3M", "cn0DbHz": 72 }""", "--format", "wwb")
        );
        double PowerAround(double mhz, double reach) =>
            Statistics.ToDb(levels.Where(step => Math.Abs(step.Key - mhz) <= reach).Sum(step => Statistics.FromDb(step.Value)));
        Assert.Equal((620, 622, 81), (levels.Keys.Min(), levels.Keys.Max(), levels.Count));
        Assert.Equal(-21.8, PowerAround(620.3, 0.15), 1.0);
        Assert.Equal(-19.8, PowerAround(621.3, 0.3), 1.0);
    }

    [Fact]
    public async Task Several_sweeps_hold_what_came_and_went_and_name_it()
    {
        const string Signals = """{ "kind": "silent", "frequencyHz": "620.5M", "cn0DbHz": 65, "stopSeconds": 0.3 }, { "kind": "silent", "frequencyHz": "621.5M", "cn0DbHz": 65, "startSeconds": 0.9 }""";
        Assert.InRange(Levels(await ScanAsync(Signals, "--format", "wwb"))[621.5], -50, -45);
        Dictionary<double, double> held = Levels(await ScanAsync(Signals, "--format", "wwb", "--sweeps", "4"));
        Assert.All([held[620.5], held[621.5]], level => Assert.Equal(-26.8, level, 1.5));

        string table = (await ScanAsync(Signals, "--sweeps", "4", "--known", _scratch.Write("list", "[red]<b>,620.5\nChoir,621"))).Out;
        Assert.Matches(@"\| +620\.[45][0-9]+ \| \[red\]<b> +\| microphone[^\n]*\n\| +621\.[45][0-9]+ \| \(stranger\)", table);
        Assert.Matches(@"620\.500 \| \[red\]<b> +\| on-air +\|\n\| +621\.000 \| Choir +\| off-air", table);
    }

    [Fact]
    public async Task WSM_gets_six_lines_then_a_row_for_every_step_and_one_that_was_not_measured_is_not_quiet()
    {
        Outcome scan = await Outcome.Of("scan", "--source", "sim", "--channels", "512M-513M,520M-521M", "--format", "wsm");
        string[] lines = scan.Out.Split("\r\n")[..^1];
        Assert.Equal(["Frequency Range [kHz];512000;521000;25", "Frequency;RF level (%);RF level"], lines[5..7]);
        int[][] rows = [.. lines[7..].Select(line => Array.ConvertAll(line.Split(";;"), int.Parse))];
        Assert.Equal(Enumerable.Range(0, 361).Select(step => 512_000 + (25 * step)), rows.Select(row => row[0]));
        Assert.All(rows, row => Assert.Equal(row[0] is > 513_000 and < 520_000, row[1] == 0));
        Assert.Contains("279 steps", scan.Error);
        Assert.DoesNotContain("not measured", (await ScanAsync("", "--format", "wsm")).Error);
    }

    [Theory]
    [InlineData("21,1760M-1790M", "stick cannot tune 1766.000 MHz to 1790.000 MHz")]
    [InlineData("10M-12M,21", "stick cannot tune 10.000 MHz to 12.000 MHz")]
    [InlineData("14-36", null)]
    public void What_the_radio_cannot_tune_is_warned_of_once(string channels, string? expected)
    {
        List<string> warnings = [];
        var reach = new TuningReach(Band.From(new AppSettings { Sweep = new SweepSettings { Channels = channels } }), warnings.Add);
        var radio = new RadioInfo("stick", 2.4e6, SampleFormat.Cu8, 2e6) { LowestHz = 24e6, HighestHz = 1766e6 };
        reach.Check(radio);
        reach.Check(radio);
        Assert.Equal(expected, warnings.SingleOrDefault()?.Split(',')[0]);
    }

    [SkippableFact]
    public void A_scan_says_what_a_stick_cannot_tune()
    {
        using var radio = new FakeRadio("rtlsdr", Soak.Microphone);
        using Child scan = radio.Start("scan", "--channels", "515M-516M,2400M-2402M", "--format", "wwb");
        Assert.Contains("cannot tune 2400.000 MHz to 2402.000 MHz", scan.Finish().Error);
    }

    private static Dictionary<double, double> Levels(Outcome scan) =>
        scan.Out.TrimEnd()
            .Split('\n')
            .Select(line => line.Split(", ").Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())
            .ToDictionary(row => row[0], row => row[1]);

    private Task<Outcome> ScanAsync(string signals, params string[] args) =>
        Outcome.Of(
        [
            "scan",
            "--channels",
            "620M-622M",
            "--source",
            "sim:" + _scratch.Write("scene.json", $$"""{ "receiver": { "sampleRateHz": "2.4M", "droopDb": 0 }, "signals": [ {{signals}} ] }"""),
            "--config",
            _scratch.Write("settings.json", """{ "Radio": { "SimulateRealTime": false }, "Occupancy": { "HoldSeconds": 0 } }"""),
            .. args,
        ]);
}
