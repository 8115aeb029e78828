using SdrSensor.Evaluation;
using static SdrSensor.Tests.Rigs.Scenes;

namespace SdrSensor.Tests.Sensing;

/// <summary>Quick, seeded versions of what <c>evaluate</c> measures at length.</summary>
[Trait("Lane", "Computing")]
public class VerdictTests
{
    private static readonly Trials Trials = new(new SensingSettings(), 30, 11);

    public static TheoryData<string> SpurKinds => [.. BandStudies.SpurKinds.Keys];

    public static TheoryData<SignalKind> MicrophoneKinds =>
        [SignalKind.Paper, SignalKind.Silent, SignalKind.Soft, SignalKind.Loud, SignalKind.Speech, SignalKind.Digital];

    [Theory]
    [MemberData(nameof(MicrophoneKinds))]
    public void A_microphone_is_one_emitter_from_weak_to_strong(SignalKind kind)
    {
        foreach (double snrDb in new[] { -21, 10 })
        {
            Assert.InRange(
                Trials.Run(new SceneSignal { Kind = kind, SnrDb = snrDb }, trial => trial.FoundMicrophone).Count(found => found),
                29,
                30
            );
        }

        // 60 dB over the noise in its own 200 kHz needs more than 8 bits.
        Dwell strong = Render(
            new SceneReceiver
            {
                SampleRateHz = 2.4e6,
                Format = SampleFormat.Cs16,
                NoiseDbfs = -60,
            },
            CentreHz,
            At(400e3, kind, 44)
        );
        Emitter found = Assert.Single(Analyzer().Analyze(strong).Emitters, emitter => emitter.Occupies);
        Assert.Equal((EmitterClass.Microphone, true), (found.Class, Math.Abs(found.FrequencyHz - CentreHz - 400e3) < 3000));
        Assert.Equal(113, found.Cn0DbHz, 1.5);
    }

    [Theory]
    [MemberData(nameof(MicrophoneKinds))]
    public void Two_microphones_200_kHz_apart_are_two_and_a_spur_beside_one_is_a_spur(SignalKind kind)
    {
        DwellResult result = Analyze(At(300e3, kind, -10), At(500e3, kind, -14), At(240e3, SignalKind.Cw, -15));
        Assert.Equal(
            [(EmitterClass.Spur, 24.0), (EmitterClass.Microphone, 30), (EmitterClass.Microphone, 50)],
            result
                .Emitters.Where(emitter => emitter.FrequencyHz > CentreHz + 1000)
                .Select(emitter => (emitter.Class, Math.Round((emitter.FrequencyHz - CentreHz) / 10e3)))
        );
    }

    [Theory]
    [MemberData(nameof(MicrophoneKinds))]
    public void A_microphone_on_top_of_a_spur_is_found(SignalKind kind) =>
        Assert.Contains(Analyze(At(400e3, SignalKind.Cw, -19), At(400.4e3, kind, -17)).Emitters, emitter =>
            emitter.Class == EmitterClass.Microphone
        );

    [Theory]
    [InlineData(SignalKind.Silent, 20, 50)]
    [InlineData(SignalKind.Soft, 0, 56)]
    [InlineData(SignalKind.Loud, 12_000, 75)]
    [InlineData(SignalKind.Speech, 20_000, 75)]
    [InlineData(SignalKind.Digital, 0, 60)]
    public void A_stronger_spur_does_not_mask_a_weak_microphone(SignalKind kind, double apartHz, double spurDbHz) =>
        Assert.InRange(
            Trials
                .Run(
                    new SceneSignal { Kind = kind, SnrDb = -21 },
                    trial => trial.FoundMicrophone,
                    new SceneSignal { FrequencyHz = apartHz, Cn0DbHz = spurDbHz }
                )
                .Count(found => found),
            27,
            30
        );

    [Fact]
    public void A_high_note_with_little_deviation_is_found_under_the_strong_level()
    {
        var note = new SceneSignal { Kind = SignalKind.Tones, Cn0DbHz = 50, Tones = [new SceneTone { FrequencyHz = 6000, DeviationHz = 1500 }] };
        Assert.InRange(Trials.Run(note, trial => trial.FoundMicrophone).Count(found => found), 28, 30);
    }

    [Fact]
    public void Quiet_speech_on_a_weak_carrier_is_found() =>
        Assert.InRange(
            Trials
                .Run(
                    new SceneSignal
                    {
                        Kind = SignalKind.Speech,
                        DeviationHz = 10_000,
                        SnrDb = -27,
                    },
                    trial => trial.FoundMicrophone
                )
                .Count(found => found),
            26,
            30
        );

    [Fact]
    public void A_strong_digital_microphone_that_fills_most_of_a_narrow_capture_is_found() =>
        Assert.Contains(
            Analyzer().Analyze(Render(new SceneReceiver { SampleRateHz = 280e3 }, CentreHz, At(5e3, SignalKind.Digital, -3))).Emitters,
            emitter => emitter.Class == EmitterClass.Microphone
        );

    [Fact]
    public void No_scene_makes_the_analyzer_throw_or_list_what_is_not_a_number()
    {
        var random = new Random(1);
        double Between(double low, double high) => double.Lerp(low, high, random.NextDouble());
        DwellAnalyzer analyzer = Analyzer();
        for (int i = 0; i < 150; i++)
        {
            var receiver = new SceneReceiver
            {
                SampleRateHz = Math.Round(8000 * Math.Pow(2, Between(0, 8))),
                Format = (SampleFormat)(i % 4),
                NoiseDbfs = Between(-70, 0),
                DroopDb = Between(0, 30),
                DcHumpDb = i % 3 * 15,
            };
            SceneSignal[] signals =
            [
                .. Enumerable
                    .Range(0, i % 5)
                    .Select(_ =>
                        At(Between(-0.55, 0.55) * receiver.SampleRateHz, (SignalKind)random.Next(7), Between(-35, 40)) with
                        {
                            KeySeconds = i % 6 == 0 ? Between(0.001, 0.2) : null,
                        }
                    ),
            ];
            Assert.All(analyzer.Analyze(Render(receiver, CentreHz, signals)).Emitters, emitter =>
                Assert.True(double.IsFinite(emitter.LowHz + emitter.Cn0DbHz + emitter.PowerDbfs))
            );
        }
    }

    [Theory]
    [MemberData(nameof(MicrophoneKinds))]
    public void A_microphone_at_the_centre_frequency_is_found(SignalKind kind) =>
        Assert.Contains(Analyze(At(0, kind, -5)).Emitters, emitter => emitter.Class == EmitterClass.Microphone);

    [Theory]
    [MemberData(nameof(SpurKinds))]
    public void An_impaired_spur_is_a_spur(string kind)
    {
        foreach (double level in new[] { 42, 75 })
        {
            Assert.InRange(
                Trials
                    .Run(BandStudies.SpurKinds[kind] with { Cn0DbHz = level }, trial =>
                        !trial.Occupied && trial.ListedAs(EmitterClass.Spur)
                    )
                    .Count(right => right),
                29,
                30
            );
        }
    }

    [Theory]
    [InlineData(4000)]
    [InlineData(6000)]
    [InlineData(12_500)]
    [InlineData(25_000)]
    [InlineData(50_000)]
    public void A_comb_of_spurs_occupies_nothing(double spacingHz) =>
        Assert.InRange(
            Trials
                .Run(new SceneSignal { Cn0DbHz = 55 }, trial => trial.Occupied, BandStudies.CombAround(spacingHz, 55))
                .Count(occupied => occupied),
            0,
            1
        );

    [Fact]
    public void No_part_of_a_strong_comb_with_a_stronger_middle_line_passes_for_a_microphone() =>
        Assert.DoesNotContain(true, Trials.Run(new SceneSignal { Cn0DbHz = 80 }, trial => trial.Occupied, BandStudies.CombAround(4000, 74)));

    [Theory]
    [InlineData(0, 20)]
    [InlineData(55, 10)]
    [InlineData(70, 20)]
    [InlineData(55, 30)]
    public void The_hump_at_DC_occupies_nothing_whatever_the_line_on_it(double lineDbHz, double humpDb)
    {
        var receiver = new SceneReceiver
        {
            SampleRateHz = 2.4e6,
            DcCn0DbHz = lineDbHz,
            DcHumpDb = humpDb,
        };
        Assert.DoesNotContain(Analyzer().Analyze(Render(receiver, CentreHz)).Emitters, emitter => emitter.Occupies);
    }

    [Theory]
    [InlineData(90, 0)]
    [InlineData(10_700, 0.3)]
    public void Two_spurs_close_together_occupy_nothing(double apartHz, double amDepth)
    {
        var spur = new SceneSignal
        {
            Cn0DbHz = 57,
            AmDepth = amDepth,
            AmHz = 3900,
        };
        Assert.DoesNotContain(true, Trials.Run(spur, trial => trial.Occupied, spur with { FrequencyHz = apartHz, Cn0DbHz = 53 }));
    }

    [Fact]
    public void A_DC_hump_ripple_droop_and_an_image_leave_only_the_microphone()
    {
        var receiver = new SceneReceiver
        {
            SampleRateHz = 2.4e6,
            DcHumpDb = 20,
            DcCn0DbHz = 75,
            RippleDb = 0.5,
            DroopDb = 6,
            ImageRejectionDb = 25,
        };
        IReadOnlyList<Emitter> emitters = Analyzer().Analyze(Render(receiver, CentreHz, At(600e3, SignalKind.Speech, 10))).Emitters;
        Assert.Equal(CentreHz + 600e3, Assert.Single(emitters, emitter => emitter.Occupies).FrequencyHz, 3000.0);
        Assert.Contains(emitters, emitter => emitter.DecidedBy.Contains(Evidence.Image));
    }

    [Theory]
    [InlineData(0.001, 0.5, -9)]
    [InlineData(0.02, 0.5, -19)]
    [InlineData(0.005, 0.1, 0)]
    [InlineData(0.1, 0.05, 12)]
    public void A_keyed_carrier_is_other_and_its_neighbours_keep_their_verdicts(double periodSeconds, double duty, double snrDb)
    {
        DwellResult result = Analyze(
            At(300e3, SignalKind.Cw, snrDb) with
            {
                KeySeconds = periodSeconds,
                Duty = duty,
            },
            At(600e3, SignalKind.Cw, -10),
            At(800e3, SignalKind.Soft, -18)
        );
        Assert.Equal(
            [EmitterClass.Other, EmitterClass.Microphone],
            result.Emitters.Where(emitter => emitter.Occupies).Select(emitter => emitter.Class)
        );
        Assert.Contains(result.Emitters, emitter => !emitter.Occupies && Math.Abs(emitter.FrequencyHz - CentreHz - 600e3) < 10);
    }

    [Theory]
    [InlineData(0, DwellQuality.Dead)]
    [InlineData(3, DwellQuality.Dead)]
    [InlineData(127, DwellQuality.Clipped)]
    public void A_constant_stream_is_not_an_empty_band(byte level, DwellQuality expected) =>
        Assert.Equal(
            expected,
            Analyzer().Analyze(new Dwell(Enumerable.Repeat(level, 720_000).ToArray(), SampleFormat.Cs8, 2.4e6, CentreHz)).Quality
        );

    [Fact]
    public void More_candidates_than_the_limit_cannot_free_a_channel()
    {
        var settings = new SensingSettings { MaxCandidates = 2 };
        var analyzer = new DwellAnalyzer(settings, SdrSensor.Sensing.Paper.Thresholds.For(settings), ChannelPlan.BuiltIn[0]);
        Dwell dwell = Render(
            new SceneReceiver { SampleRateHz = 2.4e6 },
            CentreHz,
            At(300e3, SignalKind.Cw, -10),
            At(600e3, SignalKind.Cw, -10)
        );
        Assert.Equal(DwellQuality.Crowded, analyzer.Analyze(dwell).Quality);
    }
}
