using System.Net.Sockets;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Protocol;
using SdrSensor.Retrying;

namespace SdrSensor.Outputs.Mqtt;

/// <summary>Makes the connection to the broker, with MQTT 5 if it has that, and works out why one is refused or does not last.</summary>
internal sealed class Session
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    // Before MQTT 5 a broker gives no reason for closing. Two clients with one id throw each other out as fast as they reconnect.
    private const int ShortLivesOfASharedId = 3;

    private static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan ShortLife = TimeSpan.FromSeconds(30);

    private readonly IMqttClient _client;
    private readonly Broker _broker;
    private readonly OutputContext _context;
    private readonly string _clientId;
    private readonly Backoff _backoff = new();
    private long? _connectedAt;
    private long _troubledAt;
    private int _shortLives;
    private bool _hasSpokenVersion5;
    private volatile bool _wasTakenOver;

    public Session(IMqttClient client, Broker broker, Topics topics, OutputContext context)
    {
        (_client, _broker, _context) = (client, broker, context);
        _clientId = context.Settings.Mqtt.ClientId ?? topics.ClientId;
        broker.Options
            .WithClientId(_clientId)
            .WithKeepAlivePeriod(KeepAlive)
            .WithWillTopic(topics.Status)
            .WithWillPayload("offline")
            .WithWillRetain(context.Settings.Mqtt.Retain)
            .WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce);
        client.DisconnectedAsync += ended =>
        {
            _wasTakenOver |= ended.Reason == MqttClientDisconnectReason.SessionTakenOver;
            return Task.CompletedTask;
        };
    }

    public bool IsVersion5 { get; private set; }

    /// <summary>Takes note that the connection is still up.</summary>
    public void NoteAlive()
    {
        bool IsLongAgo(long timestamp) => _context.Time.GetElapsedTime(timestamp) > ShortLife;
        if (_connectedAt is { } since && IsLongAgo(since))
        {
            (_connectedAt, _shortLives) = (null, 0);
        }

        _context.Health.IsIntermittent &= !IsLongAgo(Volatile.Read(ref _troubledAt));
    }

    /// <summary>Tells of a fault that comes and goes, which is over only once it has stayed away for a while.</summary>
    public void NoteTrouble(string cause)
    {
        Volatile.Write(ref _troubledAt, _context.Time.GetTimestamp());
        _context.Health.IsIntermittent = true;
        _context.Health.Explain($"{_broker.Name}: {cause}");
    }

    /// <summary>Connects, and then does what has to be done on each connection.</summary>
    /// <returns>How long to wait before the next attempt, should one be needed.</returns>
    public async Task<TimeSpan> ConnectAsync(Func<CancellationToken, Task> greet)
    {
        bool wasShort = _connectedAt is not null;
        _connectedAt = null;
        try
        {
            Check(await OpenAsync());
            _connectedAt = _context.Time.GetTimestamp();
            _shortLives = wasShort ? _shortLives + 1 : 0;
            NameRival();
            using var timeout = new CancellationTokenSource(Patience, _context.Time);
            await greet(timeout.Token);
        }
        catch (Exception e)
        {
            await _client.TryDisconnectAsync();
            Tell(e);
            return _backoff.Next();
        }

        if (!_context.Health.IsIntermittent)
        {
            _backoff.Reset();
        }

        return _backoff.Next();
    }

    /// <summary>A broker that knows only 3.1.1 should say so, but may hang up or keep silent. So may one that is just starting.</summary>
    private async Task<MqttClientConnectResult> OpenAsync(bool isSecondRound = false)
    {
        const MqttClientConnectResultCode RefusedAsIn311 = (MqttClientConnectResultCode)1;
        try
        {
            MqttClientConnectResult answer = await TryAsync(MqttProtocolVersion.V500);
            bool isRefused = answer.ResultCode is MqttClientConnectResultCode.UnsupportedProtocolVersion or RefusedAsIn311;
            return isRefused ? await TryAsync(MqttProtocolVersion.V311) : answer;
        }
        catch (Exception e) when (IsVersion5 && !_hasSpokenVersion5 && MayBeOverTheVersion(e))
        {
            MqttClientConnectResult answer = await TryAsync(MqttProtocolVersion.V311);
            if (isSecondRound || !_client.IsConnected)
            {
                return answer;
            }

            await _client.DisconnectAsync();
            return await OpenAsync(isSecondRound: true);
        }
    }

    private async Task<MqttClientConnectResult> TryAsync(MqttProtocolVersion version)
    {
        using var timeout = new CancellationTokenSource(Patience, _context.Time);
        IsVersion5 = version == MqttProtocolVersion.V500;
        return await _client.ConnectAsync(_broker.Options.WithProtocolVersion(version).Build(), timeout.Token);
    }

    private bool MayBeOverTheVersion(Exception fault) =>
        TlsCause(fault) is null && fault.GetBaseException() is not SocketException { SocketErrorCode: not SocketError.ConnectionReset };

    private string? TlsCause(Exception fault) => _broker.Tls?.Objection ?? BrokerTls.Refusal(fault);

    private void Check(MqttClientConnectResult result)
    {
        bool isAccepted = result.ResultCode == MqttClientConnectResultCode.Success;
        _hasSpokenVersion5 |= isAccepted && IsVersion5;
        bool forbidsRetaining = result.ResultCode == MqttClientConnectResultCode.RetainNotSupported || (isAccepted && IsVersion5 && !result.RetainAvailable);
        if (forbidsRetaining && _context.Settings.Mqtt.Retain)
        {
            throw new RefusalException("the broker forbids retained messages; allow them there, or set Mqtt:Retain to false");
        }

        if (!isAccepted)
        {
            string advice = result.ResultCode == MqttClientConnectResultCode.ClientIdentifierNotValid ? "; set Mqtt:ClientId" : "";
            throw new RefusalException($"the broker refused the connection ({result.ResultCode}){advice}");
        }
    }

    private void NameRival()
    {
        if (_wasTakenOver || _shortLives >= ShortLivesOfASharedId)
        {
            string rival = $"another client has the id {_clientId}; give each node its own Node or Mqtt:ClientId";
            string orElse = IsVersion5 || !_context.Settings.Mqtt.Retain ? "" : ". Or else the broker forbids retained messages; see Mqtt:Retain";
            NoteTrouble(_wasTakenOver ? rival : $"the broker keeps closing the connection, as it does when {rival}{orElse}");
        }

        _wasTakenOver = false;
    }

    private void Tell(Exception fault)
    {
        if (((fault as RefusalException)?.Message ?? TlsCause(fault)) is { } cause)
        {
            _context.Health.Explain($"{_broker.Name}: {cause}");
        }
        else
        {
            _context.Health.Fail($"{_broker.Name}: {(fault is OperationCanceledException ? "no answer" : fault.GetBaseException().Message)}");
        }
    }

    private sealed class RefusalException(string cause) : IOException(cause);
}
