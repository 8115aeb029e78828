using SdrSensor.Evaluation;

namespace SdrSensor.Tests.Sensing;

/// <summary>Spurs that together look like a microphone, and microphones that spurs would hide. A narrow receiver keeps the trials quick.</summary>
[Trait("Lane", "Computing")]
public class LookalikeTests
{
    private const double AtHz = Scenes.CentreHz + 120e3;
    private static readonly SceneSignal[] SpurKinds = [.. BandStudies.SpurKinds.Values];

    [Theory]
    [InlineData(56)]
    [InlineData(66)]
    public void A_display_is_no_transmitter_where_too_few_of_its_lines_are_in_view_for_a_grid(double cn0DbHz) =>
        Assert.InRange(
            Occupied(12, random =>
                [new SceneSignal { Kind = SignalKind.Display, FrequencyHz = Near(random, 135e3), SpacingHz = 135_000, BandwidthHz = 560e3, Cn0DbHz = cn0DbHz }]),
            0,
            1);

    [Fact]
    public void A_stations_ripple_is_no_microphone_where_the_last_bit_only_toggles()
    {
        var receiver = new SceneReceiver { SampleRateHz = 2.4e6, Format = SampleFormat.Cu8, NoiseDbfs = -58 };
        SceneSignal station = Air.Station(21, 74) with { Echoes = [new SceneEcho { DelayMicroseconds = 3.9, GainDb = -6 }] };
        DwellResult look = Scenes.Analyzer().Analyze(Scenes.Render(receiver, Scenes.CentreHz, station));
        Assert.DoesNotContain(look.Emitters, emitter => emitter.Class == EmitterClass.Microphone);
    }

    [Fact]
    public void Keying_that_repeats_like_a_picture_still_occupies() =>
        Assert.Equal(8, Occupied(8, random => [Air.Spur(Near(random, 50e3), 60) with { KeySeconds = 1 / 60.0 }, Air.Spur(AtHz - 200e3, 58)]));

    [Fact]
    public void What_USB_smears_between_its_lines_is_no_digital_microphone() =>
        Assert.Equal(0, Occupied(25, random =>
        {
            double clockHz = Near(random, 4000) - 30e3;
            return [new SceneSignal { Kind = SignalKind.Usb, FrequencyHz = clockHz, BandwidthHz = 350e3, Cn0DbHz = 60 }, Air.Spur(clockHz + 900, 53)];
        }));

    [Fact]
    public void The_clock_of_narrow_USB_leakage_is_no_transmitter_for_having_its_neighbours_in_its_band() =>
        Assert.Equal(0, Occupied(12, random =>
            [new SceneSignal { Kind = SignalKind.Usb, FrequencyHz = Near(random, 20e3), BandwidthHz = 60e3 + (40e3 * random.NextDouble()), Cn0DbHz = 56 + (14 * random.NextDouble()) }]));

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.16, 32_000)]
    [InlineData(0.3, 3900)]
    public void Two_spurs_that_beat_are_no_microphone(double amDepth, double amHz) =>
        Assert.Equal(0, Occupied(30, random =>
        [
            Air.Spur(AtHz, 48 + (10 * random.NextDouble())) with { AmDepth = amDepth, AmHz = amHz },
            Air.Spur(AtHz + 35 + (500 * Math.Pow(random.NextDouble(), 2)), 48 + (10 * random.NextDouble())),
        ]));

    [Fact]
    public void What_is_left_of_a_humming_spur_does_not_steady_a_weak_bump_into_a_digital_microphone() =>
        Assert.Equal(0, Occupied(14, random =>
        [
            new SceneSignal { Kind = SignalKind.Noise, FrequencyHz = AtHz, BandwidthHz = 120e3, Cn0DbHz = 44 },
            Air.Spur(Near(random, 80e3), 58) with { AmDepth = 0.5, AmHz = 100 },
        ]));

    [Fact]
    public void The_skirt_of_a_spur_one_tone_key_away_gives_no_hint_of_a_key()
    {
        var random = new Random(2);
        DwellAnalyzer analyzer = Scenes.Analyzer();
        Assert.All(Enumerable.Range(0, 10), _ =>
        {
            double apartHz = 25_000 + (8000 * random.NextDouble());
            DwellResult result =
                analyzer.Analyze(Scenes.Render(new SceneReceiver { SampleRateHz = 600e3 }, Scenes.CentreHz, Air.Spur(AtHz, 54), Air.Spur(AtHz - apartHz, 54)));
            Assert.DoesNotContain(result.Hints.SelectMany(hint => hint.Clues), clue => Math.Abs(clue.AtHz - apartHz) < 300);
        });
    }

    [Fact]
    public void A_few_spurs_of_any_kind_within_some_kilohertz_seldom_occupy() =>
        Assert.InRange(Occupied(100, random => [.. Enumerable.Range(0, 3).Select(_ => Spur(random, 6000, 36, 60))]), 0, 1);

    [Theory]
    [InlineData(410, 9500)]
    [InlineData(1480, 10_000)]
    [InlineData(3900, 15_000)]
    public void A_strong_test_tone_occupies_with_three_spurs_nearly_as_strong_among_its_lines(double toneHz, double deviationHz)
    {
        SceneSignal note = Air.Microphone(AtHz, 62, SignalKind.Tones) with { Tones = [new SceneTone { FrequencyHz = toneHz, DeviationHz = deviationHz }] };
        Assert.InRange(Occupied(12, random => [note, .. Enumerable.Range(0, 3).Select(_ => Spur(random, 2 * deviationHz, 53, 61))]), 11, 12);
    }

    [Theory]
    [InlineData(-6)]
    [InlineData(6)]
    public void A_silent_microphone_is_found_where_it_beats_with_a_spur(double spurDb) =>
        Assert.InRange(
            Occupied(12, random => [Air.Microphone(AtHz, 59, SignalKind.Silent), Air.Spur(AtHz + 35 + (500 * random.NextDouble()), 59 + spurDb)]),
            11,
            12);

    [Fact]
    public void The_skirt_of_a_CW_at_the_top_of_a_16_bit_radios_range_is_no_microphone()
    {
        var receiver = new SceneReceiver { SampleRateHz = 2.4e6, NoiseDbfs = -75, Format = SampleFormat.Cs16 };
        DwellAnalyzer analyzer = Scenes.Analyzer();
        Assert.All(Enumerable.Range(0, 16), i =>
            Assert.DoesNotContain(analyzer.Analyze(Scenes.Render(receiver, Scenes.CentreHz, Air.Spur(AtHz + (i * 41_234), 120 + i))).Emitters, emitter =>
                emitter.Occupies));
    }

    [Theory]
    [InlineData(400e3, false)]
    [InlineData(800e3, true)]
    public void A_flat_top_at_the_end_of_the_view_may_be_a_stations_ripple_and_needs_a_second_look(double offsetHz, bool isBorderline)
    {
        var flat = new SceneSignal { Kind = SignalKind.Noise, FrequencyHz = Scenes.CentreHz + offsetHz, BandwidthHz = 150e3, Cn0DbHz = 65 };
        DwellResult result = Scenes.Analyzer().Analyze(Scenes.Render(Air.Stick, Scenes.CentreHz, flat) with { UsableHz = 1.92e6 });
        Emitter found = Assert.Single(result.Emitters, emitter => emitter.Occupies);
        Assert.Equal((EmitterClass.Microphone, isBorderline), (found.Class, found.Borderline));
    }

    private static double Near(Random random, double spanHz) => AtHz + (spanHz * (random.NextDouble() - 0.5));

    private static SceneSignal Spur(Random random, double spanHz, double weakestDbHz, double strongestDbHz) =>
        SpurKinds[random.Next(SpurKinds.Length)] with
        {
            FrequencyHz = Near(random, spanHz),
            Cn0DbHz = double.Lerp(weakestDbHz, strongestDbHz, random.NextDouble()),
        };

    private static int Occupied(int trials, Func<Random, SceneSignal[]> draw) =>
        Scenes.NarrowTrials(trials, draw).Count(result => result.Emitters.Any(emitter => emitter.Occupies));
}
