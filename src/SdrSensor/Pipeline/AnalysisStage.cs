using System.Threading.Channels;
using SdrSensor.Sensing.Paper;

namespace SdrSensor.Pipeline;

/// <summary>Analyses dwells on several cores at once. It passes on tasks rather than results, which keeps their order.</summary>
internal sealed class AnalysisStage(AppSettings settings, ChannelPlan plan)
{
    private readonly Thresholds _thresholds = Thresholds.For(settings.Sensing);

    public int Workers { get; } = settings.Sweep.Workers > 0 ? settings.Sweep.Workers : Math.Min(8, Environment.ProcessorCount);

    /// <summary>Whether traces are for a plot: the whole passband in fine steps, rather than its flat part on the coordinators' grid.</summary>
    public bool TracesInDetail { get; init; }

    public async Task RunAsync(ChannelReader<PipelineEvent> input, ChannelWriter<Task<PipelineEvent>> output, CancellationToken abort)
    {
        var analyzers = new AnalyzerPool(Workers, () => new DwellAnalyzer(settings.Sensing, _thresholds, plan));
        Queue<Task<PipelineEvent>> started = [];
        Recall recall = Recall.Empty;
        await foreach (PipelineEvent item in input.ReadAllAsync(abort))
        {
            if (item is not Captured captured)
            {
                analyzers.IsPaced = item is RadioOpened opened ? opened.Info.IsRealTime : analyzers.IsPaced;
                await output.WriteAsync(Task.FromResult(item), abort);
                continue;
            }

            // Each dwell recalls those up to a fixed number before it, so that no result depends on which core was quicker.
            Recall known = recall = started.Count < Workers ? recall : recall.With(((Analysed)await started.Dequeue()).Result);
            DwellAnalyzer analyzer = await analyzers.RentAsync(captured.Look.IsGlance, abort);
            Task<PipelineEvent> analysis = Task.Run<PipelineEvent>(() => Analyse(captured, known, analyzer, analyzers), abort);
            started.Enqueue(analysis);
            await output.WriteAsync(analysis, abort);
        }
    }

    private Analysed Analyse(Captured captured, Recall recall, DwellAnalyzer analyzer, AnalyzerPool owner)
    {
        DwellResult result = captured.Look.IsGlance ? analyzer.Glance(captured.Dwell) : analyzer.Analyze(captured.Dwell, recall, captured.Receiver);
        Trace? trace = result.IsGlance || double.IsNaN(result.NoiseDbfsPerHz) ? null : TraceOf(analyzer.Spectrum, captured.Dwell, result);
        owner.Return(analyzer);
        return new Analysed(captured, result, trace);
    }

    private Trace TraceOf(ReadOnlySpan<float> density, Dwell dwell, DwellResult result) =>
        TracesInDetail
            ? Trace.Of(density, dwell, dwell.SampleRateHz, dwell.SampleRateHz / Math.Min(2048, density.Length), skipDc: false)
            : Trace.Of(
                density,
                dwell,
                dwell.UsableHz,
                Trace.CoordinationStepHz,
                skipDc: result.Emitters.Any(emitter => emitter.DecidedBy.Contains(Evidence.Dc))
            );
}
