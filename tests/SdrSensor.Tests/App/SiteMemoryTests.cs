using SdrSensor.Known;
using SdrSensor.Settings;

namespace SdrSensor.Tests.App;

/// <summary>What the node knows of its site outlives its settings, and not its radio.</summary>
[Trait("Lane", "Computing")]
public sealed class SiteMemoryTests : IDisposable
{
    // As version 0.2.0 writes it, for two stations of 80 dB-Hz.
    private const string FirstVersion = """
        { "version": 1, "learnedWith": "site= driver=sim gain= gains= rate= plan=us", "stationsDbfs": { "21": -11.8, "23": -11.8 }, "floorsDbfsPerHz": { "22": -91.8 } }
        """;

    private static readonly Scene Town = Air.Of(Air.Station(21, 80), Air.Station(23, 72));

    private static readonly SiteMemory Learned =
        new(new Dictionary<string, double> { ["21"] = -17.8, ["23"] = -25.8 }, new Dictionary<string, double> { ["22"] = -97.8 })
        {
            Radio = new SiteRadio("scene", SceneRadio.GainOfScenes, 2.4e6, false),
        };

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("21-23", 40, 2.4e6)]
    [InlineData("21-23", 30, 2e6)]
    [InlineData("22", 30, 2.4e6)]
    [InlineData("22", 22, 2.4e6)]
    public async Task At_another_gain_rate_or_range_it_is_deaf_with_no_antenna_and_hears_with_one(string channels, double gainDb, double rateHz)
    {
        async Task<string?> ReasonIn(Scene scene)
        {
            var node = new SweptNode(scene with { Receiver = Air.Stick with { SampleRateHz = rateHz } }, channels) { Site = Learned };
            node.Radio.Info = node.Radio.Info with { GainDb = gainDb };
            Report report = (await node.RunAsync(1)).Sweeps[0];
            Assert.Equal(["21", "23"], report.Site!.StationsDbfs.Keys.Order());
            return report.Channels.Single(status => status.Channel.Name == "22").Reason;
        }

        Assert.Equal(("deaf", null), (await ReasonIn(Air.Of()), await ReasonIn(Town)));
    }

    [Theory]
    [InlineData("rtlsdr:2", false, "the radio was scene and is now rtlsdr:2")]
    [InlineData("scene", true, "the bias tee is now on")]
    public async Task Another_radio_or_a_powered_amplifier_is_learned_afresh_and_the_log_says_so(string name, bool biasTee, string expected)
    {
        var node = new SweptNode(Air.Of(), "22") { Site = Learned };
        (node.Radio.Info, node.Settings.Radio.BiasTee) = (node.Radio.Info with { Name = name }, biasTee);
        Assert.Equal("22:free", SweptNode.States((await node.RunAsync(1)).Sweeps[0]));
        Assert.Single(node.Notes, note => note.Contains(expected, StringComparison.Ordinal));
    }

    [Fact]
    public async Task So_is_an_amplifier_with_its_own_supply()
    {
        var node = new SweptNode(Town with { Receiver = Air.Stick with { NoiseDbfs = Air.Stick.NoiseDbfs + 12 } }, "21-23") { Site = Learned };
        Assert.Equal("21:tv 22:free 23:tv", SweptNode.States((await node.RunAsync(1)).Sweeps[0]));
        Assert.Single(node.Notes, note => note.Contains("as with an amplifier", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(80, "21:free 22:microphone 23:free")]
    [InlineData(58, "21:deaf 22:microphone 23:deaf")]
    public async Task A_listed_microphone_shows_that_the_antenna_works_if_it_is_at_its_usual_level(double cn0DbHz, string expected)
    {
        var node = new SweptNode(Air.Of(Air.Microphone(521e6, cn0DbHz)), "21-23")
        {
            Site = Learned with { MicrophonesDbfs = new Dictionary<double, double> { [521e6] = -17.8 } },
            Known = new KnownList([new Listed(521e6, "Pulpit", false)]),
        };
        Assert.Equal(expected, SweptNode.States((await node.RunAsync(2)).Sweeps[^1]));
    }

    [Theory]
    [InlineData("scan --channels 21-23 --format json", "\"deaf\"")]
    [InlineData("scan --channels 22 --gain 40 --format json", "\"deaf\"")]
    [InlineData("doctor --channels 22", "FAULT It is deaf")]
    public async Task Scan_and_doctor_read_a_site_file_of_the_first_version_and_leave_it_as_it_is(string command, string expected)
    {
        string site = _scratch.Write("site.json", FirstVersion);
        string scene = _scratch.Write("scene.json", """{ "receiver": { "sampleRateHz": "2.4M" }, "signals": [] }""");
        string settings = _scratch.Write("s.json", $$"""{ "Radio": { "SimulateRealTime": false }, "Site": { "Path": "{{site}}" } }""");
        Outcome outcome = await Outcome.Of([.. command.Split(' '), "--source", $"sim:{scene}", "--config", settings]);
        Assert.Contains(expected, outcome.Out);
        Assert.DoesNotContain("\"free\"", outcome.Out);
        Assert.Equal(FirstVersion, File.ReadAllText(site));
    }

    [Fact]
    public void A_site_file_of_the_first_version_opens_whole()
    {
        SiteMemory site = SiteFile.Of(new AppSettings { Site = new SiteSettings { Path = _scratch.Write("site.json", FirstVersion) } })!.Load(Assert.Fail)!;
        Assert.Equal([new("21", -11.8), new("23", -11.8), new("22", -91.8)], site.StationsDbfs.Concat(site.FloorsDbfsPerHz));
    }
}
