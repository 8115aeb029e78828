using Microsoft.Extensions.Hosting;
using SdrSensor.Pipeline;

namespace SdrSensor.Hosting;

/// <summary>Runs the pipeline for the life of the host, and stops the host when the pipeline ends or faults.</summary>
internal sealed class SensorService(SensorPipeline pipeline, IHostApplicationLifetime lifetime) : BackgroundService
{
    /// <summary>What ended the pipeline, if it was not asked to stop.</summary>
    public Exception? Fault { get; private set; }

    /// <summary>Whether it did all the sweeps asked for, or came to the end of a recording.</summary>
    public bool RanToItsEnd { get; private set; }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        try
        {
            await pipeline.RunAsync(stoppingToken);
            RanToItsEnd = !stoppingToken.IsCancellationRequested;
        }
        catch (Exception e)
        {
            Fault = e;
        }

        lifetime.StopApplication();
    }
}
