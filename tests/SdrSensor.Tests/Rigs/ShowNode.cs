using SdrSensor.Known;
using SdrSensor.Pipeline;
using SdrSensor.Settings;
using Serilog.Core;

namespace SdrSensor.Tests.Rigs;

/// <summary>A <see cref="SweptNode"/>'s radio and clock under a pipeline that has a list of transmitters.</summary>
internal static class ShowNode
{
    public static async Task<List<Report>> RunAsync(SweptNode node, IEnumerable<Listed> entries, double seconds)
    {
        List<Report> reports = [];
        using var stop = new CancellationTokenSource();
        var list = new KnownList(entries);
        DateTimeOffset end = node.Clock.GetUtcNow().AddSeconds(seconds);
        void Take(Report report)
        {
            reports.Add(report);
            if (report.Time >= end)
            {
                stop.Cancel();
            }
        }

        var setup = new PipelineSetup(
            node.Settings,
            Band.From(node.Settings),
            () => node.Radio,
            Take,
            Logger.None,
            node.Clock)
        {
            Known = () => list,
            MayGlance = true,
        };
        await new SensorPipeline(setup, new AnalysisStage(node.Settings, setup.Band.Plan)).RunAsync(stop.Token);
        return reports;
    }
}
