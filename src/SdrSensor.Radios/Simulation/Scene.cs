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

/// <summary>The simulated receiver and its faults.</summary>
public sealed record SceneReceiver
{
    [Range(RadioSettings.LowestRateHz, 40e6)]
    public double SampleRateHz { get; set; } = 12e6;

    public SampleFormat Format { get; set; } = SampleFormat.Cs8;

    /// <summary>The power of the noise across the whole sample rate.</summary>
    [Range(-120, 20)]
    public double NoiseDbfs { get; set; } = -28;

    /// <summary>The loss at the edges of the passband.</summary>
    [Range(0, 40)]
    public double DroopDb { get; set; } = 3;

    /// <summary>The peak of a ripple with a period of 1 MHz.</summary>
    [Range(0, 6)]
    public double RippleDb { get; set; }

    /// <summary>The height of an RTL-SDR's shoulders, a third of the sample rate out on each side.</summary>
    [Range(0, 6)]
    public double ShoulderDb { get; set; }

    /// <summary>How many times a second a burst of wideband noise comes, as from a dimmer; 0 for never.</summary>
    [Range(0, 2000)]
    public double SparksHz { get; set; }

    [Range(0.1, 1000)]
    public double SparkMicroseconds { get; set; } = 20;

    /// <summary>The power during a spark, over the noise.</summary>
    [Range(0, 80)]
    public double SparkDb { get; set; } = 25;

    [Range(0, 120)]
    public double DcCn0DbHz { get; set; } = 55;

    /// <summary>The height of the 1/f hump around DC, over the noise.</summary>
    [Range(0, 60)]
    public double DcHumpDb { get; set; }

    /// <summary>How far an IQ image is under its source; null for none.</summary>
    [Range(10, 120)]
    public double? ImageRejectionDb { get; set; }

    /// <summary>The C/N0 at which two equal signals would make third-order products as strong as themselves; null for a linear tuner.</summary>
    [Range(80, 200)]
    public double? InterceptDbHz { get; set; }

    /// <summary>How fast the tuner's crystal runs.</summary>
    [Range(-500, 500)]
    public double Ppm { get; set; }
}
