using System.Text.Json.Nodes;
using SdrSensor.Settings;
using SdrSensor.Tests.Sites;

namespace SdrSensor.Tests.App;

/// <summary>What the node learns of its radio, through the real pipeline on simulated time.</summary>
[Trait("Lane", "Computing")]
public class ReceiverTests
{
    private static readonly SceneReceiver Real = Air.RealStick;

    [Theory]
    [InlineData(1, 1)]
    [InlineData(0.5, -1)]
    [InlineData(0.25, 1)]
    public async Task A_real_passband_occupies_nothing_in_a_sweep_or_in_a_lone_dwell(double depth, int side)
    {
        SceneReceiver receiver = Real with { Passband = RandomReceivers.RtlSdrPassband(depth, side) };
        Assert.DoesNotContain(Scenes.Analyzer().Analyze(Scenes.Render(receiver, 515e6)).Emitters, emitter => emitter.Occupies);

        SweptNode node = await new SweptNode(Air.Of(Air.Station(22, 75), Air.Microphone(525.1e6, 50)) with { Receiver = receiver }, "21-23").RunAsync(1);
        Assert.Equal("21:free 22:tv 23:microphone", SweptNode.States(node.Sweeps[0]));
        Assert.Equal(2, node.Sweeps[0].Emitters.Count(emitter => emitter.Occupies));
    }

    [Fact]
    public async Task A_step_down_to_the_converters_last_bit_invents_no_station_and_bends_no_level()
    {
        SceneReceiver receiver = Real with
        {
            NoiseDbfs = -38,
            ConverterNoiseDbfs = -50,
            Response = [new() { FrequencyHz = 542e6, GainDb = -9 }, new() { FrequencyHz = 542e6 + 1 }],
        };
        SweptNode node = await new SweptNode(Air.Of(Air.Microphone(503.1e6, 75), Air.Microphone(545.1e6, 75)) with { Receiver = receiver }, "17-28").RunAsync(1);
        Assert.DoesNotContain(node.Reports.SelectMany(report => report.Emitters), emitter => emitter.IsWide && emitter.Occupies);
        Assert.Equal(10, node.Sweeps[0].Channels.Count(status => status.State == ChannelState.Free));
        Emitter[] microphones = [.. node.Sweeps[0].Emitters.Where(emitter => emitter.Occupies)];
        Assert.InRange(microphones[1].PowerDbfs - microphones[0].PowerDbfs, -1, 1);
    }

    [Theory]
    [InlineData(96.5, 0, ChannelState.Occupied)]
    [InlineData(76, 0, ChannelState.Occupied)]
    [InlineData(0, 0, ChannelState.Free)]
    [InlineData(0, -8, ChannelState.Free)]
    public async Task A_range_inside_a_flat_carrier_is_occupied_and_one_beside_a_step_in_the_gain_is_not(double cn0DbHz, double stepDb, ChannelState expected)
    {
        SceneSignal carrier = new() { Kind = SignalKind.Noise, FrequencyHz = 864e6, BandwidthHz = 4.5e6, Cn0DbHz = cn0DbHz };
        SceneReceiver receiver = Real with { Response = [new() { FrequencyHz = 868e6 }, new() { FrequencyHz = 868e6 + 1, GainDb = stepDb }] };
        SweptNode node = await new SweptNode(Air.Of(carrier) with { Receiver = receiver }, "863M-865M").RunAsync(1);
        Assert.Equal(expected, Assert.Single(node.Sweeps[0].Channels).State);
    }

    [Theory]
    [InlineData(-6)]
    [InlineData(9)]
    [InlineData(16)]
    public async Task Levels_hold_at_another_gain_than_the_calibrations_and_a_microphone_at_the_FCCs_level_is_never_freed(double lessDb)
    {
        Scene scene = Air.Of(Air.Station(21, 85), Air.Microphone(520e6, 80), Air.Microphone(527e6, 59)) with { Receiver = Real with { GainErrorDb = 4 } };
        SweptNode node = Calibrated(scene, lessDb, SceneRadio.GainOfScenes);
        Report report = (await node.RunAsync(1)).Sweeps[0];
        Emitter strong = report.Emitters.Where(emitter => emitter.Class == EmitterClass.Microphone).MaxBy(emitter => emitter.PowerDbfs)!;
        Assert.Equal(80 + RandomReceivers.NoiseDbmPerHz, strong.PowerDbfs + report.DbmOffset!.Value, 1.0);
        Assert.NotEqual(ChannelState.Free, report.Channels[2].State);
        Assert.True(report.Channels[2].SensitivityDbfs + report.DbmOffset > 47 + RandomReceivers.NoiseDbmPerHz);
        Assert.Single(node.Notes, note => note.Contains("which is corrected for", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_calibration_that_does_not_say_its_gain_is_warned_of_when_one_is_set()
    {
        SweptNode node = Calibrated(Air.Of() with { Receiver = Real }, 9, calibratedAtDb: null);
        node.Settings.Radio.GainDb = node.Radio.Info.GainDb;
        await node.RunAsync(2);
        Assert.Contains("Calibration:GainDb is not set", Assert.Single(node.Warnings));
    }

    [Fact]
    public async Task The_crystals_error_is_taken_out_once_a_station_has_given_it_away()
    {
        Scene scene = Air.Of(Air.Microphone(474.65e6, 70), Air.Station(15, 80)) with { Receiver = Real with { Ppm = 25 } };
        Report report = (await new SweptNode(scene, "14-15").RunAsync(1)).Sweeps[0];
        Assert.Equal(474.65e6, report.Emitters.Single(emitter => emitter.Class == EmitterClass.Microphone).FrequencyHz, 300.0);
    }

    [Theory]
    [InlineData(-44, 0, "is too low for this site", "Radio:GainDb 3")]
    [InlineData(-34, 0, "suits this site", "no channel needs less")]
    [InlineData(-20, 95, "is too high for this site", "Radio:GainDb 1")]
    public async Task Doctor_describes_the_radio_and_says_which_gain_would_suit_the_site(double noiseDbfs, double microphoneDbHz, string verdict, string advice)
    {
        using var scratch = new Scratch();
        string scene = scratch.Write(
            "scene.json",
            $$"""
            { "receiver": { "sampleRateHz": "2.4M", "gainDb": 30, "noiseDbfs": {{noiseDbfs}}, "converterNoiseDbfs": -46, "ppm": -20 }, "signals": [
              { "kind": "atsc", "frequencyHz": "515M", "cn0DbHz": 72 }, { "kind": "soft", "frequencyHz": "521M", "cn0DbHz": {{microphoneDbHz}} } ] }
            """
        );
        string settings = scratch.Write("s.json", """{ "Radio": { "SimulateRealTime": false } }""");
        string[] lines = (await Outcome.Of("doctor", "--source", $"sim:{scene}", "--channels", "21-22", "--config", settings)).Out.Split('\n');
        Assert.Contains(advice, Assert.Single(lines, line => line.Contains(verdict, StringComparison.Ordinal)));
        Assert.Single(lines, line => line.Contains("crystal is -20.0 ppm off", StringComparison.Ordinal));
        Assert.Single(lines, line => line.Contains("Its passband is at -", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Calibrate_records_its_gain_and_frequency_and_scan_gives_the_same_level_with_less_gain()
    {
        using var scratch = new Scratch();
        string source = "sim:" + scratch.Write(
            "scene.json",
            """{ "receiver": { "sampleRateHz": "2.4M", "gainDb": 30, "gainErrorDb": 4 }, "signals": [ { "frequencyHz": "530.5M", "cn0DbHz": 72 } ] }"""
        );
        string printed = (await Outcome.Of("calibrate", "--source", source, "--gain", "32", "--carrier", "530.5M", "--level", "-90")).Out;
        JsonNode calibration = JsonNode.Parse(printed)!["Calibration"]!;
        Assert.Equal((32, 530.5e6), ((double)calibration["GainDb"]!, (double)calibration["FrequencyHz"]!));

        Outcome scan =
            await Outcome.Of("scan", "--source", source, "--gain", "22", "--channels", "24", "--format", "json", "--config", scratch.Write("s.json", printed));
        Assert.Equal(-90, scan.Reports[0]["emitters"]!.AsArray().Max(emitter => (double)emitter!["powerDbm"]!), 1.0);
    }

    [Fact]
    public async Task Settling_that_was_lengthened_is_shortened_again_when_it_proves_needless()
    {
        SweptNode node = NarrowNode.Over(new StormAir(new Random(1), isHall: false).Now(hasAntenna: true), 4, 0.035, 1.5);
        node.Radio.BeforeLook = _ => node.Radio.LateSeconds = node.Clock.Seconds < 40 ? 0.015 : 0;
        await node.RunForAsync(420);
        Assert.Contains("it now gets 50 ms to settle", Assert.Single(node.Warnings));
        Assert.Equal(0, node.Radio.Info.SettleSeconds);
    }

    private static SweptNode Calibrated(Scene scene, double lessDb, double? calibratedAtDb)
    {
        var node = new SweptNode(scene, "21-23");
        node.Radio.Info = node.Radio.Info with { GainDb = SceneRadio.GainOfScenes - lessDb, MaxAttenuationDb = 30 - lessDb };
        double offsetDb = RandomReceivers.NoiseDbmPerHz - Real.NoiseDbfs + Statistics.ToDb(Real.SampleRateHz);
        node.Settings.Calibration = new CalibrationSettings { DbmOffset = offsetDb, GainDb = calibratedAtDb };
        return node;
    }
}
