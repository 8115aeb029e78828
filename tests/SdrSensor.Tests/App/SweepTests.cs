using SdrSensor.Pipeline;

namespace SdrSensor.Tests.App;

/// <summary>Where the sweep spends its time.</summary>
[Trait("Lane", "Computing")]
public class SweepTests
{
    [Theory]
    [InlineData(SignalKind.Silent, 513.4e6)]
    [InlineData(SignalKind.Speech, 518e6)]
    [InlineData(SignalKind.Digital, 523.9e6)]
    public async Task A_microphone_that_starts_is_listed_by_the_end_of_the_next_pass(SignalKind kind, double frequencyHz)
    {
        SceneSignal[] spurs = [.. Enumerable.Range(0, 30).Select(i => Air.Spur(512.17e6 + (i * i * 13.3e3), 45 + i))];
        var node = new SweptNode(Air.Of(spurs), "21-22");
        node.ChangeAfter(1, Air.Of([.. spurs, Air.Microphone(frequencyHz, 59, kind)]));
        await node.RunAsync(2);
        Assert.DoesNotContain(node.Sweeps[0].Emitters, emitter => emitter.Occupies);
        Assert.Equal(frequencyHz / 1e6, Assert.Single(node.Sweeps[1].Emitters, emitter => emitter.Occupies).FrequencyHz / 1e6, 1);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task After_a_first_sweep_at_full_depth_an_unchanged_band_is_mostly_glanced_at(bool isPlain)
    {
        var node = new SweptNode(Air.Of(Air.Spur(513e6), Air.Microphone(515e6, 70), Air.Station(22, 85)), "21-23");
        node.Settings.Sweep.Plain = isPlain;
        await node.RunAsync(isPlain ? 2 : 6);
        Assert.All(node.Sweeps, report => Assert.Equal("21:microphone 22:tv 23:free", SweptNode.States(report)));
        Assert.All(node.Sweeps, report => Assert.Equal(1, report.Channels.Min(status => status.Coverage)));
        Assert.All(node.Sweeps, report => Assert.InRange(report.Spectrum.Sum(trace => trace.LevelsDbfs.Length), 720, 830));
        Assert.All(node.Radio.Looks[..12], look => Assert.Equal(0.15, look.Seconds));
        double share = node.Sweeps[1..].Average(report => report.Tally.SweepSeconds) / (12 * (0.15 + node.Radio.RetuneSeconds));
        Assert.InRange(share, isPlain ? 0.8 : 0.3, isPlain ? 1.2 : 0.55);
    }

    [Fact]
    public async Task A_weak_digital_microphone_gets_the_looks_that_prove_it_in_the_first_sweep()
    {
        SceneSignal[] weak = [.. Enumerable.Range(0, 6).Select(i => Air.Microphone(512.6e6 + (i * 1.9e6), 44, SignalKind.Digital))];
        SweptNode node = await new SweptNode(Air.Of(weak), "21-22").RunAsync(1);
        Assert.InRange(node.Sweeps[0].Emitters.Count(emitter => emitter.Class == EmitterClass.Microphone), 5, 6);
    }

    [Fact]
    public async Task The_ripple_of_a_strong_station_earns_no_extra_looks()
    {
        SceneSignal station =
            Air.Station(21, 80) with { Echoes = [new SceneEcho { DelayMicroseconds = 11 }, new SceneEcho { DelayMicroseconds = 28, GainDb = -8 }] };
        SweptNode plain = await new SweptNode(Air.Of(Air.Station(21, 80)), "21").RunAsync(1);
        SweptNode rippled = await new SweptNode(Air.Of(station), "21").RunAsync(1);
        Assert.Equal("21:tv", SweptNode.States(rippled.Sweeps[0]));
        Assert.InRange(rippled.Radio.Looks.Count, 1, plain.Radio.Looks.Count + 1);
    }

    [Fact]
    public async Task Glances_never_let_a_full_look_go_stale_however_slow_the_retunes()
    {
        var node = new SweptNode(Air.Of(), "21-22");
        (node.Radio.RetuneSeconds, node.Settings.Occupancy.StaleSeconds) = (0.05, 3.3);
        await node.RunAsync(7);
        Assert.All(node.Sweeps, report => Assert.Equal("21:free 22:free", SweptNode.States(report)));
        Assert.Contains(node.Radio.Looks, look => look.Seconds == SweepPlan.GlanceSeconds);
    }

    [Fact]
    public async Task A_radio_that_is_short_of_time_only_checks_a_station_and_keeps_its_passes_even()
    {
        var node = new SweptNode(Air.Of(Air.Station(22, 75), Air.Microphone(521e6, 72, SignalKind.Silent) with { StartSeconds = 6 }), "21-23");
        (node.Radio.RetuneSeconds, node.Settings.Occupancy.StaleSeconds) = (0.178, 8.8);
        await node.RunAsync(7);
        Assert.All(node.Sweeps, report => Assert.Equal("21:free 22:tv 23:free", SweptNode.States(report)));
        Assert.Equal(521, Assert.Single(node.Sweeps[^1].Emitters, emitter => emitter.Class == EmitterClass.Microphone).FrequencyHz / 1e6, 1);
        Tuning[] checks = [.. node.Radio.Looks.Where(look => look.Seconds is > SweepPlan.GlanceSeconds and < 0.15)];
        Assert.NotEmpty(checks);
        Assert.All(checks, look => Assert.InRange(look.CentreHz, 518.5e6, 523.5e6));
        double[] passes = [.. node.Sweeps[1..].Select(report => report.Tally.SweepSeconds)];
        Assert.InRange(passes.Max() / passes.Min(), 1, 1.5);
    }

    [Fact]
    public async Task Transmitters_that_walk_and_talk_on_one_channel_do_not_keep_the_next_from_being_available()
    {
        SceneSignal[] walkers = [.. Enumerable.Range(0, 3).Select(i => Air.Microphone(513e6 + (i * 1.3e6), 66, SignalKind.Speech) with { FadingHz = 0.5 })];
        var node = new SweptNode(Air.Of(walkers), "21-22");
        await node.RunAsync(8);
        Assert.Equal(node.Sweeps[^1].Time - node.Sweeps[0].Time, node.Sweeps[^1].Channels[1].ClearFor - node.Sweeps[0].Channels[1].ClearFor);
    }

    [Fact]
    public async Task The_hold_runs_from_the_last_glance_that_saw_a_microphone()
    {
        const double OffAt = 6;
        var node = new SweptNode(Air.Of(Air.Microphone(515e6, 65) with { StopSeconds = OffAt }), "21-22");
        node.Settings.Occupancy.HoldSeconds = 3;
        await node.RunAsync(12);
        Report freed = node.Sweeps.First(report => report.Channels[0].State == ChannelState.Free);
        Assert.InRange((freed.Time - node.Sweeps[0].Time).TotalSeconds + node.Sweeps[0].Tally.SweepSeconds, OffAt + 3 - 1.2, OffAt + 3 + 1.5);
    }

    [Fact]
    public async Task A_watched_channel_is_seen_every_second_and_a_half_and_costs_the_rest_less_than_double()
    {
        var node = new SweptNode(Air.Of(), "21-26");
        node.Settings.Sweep.Watched = "23";
        await node.RunAsync(3);
        double now = 0;
        (Tuning Look, double At)[] looks = [.. node.Radio.Looks.Select(look => (look, now += look.Seconds + node.Radio.RetuneSeconds))];
        double[] visits = [.. looks.Where(one => Math.Abs(one.Look.CentreHz - 526.2e6) < 0.8e6).Select(one => one.At)];
        Assert.All(visits.Zip(visits.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, 0, 1.8));
        Assert.All(node.Sweeps, report => Assert.All(report.Channels, status => Assert.Equal(ChannelState.Free, status.State)));
        Assert.InRange(node.Sweeps[0].Tally.SweepSeconds, 0, 2 * 23 * 0.214);
    }

    [Fact]
    public async Task Extra_looks_elsewhere_do_not_hold_up_the_visits_to_a_watched_channel()
    {
        // Each of these earns its hop two more looks.
        var node = new SweptNode(Air.Of([.. Enumerable.Range(0, 9).Select(i => Air.Microphone(518.6e6 + (i * 1.3e6), 44, SignalKind.Digital))]), "21-23");
        node.Settings.Sweep.Watched = "21";
        List<double> visits = [];
        node.Radio.BeforeLook = look => visits.AddRange(look.CentreHz < 513.4e6 ? [node.Clock.Seconds] : []);
        await node.RunAsync(1);
        visits.Add(node.Clock.Seconds);
        Assert.All(visits.Zip(visits.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, 0, 2));
    }

    [Fact]
    public void New_traces_replace_just_the_parts_of_old_ones_that_they_cover()
    {
        static Trace Flat(long first, int count, float level) => new(first, 25e3, [.. Enumerable.Repeat(level, count)], 1);
        IReadOnlyList<Trace> laid = Overlay.Of([Flat(2, 2, 9), Flat(5, 3, 8)], [Flat(0, 6, 1), Flat(6, 4, 2)]);
        Assert.Equal([1, 1, 9, 9, 1, 8, 8, 8, 2, 2], laid.SelectMany(trace => trace.LevelsDbfs));
    }
}
