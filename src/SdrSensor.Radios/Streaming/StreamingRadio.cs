namespace SdrSensor.Radios.Streaming;

/// <summary>A live radio. Its stream starts once and runs across every retune, since restarting it often wedges a HackRF.</summary>
internal sealed class StreamingRadio : IRadio
{
    private readonly IDevice _device;
    private readonly RadioSettings _settings;
    private readonly SampleGate _gate;
    private readonly Thread _reader;
    private readonly double _crystal;
    private double _attenuationDb;
    private bool _hasTuned;

    private StreamingRadio(IDevice device, RadioSettings settings, TimeProvider time)
    {
        (_device, _settings, _crystal) = (device, settings, 1 + ((settings.Ppm - device.CorrectedPpm) / 1e6));
        double rateHz = device.Info.SampleRateHz * _crystal;
        Info = device.Info with
        {
            SampleRateHz = rateHz,
            UsableHz = settings.UsableFraction * rateHz ?? device.Info.UsableHz,
            SettleSeconds = settings.SettleMs / 1000 ?? device.SettleSeconds,
        };
        _gate = new SampleGate(Info, device.HasLongQueue, time);
        _reader = new Thread(Read) { IsBackground = true, Name = "radio" };
        _reader.Start();
    }

    public RadioInfo Info { get; }

    public long Overflows => _gate.Gaps;

    public static IRadio Start(IDevice device, RadioSettings settings, TimeProvider time) => new StreamingRadio(device, settings, time);

    public Dwell Capture(Tuning tuning, Memory<byte> buffer, CancellationToken cancellation)
    {
        if (tuning.AttenuationDb != _attenuationDb)
        {
            _device.Attenuate(_attenuationDb = tuning.AttenuationDb);
        }

        bool locked = _device.Tune(tuning.CentreHz / _crystal) || _device.Tune(tuning.CentreHz / _crystal);
        Memory<byte> samples = buffer[..Info.BytesIn(tuning.Seconds)];
        _gate.Open(samples, Info.SettleSeconds + (_hasTuned ? 0 : _device.StartSeconds));
        _hasTuned = true;
        _gate.Wait(_settings.StallSeconds, cancellation);
        if (!locked)
        {
            // Noise from an unlocked tuner would pass for an empty band. A dead stream does not.
            samples.Span.Fill(Info.Format == SampleFormat.Cu8 ? (byte)128 : (byte)0);
        }

        return new Dwell(samples, Info.Format, Info.SampleRateHz, tuning.CentreHz) { UsableHz = Info.UsableHz };
    }

    public void Dispose()
    {
        // librtlsdr forgets a cancel that comes just before streaming starts, and must not be closed while it streams.
        do
        {
            _device.StopStreaming();
        } while (!_reader.Join(20));
        _device.Dispose();
    }

    private void Read()
    {
        try
        {
            _device.Stream(_gate);
            _gate.Fail("its stream ended; it may have been unplugged");
        }
        catch (Exception e)
        {
            _gate.Fail(e.Message);
        }
    }
}
