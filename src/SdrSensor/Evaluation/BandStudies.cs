using SdrSensor.Radios.Simulation;

namespace SdrSensor.Evaluation;

/// <summary>The verdict on microphones, spurs and television as they really are, beside the simpler detectors.</summary>
internal sealed class BandStudies(Trials trials, Results results)
{
    private const double ComparedAtPfa = 0.01;
    private static readonly double[] Snrs = [-29, -27, -25, -23, -21, -10, 0, 10];
    private static readonly double[] SpurLevels = [36, 42, 50, 65, 80];

    public static IReadOnlyDictionary<string, SceneSignal> SpurKinds { get; } =
        new Dictionary<string, SceneSignal>
        {
            ["plain"] = new(),
            ["drift 20 Hz/s, -80 dBc/Hz"] = new() { DriftHzPerSecond = 20, PhaseNoiseDbcHz = -80 },
            ["hum 0.3 rad"] = new() { HumRadians = 0.3 },
            ["AM 50% at 100 Hz"] = new() { AmDepth = 0.5, AmHz = 100 },
            ["AM 30% at 3.9 kHz"] = new() { AmDepth = 0.3, AmHz = 3900 },
            ["AM 16% at 32 kHz"] = new() { AmDepth = 0.16, AmHz = 32_000 },
            ["phase jumps"] = new() { PhaseJumpSeconds = 0.11 },
        };

    public static SceneSignal[] CombAround(double spacingHz, double cn0DbHz) =>
        [.. Enumerable.Range(-4, 9).Where(i => i != 0).Select(i => new SceneSignal { FrequencyHz = i * spacingHz, Cn0DbHz = cn0DbHz })];

    /// <param name="audio">Recorded speech, if there is any, for a row beside the synthetic voice.</param>
    public void Microphones(string? audio)
    {
        List<(string Name, SceneSignal Signal)> kinds =
        [
            .. new[] { SignalKind.Silent, SignalKind.Soft, SignalKind.Loud, SignalKind.Speech, SignalKind.Digital }.Select(kind =>
                (kind.Name(), new SceneSignal { Kind = kind })
            ),
            ("2 kHz key", new SceneSignal { Kind = SignalKind.Tones, ToneKeyHz = 32_768, ToneKeyDeviationHz = 2000 }),
        ];
        kinds.AddRange(audio is null ? [] : [("recorded speech", new SceneSignal { Kind = SignalKind.Speech, Audio = audio })]);
        (string Label, Rate[] Rates)[] curves =
        [
            .. kinds.Select(kind =>
                (
                    kind.Name,
                    Snrs.Select(snr =>
                            Rate.Of(trials.Run(kind.Signal with { SnrDb = snr }, trial => trial.FoundMicrophone), found => found)
                        )
                        .ToArray()
                )
            ),
        ];
        results.Table(
            "microphones",
            "Found as one microphone, by SNR in 8 MHz",
            ["SNR", .. curves.Select(curve => curve.Label)],
            [.. Snrs.Select((snr, i) => ($"{snr} dB", curves.Select(curve => curve.Rates[i]).ToArray()))]
        );
        results.Curves(
            "microphones",
            "Microphones found in one dwell",
            ("SNR in 8 MHz (dB)", "Detection rate"),
            Snrs[..5],
            curves.Select(curve => (curve.Label, curve.Rates[..5]))
        );
        Compare(kinds);
    }

    public void Spurs()
    {
        const double MirrorHz = 400_000;
        Trials withHump = trials with { Receiver = trials.Receiver with { DcHumpDb = 20, DcCn0DbHz = 0 } };
        Trials withImage = trials with { Receiver = trials.Receiver with { ImageRejectionDb = 30 } };
        static (bool Occupies, bool Listed) Judge(Trial trial) => (trial.Occupied, trial.ListedAs(EmitterClass.Spur));
        static (bool Occupies, bool Listed) JudgeImage(Trial trial) =>
            (
                trial.Result.Emitters.Any(emitter => emitter.Occupies && emitter.FrequencyHz < Trials.CentreHz),
                trial.Result.Emitters.Any(emitter => emitter.DecidedBy.Contains(Evidence.Image))
            );
        List<(string Name, Func<double, (bool Occupies, bool Listed)[]> Run)> kinds =
        [
            .. SpurKinds.Select(kind =>
                (kind.Key, (Func<double, (bool, bool)[]>)(level => trials.Run(kind.Value with { Cn0DbHz = level }, Judge)))
            ),
            ("comb of 9, 4 kHz apart", level =>
                trials.Run(
                    new SceneSignal { Cn0DbHz = level },
                    trial =>
                        (
                            trial.Occupied,
                            trial.Result.Emitters.Any(emitter => Math.Abs(emitter.FrequencyHz - trial.Signal.FrequencyHz) < 20_000)
                        ),
                    CombAround(4000, Math.Min(level, 74))
                )
            ),
            ("comb of 9, 25 kHz apart", level =>
                trials.Run(new SceneSignal { Cn0DbHz = level }, Judge, CombAround(25_000, Math.Min(level, 74)))
            ),
            ("DC on a 20 dB hump", level => withHump.Run(new SceneSignal { FrequencyHz = Trials.CentreHz, Cn0DbHz = level }, Judge)),
            ("IQ image of a microphone", level => withImage.Run(
                    new SceneSignal
                    {
                        Kind = SignalKind.Paper,
                        FrequencyHz = Trials.CentreHz + MirrorHz,
                        Cn0DbHz = Math.Min(level + 30, 88),
                    },
                    JudgeImage
                )),
        ];
        (string Name, (bool Occupies, bool Listed)[][] ByLevel)[] measured =
        [
            .. kinds.Select(kind => (kind.Name, SpurLevels.Select(kind.Run).ToArray())),
        ];
        results.Table(
            "spurs",
            "Spurs that occupy a channel, by C/N0",
            ["Kind", .. SpurLevels.Select(level => $"{level} dB-Hz"), "Listed as spurs"],
            [
                .. measured.Select(kind =>
                    (
                        kind.Name,
                        (Rate[])
                            [
                                .. kind.ByLevel.Select(level => Rate.Of(level, trial => trial.Occupies)),
                                Rate.Of([.. kind.ByLevel.SelectMany(level => level)], trial => trial.Listed),
                            ]
                    )
                ),
            ]
        );
    }

    public void Television()
    {
        double[] snrs = [-20, -17, -14, -11, 0];
        (string Name, SceneSignal Signal)[] kinds =
        [
            ("ATSC 1.0 spectrum", new() { Kind = SignalKind.Atsc }),
            (
                "ISDB-T mode 3, 1/8",
                new()
                {
                    Kind = SignalKind.Ofdm,
                    BandwidthHz = 5.57e6,
                    SymbolMicroseconds = 1008,
                }
            ),
            (
                "ATSC 3.0 8K, 1/8",
                new()
                {
                    Kind = SignalKind.Ofdm,
                    BandwidthHz = 5.83e6,
                    SymbolMicroseconds = 8192 / 6.912,
                }
            ),
        ];
        Trials whole = trials with { Count = Math.Max(1, trials.Count / 10), Receiver = trials.Receiver with { SampleRateHz = 10e6 } };
        results.Table(
            "television",
            "Simulated TV listed as tv, captured whole, by SNR in 8 MHz",
            ["Kind", .. snrs.Select(snr => $"{snr} dB")],
            [
                .. kinds.Select(kind =>
                    (
                        kind.Name,
                        snrs.Select(snr =>
                                Rate.Of(
                                    whole.Run(kind.Signal with { FrequencyHz = Trials.CentreHz, SnrDb = snr }, trial =>
                                        trial.ListedAs(EmitterClass.Tv)
                                    ),
                                    found => found
                                )
                            )
                            .ToArray()
                    )
                ),
            ]
        );
    }

    /// <summary>The simple detectors are told the frequency, and get the threshold that passes 1% of a mix of spurs.</summary>
    private void Compare(List<(string Name, SceneSignal Signal)> kinds)
    {
        const double SnrDb = -21;
        (Probe Probe, bool Verdict)[] spurs =
        [
            .. SpurKinds.Values.SelectMany(spur =>
                (trials with { Count = Math.Max(1, trials.Count / 4) }).Run(spur with { SnrDb = SnrDb }, trial =>
                    (trial.Statistics, trial.Occupied)
                )
            ),
        ];
        Func<Probe, double>[] detectors = [probe => probe.Energy, probe => probe.Tp, probe => probe.Ta];
        Rate[] Row((Probe Probe, bool Verdict)[] measured) =>
            [
                .. detectors.Select(detector =>
                    Rate.Detection(
                        [.. measured.Select(trial => detector(trial.Probe))],
                        spurs.Select(spur => detector(spur.Probe)),
                        ComparedAtPfa
                    )
                ),
                Rate.Of(measured, trial => trial.Verdict),
            ];
        results.Table(
            "detectors",
            $"Called a microphone at {SnrDb} dB, against spurs as strong",
            ["Signal", "Energy", "T_p", "T_a", "Verdict"],
            [
                .. kinds
                    .Prepend(("paper, beta 2", new SceneSignal { Kind = SignalKind.Paper }))
                    .Select(kind =>
                        (kind.Item1, Row(trials.Run(kind.Item2 with { SnrDb = SnrDb }, trial => (trial.Statistics, trial.FoundMicrophone))))
                    ),
                ("spurs", Row(spurs)),
            ]
        );
    }
}
