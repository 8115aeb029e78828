using SdrSensor.Radios.Recordings;
using SdrSensor.Sensing.Paper;

namespace SdrSensor.Tests.Rigs;

/// <summary>Short ways to put a scene or a recording through the analyzer.</summary>
internal static class Scenes
{
    public const double CentreHz = 515e6;

    public static DwellAnalyzer Analyzer(string plan = "us") =>
        new(new SensingSettings(), Thresholds.For(new SensingSettings()), ChannelPlan.BuiltIn.Single(known => known.Name == plan));

    public static SceneSignal At(double offsetHz, SignalKind kind, double snrDb) =>
        new()
        {
            Kind = kind,
            FrequencyHz = CentreHz + offsetHz,
            SnrDb = snrDb,
        };

    public static Dwell Render(SceneReceiver receiver, double centreHz, params SceneSignal[] signals) =>
        new SceneRenderer(new Scene { Receiver = receiver, Signals = [.. signals] }).Render(
            new Tuning(centreHz, 0.15),
            0,
            new byte[(int)(0.15 * receiver.SampleRateHz) * receiver.Format.BytesPerSample()]
        );

    public static DwellResult Analyze(params SceneSignal[] signals) =>
        Analyzer().Analyze(Render(new SceneReceiver { SampleRateHz = 2.4e6 }, CentreHz, signals));

    /// <summary>One dwell of each of some seeded scenes, through a receiver that is narrow enough to keep them quick.</summary>
    public static IEnumerable<DwellResult> NarrowTrials(int trials, Func<Random, SceneSignal[]> draw)
    {
        var random = new Random(1);
        DwellAnalyzer analyzer = Analyzer();
        var renderer = new SceneRenderer(new Scene());
        byte[] raw = new byte[2 * 90_000];
        for (int i = 0; i < trials; i++)
        {
            renderer.Load(
                new Scene { Seed = random.Next(), Receiver = new SceneReceiver { SampleRateHz = 600e3, NoiseDbfs = -34 }, Signals = [.. draw(random)] });
            yield return analyzer.Analyze(renderer.Render(new Tuning(CentreHz, 0.15), 0, raw));
        }
    }

    /// <summary>A recording in cuts of 160 ms.</summary>
    public static IEnumerable<Dwell> Cuts(string name)
    {
        using var recording = RecordingRadio.Open(Paths.Recording(name), new RadioSettings(), _ => { });
        while (recording.Capture(new Tuning(0, 0.16), new byte[recording.Info.BufferBytes(0.16)], default) is { } dwell)
        {
            yield return dwell;
        }
    }

    /// <summary>Whether a microphone at -21 dB, added to a real recording where nothing else occupies, is found.</summary>
    public static bool FindsMicrophoneAddedTo(Dwell cut, SignalKind kind, Random random, DwellAnalyzer analyzer)
    {
        DwellResult before = analyzer.Analyze(cut);
        double offsetHz;
        do
        {
            offsetHz = (random.NextDouble() - 0.5) * (cut.UsableHz - Emitter.MicrophoneChannelHz);
        } while (
            before.Emitters.Any(emitter =>
                emitter.Occupies && emitter.Overlaps(cut.CentreHz + offsetHz - 100e3, cut.CentreHz + offsetHz + 100e3)
            )
        );

        int bin = (int)((0.5 + (offsetHz / cut.SampleRateHz)) * analyzer.Spectrum.Length);
        int count = cut.Samples.Length / 2;
        var receiver = new SceneReceiver
        {
            SampleRateHz = cut.SampleRateHz,
            DroopDb = 0,
            DcCn0DbHz = 0,
            NoiseDbfs = Statistics.ToDb(NoisePowerAt(cut, bin, analyzer.Spectrum.Length)),
        };
        var scene = new Scene
        {
            Seed = random.Next(),
            Receiver = receiver,
            Signals =
            [
                new SceneSignal
                {
                    Kind = kind,
                    FrequencyHz = cut.CentreHz + offsetHz,
                    SnrDb = -21,
                },
            ],
        };
        IqSpan sum = new IqBuffer().Take(count);
        SampleCodec.Decode(cut.Samples.Span, cut.Format, Enumerable.Repeat(1f, count).ToArray(), sum);
        IqMath.AddScaled(new SceneRenderer(scene).Render(new Tuning(cut.CentreHz, 0), 0, count, withNoise: false), 1, sum);
        byte[] mixed = new byte[8 * count];
        SampleCodec.Encode(sum, SampleFormat.Cf32, mixed);
        return analyzer
            .Analyze(cut with { Samples = mixed, Format = SampleFormat.Cf32 })
            .Emitters.Any(emitter =>
                emitter.Class == EmitterClass.Microphone && Math.Abs(emitter.FrequencyHz - cut.CentreHz - offsetHz) < 50e3
            );
    }

    /// <summary>The noise that the recording has around a bin, its impulses included and its bursts left out, were it as dense across the whole rate.</summary>
    private static double NoisePowerAt(Dwell cut, int bin, int bins)
    {
        var bank = new FilterBank();
        bank.Load(cut.Samples.Span, cut.Format, bins);
        float burst = 4.5f * Statistics.Median(bank.FramePowers);
        int[] frames = [.. Enumerable.Range(0, bank.FrameCount).Where(f => bank.FramePowers[f] < burst)];
        float[] powers = new float[bins];
        Array.ForEach(frames, f => IqMath.AddPower(bank.Frame(f), 1f / frames.Length, powers));
        return Statistics.Median(Statistics.Between(powers, bin - 100, bin + 100)) * bins;
    }
}
