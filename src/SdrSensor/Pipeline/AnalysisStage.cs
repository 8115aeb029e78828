using System.Collections.Concurrent;
using System.Threading.Channels;
using SdrSensor.Sensing.Paper;

namespace SdrSensor.Pipeline;

/// <summary>Analyses dwells on several cores at once. It passes on tasks rather than results, which keeps their order.</summary>
internal sealed class AnalysisStage(AppSettings settings, ChannelPlan plan)
{
    private readonly ConcurrentStack<DwellAnalyzer> _idle = new();
    private readonly Thresholds _thresholds = Thresholds.For(settings.Sensing);

    public int Workers { get; } = settings.Sweep.Workers > 0 ? settings.Sweep.Workers : Math.Min(8, Environment.ProcessorCount);

    public async Task RunAsync(ChannelReader<PipelineEvent> input, ChannelWriter<Task<PipelineEvent>> output, BufferPool buffers, CancellationToken abort)
    {
        TaskScheduler scheduler = new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, Workers).ConcurrentScheduler;
        await foreach (PipelineEvent item in input.ReadAllAsync(abort))
        {
            await output.WriteAsync(item is Captured captured ? Task.Factory.StartNew<PipelineEvent>(() => Analyse(captured, buffers), abort, TaskCreationOptions.None, scheduler) : Task.FromResult(item), abort);
        }
    }

    private Analysed Analyse(Captured captured, BufferPool buffers)
    {
        DwellAnalyzer analyzer = _idle.TryPop(out DwellAnalyzer? idle) ? idle : new DwellAnalyzer(settings.Sensing, _thresholds, plan);
        DwellResult result = analyzer.Analyze(captured.Dwell);
        _idle.Push(analyzer);
        buffers.Return(captured.Buffer);
        return new Analysed(captured.Tuning, result);
    }
}
