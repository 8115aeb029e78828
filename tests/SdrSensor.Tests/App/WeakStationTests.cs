namespace SdrSensor.Tests.App;

/// <summary>Stations that only the joined spectrum shows, and what looks like one.</summary>
[Trait("Lane", "Computing")]
public class WeakStationTests
{
    private static readonly TvChannel Channel = ChannelPlan.BuiltIn[0].Channels.Single(channel => channel.Name == "21");

    [Fact]
    public void A_channel_whose_edges_no_hop_held_whole_is_not_free_until_they_have_been_looked_at()
    {
        // The lower edge is on one hop's DC line, and the upper one between two hops.
        var tracker = new OccupancyTracker([Channel], new OccupancySettings(), isRecording: false) { IsSwept = true };
        SceneSignal flat = new() { Kind = SignalKind.Noise, FrequencyHz = Channel.CentreHz, BandwidthHz = 5.5e6, Cn0DbHz = 58 };
        DwellAnalyzer analyzer = Scenes.Analyzer();
        void Look(double centreHz) =>
            tracker.Observe(analyzer.Analyze(Scenes.Render(Air.Stick, centreHz, flat) with { UsableHz = 1.92e6 }), DateTimeOffset.UnixEpoch);
        Array.ForEach([512.05e6, 513.7e6, 515.3e6, 516.93e6, 518.6e6], Look);
        tracker.Review(DateTimeOffset.UnixEpoch, isWhole: true);
        Assert.Equal("unconfirmed", tracker.Decide(DateTimeOffset.UnixEpoch)[0].Reason);

        tracker.TakeRequests().ToList().ForEach(request => Look(request.CentreHz));
        tracker.Review(DateTimeOffset.UnixEpoch, isWhole: true);
        Assert.Equal(ChannelState.Occupied, tracker.Decide(DateTimeOffset.UnixEpoch)[0].State);
    }

    [Fact]
    public async Task Weak_flat_stations_in_every_other_channel_are_not_learned_as_a_wide_radios_shape()
    {
        var receiver = new SceneReceiver { SampleRateHz = 20e6, RippleDb = 0.1 };
        SceneSignal[] stations =
        [
            .. Enumerable.Range(0, 3)
                .Select(i => new SceneSignal { Kind = SignalKind.Noise, FrequencyHz = 482e6 + (i * 16e6), BandwidthHz = 7.56e6, SnrDb = -10 }),
        ];
        SweptNode node = await new SweptNode(Air.Of(stations) with { Receiver = receiver }, "13-18", "cn").RunAsync(1);
        Assert.Equal("13:free 14:tv 15:free 16:tv 17:free 18:tv", SweptNode.States(node.Sweeps[0]));
    }

    [Fact]
    public async Task A_bump_in_the_floor_inside_one_edge_is_no_station()
    {
        SceneSignal[] bumps =
        [
            .. Enumerable.Range(20, 4)
                .Select(channel => new SceneSignal { Kind = SignalKind.Usb, FrequencyHz = Air.LowHzOf(channel) + 900e3, BandwidthHz = 1e6, Cn0DbHz = 48 }),
        ];
        SweptNode node = await new SweptNode(Air.Of(bumps), "19-24").RunAsync(1);
        Assert.All(node.Sweeps[0].Channels, status => Assert.Equal(ChannelState.Free, status.State));
    }

    [Fact]
    public async Task A_display_that_starts_at_a_pilots_frequency_is_no_station()
    {
        double pilotHz = Channel.LowHz + TvChannel.AtscPilotOffsetHz;
        SceneSignal display = new() { Kind = SignalKind.Display, FrequencyHz = pilotHz + 760e3, BandwidthHz = 1.4e6, SpacingHz = 31_469, Cn0DbHz = 70 };
        SweptNode node = await new SweptNode(Air.Of(display, Air.Spur(pilotHz, 39)), "20-22").RunAsync(1);
        Assert.Equal("20:free 21:free 22:free", SweptNode.States(node.Sweeps[0]));
    }
}
