namespace SdrSensor.Tests.App;

/// <summary>Lines that are too close together for one dwell to part.</summary>
[Trait("Lane", "Computing")]
public class LongLookTests
{
    private const double CarrierHz = 515.3e6;
    private const double KeyHz = 32_000;

    private static readonly SceneSignal Silent = Air.Microphone(CarrierHz, 62, SignalKind.Silent) with { ToneKeyHz = KeyHz, ToneKeyDeviationHz = 5000 };

    [Theory]
    [InlineData(7)]
    [InlineData(-14)]
    [InlineData(KeyHz + 4)]
    public async Task A_silent_microphone_with_a_spur_on_its_carrier_or_its_key_occupies_within_three_sweeps(double spurHz)
    {
        SweptNode[] nodes = await Sweep(Silent, Air.Spur(CarrierHz + spurHz, 64));
        Assert.All(nodes, node => Assert.Equal(ChannelState.Occupied, node.Sweeps[^1].Channels[0].State));
        Assert.Contains(nodes, node => node.Radio.Looks.Exists(look => look.Seconds > 0.4));
    }

    [Fact]
    public async Task A_long_look_clears_a_spur_whose_AM_another_spur_has_turned()
    {
        SweptNode[] nodes = await Sweep(Air.Spur(CarrierHz, 62) with { AmDepth = 0.16, AmHz = KeyHz }, Air.Spur(CarrierHz + 14, 64));
        SweptNode[] doubting = Array.FindAll(nodes, node => node.Radio.Looks.Exists(look => look.Seconds > 0.4));
        Assert.NotEmpty(doubting);
        Assert.All(doubting, node => Assert.Equal(ChannelState.Free, node.Sweeps[0].Channels[0].State));
    }

    [Fact]
    public async Task Nor_does_a_doubt_occupy_for_coming_back_in_every_sweep()
    {
        SweptNode[] nodes = await Sweep(Air.Spur(CarrierHz, 60) with { AmDepth = 0.16, AmHz = KeyHz }, Air.Spur(CarrierHz + KeyHz + 30, 58));
        Assert.DoesNotContain(nodes.SelectMany(node => node.Sweeps), report => report.Channels[0].State == ChannelState.Occupied);
    }

    /// <summary>Each seed gives the lines other phases.</summary>
    private static Task<SweptNode[]> Sweep(params SceneSignal[] signals) =>
        Task.WhenAll(Enumerable.Range(1, 8).Select(seed =>
            NarrowNode.Over(new Scene { Seed = seed, Receiver = new SceneReceiver { SampleRateHz = 1e6 }, Signals = [.. signals] }, 1, 0.15, 0.064)
                .RunAsync(3)));
}
