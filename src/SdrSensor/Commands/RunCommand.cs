using System.CommandLine;
using System.Runtime.ExceptionServices;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using SdrSensor.Hosting;
using SdrSensor.Outputs;
using SdrSensor.Pipeline;
using Serilog;

namespace SdrSensor.Commands;

/// <summary><c>run</c>: the daemon.</summary>
internal static class RunCommand
{
    // Together these keep a stop within 2 s, even with a driver or an output stuck.
    private static readonly TimeSpan PipelinePatience = TimeSpan.FromSeconds(1.2), OutputPatience = TimeSpan.FromSeconds(0.4);

    public static Command Define(Cli cli)
    {
        var json = new Option<bool>("--json") { Description = "Print each report as a line of JSON" };
        return cli.Command("run", "Sweep the band until stopped, logging each change.",
            [SettingFlag.Source, SettingFlag.Plan, SettingFlag.Channels, SettingFlag.Sweeps, json, SettingFlag.Rate, SettingFlag.Frequency, SettingFlag.SampleFormat],
            run => RunAsync(run, run.Arguments.GetValue(json) ? [new JsonLinesOutput(run.Terminal.Out)] : []));
    }

    private static async Task<int> RunAsync(Invocation run, IOutput[] outputs)
    {
        List<OutputQueue> queues = [.. outputs.Select(output => new OutputQueue(output, run.Log))];
        var setup = new PipelineSetup(run.Settings, run.Band, run.Source, report => queues.ForEach(queue => queue.Post(report)), run.Log, run.Time) { WaitsForRadio = true };
        var pipeline = new SensorPipeline(setup, new AnalysisStage(run.Settings, run.Band.Plan));

        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services
            .AddSerilog(run.Log)
            .Configure<HostOptions>(options => options.ShutdownTimeout = PipelinePatience)
            .AddHostedService(services => new Watchdog(pipeline.Progress, run.Settings.Sweep, services.GetRequiredService<IHostApplicationLifetime>(), run.Time, run.Log))
            .AddHostedService(services => new SensorService(pipeline, services.GetRequiredService<IHostApplicationLifetime>()));
        IHost host = builder.Build();
        IHostedService[] hosted = [.. host.Services.GetServices<IHostedService>()];
        await host.RunAsync();
        await Task.WhenAll(queues.Select(queue => queue.DrainAsync(OutputPatience, run.Time)));
        if (hosted.OfType<SensorService>().Single().Fault is { } fault)
        {
            ExceptionDispatchInfo.Throw(fault);
        }

        run.Log.Information("Stopped");
        return hosted.OfType<Watchdog>().Single().FoundHang ? Cli.Failure : Cli.Success;
    }
}
