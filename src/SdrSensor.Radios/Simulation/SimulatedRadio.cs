namespace SdrSensor.Radios.Simulation;

/// <summary>A scene behind the radio interface. It tunes, attenuates and, unless told not to, takes real time.</summary>
internal sealed class SimulatedRadio : IRadio
{
    private const double GainRangeDb = 30;

    private readonly SceneRenderer _renderer;
    private readonly TimeProvider _time;
    private readonly long _opened;
    private readonly double _ppm;
    private readonly double _cutDb;
    private double _sceneSeconds;

    public SimulatedRadio(string name, Scene scene, RadioSettings settings, TimeProvider time)
    {
        SceneReceiver receiver = scene.Receiver with { SampleRateHz = settings.SampleRateHz ?? scene.Receiver.SampleRateHz };
        (_renderer, _time, _opened, _ppm) = (
            new SceneRenderer(scene with { Receiver = receiver }),
            time,
            time.GetTimestamp(),
            settings.Ppm
        );
        _cutDb = receiver.GainDb - settings.GainDb ?? 0;
        Info = new RadioInfo(name, receiver.SampleRateHz, receiver.Format, receiver.SampleRateHz * (settings.UsableFraction ?? 0.8))
        {
            GainDb = receiver.GainDb - _cutDb,
            MaxAttenuationDb = Math.Max(0, GainRangeDb - _cutDb),
            FrontEndAttenuationDb = Math.Max(0, GainRangeDb - _cutDb),
            MayMistune = false,
            IsRealTime = settings.SimulateRealTime,
        };
    }

    public RadioInfo Info { get; }

    public Dwell Capture(Tuning tuning, Memory<byte> buffer, CancellationToken cancellation)
    {
        _sceneSeconds = Info.IsRealTime ? Math.Max(_sceneSeconds, _time.GetElapsedTime(_opened).TotalSeconds) : _sceneSeconds;
        Dwell dwell = _renderer.Render(
            tuning with
            {
                CentreHz = tuning.CentreHz / (1 + (_ppm / 1e6)),
                AttenuationDb = tuning.AttenuationDb + _cutDb,
            },
            _sceneSeconds,
            buffer[..Info.BytesIn(tuning.Seconds)]
        );
        _sceneSeconds += tuning.Seconds;
        if (Info.IsRealTime && TimeSpan.FromSeconds(_sceneSeconds) - _time.GetElapsedTime(_opened) is { Ticks: > 0 } early)
        {
            Task.Delay(early, _time, cancellation).GetAwaiter().GetResult();
        }

        return dwell with
        {
            CentreHz = tuning.CentreHz,
            UsableHz = Info.UsableHz,
        };
    }

    public void Dispose() { }
}
