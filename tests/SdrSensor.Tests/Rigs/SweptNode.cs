using System.Globalization;
using SdrSensor.Known;
using SdrSensor.Pipeline;
using SdrSensor.Radios;
using SdrSensor.Radios.Simulation;
using SdrSensor.Reporting;
using SdrSensor.Sensing.Occupancy;
using SdrSensor.Settings;
using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace SdrSensor.Tests.Rigs;

/// <summary>The daemon's real pipeline over a scene, on simulated time.</summary>
internal sealed class SweptNode : ILogEventSink
{
    private Action? _stop;

    public SweptNode(Scene scene, string? channels, string plan = "us")
    {
        Settings = new AppSettings { Sweep = new SweepSettings { Channels = channels, Plan = plan } };
        Radio = new SceneRadio(scene, Clock);
    }

    public AppSettings Settings { get; }

    public SimulatedClock Clock { get; } = new();

    public SceneRadio Radio { get; }

    public List<Report> Reports { get; } = [];

    public List<Report> Sweeps => Reports.FindAll(report => report.Cause == ReportCause.Sweep);

    public List<string> Warnings { get; } = [];

    /// <summary>The log's other lines.</summary>
    public List<string> Notes { get; } = [];

    public KnownList? Known { get; set; }

    public SiteMemory? Site { get; set; }

    /// <summary>Called with the number of each sweep that ends.</summary>
    public Action<int>? AfterSweep { get; set; }

    /// <summary>Takes each report in place of <see cref="Reports"/>, for a run too long to keep them.</summary>
    public Action<Report>? Take { get; set; }

    public static string States(Report report) => string.Join(' ', report.Channels.Select(status => $"{status.Channel.Name}:{status.Reason ?? "free"}"));

    /// <inheritdoc cref="SceneRadio.Change"/>
    public void Change(Scene next) => Radio.Change(next);

    public void ChangeAfter(int sweep, Scene next) =>
        AfterSweep += ended =>
        {
            if (ended == sweep)
            {
                Change(next);
            }
        };

    public void Stop() => _stop?.Invoke();

    /// <summary>Runs to the end of the first sweep that ends after a time.</summary>
    public Task<SweptNode> RunForAsync(double seconds)
    {
        AfterSweep += _ =>
        {
            if (Clock.Seconds >= seconds)
            {
                Stop();
            }
        };
        return RunAsync(0);
    }

    /// <param name="sweeps">0 runs until it is stopped.</param>
    public async Task<SweptNode> RunAsync(int sweeps)
    {
        Settings.Sweep.Sweeps = sweeps;
        using var stop = new CancellationTokenSource();
        _stop = stop.Cancel;
        using Logger log = new LoggerConfiguration().MinimumLevel.Information().WriteTo.Sink(this).CreateLogger();
        var setup = new PipelineSetup(Settings, Band.From(Settings), () => Radio, Publish, log, Clock)
        {
            Site = Site,
            Known = () => Known,
            Suspended = () => Clock.Suspended,
            WaitsForRadio = true,
            MayGlance = !Settings.Sweep.Plain,
        };
        await new SensorPipeline(setup, new AnalysisStage(Settings, setup.Band.Plan)).RunAsync(stop.Token);
        return this;
    }

    public void Emit(LogEvent logEvent) =>
        (logEvent.Level < LogEventLevel.Warning ? Notes : Warnings).Add(logEvent.RenderMessage(CultureInfo.InvariantCulture));

    private void Publish(Report report)
    {
        (Take ?? Reports.Add)(report);
        if (report.Cause == ReportCause.Sweep)
        {
            AfterSweep?.Invoke((int)report.Tally.Sweeps);
        }
    }
}
