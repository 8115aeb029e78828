using System.Globalization;

namespace SdrSensor.Radios.Streaming;

/// <summary>A live radio. Its stream starts once and runs across every retune, since restarting it often wedges a HackRF.</summary>
internal sealed class StreamingRadio : IRadio
{
    // Settling is doubled, from a step that is worth having, up to where a sweep would outlast its own results.
    private const double LeastLengthenedSeconds = 0.05;
    private const double LongestSettleSeconds = 1;

    // The weight of the latest retune in their running mean.
    private const double RetuneWeight = 0.125;

    private readonly IDevice _device;
    private readonly RadioSettings _settings;
    private readonly RateFallback _fallback;
    private readonly TimeProvider _time;
    private readonly long _opened;
    private readonly SampleGate _gate;
    private readonly Thread _reader;
    private readonly double _crystal;
    private readonly Stack<double> _shorterSettling = new();
    private (double Db, bool CutsFrontEnd) _cut;
    private bool _hasTuned;

    private StreamingRadio(IDevice device, RateFallback fallback, TimeProvider time)
    {
        RadioSettings settings = _settings = fallback.Settings;
        _device = device;
        _fallback = fallback;
        _time = time;
        _opened = time.GetTimestamp();
        _crystal = 1 + ((settings.Ppm - device.CorrectedPpm) / 1e6);
        double rateHz = device.Info.SampleRateHz * _crystal;
        Info = device.Info with
        {
            SampleRateHz = rateHz,
            UsableHz = settings.UsableFraction * rateHz ?? device.Info.UsableHz,
            SettleSeconds = settings.SettleMs / 1000 ?? device.SettleSeconds,
        };
        _gate = new SampleGate(Info, device.HasLongQueue, time) { Meter = new RateMeter(device.HasLongQueue) };
        _reader = new Thread(Read) { IsBackground = true, Name = "radio" };
        _reader.Start();
    }

    public RadioInfo Info { get; private set; }

    public long Overflows => _gate.Gaps;

    public double RetuneSeconds { get; private set; }

    public static IRadio Start(IDevice device, RateFallback fallback, TimeProvider time) => new StreamingRadio(device, fallback, time);

    public double AttenuationOf(double askedDb) => _device.AttenuationOf(askedDb);

    public Dwell Capture(Tuning tuning, Memory<byte> buffer, CancellationToken cancellation)
    {
        double cutDb = AttenuationOf(tuning.AttenuationDb);
        (double Db, bool CutsFrontEnd) cut = (cutDb, cutDb > 0 && tuning.CutsFrontEnd);
        if (cut != _cut)
        {
            _device.Attenuate(cut.Db, cut.CutsFrontEnd);
            _cut = cut;
        }

        long asked = _time.GetTimestamp();
        bool locked = _device.Tune(tuning.CentreHz / _crystal) || _device.Tune(tuning.CentreHz / _crystal);
        RetuneSeconds = double.Lerp(RetuneSeconds, _time.GetElapsedTime(asked).TotalSeconds + _device.QueuedSeconds, _hasTuned ? RetuneWeight : 1);
        Memory<byte> samples = buffer[..Info.BytesIn(tuning.Seconds)];
        _gate.Open(samples, _device.QueuedSeconds + Info.SettleSeconds);
        _hasTuned = true;
        Wait(cancellation);
        if (!locked)
        {
            // Noise from an unlocked tuner would pass for an empty band. A dead stream does not.
            samples.Span.Fill(Info.Format == SampleFormat.Cu8 ? (byte)128 : (byte)0);
        }

        return new Dwell(samples, Info.Format, Info.SampleRateHz, tuning.CentreHz) { UsableHz = Info.UsableHz };
    }

    public bool TryLengthenSettling()
    {
        if (Info.SettleSeconds >= LongestSettleSeconds)
        {
            return false;
        }

        _shorterSettling.Push(Info.SettleSeconds);
        Info = Info with { SettleSeconds = Math.Clamp(2 * Info.SettleSeconds, LeastLengthenedSeconds, LongestSettleSeconds) };
        return true;
    }

    public bool TryShortenSettling()
    {
        if (!_shorterSettling.TryPop(out double seconds))
        {
            return false;
        }

        Info = Info with { SettleSeconds = seconds };
        return true;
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

    private void Wait(CancellationToken cancellation)
    {
        double? wrongFactor;
        try
        {
            wrongFactor = _gate.Wait(_settings.StallSeconds, cancellation);
        }
        catch (RadioException e) when (_gate.IsOverrun)
        {
            throw Lowered(e.Message, Info.SampleRateHz) ?? e;
        }

        if (wrongFactor is { } factor)
        {
            string trouble = DescribeWrongRate(_fallback.Steadied(factor));
            throw (factor < 1 ? Lowered(trouble, factor * Info.SampleRateHz) : null) ?? new RadioException($"{trouble}; {_device.RateAdvice}");
        }
    }

    private RadioException? Lowered(string trouble, double carriedHz)
    {
        IEnumerable<double> lowerHz = _device.LowerRatesHz.Where(hertz => hertz < _device.Info.SampleRateHz);
        return _fallback.Lower(lowerHz, carriedHz, _time.GetElapsedTime(_opened)) is { } rateHz
            ? new RadioException($"{trouble}; it goes on at {rateHz / 1e6:0.###} MS/s, and Radio:SampleRateHz can start it there") { IsRateLowered = true }
            : null;
    }

    private string DescribeWrongRate(double factor)
    {
        double setMsps = Info.SampleRateHz / 1e6;
        string measured = (factor * setMsps).ToString(Math.Abs(factor - 1) < 0.04 ? "G3" : "G2", CultureInfo.InvariantCulture);
        return $"{Info.Name}: its samples arrive at about {measured} MS/s, not the {setMsps:0.###} that was set, so signals would be misplaced";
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
