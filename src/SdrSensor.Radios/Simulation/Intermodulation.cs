namespace SdrSensor.Radios.Simulation;

/// <summary>
/// A tuner's third-order products of pairs of microphones. Each has the right frequency and level, and a modulation like its nearer
/// source's.
/// </summary>
internal static class Intermodulation
{
    private const double WeakestDbHz = 30;

    public static IEnumerable<SceneSignal> ProductsOf(Scene scene) =>
        scene.Receiver is not { InterceptDbHz: { } interceptDbHz, TripleBeats: false }
            ? []
            : from a in scene.Signals
              from b in scene.Signals
              let levelDbHz = (2 * a.Level) + b.Level - (2 * interceptDbHz)
              where a != b && levelDbHz > WeakestDbHz && Math.Max(a.WidthHz, b.WidthHz) < 600_000
              select a with
              {
                  FrequencyHz = (2 * a.FrequencyHz) - b.FrequencyHz,
                  Cn0DbHz = levelDbHz,
              };
}
