using System.Buffers;
using System.Collections.Concurrent;
using SdrSensor.Radios.Simulation;
using SdrSensor.Sensing.Paper;

namespace SdrSensor.Evaluation;

/// <summary>One simulated dwell after the production analyzer has seen it.</summary>
/// <param name="Signal">The signal under test, at the frequency that it was given.</param>
/// <param name="Result">What the analyzer found.</param>
/// <param name="Analyzer">The analyzer, still holding the dwell.</param>
internal sealed record Trial(SceneSignal Signal, DwellResult Result, DwellAnalyzer Analyzer)
{
    /// <summary>Exactly one emitter occupies, and it is a microphone where the signal is.</summary>
    public bool FoundMicrophone =>
        Result.Emitters.Where(emitter => emitter.Occupies).ToList() is [{ Class: EmitterClass.Microphone } found] && IsNear(found, 25_000);

    public bool Occupied => Result.Emitters.Any(emitter => emitter.Occupies);

    public bool ListedAs(EmitterClass expected) =>
        Result.Emitters.Any(emitter => emitter.Class == expected && IsNear(emitter, Math.Max(2000, emitter.BandwidthHz / 2)));

    /// <summary>T_p and T_a as reported, or as measured at the true frequency where the scan listed no carrier.</summary>
    public Probe Statistics =>
        Analyzer.ProbeAt(Signal.FrequencyHz) is var probe
        && Result.Emitters.FirstOrDefault(emitter => emitter.Tp is not null && IsNear(emitter, 2000)) is { } listed
            ? probe with
            {
                Tp = listed.Tp!.Value,
                Ta = listed.Ta!.Value,
            }
            : probe;

    private bool IsNear(Emitter emitter, double withinHz) => Math.Abs(emitter.FrequencyHz - Signal.FrequencyHz) < withinHz;
}

/// <summary>Runs seeded Monte Carlo trials: 8-bit samples at 2.4 MS/s, with the signal at a frequency that the analyzer is not told.</summary>
internal sealed record Trials(SensingSettings Settings, int Count, int Seed)
{
    public const double CentreHz = 515e6;

    private static readonly ConcurrentDictionary<SensingSettings, Thresholds> KnownThresholds = new();

    public SceneReceiver Receiver { get; init; } = new() { SampleRateHz = 2.4e6, Format = SampleFormat.Cu8 };

    /// <summary>Called once for each finished trial, from any thread.</summary>
    public Action OnTrial { get; init; } = () => { };

    /// <param name="signal">The signal. If it has no frequency, each trial draws one.</param>
    /// <param name="measure">What to keep of a trial.</param>
    /// <param name="company">Other signals, with frequencies relative to the first.</param>
    public T[] Run<T>(SceneSignal signal, Func<Trial, T> measure, params SceneSignal[] company)
    {
        var seeds = new Random(Seed);
        (int Seed, double OffsetHz)[] draws =
        [
            .. Enumerable.Range(0, Count).Select(_ => (seeds.Next(), (seeds.NextDouble() - 0.5) * 0.7 * Receiver.SampleRateHz)),
        ];
        Scene Draw(int i)
        {
            SceneSignal placed = signal.FrequencyHz > 0 ? signal : signal with { FrequencyHz = CentreHz + draws[i].OffsetHz };
            return new Scene
            {
                Seed = draws[i].Seed,
                Receiver = Receiver,
                Signals = [placed, .. company.Select(other => other with { FrequencyHz = placed.FrequencyHz + other.FrequencyHz })],
            };
        }

        return Each(Draw, (scene, result, analyzer) => measure(new Trial(scene.Signals[0], result, analyzer)));
    }

    /// <summary>Trials on whole scenes, each with a receiver of its own.</summary>
    public T[] RunScenes<T>(double rateHz, Func<RandomScenes, Scene> draw, Func<Scene, DwellResult, T> measure)
    {
        var random = new Random(Seed);
        int[] seeds = [.. Enumerable.Range(0, Count).Select(_ => random.Next())];
        return Each(
            i => draw(new RandomScenes(new Random(seeds[i]), rateHz, Settings.DwellMs / 1000)),
            (scene, result, _) => measure(scene, result)
        );
    }

    private T[] Each<T>(Func<int, Scene> draw, Func<Scene, DwellResult, DwellAnalyzer, T> measure)
    {
        Thresholds thresholds = KnownThresholds.GetOrAdd(Settings, Thresholds.For);
        var results = new T[Count];
        Parallel.For(
            0,
            Count,
            new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
            () => (Renderer: new SceneRenderer(new Scene()), Analyzer: new DwellAnalyzer(Settings, thresholds, ChannelPlan.BuiltIn[0])),
            (i, _, rig) =>
            {
                Scene scene = draw(i);
                int bytes = (int)(Settings.DwellMs / 1000 * scene.Receiver.SampleRateHz) * scene.Receiver.Format.BytesPerSample();
                byte[] buffer = ArrayPool<byte>.Shared.Rent(bytes);
                rig.Renderer.Load(scene);
                Dwell dwell = rig.Renderer.Render(new Tuning(CentreHz, 0), 0, buffer.AsMemory(0, bytes));
                results[i] = measure(scene, rig.Analyzer.Analyze(dwell), rig.Analyzer);
                ArrayPool<byte>.Shared.Return(buffer);
                OnTrial();
                return rig;
            },
            _ => { }
        );
        return results;
    }
}
