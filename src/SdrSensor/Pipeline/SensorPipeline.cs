using System.Threading.Channels;

namespace SdrSensor.Pipeline;

/// <summary>What one run of the pipeline works with.</summary>
/// <param name="Settings">The settings.</param>
/// <param name="Band">The channels to decide on.</param>
/// <param name="OpenRadio">Called at the start and after each loss.</param>
/// <param name="Publish">Takes each report, and must not block.</param>
/// <param name="Log">The operator's log.</param>
/// <param name="Time">The clock.</param>
internal sealed record PipelineSetup(
    AppSettings Settings,
    Band Band,
    Func<IRadio> OpenRadio,
    Action<Report> Publish,
    ILogger Log,
    TimeProvider Time
)
{
    /// <summary>Whether a lost radio is waited for, as by the daemon, rather than ending the run.</summary>
    public bool WaitsForRadio { get; init; }

    /// <summary>Whether the report of a newly occupied channel carries a copy of the dwell.</summary>
    public bool KeepsSamples { get; init; }

    /// <summary>Whether sweeps after the first may glance at most hops, rather than all be at full depth.</summary>
    public bool MayGlance { get; init; }

    /// <summary>What an earlier run learned of the site.</summary>
    public SiteMemory? Site { get; init; }

    /// <summary>Gives the list of transmitters that is in force, if there is one.</summary>
    public Func<Known.KnownList?> Known { get; init; } = () => null;

    /// <summary>How long the machine has spent suspended, which <see cref="Time"/>'s timestamps leave out.</summary>
    public Func<TimeSpan> Suspended { get; init; } = Suspension.SinceBoot;
}

/// <summary>capture -> analysis -> decision, joined by bounded channels. The only way back is <see cref="Steering"/>.</summary>
internal sealed class SensorPipeline(PipelineSetup setup, AnalysisStage analysis)
{
    public Progress Progress { get; } = new(setup.Time);

    /// <summary>Runs until the sweeps are done or <paramref name="stop"/> is cancelled, then drains. The first fault of any stage is thrown at once.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        int depth = analysis.Workers + 1;
        var buffers = new BufferPool(depth);
        var captured = Channel.CreateBounded<PipelineEvent>(depth);
        var analysed = Channel.CreateBounded<Task<PipelineEvent>>(depth);
        var steering = new Steering();
        using var abort = new CancellationTokenSource();
        using var stopOrAbort = CancellationTokenSource.CreateLinkedTokenSource(stop, abort.Token);
        var capture = new CaptureStage(setup, buffers, steering, captured.Writer, stopOrAbort.Token);
        Task[] stages =
        [
            ThenComplete(
                Task.Factory.StartNew(capture.Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default),
                captured.Writer,
                stop
            ),
            ThenComplete(analysis.RunAsync(captured.Reader, analysed.Writer, abort.Token), analysed.Writer, stop),
            new DecisionStage(setup, Progress, buffers, steering).RunAsync(analysed.Reader, abort.Token),
        ];
        try
        {
            await foreach (Task finished in Task.WhenEach(stages))
            {
                await finished;
            }
        }
        finally
        {
            await abort.CancelAsync();
        }
    }

    private static async Task ThenComplete<T>(Task stage, ChannelWriter<T> output, CancellationToken stop)
    {
        try
        {
            await stage;
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // A clean stop: the later stages drain what was captured.
        }

        output.Complete();
    }
}
