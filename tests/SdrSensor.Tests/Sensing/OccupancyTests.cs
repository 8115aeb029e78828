namespace SdrSensor.Tests.Sensing;

[Trait("Lane", "Computing")]
public class OccupancyTests
{
    private static readonly Emitter Microphone = new(515e6, EmitterClass.Microphone, 50e3, 60, -30);
    private static readonly Emitter Carrier = Microphone with { Class = EmitterClass.Spur, BandwidthHz = 7 };
    private readonly OccupancyTracker _tracker = new(
        [new TvChannel("21", 512e6, 518e6), new TvChannel("22", 518e6, 524e6, Reserved: true)],
        new OccupancySettings(),
        isRecording: false
    );

    [Fact]
    public void A_channel_is_free_only_once_all_of_it_is_seen_and_only_while_that_is_recent()
    {
        Assert.Equal(("partial", 0.5), (Look(0, highHz: 515e6).Reason, At(0).Coverage));
        Assert.Equal(ChannelState.Free, Look(1, lowHz: 515e6).State);
        Assert.Equal("stale", At(60.5).Reason);
    }

    [Fact]
    public void Availability_takes_30_unbroken_seconds_and_never_comes_to_a_reserved_channel()
    {
        Look(0);
        Assert.False(Look(29).Available);
        Assert.True(Look(30).Available);
        Assert.Equal((ChannelState.Free, false), (At(30, 1).State, At(30, 1).Available));
        Assert.Equal("clipped", Look(31, quality: DwellQuality.Clipped).Reason);
        Assert.Equal(TimeSpan.Zero, Look(32).ClearFor);
        Assert.Equal(TimeSpan.Zero, Look(200).ClearFor);
    }

    [Fact]
    public void An_emitter_holds_its_channel_for_the_hold_time()
    {
        Look(0, Microphone);
        Assert.Equal("microphone", Look(29).Reason);
        Assert.Equal(ChannelState.Free, Look(31).State);
    }

    [Fact]
    public void A_sweep_slower_than_the_hold_time_does_not_free_a_microphones_channel()
    {
        Look(0, Microphone);
        Assert.Equal(ChannelState.Occupied, At(45).State);
        Assert.Equal("stale", At(61).Reason);
    }

    [Fact]
    public void A_microphone_on_the_edge_occupies_both_channels()
    {
        Look(0, Microphone with { FrequencyHz = 517.99e6 });
        Assert.Equal(ChannelState.Occupied, At(0, 1).State);
    }

    [Theory]
    [InlineData(true, ChannelState.Occupied)]
    [InlineData(false, ChannelState.Free)]
    public void A_borderline_verdict_waits_for_another_look(bool seenAgain, ChannelState expected)
    {
        Assert.Equal("unconfirmed", Look(0, Microphone with { Borderline = true }).Reason);
        Assert.Equal(expected, Look(1, seenAgain ? Microphone with { Borderline = true } : Carrier).State);
    }

    [Fact]
    public void A_muted_microphone_stays_one_until_it_goes_off()
    {
        Look(0, Microphone);
        Assert.All(Enumerable.Range(1, 10), i => Assert.Equal("microphone", Look(20 * i, Carrier).Reason));
        Look(210);
        Assert.Equal(ChannelState.Free, Look(240, Carrier).State);
    }

    [Fact]
    public void A_spur_that_clipping_has_garbled_is_not_remembered_as_the_microphone_beside_it()
    {
        Look(0, Microphone with { FrequencyHz = 515.06e6 });
        Look(1, Microphone, quality: DwellQuality.Clipped);
        Look(2, Carrier);
        Assert.Equal(ChannelState.Free, Look(40, Carrier).State);
    }

    [Fact]
    public void Nothing_seen_before_a_lost_radio_frees_a_channel_after_it()
    {
        Look(0);
        _tracker.LoseRadio();
        Assert.Equal("radio-lost", At(0).Reason);
        Assert.Equal("partial", Look(1, highHz: 515e6).Reason);
    }

    [Theory]
    [InlineData("us", "14", 470, 476)]
    [InlineData("us", "5", 76, 82)]
    [InlineData("eu", "48", 686, 694)]
    [InlineData("uk", "38", 606, 614)]
    [InlineData("cn", "25", 606, 614)]
    [InlineData("jp", "52", 704, 710)]
    [InlineData("au", "9a", 202, 209)]
    [InlineData("au", "12", 223, 230)]
    public void Plans_put_channels_where_the_regulators_do(string plan, string name, double lowMhz, double highMhz)
    {
        TvChannel channel = Assert.Single(ChannelPlan.BuiltIn.Single(known => known.Name == plan).Select(name));
        Assert.Equal((lowMhz * 1e6, highMhz * 1e6), (channel.LowHz, channel.HighHz));
    }

    private ChannelStatus At(double seconds, int channel = 0) => _tracker.Decide(DateTimeOffset.UnixEpoch.AddSeconds(seconds))[channel];

    private ChannelStatus Look(
        double seconds,
        Emitter? emitter = null,
        double lowHz = 511e6,
        double highHz = 525e6,
        DwellQuality quality = DwellQuality.Good
    )
    {
        _tracker.Observe(
            new DwellResult(lowHz, highHz, quality, emitter is null ? [] : [emitter]),
            DateTimeOffset.UnixEpoch.AddSeconds(seconds)
        );
        return At(seconds);
    }
}
