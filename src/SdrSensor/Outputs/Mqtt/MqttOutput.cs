using System.Collections.Concurrent;
using System.Text;
using MQTTnet;
using MQTTnet.Protocol;

namespace SdrSensor.Outputs.Mqtt;

/// <summary>
/// Keeps the node's current state on a broker, and sends it again after every reconnection. A broker that loses power with the
/// node never sends the last will, so each message holds only for a time, and is renewed for as long as the node lives.
/// </summary>
internal sealed class MqttOutput : IOutput, IDisposable
{
    private const int RenewalsInALife = 3;

    private static readonly TimeSpan CheckEvery = TimeSpan.FromSeconds(0.5);

    private readonly OutputContext _context;
    private readonly Broker _broker;
    private readonly Topics _topics;
    private readonly Session _session;
    private readonly TimeSpan _life;
    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();
    private readonly CancellationTokenSource _closing = new();
    private readonly TaskCompletionSource _firstAttempt = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ConcurrentDictionary<string, bool> _leftOver = new();
    private readonly Task _connection;

    // Held while sending, so that the state sent on reconnection cannot overtake a newer report.
    private readonly SemaphoreSlim _sending = new(1);
    private volatile Posted? _latest;
    private List<string> _transmitterTopics = [];
    private long _stateSentAt;
    private long _onlineSentAt;
    private long _eventsSent;

    private MqttOutput(OutputContext context)
    {
        _context = context;
        _broker = Broker.From(context.Settings.Mqtt);
        _topics = new Topics(context.Settings.Node);
        _session = new Session(_client, _broker, _topics, context);
        _life = TimeSpan.FromSeconds(context.Settings.Occupancy.StaleSeconds);
        _client.ApplicationMessageReceivedAsync += NoteLeftOverAsync;
        _connection = Task.Run(StayConnectedAsync);
    }

    public int Backlog => 16;

    public static IOutput? Open(OutputContext context) => context.Settings.Mqtt.Url is null ? null : new MqttOutput(context);

    public async Task PublishAsync(Report report)
    {
        _latest = new Posted(report, _context.Time.GetTimestamp());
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
            if (_latest?.Report is { } last)
            {
                Report stopped = Withdrawal.Of(last) with
                {
                    Time = _context.Time.GetUtcNow(),
                    Channels = [.. last.Channels.Select(status => Withdrawal.Unknown(status, "stopped"))],
                    Emitters = [],
                };
                _latest = new Posted(stopped, _context.Time.GetTimestamp());
            }

            await SendLatestAsync();
            await SendStateAsync(_topics.Status, "offline", null);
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
        while (!_closing.IsCancellationRequested)
        {
            TimeSpan wait = CheckEvery;
            if (_client.IsConnected)
            {
                _session.NoteAlive();
                await RenewAsync();
            }
            else
            {
                wait = await _session.ConnectAsync(GreetAsync);
            }

            _firstAttempt.TrySetResult();
            await Task.Delay(wait, _context.Time, _closing.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task GreetAsync(CancellationToken cancellation)
    {
        foreach (string filter in _context.Settings.Mqtt.Retain ? _topics.Changeable : [])
        {
            await _client.SubscribeAsync(filter, cancellationToken: cancellation);
            await _client.UnsubscribeAsync(filter, cancellation);
        }

        await SendLatestAsync();
        await SendOnlineAsync();
        if (!_context.Health.IsIntermittent)
        {
            string version = _session.IsVersion5 ? "5" : "3.1.1, in which retained messages do not expire";
            _context.Log.Information("Publishing to {Broker} under {Root}, with MQTT {Version}", _broker.Name, _topics.Root, version);
        }

        _context.Health.Recover();
    }

    private async Task RenewAsync()
    {
        bool IsDue(long sentAt) => _context.Time.GetElapsedTime(sentAt) >= _life / RenewalsInALife;
        try
        {
            await (_latest is not null && IsDue(Volatile.Read(ref _stateSentAt)) ? SendLatestAsync(isRenewal: true) : Task.CompletedTask);
            await (IsDue(_onlineSentAt) ? SendOnlineAsync() : Task.CompletedTask);
        }
        catch (Exception e)
        {
            _context.Health.Fail($"{_broker.Name}: {e.GetBaseException().Message}");
        }
    }

    /// <summary>A run that was killed may have left <c>free</c> or <c>on</c> retained, even for channels and names that this run does not have.</summary>
    private Task NoteLeftOverAsync(MqttApplicationMessageReceivedEventArgs received)
    {
        if (received.ApplicationMessage.Retain)
        {
            _leftOver[received.ApplicationMessage.Topic] = true;
        }

        return Task.CompletedTask;
    }

    /// <summary>What a report has heard holds from the report's own time. That nothing is known holds from now.</summary>
    private (Report Report, Validity Validity, bool IsRenewable) InForce(Posted posted)
    {
        Report report = posted.Report;
        TimeSpan left = _life - _context.Time.GetElapsedTime(posted.Timestamp);
        bool vouches = report.Channels.Any(status => status.State == ChannelState.Free)
            || report.Show.Known?.Any(entry => entry.State != AirState.Unknown) == true;
        return left > (vouches ? TimeSpan.Zero : _life - (_life / RenewalsInALife))
            ? (report, new Validity(report.Time + _life, left), false)
            : (vouches ? Withdrawal.Of(report) : report, new Validity(_context.Time.GetUtcNow() + _life, _life), true);
    }

    private async Task SendLatestAsync(bool isRenewal = false)
    {
        await _sending.WaitAsync();
        try
        {
            if (!_client.IsConnected)
            {
                throw new IOException("the connection is lost");
            }

            // An empty payload clears a retained topic, such as that of a transmitter which has been taken off the list.
            var states = _leftOver.Keys.Where(topic => _leftOver.TryRemove(topic, out _)).Union(_transmitterTopics).ToDictionary(topic => topic, _ => "");
            if (_latest is not { } posted)
            {
                IEnumerable<string> stale = _context.Settings.Mqtt.Retain ? [.. states.Keys, _topics.Report] : [];
                await Task.WhenAll(stale.Select(topic => SendStateAsync(topic, "", null)));
                return;
            }

            (Report report, Validity validity, bool isRenewable) = InForce(posted);
            if (isRenewal && !isRenewable)
            {
                return;
            }

            foreach (ChannelStatus status in report.Channels)
            {
                states[_topics.Channel(status.Channel.Name)] = validity.AddTo(ReportJson.Format(status, report));
            }

            List<(string Topic, string Word)> transmitters = [.. _topics.Transmitters(report.Show.Known ?? [])];
            transmitters.ForEach(transmitter => states[transmitter.Topic] = transmitter.Word);
            await Task.WhenAll(states.Select(message => SendStateAsync(message.Key, message.Value, validity)));
            _transmitterTopics = transmitters.ConvertAll(transmitter => transmitter.Topic);
            await SendStateAsync(_topics.Report, validity.AddTo(ReportJson.Format(report)), validity);
            Volatile.Write(ref _stateSentAt, _context.Time.GetTimestamp());

            // An event is news and not state, so it is not retained. Those from while the broker was away are sent now.
            foreach (ShowEvent told in report.Show.Events.Where(told => told.Sequence > _eventsSent))
            {
                await SendAsync(new MqttApplicationMessageBuilder().WithTopic(_topics.Event).WithPayload(ReportJson.Format(told, report)));
                _eventsSent = told.Sequence;
            }
        }
        finally
        {
            _sending.Release();
        }
    }

    private async Task SendOnlineAsync()
    {
        await SendStateAsync(_topics.Status, "online", new Validity(_context.Time.GetUtcNow() + _life, _life));
        _onlineSentAt = _context.Time.GetTimestamp();
    }

    private Task SendStateAsync(string topic, string payload, Validity? validity)
    {
        MqttApplicationMessageBuilder message =
            new MqttApplicationMessageBuilder().WithTopic(topic).WithPayload(payload).WithRetainFlag(_context.Settings.Mqtt.Retain);
        if (validity is not null && _session.IsVersion5)
        {
            message
                .WithMessageExpiryInterval((uint)Math.Ceiling(validity.Left.TotalSeconds))
                .WithUserProperty(Validity.Name, new ReadOnlyMemory<byte>(Encoding.UTF8.GetBytes(ReportJson.Format(validity.Until))));
        }

        return SendAsync(message);
    }

    private async Task SendAsync(MqttApplicationMessageBuilder builder)
    {
        using var timeout = new CancellationTokenSource(Session.Patience, _context.Time);
        MqttApplicationMessage message = builder.WithQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce).Build();
        if (await _client.PublishAsync(message, timeout.Token) is { IsSuccess: false } result)
        {
            _session.NoteTrouble($"the broker refuses some of what is published under {_topics.Root} ({result.ReasonCode})");
        }
    }

    private sealed record Posted(Report Report, long Timestamp);

    /// <summary>Until when a message holds, by the wall clock for subscribers and as the time left for the broker.</summary>
    private sealed record Validity(DateTimeOffset Until, TimeSpan Left)
    {
        public const string Name = "validUntil";

        public string AddTo(string jsonObject) => $"{jsonObject[..^1]},\"{Name}\":\"{ReportJson.Format(Until)}\"}}";
    }
}
