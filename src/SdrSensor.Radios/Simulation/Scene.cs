using System.ComponentModel.DataAnnotations;

namespace SdrSensor.Radios.Simulation;

/// <summary>A simulated band and the receiver that looks at it. This is also the layout of a scene file.</summary>
public sealed record Scene
{
    /// <summary>The version of the file format.</summary>
    [Range(1, 1)]
    public int Version { get; set; } = 1;

    public int Seed { get; set; } = 1;

    public SceneReceiver Receiver { get; set; } = new();

    public List<SceneSignal> Signals { get; set; } = [];

    /// <summary>
    /// From 48 to 870 MHz, a microphone every 18 MHz and a spur every 2.9 MHz. So on any plan, four adjacent channels
    /// hold a microphone, spurs and a free channel.
    /// </summary>
    public static Scene BuiltIn()
    {
        SignalKind[] kinds = [SignalKind.Paper, SignalKind.Speech, SignalKind.Soft, SignalKind.Digital, SignalKind.Silent, SignalKind.Loud];
        IEnumerable<SceneSignal> microphones = Enumerable
            .Range(0, 46)
            .Select(i => new SceneSignal
            {
                Kind = kinds[i % kinds.Length],
                FrequencyHz = 47.3e6 + (i * 18e6),
                SnrDb = -15 + (i % 4 * 3),
            });
        IEnumerable<SceneSignal> spurs = Enumerable
            .Range(0, 285)
            .Select(i => new SceneSignal
            {
                FrequencyHz = 48.96e6 + (i * 2.88e6),
                Cn0DbHz = 42 + (i * 7 % 24),
                DriftHzPerSecond = (i % 5) - 2,
            });
        return new Scene { Signals = [.. microphones, .. spurs] };
    }
}
