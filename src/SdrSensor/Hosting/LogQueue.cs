using System.Threading.Channels;
using SdrSensor.Outputs;
using Serilog.Core;
using Serilog.Events;

namespace SdrSensor.Hosting;

/// <summary>
/// Stands in front of the log's sinks, so that a reader who stops reading delays nothing. The oldest entries are then
/// dropped and counted.
/// </summary>
internal sealed class LogQueue : ILogEventSink
{
    public const int Backlog = 4096;

    private readonly Channel<LogEvent> _queue;
    private readonly Thread _pump;

    /// <param name="sinks">Where the entries go. It is disposed after the last.</param>
    /// <param name="health">Counts what is dropped.</param>
    public LogQueue(Logger sinks, OutputHealth health)
    {
        _queue = Channel.CreateBounded<LogEvent>(
            new BoundedChannelOptions(Backlog) { FullMode = BoundedChannelFullMode.DropOldest },
            _ => health.Drop("it is not being read")
        );
        _pump = new Thread(() => Pump(sinks, health)) { IsBackground = true, Name = "log" };
        _pump.Start();
    }

    public void Emit(LogEvent logEvent) => _queue.Writer.TryWrite(logEvent);

    /// <returns>Whether all that was queued has been written.</returns>
    public bool Close(TimeSpan patience)
    {
        _queue.Writer.TryComplete();
        return _pump.Join(patience);
    }

    private void Pump(Logger sinks, OutputHealth health)
    {
        using (sinks)
        {
            for (long told = 0; _queue.Reader.WaitToReadAsync().AsTask().GetAwaiter().GetResult();)
            {
                if (health.Dropped is var dropped && dropped > told)
                {
                    sinks.Warning("The log was not being read, and lost {Dropped} line(s) here", dropped - told);
                    told = dropped;
                }

                if (_queue.Reader.TryRead(out LogEvent? entry))
                {
                    sinks.Write(entry);
                }
            }
        }
    }
}
