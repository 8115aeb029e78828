using SdrSensor.Dsp;
using SdrSensor.Radios;
using SdrSensor.Radios.Simulation;

namespace SdrSensor.Tests.Rigs;

/// <summary>A scene behind the radio interface, on simulated time, with the faults of a live radio.</summary>
internal sealed class SceneRadio(Scene scene, SimulatedClock clock) : IRadio
{
    /// <summary>The gain at which a scene's levels hold. Another in <see cref="Info"/> changes them.</summary>
    public const double GainOfScenes = 30;

    private readonly SceneRenderer _renderer = new(scene);
    private Scene? _next;
    private double _lastHz;

    public delegate void Addition(IqSpan samples, Tuning tuning);

    public RadioInfo Info { get; set; } =
        new("scene", scene.Receiver.SampleRateHz, scene.Receiver.Format, scene.Receiver.SampleRateHz * (scene.Receiver.SampleRateHz > 10e6 ? 0.7 : 0.8))
        {
            MaxAttenuationDb = 30,
            FrontEndAttenuationDb = 30,
            GainDb = GainOfScenes,
            AcknowledgesTuning = false,
            IsRealTime = false,
        };

    /// <summary>With the settling time, as measured on the real drivers of an RTL-SDR and of a HackRF.</summary>
    public double RetuneSeconds { get; set; } = scene.Receiver.SampleRateHz > 10e6 ? 0.022 : 0.064;

    /// <summary>Called on the radio's thread. It may throw, as a lost radio does.</summary>
    public Action<Tuning>? BeforeLook { get; set; }

    public Addition? Add { get; set; }

    /// <summary>Where the tuner stays whatever it is told.</summary>
    public double? StuckAtHz { get; set; }

    /// <summary>How long after the driver's answer a retune takes effect.</summary>
    public double LateSeconds { get; set; }

    /// <summary>Where someone else sends the tuner half way through each full look.</summary>
    public double? PulledToHz { get; set; }

    public List<Tuning> Looks { get; } = [];

    /// <summary>Changes the air from the next look on.</summary>
    public void Change(Scene next) => Volatile.Write(ref _next, next);

    public bool TryLengthenSettling()
    {
        bool canGrow = Info.SettleSeconds < 1;
        Info = Info with { SettleSeconds = Math.Clamp(2 * Info.SettleSeconds, 0.05, 1) };
        return canGrow;
    }

    public bool TryShortenSettling()
    {
        bool canShrink = Info.SettleSeconds > 0;
        Info = Info with { SettleSeconds = Info.SettleSeconds > 0.05 ? Info.SettleSeconds / 2 : 0 };
        return canShrink;
    }

    public Dwell Capture(Tuning tuning, Memory<byte> buffer, CancellationToken cancellation)
    {
        clock.Spend(RetuneSeconds + Info.SettleSeconds);
        BeforeLook?.Invoke(tuning);
        if (Interlocked.Exchange(ref _next, null) is { } next)
        {
            _renderer.Load(next);
        }

        Looks.Add(tuning);
        Memory<byte> raw = buffer[..Info.BytesIn(tuning.Seconds)];
        double tunedHz = StuckAtHz ?? tuning.CentreHz;
        Render(tuning with { CentreHz = tunedHz }, raw.Span, 0);
        if (LateSeconds > Info.SettleSeconds && _lastHz > 0)
        {
            Render(tuning with { CentreHz = _lastHz }, raw.Span[..Info.BytesIn(Math.Min(tuning.Seconds, LateSeconds - Info.SettleSeconds))], 0);
        }

        if (PulledToHz is { } pulledHz && tuning.Seconds > 0.05)
        {
            Render(tuning with { CentreHz = pulledHz }, raw.Span[Info.BytesIn(tuning.Seconds / 2)..], tuning.Seconds / 2);
        }

        _lastHz = tunedHz;
        clock.Spend(tuning.Seconds);
        return new Dwell(raw, Info.Format, Info.SampleRateHz, tuning.CentreHz) { UsableHz = Info.UsableHz };
    }

    public void Dispose() { }

    private void Render(Tuning tuning, Span<byte> raw, double afterSeconds)
    {
        Tuning set = tuning with { AttenuationDb = tuning.AttenuationDb + (GainOfScenes - Info.GainDb ?? 0) };
        IqSpan samples = _renderer.Render(set, clock.Seconds + afterSeconds, raw.Length / Info.Format.BytesPerSample());
        Add?.Invoke(samples, tuning);
        SampleCodec.Encode(samples, Info.Format, raw);
    }
}
