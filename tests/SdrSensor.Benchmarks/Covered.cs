using SdrSensor.Evaluation;
using SdrSensor.Sensing.Occupancy;

namespace SdrSensor.Benchmarks;

/// <summary>Microphones under spurs and leakage, in one dwell and then through the daemon's pipeline.</summary>
internal static class Covered
{
    private const int Count = 500;

    // Sweeps are slow, so they are spent on each microphone that the dwell missed, and on one in so many of the rest.
    private const int SweptEvery = 10;

    public static void Run()
    {
        foreach ((int kind, (string name, Func<RandomScenes, SceneSignal, IEnumerable<SceneSignal>> cover)) in FieldStudy.Covers.Index())
        {
            (Scene Scene, bool IsFound)[] dwells = new Trials(new SensingSettings(), Count, Bands.Seed + kind).RunScenes(
                2.4e6,
                scenes => scenes.MicrophoneUnder(cover),
                (scene, result) => (scene, Fate.Of(scene.Signals[0], result, 2 * Emitter.MicrophoneChannelHz).Occupies));
            Scene[] missed = [.. dwells.Where(dwell => !dwell.IsFound).Select(dwell => dwell.Scene)];
            Scene[] others = [.. dwells.Where((dwell, i) => dwell.IsFound && i % SweptEvery == 0).Select(dwell => dwell.Scene)];
            Console.WriteLine(
                $"{name}: one dwell misses {missed.Length} of {Count}; the third sweep frees {missed.Count(IsFreed)} of those, "
                    + $"and {others.Count(IsFreed)} of {others.Length} others");
        }
    }

    private static bool IsFreed(Scene scene) => new SweptNode(scene, "21").RunAsync(3).Result.Sweeps[^1].Channels[0].State == ChannelState.Free;
}
