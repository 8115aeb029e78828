using System.Threading.Channels;

namespace SdrSensor.Outputs;

/// <summary>Keeps one slow or failing output from delaying sensing or another output. When it falls behind, its oldest reports are dropped and counted.</summary>
internal sealed class OutputQueue
{
    internal const int Capacity = 256;

    private readonly Channel<Report> _queue;
    private readonly Task _pump;
    private long _dropped;

    public OutputQueue(IOutput output, ILogger log)
    {
        _queue = Channel.CreateBounded<Report>(new BoundedChannelOptions(Capacity) { FullMode = BoundedChannelFullMode.DropOldest }, _ => Drop(output, log, "it is not keeping up"));
        _pump = Task.Run(async () =>
        {
            await foreach (Report report in _queue.Reader.ReadAllAsync())
            {
                try
                {
                    await output.PublishAsync(report);
                }
                catch (Exception e)
                {
                    Drop(output, log, e.Message);
                }
            }
        });
    }

    public long Dropped => Interlocked.Read(ref _dropped);

    public void Post(Report report) => _queue.Writer.TryWrite(report);

    /// <summary>Delivers what is queued, for as long as <paramref name="patience"/> allows.</summary>
    public async Task DrainAsync(TimeSpan patience, TimeProvider time)
    {
        _queue.Writer.TryComplete();
        await _pump.WaitAsync(patience, time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private void Drop(IOutput output, ILogger log, string reason)
    {
        // At 1, 1,024, 2,048, 4,096, ...: once, and then rarely enough to be no flood.
        if (Interlocked.Increment(ref _dropped) is var count && (count == 1 || (count >= 1024 && long.IsPow2(count))))
        {
            log.Warning("{Count} report(s) to {Output} dropped: {Reason}", count, output.Name, reason);
        }
    }
}
