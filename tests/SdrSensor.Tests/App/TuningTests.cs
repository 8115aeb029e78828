namespace SdrSensor.Tests.App;

/// <summary>Radios that do not go where they are told, or not in time.</summary>
[Trait("Lane", "Computing")]
public class TuningTests
{
    private const string Healthy = "21:microphone 22:free";
    private const string Lost = "21:radio-lost 22:radio-lost";
    private static readonly Scene Band =
        Air.Of(Air.Microphone(515e6, 65), Air.Spur(513.1e6), Air.Spur(520.3e6), Air.Spur(520.9e6, 62), Air.Spur(522.6e6), Air.Station(30, 80));

    private static readonly Scene NarrowBand = new()
    {
        Receiver = new SceneReceiver { SampleRateHz = 750e3 },
        Signals = [Air.Spur(515.117e6, 67), Air.Spur(516.233e6, 69), Air.Spur(516.761e6, 67), Air.Microphone(515.8e6, 59)],
    };

    [Theory]
    [InlineData(520.5e6)]
    [InlineData(515.4e6)]
    [InlineData(571.8e6)]
    public async Task A_radio_that_ignores_its_tuning_frees_nothing_and_invents_nothing_until_it_obeys(double stuckAtHz)
    {
        var node = new SweptNode(Band, "21-22");
        node.Radio.StuckAtHz = stuckAtHz;
        node.AfterSweep = sweep => node.Radio.StuckAtHz = sweep < 3 ? stuckAtHz : null;
        await node.RunAsync(6);
        Assert.All(node.Sweeps[..3], report => Assert.Equal(Lost, SweptNode.States(report)));
        Assert.Contains("same offsets whatever the tuning", Assert.Single(node.Warnings));
        Assert.Equal(Healthy, SweptNode.States(node.Sweeps[^1]));
    }

    [Fact]
    public async Task One_that_sticks_while_the_sweep_is_glancing_is_caught_in_that_sweep_or_the_next()
    {
        var node = new SweptNode(Band, "21-22");
        node.AfterSweep = sweep => node.Radio.StuckAtHz = sweep >= 2 ? 520.5e6 : null;
        await node.RunAsync(5);
        Assert.All(node.Sweeps[3..], report => Assert.Equal("21:microphone 22:radio-lost", SweptNode.States(report)));
    }

    [Fact]
    public async Task A_spur_of_the_receivers_own_that_follows_the_tuning_is_no_fault()
    {
        var node = new SweptNode(Band, "21-22");
        var tone = new IqBuffer();
        node.Radio.Add = (samples, _) =>
        {
            IqSpan line = tone.Take(samples.Length);
            line.Re.Fill(0.01f);
            line.Im.Clear();
            IqMath.Mix(line, 0.21);
            IqMath.AddScaled(line, 1, samples);
        };
        await node.RunAsync(4);
        Assert.All(node.Sweeps, report => Assert.Equal(Healthy, SweptNode.States(report)));
        Assert.Empty(node.Warnings);
    }

    [Theory]
    [InlineData(0.02, 0.05)]
    [InlineData(0.19, 0.2)]
    public async Task A_retune_that_takes_effect_late_lengthens_the_settling_and_leaves_no_ghost(double lateSeconds, double settleSeconds)
    {
        var node = new SweptNode(Band, "21-22");
        node.Radio.LateSeconds = lateSeconds;
        await node.RunAsync(2);
        Assert.Equal(settleSeconds, node.Radio.Info.SettleSeconds);
        Assert.All(node.Sweeps, report => Assert.Equal(Healthy, SweptNode.States(report)));
        Assert.Equal(515, Assert.Single(node.Sweeps[0].Emitters, emitter => emitter.Occupies).FrequencyHz / 1e6, 1);
        Assert.Contains("Set Radio:SettleMs", node.Warnings[^1]);
    }

    /// <summary>A late radio puts a microphone in the next hop, and one that is stuck for a moment passes the trial for lateness.</summary>
    [Theory]
    [InlineData(0, 2.08, 4.02, 515.203e6)]
    [InlineData(0, 0.78, 2.07, 516.939e6)]
    [InlineData(0, 1.72, 3.07, 516.406e6)]
    [InlineData(0, 0.35, 1.97, 515.182e6)]
    [InlineData(2.06, 2.83, 5.06, 516.897e6)]
    public async Task A_radio_that_is_a_look_behind_and_sticks_for_a_moment_frees_no_microphones_channel(
        double lateFrom,
        double stuckFrom,
        double stuckUntil,
        double stuckAtHz)
    {
        SweptNode node = NarrowNode.Over(NarrowBand, 4, 0.035, 0.18);
        node.Settings.Occupancy.HoldSeconds = 1;
        node.Radio.BeforeLook = _ =>
        {
            node.Radio.LateSeconds = node.Clock.Seconds > lateFrom ? 0.048 : 0;
            node.Radio.StuckAtHz = node.Clock.Seconds > stuckFrom && node.Clock.Seconds < stuckUntil ? stuckAtHz : null;
        };

        await node.RunAsync(4);

        Assert.DoesNotContain(node.Reports, report => report.Channels[1].State == ChannelState.Free);
        Assert.Equal("0:free 1:microphone 2:free 3:free", SweptNode.States(node.Sweeps[^1]));
    }

    [Fact]
    public async Task Nor_does_one_whose_check_at_the_end_of_the_pass_is_clipped()
    {
        SweptNode node = NarrowNode.Over(NarrowBand, 4, 0.035, 0.18);
        node.Radio.LateSeconds = 0.048;
        node.Radio.Add = (samples, _) => IqMath.AddScaled(samples, node.Clock.Seconds is > 1.2 and < 5 ? 3000 : 0, samples);
        await node.RunAsync(2);
        Assert.DoesNotContain(node.Reports, report => report.Channels[1].State == ChannelState.Free);
    }

    [Fact]
    public async Task Another_client_that_retunes_in_every_dwell_frees_nothing_until_it_stops()
    {
        var node = new SweptNode(
            Air.Of([.. Enumerable.Range(0, 14).Select(i => Air.Spur(511.5e6 + (i * i * 21e3) + (i * 300e3))), Air.Spur(520.3e6), Air.Spur(520.9e6)]),
            "21");
        node.Radio.PulledToHz = 520.5e6;
        node.AfterSweep = sweep => node.Radio.PulledToHz = null;
        await node.RunAsync(3);
        Assert.Equal("21:radio-lost", SweptNode.States(node.Sweeps[0]));
        Assert.Contains(node.Warnings, warning => warning.Contains("its tuning changes in the middle of a dwell", StringComparison.Ordinal));
        Assert.Equal("21:free", SweptNode.States(node.Sweeps[^1]));
    }
}
