using static SdrSensor.Tests.Rigs.Scenes;

namespace SdrSensor.Tests.Sensing;

/// <summary>Leakage excuses much of what lies around it, and must not excuse a microphone.</summary>
[Trait("Lane", "Computing")]
public class LeakageTests
{
    private const double AtHz = CentreHz + 120e3;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_fading_carrier_is_not_in_step_with_a_display_or_with_another(bool isDisplay) =>
        Assert.Equal(25, Found(25, random =>
        {
            SceneSignal Silent(double frequencyHz) => Air.Microphone(frequencyHz, 62, SignalKind.Silent) with { FadingHz = 9, SteadyShare = 0.3 };
            return [Silent(AtHz), isDisplay ? Display(AtHz - 70e3, 135_000, 66) : Silent(AtHz - 220e3)];
        }));

    [Theory]
    [InlineData(SignalKind.Digital, 31_469)]
    [InlineData(SignalKind.Stereo, 48_363)]
    [InlineData(SignalKind.Digital, 67_500)]
    public void A_microphone_at_the_FCCs_level_is_not_the_smear_of_a_stronger_display(SignalKind kind, double spacingHz) =>
        Assert.Equal(6, Found(6, random => [Air.Microphone(AtHz, 59, kind), Display(AtHz - (spacingHz * random.NextDouble()), spacingHz, 68)]));

    [Fact]
    public void A_quiet_note_on_a_line_of_a_weaker_display_is_not_that_line() =>
        Assert.Equal(6, Found(6, random => [Note(66, 150 + (300 * random.NextDouble()), 900, 1.5), Display(AtHz - 90e3, 45_000, 60)]));

    [Fact]
    public void A_chord_whose_envelope_USB_spoils_is_not_more_of_its_lines() =>
        Assert.Equal(8, Found(8, random =>
        [
            Note(60, 700 + (700 * random.NextDouble()), 9000, 1.25, 1.5),
            new SceneSignal { Kind = SignalKind.Usb, FrequencyHz = AtHz - 45e3, BandwidthHz = 300e3, Cn0DbHz = 63 },
        ]));

    [Fact]
    public void A_displays_line_is_no_FM_where_this_picture_less_its_mean_has_a_constant_envelope()
    {
        var scene = new Scene
        {
            Seed = 802_144_848,
            Receiver = new SceneReceiver { SampleRateHz = 1.2e6, NoiseDbfs = -34 },
            Signals = [Display(AtHz, 135_000, 62) with { BandwidthHz = 1e6 }, Air.Spur(AtHz + 10_962, 43.9)],
        };
        Dwell dwell = new SceneRenderer(scene).Render(new Tuning(CentreHz, 0.15), 0, new byte[360_000]);
        Assert.DoesNotContain(Analyzer().Analyze(dwell).Emitters, emitter => emitter.Occupies);
    }

    [Fact]
    public void A_spur_at_the_pilot_with_USBs_smear_above_it_is_at_most_a_doubtful_station()
    {
        var usb = new SceneSignal { Kind = SignalKind.Usb, FrequencyHz = 512.62e6, BandwidthHz = 600e3, Cn0DbHz = 72 };
        DwellResult result = Analyzer()
            .Analyze(Render(new SceneReceiver { SampleRateHz = 2.4e6, NoiseDbfs = -34 }, 512.2e6, Air.Spur(512e6 + TvChannel.AtscPilotOffsetHz, 50), usb));
        Assert.DoesNotContain(result.Emitters, emitter => emitter is { Class: EmitterClass.Tv, Borderline: false });
    }

    private static SceneSignal Display(double frequencyHz, double spacingHz, double cn0DbHz) =>
        new() { Kind = SignalKind.Display, FrequencyHz = frequencyHz, SpacingHz = spacingHz, BandwidthHz = 560e3, Cn0DbHz = cn0DbHz };

    private static SceneSignal Note(double cn0DbHz, double rootHz, double deviationHz, params double[] intervals) =>
        Air.Microphone(AtHz, cn0DbHz, SignalKind.Tones) with
        {
            Tones = [.. intervals.Prepend(1).Select(interval => new SceneTone { FrequencyHz = interval * rootHz, DeviationHz = deviationHz })],
        };

    private static int Found(int trials, Func<Random, SceneSignal[]> draw) =>
        NarrowTrials(trials, draw).Count(result => result.Emitters.Any(emitter => emitter.Occupies && emitter.Overlaps(AtHz - 10e3, AtHz + 10e3)));
}
