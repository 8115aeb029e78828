using System.Collections.Concurrent;
using MQTTnet;
using MQTTnet.Protocol;
using SdrSensor.Retrying;

namespace SdrSensor.Outputs.Mqtt;

/// <summary>Keeps the node's current state retained on a broker, and sends it again after every reconnection.</summary>
internal sealed class MqttOutput : IOutput, IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan CheckEvery = TimeSpan.FromSeconds(0.5);

    private readonly OutputContext _context;
    private readonly Broker _broker;
    private readonly Topics _topics;
    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();
    private readonly CancellationTokenSource _closing = new();
    private readonly TaskCompletionSource _firstAttempt = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ConcurrentDictionary<string, bool> _leftOver = new();
    private readonly Task _connection;

    // Held while sending, so that the state sent on reconnection cannot overtake a newer report.
    private readonly SemaphoreSlim _sending = new(1);
    private Report? _latest;
    private long _eventsSent;

    private MqttOutput(OutputContext context)
    {
        _context = context;
        _broker = Broker.From(context.Settings.Mqtt);
        _topics = new Topics(context.Settings.Node);
        _client.ApplicationMessageReceivedAsync += NoteLeftOverAsync;
        _connection = Task.Run(StayConnectedAsync);
    }

    public int Backlog => 16;

    public static IOutput? Open(OutputContext context) => context.Settings.Mqtt.Url is null ? null : new MqttOutput(context);

    public async Task PublishAsync(Report report)
    {
        Volatile.Write(ref _latest, report);
        await _firstAttempt.Task;
        await SendLatestAsync();
    }

    public async Task CloseAsync()
    {
        await _firstAttempt.Task;
        await _closing.CancelAsync();
        await _connection;
        if (_client.IsConnected)
        {
            _latest = _latest is null
                ? null
                : _latest with
                {
                    Time = _context.Time.GetUtcNow(),
                    Cause = ReportCause.Stopped,
                    Channels = [.. _latest.Channels.Select(status => Withdrawal.Unknown(status, "stopped"))],
                    Emitters = [],
                    Show = _latest.Show.Withdrawn(),
                };
            await SendLatestAsync();
            await RetainAsync(_topics.Status, "offline");
            await _client.DisconnectAsync();
        }

        Dispose();
    }

    public void Dispose()
    {
        _client.Dispose();
        _closing.Dispose();
        _sending.Dispose();
    }

    private async Task StayConnectedAsync()
    {
        var backoff = new Backoff();
        while (!_closing.IsCancellationRequested)
        {
            TimeSpan wait = CheckEvery;
            try
            {
                if (!_client.IsConnected)
                {
                    await ConnectAsync();
                    backoff.Reset();
                }
            }
            catch (Exception e)
            {
                _context.Health.Fail($"{_broker.Name}: {(e is OperationCanceledException ? "no answer" : e.GetBaseException().Message)}");
                wait = backoff.Next();
            }

            _firstAttempt.TrySetResult();
            await Task.Delay(wait, _context.Time, _closing.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task ConnectAsync()
    {
        using var timeout = new CancellationTokenSource(Patience, _context.Time);
        MqttClientConnectResult result = await _client.ConnectAsync(
            _broker
                .Options.WithClientId(_topics.ClientId)
                .WithKeepAlivePeriod(KeepAlive)
                .WithWillTopic(_topics.Status)
                .WithWillPayload("offline")
                .WithWillRetain()
                .WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce)
                .Build(),
            timeout.Token
        );
        if (result.ResultCode != MqttClientConnectResultCode.Success)
        {
            throw new IOException($"the broker refused the connection ({result.ResultCode})");
        }

        try
        {
            await _client.SubscribeAsync(_topics.AnyChannel, cancellationToken: timeout.Token);
            await _client.UnsubscribeAsync(_topics.AnyChannel, timeout.Token);
            await SendLatestAsync();
            await RetainAsync(_topics.Status, "online");
        }
        catch (Exception)
        {
            await _client.TryDisconnectAsync();
            throw;
        }

        _context.Log.Information("Publishing to {Broker} under {Root}", _broker.Name, _topics.Root);
        _context.Health.Recover();
    }

    /// <summary>A run that was killed may have left <c>free</c> retained, even on channels that this run does not sweep.</summary>
    private Task NoteLeftOverAsync(MqttApplicationMessageReceivedEventArgs received)
    {
        if (received.ApplicationMessage.Retain)
        {
            _leftOver[received.ApplicationMessage.Topic] = true;
        }

        return Task.CompletedTask;
    }

    private async Task SendLatestAsync()
    {
        await _sending.WaitAsync();
        try
        {
            if (!_client.IsConnected)
            {
                throw new IOException($"{_broker.Name}: the connection is lost");
            }

            // An empty payload clears a retained topic.
            Dictionary<string, string> messages = _leftOver
                .Keys.Where(topic => _leftOver.TryRemove(topic, out _))
                .ToDictionary(topic => topic, _ => "");
            Report? report = Volatile.Read(ref _latest);
            foreach (ChannelStatus status in report?.Channels ?? [])
            {
                messages[_topics.Channel(status.Channel.Name)] = ReportJson.Format(status, report!);
            }

            await Task.WhenAll(messages.Select(message => RetainAsync(message.Key, message.Value)));
            await RetainAsync(_topics.Report, report is null ? "" : ReportJson.Format(report));

            // An event is news and not state, so it is not retained. Those from while the broker was away are sent now.
            foreach (ShowEvent told in report?.Show.Events.Where(told => told.Sequence > _eventsSent) ?? [])
            {
                await SendAsync(_topics.Event, ReportJson.Format(told, report!), retain: false);
                _eventsSent = told.Sequence;
            }
        }
        finally
        {
            _sending.Release();
        }
    }

    private Task RetainAsync(string topic, string payload) => SendAsync(topic, payload, retain: true);

    private async Task SendAsync(string topic, string payload, bool retain)
    {
        using var timeout = new CancellationTokenSource(Patience, _context.Time);
        await _client.PublishStringAsync(topic, payload, MqttQualityOfServiceLevel.AtLeastOnce, retain, timeout.Token);
    }
}
