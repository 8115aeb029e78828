using SdrSensor.Evaluation;
using static SdrSensor.Tests.Rigs.Scenes;

namespace SdrSensor.Tests.Sensing;

/// <summary>The verdict on what real air is like: quick, seeded versions of <c>evaluate field</c>, and the real captures.</summary>
[Trait("Lane", "Computing")]
public class FieldTests
{
    private static readonly SceneReceiver Rtl = new() { SampleRateHz = 2.4e6, Format = SampleFormat.Cu8, NoiseDbfs = -34 };

    public static TheoryData<string> Nuisances => [.. FieldStudy.Nuisances.Keys];

    [Theory]
    [InlineData(SignalKind.Soft)]
    [InlineData(SignalKind.Loud)]
    public void A_strong_steady_note_is_a_microphone_with_spurs_among_its_lines(SignalKind kind)
    {
        SceneSignal[] spurs = [Air.Spur(515.301e6, 55), Air.Spur(515.2907e6, 57), Air.Spur(515.3212e6, 54)];
        Emitter found = Assert.Single(Scenes.Analyze([Air.Microphone(515.3e6, 62, kind), .. spurs]).Emitters, emitter => emitter.Occupies);
        Assert.Equal(EmitterClass.Microphone, found.Class);
        Assert.Equal(515.3e6, found.FrequencyHz, 1000.0);
    }

    [Theory]
    [InlineData(2.4e6, false, 0.98)]
    [InlineData(2.4e6, true, 0.95)]
    [InlineData(10e6, false, 0.98)]
    [InlineData(20e6, true, 0.95)]
    public void Every_strong_lawful_transmitter_occupies_and_nearly_every_one_is_one_microphone(double rateHz, bool areFading, double share)
    {
        Rate[] rates = Study(100).Transmitters(rateHz, areFading);
        Assert.Equal(1, rates[0].Value);
        Assert.InRange(rates[1].Value, share, 1);
    }

    [Theory]
    [InlineData(125e3)]
    [InlineData(200e3)]
    [InlineData(350e3)]
    public void The_carriers_of_a_rack_are_listed_singly(double spacingHz) => Assert.InRange(Study(60).Rack(spacingHz)[1].Value, 0.9, 1);

    [Theory]
    [MemberData(nameof(Nuisances))]
    public void What_is_no_transmitter_neither_occupies_nor_hides_a_microphone(string kind)
    {
        Rate[] rates = Study(30).Nuisance(FieldStudy.Nuisances[kind]);
        Assert.Equal(0, rates[0].Hits);
        Assert.InRange(rates[1].Hits, 26, 30);
    }

    [Theory]
    [InlineData("a spur within 1 kHz")]
    [InlineData("three spurs within 40 kHz")]
    [InlineData("USB leakage")]
    [InlineData("display leakage")]
    public void A_microphone_does_not_hide_behind_spurs(string cover) => Assert.InRange(Study(100).Under(FieldStudy.Covers[cover])[0].Hits, 98, 100);

    [Fact]
    public void Noise_around_a_strong_line_is_no_buried_microphone()
    {
        var trials = new Trials(new SensingSettings(), 60, 8000);
        trials = trials with { Receiver = trials.Receiver with { DcHumpDb = 20, DcCn0DbHz = 0 } };
        Assert.DoesNotContain(true, trials.Run(Air.Spur(Trials.CentreHz, 80), trial => trial.Occupied));
    }

    [Fact]
    public void Some_lines_of_a_comb_are_no_note() =>
        Assert.DoesNotContain(
            true,
            new Trials(new SensingSettings(), 100, 8000).Run(new SceneSignal { Cn0DbHz = 42 }, trial => trial.Occupied, BandStudies.CombAround(4000, 42)));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_wideband_audio_link_is_one_occupant(bool fillsChannel) => Assert.Equal(1, Study(80).WideLink(fillsChannel).Value);

    [Theory]
    [InlineData(1257, 19_600, 0)]
    [InlineData(1000, 15_000, 0)]
    [InlineData(196, 3300, 4)]
    [InlineData(55, 68_000, 0)]
    [InlineData(14_000, 1000, 0)]
    public void A_held_note_is_one_microphone_at_its_whole_power(double toneHz, double deviationHz, double fadingHz)
    {
        SceneSignal note = At(300e3, SignalKind.Tones, 5) with
        {
            Tones = [new SceneTone { FrequencyHz = toneHz, DeviationHz = deviationHz }],
            FadingHz = fadingHz,
            SteadyShare = 0.5,
        };
        Emitter found = Assert.Single(Occupants(Rtl, note));
        Assert.Equal((EmitterClass.Microphone, true), (found.Class, Math.Abs(found.FrequencyHz - note.FrequencyHz) < 3000));
        Assert.Equal(note.Level, found.Cn0DbHz, fadingHz > 0 ? 6.0 : 1.0);
    }

    [Theory]
    [InlineData(SignalKind.Soft)]
    [InlineData(SignalKind.Digital)]
    public void A_microphone_that_is_switched_on_during_a_dwell_is_one(SignalKind kind) =>
        Assert.Equal(EmitterClass.Microphone, Assert.Single(Occupants(Rtl, At(300e3, kind, -3) with { StartSeconds = 0.07 })).Class);

    [Fact]
    public void The_ripple_of_echoes_on_a_flat_signal_is_no_microphone()
    {
        SceneSignal flat = At(0, SignalKind.Noise, 15) with
        {
            Echoes = [.. new[] { 1.3, 3.1, 6.7, 11 }.Select(delay => new SceneEcho { DelayMicroseconds = delay, PhaseDegrees = 31 * delay })],
        };
        Assert.All(Occupants(Rtl, flat), emitter => Assert.Equal(EmitterClass.Other, emitter.Class));
        Assert.NotEmpty(Occupants(Rtl, flat));
    }

    [Fact]
    public void A_block_that_fills_most_of_the_view_is_not_the_floor()
    {
        SceneReceiver receiver = Rtl with { SampleRateHz = 10e6 };
        Emitter block = Assert.Single(Occupants(receiver, At(0, SignalKind.Noise, 15) with { BandwidthHz = 9e6 }));
        Assert.Equal(9e6, block.BandwidthHz, 300e3);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0.001)]
    public void LTE_that_fills_the_view_is_one_other_and_no_television(double? keySeconds)
    {
        SceneSignal lte = At(0, SignalKind.Ofdm, 8) with { SymbolMicroseconds = 1e6 / 15_000, GuardFraction = 1 / 14.0, KeySeconds = keySeconds };
        Assert.Equal(EmitterClass.Other, Assert.Single(Occupants(Rtl, lte)).Class);
    }

    [Theory]
    [InlineData(-600e3)]
    [InlineData(720e3)]
    public void Weak_speech_on_the_shoulder_of_a_real_passband_is_one_microphone(double offsetHz) =>
        Assert.Equal(EmitterClass.Microphone, Assert.Single(Occupants(Air.RealStick, At(offsetHz, SignalKind.Speech, -21))).Class);

    [Fact]
    public void A_narrow_neighbour_just_clear_of_a_digital_microphone_is_listed_too()
    {
        SceneSignal narrow = At(395e3, SignalKind.Tones, -11) with { Tones = [new SceneTone { FrequencyHz = 1000, DeviationHz = 4000 }] };
        Assert.Equal(2, Occupants(Rtl, At(300e3, SignalKind.Digital, -9) with { BandwidthHz = 110e3 }, narrow).Count);
    }

    [Fact]
    public void The_shoulders_of_a_passband_and_dense_sparks_occupy_nothing() =>
        Assert.Empty(Occupants(Rtl with { ShoulderDb = 1.5, SparksHz = 2000, SparkMicroseconds = 10, SparkDb = 14 }));

    [Fact]
    public void A_microphone_that_clips_the_converter_has_no_ghosts() =>
        Assert.Equal(CentreHz + 170e3, Assert.Single(Occupants(Rtl, At(170e3, SignalKind.Soft, 32))).FrequencyHz, 3000.0);

    [SkippableTheory]
    [InlineData("quiet", 1)]
    [InlineData("bursts", 0)]
    [InlineData("wide", 2)]
    [InlineData("tv", 0)]
    [InlineData("voice", 0)]
    public async Task Few_real_captures_are_wrong(string set, int most)
    {
        List<string> wrong = [];
        foreach (FieldCapture capture in FieldCapture.All.Where(capture => capture.Set == set))
        {
            wrong.AddRange(capture.IsRight(await capture.AnalyzeAsync()) ? [] : [capture.File]);
        }

        Assert.True(wrong.Count <= most, string.Join(", ", wrong));
    }

    [SkippableFact]
    public async Task The_shoulders_of_a_real_dongle_occupy_nothing_when_they_are_as_narrow_as_microphones()
    {
        FieldCapture capture = FieldCapture.All.Single(known => known.File == "rtl_empty.cu8") with { RateHz = 1.024e6 };
        Assert.True(capture.IsRight(await capture.AnalyzeAsync()));
    }

    [SkippableFact]
    public void A_faint_stray_line_on_one_side_of_a_real_spur_is_no_tone_key()
    {
        byte[] raw = File.ReadAllBytes(Paths.Recording("field/quiet_hyundai-remote_5.cu8"));
        var cut = new Dwell(raw.AsMemory(5000), SampleFormat.Cu8, 250e3, CentreHz) { UsableHz = 200e3 };
        Assert.DoesNotContain(Analyzer().Analyze(cut).Emitters, emitter => emitter.Occupies);
    }

    private static FieldStudy Study(int trials) => new(new Trials(new SensingSettings(), trials, 5));

    private static List<Emitter> Occupants(SceneReceiver receiver, params SceneSignal[] signals) =>
        [.. Analyzer().Analyze(Render(receiver, CentreHz, signals)).Emitters.Where(emitter => emitter.Occupies)];
}
