using SdrSensor.Settings;

namespace SdrSensor.Tests.App;

/// <summary>The antenna, the gain, the tuner's products and the clocks, through the real pipeline on simulated time.</summary>
[Trait("Lane", "Computing")]
public class HearingTests
{
    private const string Hearing = "21:tv 22:free 23:tv";
    private static readonly Scene Town = Air.Of(Air.Station(21, 80), Air.Station(23, 72));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task With_the_antenna_out_nothing_is_free_and_the_log_says_so_once(bool isPlain)
    {
        SweptNode node = Slow(Town, isPlain);
        node.Settings.Occupancy.HoldSeconds = 0;
        node.ChangeAfter(2, Air.Of());
        node.ChangeAfter(4, Town);
        await node.RunAsync(6);

        Assert.Equal(Hearing, SweptNode.States(node.Sweeps[1]));
        Assert.All(node.Sweeps[2..4], report => Assert.Equal("21:deaf 22:deaf 23:deaf", SweptNode.States(report)));
        Assert.NotNull(node.Sweeps[3].Tally.Deafness);
        Assert.DoesNotContain(node.Reports.SelectMany(report => report.Channels), status => status is { Channel.Name: "21" or "23", State: ChannelState.Free });
        Assert.Equal(Hearing, SweptNode.States(node.Sweeps[^1]));
        Assert.Single(node.Warnings, warning => warning.Contains("check the antenna", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Stations_are_remembered_across_a_restart_until_the_node_is_said_to_have_moved()
    {
        using var scratch = new Scratch();
        var settings = new AppSettings { Site = new SiteSettings { Path = scratch["site.json"] } };
        SiteFile.Of(settings)!.Save((await Slow(Town).RunAsync(1)).Sweeps[^1].Site!);
        async Task<string> StartWithNoAntenna()
        {
            SweptNode node = Slow(Air.Of());
            node.Site = SiteFile.Of(settings)!.Load(Assert.Fail);
            return SweptNode.States((await node.RunAsync(1)).Reports.Single());
        }

        Assert.Equal("21:deaf 22:deaf 23:deaf", await StartWithNoAntenna());
        settings.Site.Name = "the new hall";
        Assert.Equal("21:free 22:free 23:free", await StartWithNoAntenna());
    }

    [Theory]
    [InlineData("{ \"version\": 3, \"learnedWith\": \"\", \"stationsDbfs\": {}, \"floorsDbfsPerHz\": {} }", "its version is 3")]
    [InlineData("{ \"version\": 1", "cannot be read")]
    public void A_site_file_that_cannot_be_read_is_named_and_kept(string text, string expected)
    {
        using var scratch = new Scratch();
        SiteFile file = SiteFile.Of(new AppSettings { Site = new SiteSettings { Path = scratch.Write("site.json", text) } })!;
        List<string> warnings = [];
        Assert.Null(file.Load(warnings.Add));
        Assert.Contains(expected, Assert.Single(warnings));
        file.Save(new SiteMemory(new Dictionary<string, double> { ["21"] = -20 }, new Dictionary<string, double>()));
        Assert.Equal(text, File.ReadAllText(scratch["site.json.unread"]));
        Assert.Equal(-20, file.Load(Assert.Fail)!.StationsDbfs["21"]);
    }

    [Fact]
    public async Task One_station_going_off_the_air_is_not_deafness()
    {
        SweptNode node = Slow(Town);
        node.Settings.Occupancy.HoldSeconds = 0;
        node.ChangeAfter(1, Air.Of(Town.Signals[1]));
        await node.RunAsync(3);
        Assert.Equal("21:free 22:free 23:tv", SweptNode.States(node.Sweeps[^1]));
        Assert.Empty(node.Warnings);
    }

    [Fact]
    public async Task A_floor_that_drops_everywhere_is_deafness_where_there_is_no_television()
    {
        var node = new SweptNode(Air.Of(), "21-22");
        node.ChangeAfter(1, Air.Of() with { Receiver = Air.Stick with { NoiseDbfs = -41 } });
        await node.RunAsync(3);
        Assert.Equal(["21:free 22:free", "21:deaf 22:deaf"], new[] { node.Sweeps[0], node.Sweeps[2] }.Select(SweptNode.States));
    }

    [Fact]
    public async Task A_channel_heard_with_too_little_gain_is_deaf_and_says_how_deaf()
    {
        // The carrier clips every hop that holds it, until the gain is 30 dB down.
        Scene scene = Air.Of(Air.Spur(Air.LowHzOf(22) + 3e6, 122));
        var node = new SweptNode(scene, "21-23");
        (GaussianNoise noise, IqBuffer buffer) = (new(1), new());
        node.Radio.Add = (samples, _) =>
        {
            // The converter's own noise does not fall with the gain.
            noise.Fill(buffer.Take(samples.Length), Statistics.FromDb(-46));
            IqMath.AddScaled(buffer.Take(samples.Length), 1, samples);
        };
        Report report = (await node.RunAsync(1)).Sweeps[0];
        Assert.Equal("21:free 22:deaf 23:free", SweptNode.States(report));
        double floorDbfsPerHz = Air.Stick.NoiseDbfs - Statistics.ToDb(Air.Stick.SampleRateHz);
        Assert.InRange(report.Channels[0].SensitivityDbfs!.Value - floorDbfsPerHz, 47, 51);
        Assert.True(report.Channels[1].SensitivityDbfs - floorDbfsPerHz > 59);
    }

    [Theory]
    [InlineData(-70, "21:free")]
    [InlineData(-50, "21:deaf")]
    public async Task A_calibrated_node_is_deaf_where_it_would_miss_minus_107_dbm(double dbmOffset, string expected)
    {
        var node = new SweptNode(Air.Of(), "21");
        node.Settings.Calibration.DbmOffset = dbmOffset;
        Assert.Equal(expected, SweptNode.States((await node.RunAsync(1)).Sweeps[0]));
    }

    [Theory]
    [InlineData(false, "21:free 22:microphone 23:free")]
    [InlineData(true, "21:microphone 22:microphone 23:free")]
    public async Task A_product_of_two_strong_microphones_is_a_spur_and_a_real_one_at_its_frequency_stays(bool isReal, string expected)
    {
        const double ProductHz = 515.5e6;
        Scene scene = Air.Of(
            [Air.Microphone(519e6, 88), Air.Microphone(522.5e6, 88, SignalKind.Silent), .. isReal ? [Air.Microphone(ProductHz, 66)] : (SceneSignal[])[]]);
        SweptNode node = await new SweptNode(scene with { Receiver = Air.Stick with { InterceptDbHz = 103 } }, "21-23").RunAsync(2);
        Assert.All(node.Sweeps, report => Assert.Equal(expected, SweptNode.States(report)));
        Assert.Contains(node.Sweeps[0].Emitters, emitter =>
            Math.Abs(emitter.FrequencyHz - 526e6) < 60e3 && emitter is { Class: EmitterClass.Spur, DecidedBy: ["intermodulation"] });
    }

    [Theory]
    [InlineData(45)]
    [InlineData(-45)]
    public async Task Steps_of_the_wall_clock_shorten_no_hold_and_make_nothing_available(double stepSeconds)
    {
        var node = new SweptNode(Air.Of(Air.Microphone(515e6)), "21-22");
        node.AfterSweep = _ =>
        {
            node.Change(Air.Of());
            node.Clock.WallClockError += TimeSpan.FromSeconds(stepSeconds);
        };
        await node.RunAsync(5);
        Assert.All(node.Sweeps, report => Assert.Equal("21:microphone 22:free", SweptNode.States(report)));
        Assert.All(node.Sweeps, report => Assert.False(report.Channels[1].Available));
        Assert.InRange(node.Sweeps[^1].Channels[1].ClearFor.TotalSeconds, 2, 10);
    }

    [Fact]
    public async Task Time_spent_suspended_counts_as_not_looking()
    {
        var node = new SweptNode(Air.Of(), "21");
        node.Settings.Occupancy.AvailableAfterSeconds = 1;
        node.AfterSweep = sweep => node.Clock.Suspended += TimeSpan.FromHours(sweep == 4 ? 8 : 0);
        await node.RunAsync(7);
        int woken = node.Reports.FindIndex(report => report.Cause == ReportCause.Stopped);
        Assert.True(node.Reports[woken - 1].Channels[0].Available);
        Assert.Equal(ChannelState.Unknown, node.Reports[woken].Channels[0].State);
        Assert.False(node.Reports[woken + 1].Channels[0].Available);
        Assert.Equal("21:free", SweptNode.States(node.Sweeps[^1]));
    }

    /// <summary>Retunes so slow that a sweep takes half a minute.</summary>
    private static SweptNode Slow(Scene scene, bool isPlain = true)
    {
        var node = new SweptNode(scene, "21-23");
        (node.Radio.RetuneSeconds, node.Settings.Sweep.Plain, node.Settings.Occupancy.StaleSeconds) = (2.2, isPlain, 200);
        return node;
    }
}
