using System.Globalization;
using SdrSensor.Dsp;
using SdrSensor.Pipeline;
using SdrSensor.Radios;
using SdrSensor.Radios.Simulation;
using SdrSensor.Reporting;
using SdrSensor.Sensing;
using SdrSensor.Sensing.Occupancy;
using SdrSensor.Settings;
using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace SdrSensor.Tests.Rigs;

/// <summary>The daemon's real pipeline over a scene, on simulated time: each look takes its dwell and an RTL-SDR's retune.</summary>
internal sealed class SweptNode(Scene scene, string channels, string plan = "us") : TimeProvider, IRadio, ILogEventSink
{
    private readonly SceneRenderer _renderer = new(scene);
    private Scene? _next;
    private long _ticks;

    public delegate void Addition(IqSpan samples, Tuning tuning);

    public AppSettings Settings { get; } = new() { Sweep = new SweepSettings { Channels = channels, Plan = plan } };

    public List<Report> Reports { get; } = [];

    public List<Report> Sweeps => Reports.FindAll(report => report.Cause == ReportCause.Sweep);

    public List<string> Warnings { get; } = [];

    public SiteMemory? Site { get; set; }

    /// <summary>Called with the number of each sweep that ends.</summary>
    public Action<int>? AfterSweep { get; set; }

    public Addition? Add { get; set; }

    /// <summary>Where the tuner really goes when it is asked for a frequency.</summary>
    public Func<double, double> Tunes { get; set; } = hz => hz;

    public double SecondsPerLook { get; set; } = 0.2;

    public TimeSpan WallClockError { get; set; }

    public TimeSpan Suspended { get; set; }

    public int Looks { get; private set; }

    public RadioInfo Info { get; } =
        new("scene", scene.Receiver.SampleRateHz, scene.Receiver.Format, scene.Receiver.SampleRateHz * (scene.Receiver.SampleRateHz > 10e6 ? 0.7 : 0.8))
        {
            MaxAttenuationDb = 30,
            IsRealTime = false,
        };

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public static string States(Report report) => string.Join(' ', report.Channels.Select(status => $"{status.Channel.Name}:{status.Reason ?? "free"}"));

    /// <summary>Changes the air from the next look on.</summary>
    public void Change(Scene next) => Volatile.Write(ref _next, next);

    public async Task<SweptNode> RunAsync(int sweeps)
    {
        Settings.Sweep.Sweeps = sweeps;
        using Logger log = new LoggerConfiguration().MinimumLevel.Warning().WriteTo.Sink(this).CreateLogger();
        var setup = new PipelineSetup(Settings, Band.From(Settings), () => this, Publish, log, this) { Site = Site, Suspended = () => Suspended, WaitsForRadio = true };
        await new SensorPipeline(setup, new AnalysisStage(Settings, setup.Band.Plan)).RunAsync(CancellationToken.None);
        return this;
    }

    public Dwell Capture(Tuning tuning, Memory<byte> buffer, CancellationToken cancellation)
    {
        if (Interlocked.Exchange(ref _next, null) is { } next)
        {
            _renderer.Load(next);
        }

        Looks++;
        Memory<byte> raw = buffer[..Info.BytesIn(tuning.Seconds)];
        IqSpan samples = _renderer.Render(tuning with { CentreHz = Tunes(tuning.CentreHz) }, (double)_ticks / TimestampFrequency, raw.Length / Info.Format.BytesPerSample());
        Add?.Invoke(samples, tuning);
        SampleCodec.Encode(samples, Info.Format, raw.Span);
        Interlocked.Add(ref _ticks, TimeSpan.FromSeconds(SecondsPerLook).Ticks);
        return new Dwell(raw, Info.Format, Info.SampleRateHz, tuning.CentreHz) { UsableHz = Info.UsableHz };
    }

    public override long GetTimestamp() => Interlocked.Read(ref _ticks);

    public override DateTimeOffset GetUtcNow() => new DateTimeOffset(2026, 1, 1, 0, 0, 0, TimeSpan.Zero).AddTicks(GetTimestamp()) + WallClockError;

    public void Emit(LogEvent logEvent) => Warnings.Add(logEvent.RenderMessage(CultureInfo.InvariantCulture));

    public void Dispose() { }

    private void Publish(Report report)
    {
        Reports.Add(report);
        if (report.Cause == ReportCause.Sweep)
        {
            AfterSweep?.Invoke((int)report.Tally.Sweeps);
        }
    }
}
