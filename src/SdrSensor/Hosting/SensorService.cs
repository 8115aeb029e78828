using Microsoft.Extensions.Hosting;
using SdrSensor.Pipeline;

namespace SdrSensor.Hosting;

/// <summary>Runs the pipeline for the life of the host, and stops the host when the pipeline ends or faults.</summary>
internal sealed class SensorService(SensorPipeline pipeline, IHostApplicationLifetime lifetime) : BackgroundService
{
    /// <summary>What ended the pipeline, if it was not asked to stop.</summary>
    public Exception? Fault { get; private set; }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        try
        {
            await pipeline.RunAsync(stoppingToken);
        }
        catch (Exception e)
        {
            Fault = e;
        }

        lifetime.StopApplication();
    }
}
