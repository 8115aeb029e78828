namespace SdrSensor.Tests.Rigs;

/// <summary>
/// The band under a <see cref="FaultStorm"/>. A microphone comes and goes on each of its first two channels, and a hall has a show
/// above the fourth.
/// </summary>
internal sealed class StormAir(Random random, bool isHall)
{
    // One as strong as the microphones would be held as a muted one for ever, if a wrong tuning once put a microphone on it.
    public static readonly SceneSignal[] Spurs = [Air.Spur(515.117e6, 67), Air.Spur(516.233e6, 69), Air.Spur(516.761e6, 67)];

    // Full scale is 89 dB-Hz.
    private static readonly SceneSignal[] Show =
    [
        Air.Microphone(517.825e6, 110, SignalKind.Stereo),
        Air.Microphone(518.075e6, 102, SignalKind.Speech) with { FadingHz = 2, SteadyShare = 0.5 },
        Air.Microphone(518.35e6, 98, SignalKind.Soft) with { FadingHz = 3, SteadyShare = 0.4 },
    ];

    private readonly double[] _nextSwitch = [0, 0];

    public int Channels => isHall ? 7 : 4;

    /// <summary>Five frequencies in each channel.</summary>
    public IEnumerable<double> Places => Enumerable.Range(0, 5 * Channels).Select(i => NarrowNode.LowHz + ((i + 0.5) * NarrowNode.ChannelHz / 5));

    public double?[] OnSince { get; } = new double?[2];

    /// <returns>Whether a microphone has switched.</returns>
    public bool Advance(double now)
    {
        int[] due = [.. Enumerable.Range(0, OnSince.Length).Where(i => now >= _nextSwitch[i])];
        foreach (int i in due)
        {
            OnSince[i] = OnSince[i] is null ? now : null;
            _nextSwitch[i] = now + (OnSince[i] is null ? 1 + (3 * random.NextDouble()) : 4 + (8 * random.NextDouble()));
        }

        return due.Length > 0;
    }

    public Scene Now(bool hasAntenna)
    {
        IEnumerable<SceneSignal> microphones =
            from i in Enumerable.Range(0, OnSince.Length)
            where OnSince[i] is not null
            select Air.Microphone(NarrowNode.LowHz + ((i + 0.6) * NarrowNode.ChannelHz), 59, i == 0 ? SignalKind.Soft : SignalKind.Silent);
        var receiver = new SceneReceiver { SampleRateHz = 750e3, NoiseDbfs = hasAntenna ? -30 : -37 };

        // The spurs are the receiver's, and stay when the antenna goes.
        return new Scene
        {
            Receiver = isHall ? receiver with { ConverterNoiseDbfs = -47, PhaseNoiseDbcHz = -95, AliasRejectionDb = 50, FarAliasRejectionDb = 75 } : receiver,
            Signals = [.. Spurs, .. hasAntenna ? microphones.Concat(isHall ? Show : []) : []],
        };
    }

    /// <summary>Whether a report is as it should be with no fault.</summary>
    public static bool IsRight(Report report) =>
        report.Channels.Take(2).All(status => status.Reason is null or "microphone")
        && report.Channels.Skip(2).Take(2).All(status => status.State == ChannelState.Free)
        && report.Channels.Skip(5).All(status => status.Reason == "microphone");
}
