using System.Threading.Channels;

namespace SdrSensor.Outputs;

/// <summary>
/// Keeps one slow or failing output from delaying sensing or another output. When it falls behind, its oldest reports are dropped and
/// counted.
/// </summary>
internal sealed class OutputQueue
{
    private readonly IOutput _output;
    private readonly OutputHealth _health;
    private readonly Channel<Report> _queue;
    private readonly Task _pump;

    public OutputQueue(IOutput output, OutputHealth health)
    {
        _output = output;
        _health = health;
        _queue = Channel.CreateBounded<Report>(
            new BoundedChannelOptions(output.Backlog) { FullMode = BoundedChannelFullMode.DropOldest },
            _ => health.Drop("it is not keeping up")
        );

        // An output may block in a write, and on a small node one blocked thread of the pool would stall the analysis.
        _pump = Task.Factory.StartNew(Pump, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    /// <summary>Never blocks.</summary>
    public void Post(Report report)
    {
        if (!_output.WantsSamples || report.Samples is not null)
        {
            _queue.Writer.TryWrite(_output.WantsSamples ? report : report with { Samples = null });
        }
    }

    /// <summary>Completes once what is queued is delivered and the output is closed, which a stuck output never is.</summary>
    public Task CloseAsync()
    {
        _queue.Writer.TryComplete();
        return _pump;
    }

    private void Pump()
    {
        while (_queue.Reader.WaitToReadAsync().AsTask().GetAwaiter().GetResult())
        {
            if (
                _queue.Reader.TryRead(out Report? report)
                && Try(() => _output.PublishAsync(report), _health.Drop)
                && _queue.Reader.Count == 0
            )
            {
                _health.Recover();
            }
        }

        Try(_output.CloseAsync, _health.Fail);
    }

    private static bool Try(Func<Task> work, Action<string> failed)
    {
        try
        {
            work().GetAwaiter().GetResult();
            return true;
        }
        catch (Exception e)
        {
            failed(e.Message);
            return false;
        }
    }
}
