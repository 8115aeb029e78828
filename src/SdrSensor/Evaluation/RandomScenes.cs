using SdrSensor.Radios.Simulation;

namespace SdrSensor.Evaluation;

/// <summary>Draws scenes with every parameter anywhere in its lawful range, since a detector's holes lie between the named models.</summary>
internal sealed class RandomScenes(Random random, double rateHz, double dwellSeconds)
{
    private const double UsableFraction = 0.8;
    private const double HertzForEachTransmitter = 1.2e6;
    private const double ClosestHz = 400_000;

    // Room for the peaks of digital modulation and of fading.
    private const double LoudestDbfs = -16;

    private double HalfSpanHz => (UsableFraction * rateHz / 2) - (Emitter.MicrophoneChannelHz / 2);

    public static int TransmittersIn(double rateHz) => (int)Math.Round(rateHz / HertzForEachTransmitter);

    /// <summary>A transmitter for every 1.2 MHz, each of 55 to 90 dB-Hz during the dwell, among as many spurs.</summary>
    public Scene Transmitters(bool areFading)
    {
        List<SceneSignal> signals = [];
        while (signals.Count < TransmittersIn(rateHz))
        {
            double frequencyHz = Anywhere();
            if (signals.TrueForAll(other => Math.Abs(other.FrequencyHz - frequencyHz) >= ClosestHz))
            {
                SceneSignal still = Microphone(Emitter.MicrophoneChannelHz) with { FrequencyHz = frequencyHz, Cn0DbHz = Between(55, 90) };
                signals.Add(areFading ? Fading(still) : still);
            }
        }

        return Received([.. signals, .. signals.Select(_ => Spur())]);
    }

    /// <summary>Evenly spaced microphones, with levels spread over 15 dB. High-density racks are digital.</summary>
    public Scene Rack(double spacingHz)
    {
        int count = random.Next(4, 1 + Math.Min(16, (int)(2 * HalfSpanHz / spacingHz)));
        double firstHz = Trials.CentreHz + Between(-HalfSpanHz, HalfSpanHz - ((count - 1) * spacingHz));
        double weakestDbHz = Between(55, 68);
        bool isDigital = spacingHz < Emitter.MicrophoneChannelHz || random.Next(2) == 0;
        return Received(
            Enumerable
                .Range(0, count)
                .Select(i =>
                    (isDigital ? Digital(spacingHz) : Microphone(spacingHz)) with
                    {
                        FrequencyHz = firstHz + (i * spacingHz),
                        Cn0DbHz = weakestDbHz + Between(0, 15),
                    }
                )
        );
    }

    public Scene FadingCarrier() => Received([Fading(new SceneSignal { FrequencyHz = Anywhere(), Cn0DbHz = Between(42, 80) })]);

    public Scene Display() => Received([DisplayLeakage(Anywhere())]);

    public Scene Usb() => Received([UsbLeakage(Anywhere())]);

    public Scene Sparks()
    {
        Scene scene = Received([]);
        scene.Receiver.SparksHz = Pick(50, 100, 120, 240);
        scene.Receiver.SparkMicroseconds = Spread(2, 100);
        scene.Receiver.SparkDb = Between(10, 30);
        scene.Receiver.NoiseDbfs = -36;
        return scene;
    }

    /// <summary>OFDM that is 600 kHz wide, or that fills a channel in time slots.</summary>
    public Scene WideLink(bool fillsChannel) =>
        Received(
            [
                new SceneSignal
                {
                    Kind = SignalKind.Ofdm,
                    FrequencyHz = Trials.CentreHz + (fillsChannel ? 0 : Between(-1, 1) * (HalfSpanHz - 200e3)),
                    BandwidthHz = fillsChannel ? 5.5e6 : 600e3,
                    SymbolMicroseconds = Spread(50, 200),
                    KeySeconds = fillsChannel ? Spread(0.001, 0.01) : null,
                    Duty = Between(0.2, 0.9),
                    Cn0DbHz = Between(fillsChannel ? 72 : 57, 90),
                },
            ]
        );

    /// <summary>The scene with a microphone as its first signal, 100 to 400 kHz from what was first.</summary>
    public Scene WithMicrophoneBeside(Scene scene, double snrDb)
    {
        double besideHz = scene.Signals.FirstOrDefault()?.FrequencyHz ?? Anywhere();
        double frequencyHz = besideHz + (Between(100e3, 400e3) * (besideHz > Trials.CentreHz ? -1 : 1));
        SignalKind kind = Pick(SignalKind.Silent, SignalKind.Soft, SignalKind.Loud, SignalKind.Speech, SignalKind.Digital);
        return scene with { Signals = [new SceneSignal { Kind = kind, FrequencyHz = frequencyHz, SnrDb = snrDb }, .. scene.Signals] };
    }

    /// <summary>A microphone of 59 to 70 dB-Hz, silent half of the time, as the first signal, with electronics on top of it.</summary>
    public Scene MicrophoneUnder(Func<RandomScenes, SceneSignal, IEnumerable<SceneSignal>> electronics)
    {
        SceneSignal kind = random.Next(2) == 0 ? WithKey(new SceneSignal { Kind = SignalKind.Silent }) : Microphone(Emitter.MicrophoneChannelHz);
        SceneSignal microphone = kind with { FrequencyHz = Anywhere(), Cn0DbHz = Between(59, 70) };
        return Received([microphone, .. electronics(this, microphone)]);
    }

    /// <summary>A spur of any kind near a signal, and within 3 dB of it.</summary>
    public SceneSignal SpurNear(SceneSignal signal, double reachHz) =>
        Spur() with { FrequencyHz = signal.FrequencyHz + Between(-reachHz, reachHz), Cn0DbHz = signal.Level + Between(-3, 3) };

    /// <summary>Leakage that reaches across a signal, and is up to 12 dB stronger.</summary>
    public SceneSignal Across(SceneSignal signal, SceneSignal leakage) =>
        leakage with { FrequencyHz = signal.FrequencyHz + (Between(-0.4, 0.4) * leakage.WidthHz), Cn0DbHz = signal.Level + Between(0, 12) };

    public SceneSignal DisplayLeakage(double frequencyHz) =>
        new()
        {
            Kind = SignalKind.Display,
            FrequencyHz = frequencyHz,
            SpacingHz = Pick(31_469, 45_000, 48_363, 67_500, 135_000),
            BandwidthHz = Between(1e6, 3e6),
            Cn0DbHz = Between(50, 72),
        };

    public SceneSignal UsbLeakage(double frequencyHz) =>
        new()
        {
            Kind = SignalKind.Usb,
            FrequencyHz = frequencyHz,
            BandwidthHz = Spread(60e3, 1e6),
            Cn0DbHz = Between(45, 70),
        };

    private SceneSignal Microphone(double slotHz)
    {
        double deviationHz = Spread(1000, Math.Min(75_000, (0.3 * slotHz) + 15_000));
        SceneSignal analogue = random.Next(6) switch
        {
            0 => new() { Kind = SignalKind.Silent },
            1 => new() { Kind = SignalKind.Speech, DeviationHz = Math.Max(5000, deviationHz) },
            2 => new() { Kind = SignalKind.Stereo, DeviationHz = Between(24_000, 48_000) },
            3 => Chord(1, deviationHz),
            4 => Chord(random.Next(2, 5), deviationHz),
            _ => Digital(slotHz),
        };

        // Speech pauses, and without its key it is then a bare carrier.
        bool hasKey = analogue.Kind is SignalKind.Silent or SignalKind.Speech || (analogue.Kind == SignalKind.Tones && random.Next(2) == 0);
        return hasKey ? WithKey(analogue) : analogue;
    }

    private SceneSignal WithKey(SceneSignal analogue) => analogue with { ToneKeyHz = Between(19_000, 38_000), ToneKeyDeviationHz = Between(2000, 6000) };

    private SceneSignal Chord(int notes, double deviationHz)
    {
        double rootHz = Spread(50, notes == 1 ? 15_000 : 4000);
        return new SceneSignal
        {
            Kind = SignalKind.Tones,
            Tones =
            [
                .. Enumerable
                    .Range(0, notes)
                    .Select(i => new SceneTone
                    {
                        FrequencyHz = rootHz * (i == 0 ? 1 : Pick(1.25, 1.26, 1.498, 1.5, 2, 3)),
                        DeviationHz = deviationHz / notes,
                    }),
            ],
        };
    }

    private SceneSignal Digital(double slotHz)
    {
        Modulation modulation = Pick(Enum.GetValues<Modulation>());
        return new SceneSignal
        {
            Kind = SignalKind.Digital,
            Modulation = modulation,
            RollOff = Between(0.15, 0.5),
            BandwidthHz = Between(90_000, Math.Min(slotHz, Emitter.MicrophoneChannelHz)),
        };
    }

    private SceneSignal Spur() => Pick([.. BandStudies.SpurKinds.Values]) with { FrequencyHz = Anywhere(), Cn0DbHz = Between(36, 60) };

    private SceneSignal Fading(SceneSignal signal) =>
        signal with
        {
            FadingHz = Between(0.5, 10),
            SteadyShare = Pick(0, 0, 0.5, 0.8),
        };

    /// <summary>Puts signals in front of a random receiver, at the gain that keeps them from clipping it.</summary>
    private Scene Received(IEnumerable<SceneSignal> signals)
    {
        var scene = new Scene { Seed = random.Next(), Signals = [.. signals] };
        double overNoiseDb = Statistics.ToDb(scene.Signals.Sum(signal => Statistics.FromDb(signal.Level)) / rateHz);
        return scene with
        {
            Signals = [.. scene.Signals.Select((signal, i) => signal.FadingHz > 0 ? signal with { Cn0DbHz = signal.Level - FadeDb(scene, i) } : signal)],
            Receiver = new SceneReceiver
            {
                SampleRateHz = rateHz,
                Format = rateHz < 3.2e6 ? SampleFormat.Cu8 : SampleFormat.Cs8,
                NoiseDbfs = Math.Min(-28, LoudestDbfs - overNoiseDb),
                DroopDb = Between(1, 6),
                ShoulderDb = rateHz < 3.2e6 ? Between(0, 1.5) : 0,
                DcCn0DbHz = Between(40, 65),
                ImageRejectionDb = rateHz < 3.2e6 ? null : Between(35, 50),
            },
        };
    }

    /// <summary>How much fading raises one signal's power over this dwell. Taking that out makes its level the one that is received.</summary>
    private double FadeDb(Scene scene, int index)
    {
        const double SlowRateHz = RadioSettings.LowestRateHz;
        const double LevelDbHz = 100;
        Scene alone = scene with
        {
            Receiver = new SceneReceiver { SampleRateHz = SlowRateHz, NoiseDbfs = 0, DroopDb = 0, DcCn0DbHz = 0 },
            Signals =
            [
                .. scene.Signals.Select((signal, i) => new SceneSignal
                {
                    FrequencyHz = i == index ? Trials.CentreHz : 1,
                    Cn0DbHz = LevelDbHz,
                    FadingHz = signal.FadingHz,
                    SteadyShare = signal.SteadyShare,
                }),
            ],
        };
        IqSpan carrier = new SceneRenderer(alone).Render(new Tuning(Trials.CentreHz, 0), 0, (int)(dwellSeconds * SlowRateHz), withNoise: false);
        return Statistics.ToDb(IqMath.Energy(carrier) / dwellSeconds) - LevelDbHz;
    }

    private double Anywhere() => Trials.CentreHz + Between(-HalfSpanHz, HalfSpanHz);

    private double Between(double low, double high) => double.Lerp(low, high, random.NextDouble());

    /// <summary>Evenly on a logarithmic scale.</summary>
    private double Spread(double low, double high) => low * Math.Pow(high / low, random.NextDouble());

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
}
