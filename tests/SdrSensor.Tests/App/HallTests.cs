using SdrSensor.Known;
using SdrSensor.Tests.Sites;

namespace SdrSensor.Tests.App;

/// <summary>Strong transmitters, and what a healthy receiver makes of them.</summary>
[Trait("Lane", "Computing")]
public class HallTests
{
    private const double MonitorHz = 520.7e6;
    private const double CrystalHz = 28.8e6;

    private static readonly SceneReceiver Stick = Air.RealStick with { NoiseDbfs = -40, ConverterNoiseDbfs = -50 };
    private static readonly SceneReceiver Wide = new() { SampleRateHz = 10e6, NoiseDbfs = -32, ConverterNoiseDbfs = -46 };
    private static readonly SceneSignal Monitor = Air.Microphone(MonitorHz, 122, SignalKind.Stereo);

    private static readonly Dictionary<string, (SceneReceiver Receiver, double SourceDbHz, string Channels)> Copiers = new()
    {
        ["alias"] = (Stick with { AliasRejectionDb = 40, FarAliasRejectionDb = 58 }, 122, "22"),
        ["mixer-image"] = (Stick with { MixerImageRejectionDb = 55 }, 122, "21-22"),
        ["crystal-sideband"] = (Stick with { CrystalSidebandRejectionDb = 55 }, 122, "27"),
        ["iq-image"] = (Wide with { ImageRejectionDb = 28 }, 92, "21-23"),
        ["harmonic"] = (Wide with { HarmonicRejectionDb = 25 }, 92, "21-23"),
    };

    public static TheoryData<string> Copies => [.. Copiers.Keys];

    [Theory]
    [MemberData(nameof(Copies))]
    public async Task A_copy_is_a_spur_that_names_its_source_and_is_never_a_stranger(string kind)
    {
        (SceneReceiver receiver, double sourceDbHz, string channels) = Copiers[kind];
        SweptNode node = await Listing(Air.Of(Monitor with { Cn0DbHz = sourceDbHz }) with { Receiver = receiver }, channels, Monitor).RunAsync(2);
        Assert.All(node.Sweeps.SelectMany(report => report.Emitters).Where(emitter => emitter.Occupies), emitter =>
            Assert.True(Score.Is(emitter, Monitor), Score.Describe(emitter)));
        Assert.Contains(node.Sweeps[0].Emitters, emitter =>
            emitter.Class == EmitterClass.Spur && emitter.DecidedBy[0] == kind && Math.Abs(emitter.CopyOfHz - MonitorHz ?? 1e9) < 30e3);
        Assert.Empty(node.Warnings);
    }

    [Fact]
    public async Task What_lies_beside_a_strong_station_is_not_given_its_power()
    {
        SceneReceiver receiver = RandomReceivers.Draw(new Random(3), 20e6, -26);
        SweptNode node = await new SweptNode(Air.Of(Air.Station(26, 100)) with { Receiver = receiver }, "24-26").RunAsync(1);
        ILookup<bool, Emitter> isStation = node.Sweeps[0].Emitters.ToLookup(emitter => emitter.Overlaps(545e6, 545e6));
        Assert.True(isStation[false].Max(emitter => emitter.PowerDbfs) < isStation[true].Max(emitter => emitter.PowerDbfs) - 20);
    }

    [Theory]
    [InlineData(75, 55, "27:microphone")]
    [InlineData(59, 75, "27:microphone")]
    [InlineData(59, 55, "27:deaf")]
    [InlineData(0, 75, "27:free")]
    public async Task A_microphone_one_crystal_from_a_strong_one_is_found_or_else_its_channel_is_deaf(double cn0DbHz, double rejectionDb, string expected)
    {
        Scene scene = Air.Of(Monitor, Air.Microphone(MonitorHz + CrystalHz, cn0DbHz, SignalKind.Speech)) with
        {
            Receiver = Stick with { CrystalSidebandRejectionDb = rejectionDb },
        };
        Assert.Equal(expected, SweptNode.States((await new SweptNode(scene, "27").RunAsync(2)).Sweeps[^1]));
    }

    [Fact]
    public async Task A_microphone_under_a_copy_that_moves_with_the_tuning_is_found()
    {
        Scene bare = Air.Of(Monitor) with { Receiver = Copiers["mixer-image"].Receiver };
        Report first = (await new SweptNode(bare, "21-22").RunAsync(1)).Sweeps[0];
        SceneSignal hidden = Air.Microphone(first.Emitters.First(emitter => emitter.DecidedBy is ["mixer-image"]).FrequencyHz);
        SweptNode node = await new SweptNode(bare with { Signals = [Monitor, hidden] }, "21-22").RunAsync(1);
        Assert.Contains(node.Sweeps[0].Emitters, emitter => emitter.Class == EmitterClass.Microphone && Score.Is(emitter, hidden));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public async Task A_transmitter_that_comes_on_under_a_copy_is_found_by_the_next_glance(int pass)
    {
        Scene bare = Air.Of(Monitor) with { Receiver = Stick with { CrystalSidebandRejectionDb = 65 } };
        var node = new SweptNode(bare, "26-28");
        node.ChangeAfter(pass, bare with { Signals = [Monitor, Air.Microphone(MonitorHz + CrystalHz, 92)] });
        await node.RunAsync(pass + 1);
        Assert.Equal([false, true], node.Sweeps[^2..].Select(report => report.Channels[1].State == ChannelState.Occupied));
    }

    [Fact]
    public async Task A_monitor_that_blocks_the_tuner_frees_no_microphone_and_is_named_once_with_its_level_as_a_lower_bound()
    {
        SceneSignal close = Monitor with { Cn0DbHz = 150 };
        Scene scene = Air.Of(close, Air.Microphone(MonitorHz + 8e6)) with { Receiver = Stick with { BlockingDbHz = 130 } };
        SweptNode node = await Listing(scene, "21-26", close).RunAsync(2);
        Assert.All(node.Sweeps, report => Assert.Matches("^21:deaf 22:microphone 23:(deaf|microphone) .* 26:free$", SweptNode.States(report)));
        Assert.Contains(
            "move the antenna",
            Assert.Single(node.Notes, note => note.Contains("because of the \"microphone\" at 520.", StringComparison.Ordinal)));
        Assert.True(node.Sweeps[^1].Emitters.First(emitter => emitter.Class == EmitterClass.Microphone && Score.Is(emitter, close)).IsLowerBound);
    }

    [Fact]
    public async Task A_hop_keeps_the_gain_that_it_can_bear_and_gets_it_back_when_the_signal_goes()
    {
        var node = new SweptNode(Air.Of(Monitor) with { Receiver = Stick }, "22");
        node.Settings.Occupancy.HoldSeconds = 0;
        node.ChangeAfter(5, Air.Of() with { Receiver = Stick });
        await node.RunAsync(12);
        Assert.Equal(node.Sweeps[0].Tally.ClippedDwells, node.Sweeps[4].Tally.ClippedDwells);
        Assert.Contains(node.Radio.Looks, look => look is { Seconds: < 0.1, AttenuationDb: > 20 } && Math.Abs(look.CentreHz - MonitorHz) < 1e6);
        Assert.All(node.Radio.Looks[^4..], look => Assert.Equal(0, look.AttenuationDb));
        Assert.Equal("22:free", SweptNode.States(node.Sweeps[^1]));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task An_antenna_that_goes_in_a_show_frees_nothing_and_a_show_that_ends_breaks_no_free_time(bool isAntenna)
    {
        var show = new Scene { Receiver = new() { SampleRateHz = 750e3, NoiseDbfs = -30, ConverterNoiseDbfs = -47 }, Signals = [Air.Microphone(517.8e6, 110)] };
        SweptNode node = NarrowNode.Over(show, 7, 0.035, 0.18);
        node.ChangeAfter(3, new Scene { Receiver = show.Receiver with { NoiseDbfs = isAntenna ? -37 : -30 } });
        node.ChangeAfter(6, show);
        await node.RunAsync(10);
        Assert.All(node.Sweeps[3..6], report => Assert.Equal(isAntenna, report.Channels[0].State == ChannelState.Unknown));
        Assert.Equal(ChannelState.Free, node.Sweeps[^1].Channels[0].State);
        Assert.Equal(isAntenna, node.Sweeps[^1].Channels[0].ClearFor < node.Sweeps[^1].Time - node.Sweeps[2].Time);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(75, 0)]
    public async Task A_product_that_is_on_the_air_occupies_and_says_whose_it_is_unless_it_is_too_weak_to_matter(double weakestDbHz, int events)
    {
        SceneSignal[] monitors = [Air.Microphone(519.5e6, 98, SignalKind.Stereo), Air.Microphone(522.5e6, 98, SignalKind.Stereo)];
        SweptNode node = Listing(Air.Of([.. monitors, Air.Microphone(525.5e6, 70)]) with { Receiver = Stick }, "22-23", monitors);
        node.Settings.Known.WeakestStrangerDbHz = weakestDbHz;
        await node.RunAsync(2);
        Assert.Equal("22:microphone 23:microphone", SweptNode.States(node.Sweeps[^1]));
        Assert.Equal(events, node.Warnings.Count);
        Assert.All(node.Warnings, warning => Assert.Contains("which is 2 x IEM 2 - IEM 1", warning));
    }

    [Theory]
    [InlineData(100)]
    [InlineData(119)]
    [InlineData(138)]
    public async Task Beside_a_strong_station_a_microphone_at_the_FCCs_level_is_never_free(double stationDbHz)
    {
        Scene scene = Air.Of(Air.Station(21, stationDbHz), Air.Microphone(518.4e6)) with { Receiver = RandomReceivers.Draw(new Random(5), 2.4e6, -40) };
        SweptNode node = await new SweptNode(scene, "21-22").RunAsync(2);
        Assert.DoesNotContain(node.Reports, report => report.Channels[1].State == ChannelState.Free);
    }

    /// <summary>The looks that try its tuner all clip.</summary>
    [Theory]
    [InlineData(100, 0)]
    [InlineData(110, 1)]
    public async Task A_wide_radio_whose_one_hop_is_half_filled_by_a_strong_station_is_not_lost_and_frees_nothing(double stationDbHz, int draw)
    {
        var random = new Random(9006);
        Scene Draw(int _) =>
            Air.Of(Air.Station(21, stationDbHz), Air.Microphone(random.Between(518.2e6, 523.8e6))) with { Receiver = RandomReceivers.Draw(random, 20e6, -32) };
        SweptNode node = await new SweptNode(Enumerable.Range(0, draw + 1).Select(Draw).ToList()[draw], "21-22").RunAsync(2);
        Assert.DoesNotContain(node.Reports, report => report.Channels[1].Reason is null or "radio-lost");
    }

    [Theory]
    [InlineData("", -3, 3)]
    [InlineData("--keep-copies", 12, 30)]
    public async Task A_scan_file_leaves_a_copy_out_unless_it_is_asked_for(string flag, double leastDb, double mostDb)
    {
        using var scratch = new Scratch();
        string scene = scratch.Write(
            "scene.json",
            """
            { "receiver": { "sampleRateHz": "2.4M", "noiseDbfs": -40, "crystalSidebandRejectionDb": 55 },
              "signals": [ { "kind": "soft", "frequencyHz": "520.7M", "cn0DbHz": 122 } ] }
            """
        );
        Outcome scan = await Outcome.Of(
            ["scan", "--source", $"sim:{scene}", "--channels", "27", "--format", "wwb", .. flag.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
        Dictionary<double, double> levels = scan.Out.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(row => Array.ConvertAll(row.Split(','), cell => double.Parse(cell, provider: null)))
            .ToDictionary(row => row[0], row => row[1]);
        Assert.InRange(levels[549.5] - levels[550], leastDb, mostDb);
    }

    private static SweptNode Listing(Scene scene, string channels, params SceneSignal[] listed) =>
        new(scene, channels) { Known = new KnownList(listed.Select((signal, i) => new Listed(signal.FrequencyHz, $"IEM {i + 1}", false))) };
}
