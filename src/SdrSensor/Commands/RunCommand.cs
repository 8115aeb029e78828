using System.CommandLine;
using System.Runtime.ExceptionServices;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using SdrSensor.Hosting;
using SdrSensor.Known;
using SdrSensor.Outputs;
using SdrSensor.Pipeline;
using Serilog;

namespace SdrSensor.Commands;

/// <summary><c>run</c>: the daemon.</summary>
internal static class RunCommand
{
    // Together these keep a stop within 2 s, even with a driver or an output stuck.
    private static readonly TimeSpan PipelinePatience = TimeSpan.FromSeconds(0.9);
    private static readonly TimeSpan OutputPatience = TimeSpan.FromSeconds(0.7);
    private static readonly TimeSpan LogPatience = TimeSpan.FromSeconds(0.2);

    // Nobody is waiting for a run that ends by itself, so its last reports get longer to arrive.
    private static readonly TimeSpan FinishedPatience = TimeSpan.FromSeconds(10);

    // The decision stage gives up on a silent radio by itself, a second after the stall time. Past this, it is the one that is stuck.
    private const double StuckMarginSeconds = 3;

    public static Command Define(Cli cli)
    {
        var json = new Option<bool>("--json") { Description = "Print each report as a line of JSON" };
        return cli.Command(
            "run",
            "Sweep the band until stopped, logging each change.",
            [
                SettingFlag.Source,
                SettingFlag.Plan,
                SettingFlag.Channels,
                SettingFlag.Sweeps,
                SettingFlag.Known,
                SettingFlag.Gain,
                json,
                SettingFlag.Http,
                SettingFlag.Mqtt,
                SettingFlag.History,
                SettingFlag.Rate,
                SettingFlag.Frequency,
                SettingFlag.SampleFormat,
            ],
            run => RunAsync(run, run.Arguments.GetValue(json))
        );
    }

    private static async Task<int> RunAsync(Invocation run, bool printsJson)
    {
        Func<IRadio> source = run.Source;
        using var known = KnownFile.Follow(run.Settings.Known, run.Band, run.Log, run.Time);
        var outputs = new OutputSet(run.Settings, printsJson ? run.Terminal.Out : null, run.Log, run.Time, run.Terminal.LogHealth);
        var setup = new PipelineSetup(run.Settings, run.Band, source, outputs.Post, run.Log, run.Time)
        {
            WaitsForRadio = true,
            MayGlance = !run.Settings.Sweep.Plain,
            Known = () => known?.List,
            KeepsSamples = run.Settings.Evidence.Enabled,
            Site = SiteFile.Of(run.Settings)?.Load(run.Warn),
        };
        var pipeline = new SensorPipeline(setup, new AnalysisStage(run.Settings, run.Band.Plan));
        RadioSettings radio = run.Settings.Radio;
        double stuckSeconds = radio.StallSeconds + StuckMarginSeconds + ((run.Settings.Sensing.DwellMs + (radio.SettleMs ?? 0)) / 1000);
        outputs.HasStopped = () => pipeline.Progress.Idle.TotalSeconds > stuckSeconds;

        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder
            .Services.AddSerilog(run.Log)
            .Configure<HostOptions>(options => options.ShutdownTimeout = PipelinePatience)
            .AddHostedService(services => new Watchdog(
                pipeline.Progress,
                run.Settings.Sweep,
                services.GetRequiredService<IHostApplicationLifetime>(),
                run.Time,
                run.Log
            ))
            .AddHostedService(services => new SensorService(pipeline, services.GetRequiredService<IHostApplicationLifetime>()));
        IHost host = builder.Build();
        IHostedService[] hosted = [.. host.Services.GetServices<IHostedService>()];
        IHostApplicationLifetime lifetime = host.Services.GetRequiredService<IHostApplicationLifetime>();
        Task running = host.RunAsync();
        if (await Task.WhenAny(running, outputs.ReaderLeft) != running)
        {
            lifetime.StopApplication();
        }

        await running;
        SensorService service = hosted.OfType<SensorService>().Single();
        run.Terminal.LogPatience = service.RanToItsEnd || service.Fault is not null ? FinishedPatience : LogPatience;
        await outputs
            .CloseAsync()
            .WaitAsync(service.RanToItsEnd ? FinishedPatience : OutputPatience, run.Time)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (service.Fault is { } fault)
        {
            ExceptionDispatchInfo.Throw(fault);
        }

        run.Log.Information("Stopped");
        return hosted.OfType<Watchdog>().Single().FoundHang ? Cli.Failure : Cli.Success;
    }
}
