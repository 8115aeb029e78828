using SdrSensor.Outputs;
using SdrSensor.Outputs.History;
using SdrSensor.Outputs.Http;
using SdrSensor.Outputs.Mqtt;

namespace SdrSensor.Hosting;

/// <summary>
/// The outputs that the settings turn on, each behind its own queue. If the decisions stop, it takes back every
/// <c>free</c> that they were given.
/// </summary>
internal sealed class OutputSet
{
    private static readonly TimeSpan CheckEvery = TimeSpan.FromSeconds(0.25);

    private readonly List<OutputQueue> _queues = [];
    private readonly TaskCompletionSource _readerLeft = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Lock _posting = new();
    private readonly AppSettings _settings;
    private readonly ILogger _log;
    private readonly TimeProvider _time;
    private readonly ITimer _timer;
    private IReadOnlyList<OutputHealth> _running;
    private (Report Report, long Timestamp)? _offer;

    /// <param name="settings">The settings.</param>
    /// <param name="jsonLines">Where to print each report, if anywhere.</param>
    /// <param name="log">The operator's log.</param>
    /// <param name="time">The clock.</param>
    /// <param name="logHealth">The log's own record, to be shown among the outputs'.</param>
    /// <exception cref="InputException">An output's settings are wrong.</exception>
    public OutputSet(AppSettings settings, TextWriter? jsonLines, ILogger log, TimeProvider time, OutputHealth? logHealth = null)
    {
        _settings = settings;
        _log = log;
        _time = time;
        _running = logHealth is null ? [] : [logHealth];

        // A new output is one more line here. Each gives null when its settings leave it off.
        (string Name, Func<OutputContext, IOutput?> Open)[] register =
        [
            ("json", _ => jsonLines is null ? null : new JsonLinesOutput(jsonLines, () => _readerLeft.TrySetResult())),
            ("http", HttpOutput.Open),
            ("mqtt", MqttOutput.Open),
            ("history", HistoryOutput.Open),
            ("site", SiteOutput.Open),
            ("evidence", EvidenceOutput.Open),
        ];
        foreach ((string name, Func<OutputContext, IOutput?> open) in register)
        {
            var health = new OutputHealth(name, log);
            if (open(new OutputContext(settings, health, () => _running, log, time)) is { } output)
            {
                _queues.Add(new OutputQueue(output, health));
                _running = [.. _running, health];
            }
        }

        _timer = time.CreateTimer(_ => WithdrawIfStopped(), null, CheckEvery, CheckEvery);
    }

    /// <summary>Completes if standard output is closed by its reader.</summary>
    public Task ReaderLeft => _readerLeft.Task;

    /// <summary>Tells that the decisions have stopped, sooner than the last report's age would.</summary>
    public Func<bool> HasStopped { get; set; } = () => false;

    /// <summary>Never blocks.</summary>
    public void Post(Report report)
    {
        // Until a radio has opened, its name is what the user typed.
        report = report with { Source = Secrets.HideInAddress(report.Source) };
        lock (_posting)
        {
            _offer = report.Channels.Any(status => status.State == ChannelState.Free) ? (report with { Samples = null }, _time.GetTimestamp()) : null;
            _queues.ForEach(queue => queue.Post(report));
        }
    }

    public Task CloseAsync()
    {
        _timer.Dispose();
        return Task.WhenAll(_queues.Select(queue => queue.CloseAsync()));
    }

    private void WithdrawIfStopped()
    {
        lock (_posting)
        {
            if (_offer is not var (report, timestamp))
            {
                return;
            }

            // The first report after a stop is posted just before the pipeline notes that it is moving again.
            TimeSpan age = _time.GetElapsedTime(timestamp);
            if (age.TotalSeconds > _settings.Occupancy.StaleSeconds || (age > CheckEvery && HasStopped()))
            {
                _log.Warning("The decisions are out of date. No channel is free until the next report");
                Post(Withdrawal.Of(report) with { Time = _time.GetUtcNow() });
            }
        }
    }
}
