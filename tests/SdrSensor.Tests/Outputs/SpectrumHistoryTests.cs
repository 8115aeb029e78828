using System.Text.Json.Nodes;
using SdrSensor.Outputs.History;
using SdrSensor.Outputs.Minutes;
using SdrSensor.Settings;
using static SdrSensor.Tests.Rigs.PastShow;
using static SdrSensor.Tests.Rigs.ScriptedShow;

namespace SdrSensor.Tests.Outputs;

public sealed class SpectrumHistoryTests : IDisposable
{
    private const string Name = "=1+1\"<b>";
    private const double StrangerHz = 520e6;

    private readonly Scratch _scratch = new();
    private readonly PastShow _show = new(Name);

    private string Database => _scratch["history.db"];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Ten_seconds_on_the_air_are_in_the_peak_and_not_before_it_a_mean_agrees_with_scan_and_a_copy_is_in_neither()
    {
        PassingTransmitter found = await PassingTransmitter.MeasureAsync(seconds: 200, onAtSeconds: 121);
        Assert.InRange(found.PeakErrorDb, -2, 2);
        Assert.InRange(found.MeanErrorDb, -1, 1);
        Assert.All([found.HourBeforeOverFloorDb, found.CopyOverFloorDb], db => Assert.InRange(db, -1, 2));
        Assert.InRange((await PassingTransmitter.MeasureAsync(70, 61, keepsCopies: true)).CopyOverFloorDb, 10, 30);
    }

    [Fact]
    public async Task The_mean_is_of_the_power_and_a_period_takes_whole_minutes()
    {
        await _show.Sweep(1 + 54).Sweep(6, Microphone()).Sweep(6).RecordAsync(Database);
        Assert.Equal((-30, FloorDbfs), Pair(await LevelsAsync(0, 10)));
        Assert.Equal(-40, (await LevelsAsync(0, 10, "--statistic", "mean"))[PulpitHz], 0.1);
        Assert.Equal(FloorDbfs, (await LevelsAsync(0, 9))[PulpitHz]);
        Assert.Equal(-30, (await LevelsAsync(0, 9.1))[PulpitHz]);
        Assert.Equal(FloorDbfs, (await LevelsAsync(10, 11))[PulpitHz]);
        Assert.Equal([515.1e6, 515.125e6, 515.15e6], (await LevelsAsync(0, 10, "--channels", "515.1M-515.15M")).Keys);
    }

    [Fact]
    public async Task A_transmitter_that_is_heard_just_before_a_minute_ends_is_in_that_minute()
    {
        _show.Change = report => report with { Time = report.Time.AddSeconds(5) };
        _show.Script.Tally = new Tally { SweepSeconds = 10 };
        _show.Sweep(6);
        _show.Script.Watch.Follow(_show.Reports[^1] with { Time = Start.AddSeconds(58), Cause = ReportCause.Occupied, Emitters = [Microphone()] });
        await _show.Sweep(3, Microphone()).RecordAsync(Database);
        Assert.Equal(-30, (await LevelsAsync(0, 1))[PulpitHz]);
        Assert.Contains("watched 100%", (await ScanAsync(0, 1)).Error);
    }

    [Fact]
    public async Task Time_when_the_node_was_off_or_deaf_is_not_quiet_nor_are_the_sweeps_beside_its_deafness()
    {
        static Report WithNoAntenna(Report report) => report with { Spectrum = [SpectrumOf() with { LevelsDbfs = [.. Enumerable.Repeat(-90f, 481)] }] };
        _show.Sweep(1 + 6, Microphone());
        _show.Change = WithNoAntenna;
        _show.Sweep(1);
        _show.Script.Tally = new Tally { Deafness = "its stations have gone" };
        _show.Sweep(11);
        _show.Script.Tally = new Tally();
        _show.Sweep(1);
        _show.Change = report => report;
        await _show.Sweep(5, Microphone()).RecordAsync(Database);

        Assert.Equal((-30, FloorDbfs), Pair(await LevelsAsync(0, 10, "--statistic", "mean")));
        Assert.Contains("watched 16.83%", (await ScanAsync(0, 10)).Error);
        Outcome deaf = await ScanAsync(1, 3);
        Assert.Equal((2, ""), (deaf.ExitCode, deaf.Out));
        Assert.Contains("None of that spectrum was watched", deaf.Error);
    }

    [Fact]
    public async Task A_minute_with_the_antenna_off_never_shows_its_stations_as_quiet_wherever_in_a_sweep_that_began_and_ended()
    {
        Scene[] air = [Air.Of(Air.Station(21, 85), Air.Station(22, 85)), Air.Of()];
        var node = new SweptNode(air[0], "21-22");
        int now = 0;
        (node.Radio.RetuneSeconds, node.Settings.Sensing.DwellMs, node.Settings.Sensing.Paper.MonteCarloTrials) = (1, 50, 400);
        node.Radio.BeforeLook = _ =>
        {
            if ((node.Clock.Seconds is > 58 and < 122 ? 1 : 0) != now)
            {
                node.Change(air[now = 1 - now]);
            }
        };
        var recorder = new MinuteRecorder(node.Settings.Occupancy.StaleSeconds);
        node.Take = report => recorder.Add(report);
        await node.RunForAsync(160);

        using var codec = new SummaryCodec();
        float[] Levels(PackedSummary minute) =>
            [.. codec.Unpack(minute)!.Spectrum.Traces([(513e6, 517e6), (519e6, 523e6)], Statistic.Mean).SelectMany(trace => trace.LevelsDbfs)];
        float[][] minutes = [.. recorder.Recent().Select(Levels)];
        Assert.Equal(2, minutes.Length);

        // 85 dB-Hz is -12.8 dBFS, and a step has 1/215 of that. The floor is 18 dB lower.
        Assert.All(minutes.SelectMany(levels => levels), level => Assert.Equal(-36.1, level, 1.5));
    }

    [Theory]
    [InlineData("deaf", 1)]
    [InlineData("clipped", 0.7)]
    [InlineData("stale", 0)]
    public async Task A_channel_that_could_not_be_heard_has_no_levels_and_is_named(string reason, double coverage)
    {
        _show.Change = report =>
            report with { Channels = [report.Channels[0] with { State = ChannelState.Unknown, Reason = reason, Coverage = coverage }, report.Channels[1]] };
        await _show.Sweep(1 + 6).RecordAsync(Database);
        Outcome scan = await ScanAsync(0, 1);
        Assert.Equal(518e6, PassingTransmitter.LevelsIn(scan.Out).Keys.Min());
        Assert.Contains("not known to be quiet: 512.000-517.975 MHz", scan.Error);
        Assert.Contains("watched 50.1%", scan.Error);
    }

    [Fact]
    public async Task A_transmitter_that_clips_its_channel_is_still_in_the_file()
    {
        _show.Change = report => report with { Channels = [report.Channels[0] with { Coverage = 0.7 }, report.Channels[1]] };
        await _show.Sweep(1 + 6, Microphone()).RecordAsync(Database);
        Dictionary<double, double> levels = await LevelsAsync(0, 1);
        Assert.Equal((-30, false), (levels[PulpitHz], levels.ContainsKey(514e6)));
        Assert.Contains("\r\n516000;;0\r\n", (await ScanAsync(0, 1, "--format", "wsm")).Out);
    }

    [Fact]
    public async Task A_signal_that_may_be_a_copy_is_neither_kept_nor_called_quiet_until_it_is_known_to_be_on_the_air()
    {
        _show.Change = report => report with { Spectrum = [SpectrumOf(Microphone()) with { Doubts = [(515.1e6, 515.3e6)] }] };
        await _show.Sweep(1 + 6).Sweep(6, Microphone()).RecordAsync(Database);
        Assert.Contains("not known to be quiet: 515.125-515.275 MHz", (await ScanAsync(0, 1)).Error);
        Assert.Equal(-30, (await LevelsAsync(0, 2))[PulpitHz]);
    }

    [Fact]
    public async Task Each_run_has_its_own_calibration_and_one_without_is_given_the_latest()
    {
        await _show.Sweep(1 + 6).RecordAsync(Database);
        Assert.Contains("not calibrated", (await ScanAsync(0, 1)).Error);
        foreach (int offset in (int[])[-40, -50])
        {
            _show.Change = report => report with { DbmOffset = offset };
            await _show.Sweep(6).RecordAsync(Database);
        }

        Assert.Equal(FloorDbfs - 40, (await LevelsAsync(1, 2))[StrangerHz]);
        Assert.Equal(FloorDbfs - 50, (await LevelsAsync(0, 1))[StrangerHz]);
        Assert.Contains("no calibration for some", (await ScanAsync(0, 3)).Error);
        Assert.DoesNotContain("calibrat", (await ScanAsync(1, 3)).Error);
    }

    [Fact]
    public async Task A_dropout_that_is_shorter_than_the_hold_and_a_falling_level_both_show()
    {
        _show.Sweep(1 + 6 + 2, Microphone(), Microphone(StrangerHz, 60));
        _show.Change = report => report with { Spectrum = [SpectrumOf()] };
        _show.Sweep(1, Microphone());
        _show.Change = report => report;
        await _show.Sweep(3, Microphone()).Sweep(6, Microphone(cn0DbHz: 58)).RecordAsync(Database);

        string[] period = ["history", "--history", Database, "--levels", "--from", At(0), "--to", At(3)];
        List<JsonNode> rows = (await Outcome.Of([.. period, "--format", "json"])).Reports;
        Assert.Equal(
            ["60 s, -30 to -30", "60 s, -63 to -30", "60 s, -42 to -42"],
            rows.Where(row => (string?)row["name"] == Name).Select(row => $"{row["onSeconds"]} s, {row["lowest"]} to {row["highest"]}")
        );
        Assert.Equal(-40, (double)rows.First(row => row["name"] is null)["mean"]!);
        Assert.Equal(180, (double)Assert.Single((await Outcome.Of([.. period, "--format", "json", "--every", "5", "--name", "<B>"])).Reports)["onSeconds"]!);
        Assert.Contains(",\"'=1+1\"\"<b>\",515200000,", (await Outcome.Of([.. period, "--format", "csv", "--channels", "21"])).Out);
    }

    [Fact]
    public async Task The_command_reaches_the_last_sweep_of_a_running_node_which_has_yet_to_store_it()
    {
        using (var node = new HistoryOutput(Database, new AppSettings(), TimeProvider.System))
        {
            foreach (Report report in _show.Sweep(1 + 14).Sweep(1, Microphone()).Reports)
            {
                await node.PublishAsync(report);
            }

            Assert.Equal(-30, (await LevelsAsync(0, 10))[PulpitHz]);
            Assert.Contains("watched 25%", (await ScanAsync(0, 10)).Error);
        }

        Assert.False(File.Exists(Database + RecentSocket.Ending));
        Assert.Contains("watched 20%", (await ScanAsync(0, 10)).Error);
    }

    [Fact]
    public async Task A_sweep_that_a_lost_radio_has_cut_in_two_is_not_counted_twice()
    {
        _show.Script.Tally = new Tally { SweepSeconds = 25 };
        _show.Sweep(1 + 2).Reports.Add(_show.Reports[^1] with { Cause = ReportCause.RadioLost, Spectrum = [] });
        await _show.Sweep(1).RecordAsync(Database);
        Assert.Contains("watched 50%", (await ScanAsync(0, 1)).Error);
    }

    [Fact]
    public async Task The_plot_names_the_transmitters_as_text_and_the_other_formats_are_those_of_scan()
    {
        await _show.Sweep(1 + 12, Microphone(), Microphone(StrangerHz)).RecordAsync(Database);
        Outcome wsm = await ScanAsync(0, 2, "--format", "wsm", "--plot", _scratch["day.svg"]);
        Assert.Contains("Frequency Range [kHz];512000;524000;25\r\nFrequency;RF level (%);RF level\r\n512000;;-70\r\n", wsm.Out);
        Assert.Matches(@"^2026-01-2\d, \d\d:\d2:00, 512000000, 524025000, 25000.00, 120, -70.00, ", (await ScanAsync(0, 2, "--format", "rtl_power")).Out);
        string[] texts = [.. System.Xml.Linq.XDocument.Load(_scratch["day.svg"]).Descendants().Select(node => node.Value.Trim())];
        Assert.Subset(texts.ToHashSet(), new HashSet<string> { Name, "? 520.000" });
    }

    [Fact]
    public async Task A_setting_turns_it_off_and_the_rest_of_the_history_goes_on()
    {
        await _show.Sweep(1 + 12, Microphone()).RecordAsync(Database, new HistorySettings { Spectrum = false });
        Assert.Equal((0L, 1L), (Sqlite.Run(Database, "SELECT count(*) FROM minutes"), Sqlite.Run(Database, "SELECT count(*) FROM emitters")));
        Assert.Contains("kept no spectrum", (await ScanAsync(0, 2)).Error);
    }

    [Theory]
    [InlineData("--spectrum --from soon", "--from is 'soon'")]
    [InlineData("--spectrum --from 1h --to 2h", "a time after --from")]
    [InlineData("--spectrum --format csv", "allowed: wwb, wsm, rtl_power")]
    [InlineData("--spectrum --statistic median", "'median'")]
    [InlineData("--spectrum --channels 99", "--channels is '99'")]
    [InlineData("--spectrum --plot day.gif", "a .png or .svg file")]
    [InlineData("--spectrum --levels", "--spectrum or --levels, not both")]
    [InlineData("--format wwb", "need --spectrum")]
    [InlineData("--statistic mean", "--statistic needs --spectrum")]
    [InlineData("--levels --every 0", "--every is '0'")]
    public async Task A_wrong_question_is_named(string flags, string expected)
    {
        await _show.Sweep(2).RecordAsync(Database);
        Outcome outcome = await Outcome.Of(["history", "--history", Database, .. flags.Split(' ')]);
        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Out));
        Assert.Contains(expected, outcome.Error);
    }

    private static (double Pulpit, double Floor) Pair(Dictionary<double, double> levels) => (levels[PulpitHz], levels[StrangerHz]);

    private Task<Outcome> ScanAsync(double fromMinute, double toMinute, params string[] args) =>
        Outcome.Of(["history", "--history", Database, "--spectrum", "--from", At(fromMinute), "--to", At(toMinute), .. args]);

    private async Task<Dictionary<double, double>> LevelsAsync(double fromMinute, double toMinute, params string[] args) =>
        PassingTransmitter.LevelsIn((await ScanAsync(fromMinute, toMinute, args)).Out);
}
