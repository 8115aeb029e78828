using SdrSensor.Outputs;
using SdrSensor.Outputs.History;
using SdrSensor.Outputs.Http;
using SdrSensor.Outputs.Mqtt;

namespace SdrSensor.Hosting;

/// <summary>The outputs that the settings turn on, each behind its own queue.</summary>
internal sealed class OutputSet
{
    private readonly List<OutputQueue> _queues = [];
    private IReadOnlyList<OutputHealth> _running = [];

    /// <param name="settings">The settings.</param>
    /// <param name="jsonLines">Where to print each report, if anywhere.</param>
    /// <param name="log">The operator's log.</param>
    /// <param name="time">The clock.</param>
    /// <exception cref="InputException">An output's settings are wrong.</exception>
    public OutputSet(AppSettings settings, TextWriter? jsonLines, ILogger log, TimeProvider time)
    {
        // A new output is one more line here. Each gives null when its settings leave it off.
        (string Name, Func<OutputContext, IOutput?> Open)[] register =
        [
            ("json", _ => jsonLines is null ? null : new JsonLinesOutput(jsonLines)),
            ("http", HttpOutput.Open),
            ("mqtt", MqttOutput.Open),
            ("history", HistoryOutput.Open),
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
    }

    public void Post(Report report) => _queues.ForEach(queue => queue.Post(report));

    public Task CloseAsync() => Task.WhenAll(_queues.Select(queue => queue.CloseAsync()));
}
