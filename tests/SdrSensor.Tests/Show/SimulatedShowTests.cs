using SdrSensor.Known;

namespace SdrSensor.Tests.Show;

/// <summary>The real pipeline, with a list, over a simulated band.</summary>
[Trait("Lane", "Computing")]
public class SimulatedShowTests
{
    [Fact]
    public async Task A_bare_carrier_on_the_list_is_a_muted_microphone_unless_it_is_the_receivers_own()
    {
        // The first three are a crystal's line, a microphone 3 kHz from another such line, and a spur that is on no list.
        Scene scene = new()
        {
            Receiver = new SceneReceiver { SampleRateHz = 2.4e6 },
            Signals = [Carrier(518.4e6, 62), Carrier(532.803e6, 62), Carrier(519.1e6, 62), Carrier(533.31e6, 46), Carrier(518.8e6, 50)],
        };
        Listed[] list =
            [new(518.4e6, "Off", false), new(532.8e6, "Near", false), new(533.3e6, "Weak", false), new(518.8e6, "Spare", true), new(600e6, "Far", false)];
        var node = new SweptNode(scene, "A,B", "small");
        node.Settings.Plans["small"] = [new() { Name = "A", LowHz = 518.2e6, HighHz = 519.3e6 }, new() { Name = "B", LowHz = 532.5e6, HighHz = 533.6e6 }];

        Report last = (await ShowNode.RunAsync(node, list, 1.5))[^1];
        Assert.Equal("A:free B:microphone", SweptNode.States(last));
        Assert.Equal(
            ["Off OffAir False", "Spare OffAir False", "Near OnAir True", "Weak OnAir True", "Far Unknown False"],
            last.Show.Known!.Select(status => $"{status.Name} {status.State} {status.IsMuted}")
        );
        Assert.Equal(["Near", "Weak"], last.Show.Names.Values.Order());
    }

    [Fact]
    public async Task Forty_transmitters_that_walk_mute_and_switch_off_and_two_strangers_give_the_right_events_and_no_others()
    {
        const double Change = 10;
        const double HoldSeconds = 5;
        var random = new Random(1);
        SignalKind[] kinds = [SignalKind.Speech, SignalKind.Digital, SignalKind.Speech, SignalKind.Soft, SignalKind.Stereo];
        double[] slotsHz = [.. Enumerable.Range(0, 44).Select(i => 512.3e6 + (i * 400e3) + (random.Next(3) * 25e3))];
        random.Shuffle(slotsHz);
        SceneSignal Walker(int i) =>
            new()
            {
                Kind = kinds[i % kinds.Length],
                FrequencyHz = slotsHz[i] * (1 + (random.Next(-40, 41) / 1e6)),
                Cn0DbHz = 60 + (15 * random.NextDouble()),
                FadingHz = 1 + (5 * random.NextDouble()),
            };

        // Six each switch off, come on late and mute. Four are muted from the start, and three are never on.
        List<SceneSignal> signals =
        [
            .. Enumerable.Range(0, 37).Select(i => i switch
            {
                < 6 => Walker(i) with { StopSeconds = Change + (i / 3.0) },
                < 12 => Walker(i) with { StartSeconds = Change + (i / 3.0) },
                < 18 => Walker(i) with { Kind = SignalKind.Speech, MuteSeconds = Change },
                < 22 => Walker(i) with { Kind = SignalKind.Cw },
                _ => Walker(i),
            }),
            Walker(40),
            Walker(41) with { StartSeconds = Change },
            Walker(42) with { StartSeconds = Change },
        ];
        List<Listed> list =
            [.. Enumerable.Range(0, 40).Select(i => new Listed(slotsHz[i], $"{i}", false)), new(slotsHz[42], "taken", true), new(slotsHz[43], "clear", true)];
        var node = new SweptNode(new Scene { Receiver = new SceneReceiver { SampleRateHz = 2.4e6, NoiseDbfs = -40, Ppm = 30 }, Signals = signals }, "21-23");
        node.Settings.Occupancy.HoldSeconds = HoldSeconds;

        List<Report> reports = await ShowNode.RunAsync(node, list, Change + HoldSeconds + 14);
        ShowState show = reports[^1].Show;
        string[] expected =
        [
            .. Enumerable.Range(0, 37).Select(i => $"OnAir {i}"),
            .. Enumerable.Range(0, 6).Select(i => $"OffAir {i}"),
            "Stranger 40",
            "Stranger 41",
            "Backup 42",
        ];
        string Describe(ShowEvent told) => $"{told.Kind} {Array.FindIndex(slotsHz, slotHz => Math.Abs(slotHz - told.FrequencyHz) < 60e3)}";
        List<ShowEvent> wrong =
        [
            .. show.Events.CountBy(Describe)
                .Where(told => told.Value > 1 || !expected.Contains(told.Key))
                .SelectMany(told => show.Events.Where(other => Describe(other) == told.Key)),
        ];
        Assert.True(
            wrong.Count == 0,
            string.Join('\n', wrong.Select(told => $"{Describe(told)} at {told.Time:mm:ss}: {ReportJson.Format(told, reports[^1])}")));
        Assert.Equal("", string.Join(", ", expected.Except(show.Events.Select(Describe))));
        Assert.Equal(
            ["0", "1", "2", "3", "37", "38", "39", "4", "5", "clear"],
            show.Known!.Where(status => status.State == AirState.OffAir).Select(status => status.Name).Order(StringComparer.Ordinal)
        );
        Assert.Equal(32, show.Known!.Count(status => status.State == AirState.OnAir));
    }

    private static SceneSignal Carrier(double frequencyHz, double cn0DbHz) => new() { FrequencyHz = frequencyHz, Cn0DbHz = cn0DbHz };
}
