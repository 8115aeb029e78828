using System.Collections.Concurrent;
using MQTTnet;

namespace SdrSensor.Tests.Rigs;

/// <summary>Debian's broker on loopback. Unless told to, it keeps nothing across a restart.</summary>
internal sealed class Mosquitto : IDisposable
{
    private const string Program = "/usr/sbin/mosquitto";
    private readonly Scratch _scratch = new();
    private readonly string _configuration;
    private Child? _broker;

    /// <param name="secureListener">The settings of a second listener, on <see cref="SecurePort"/>.</param>
    /// <param name="general">Settings of the whole broker.</param>
    public Mosquitto(string secureListener = "", string general = "")
    {
        Skip.IfNot(File.Exists(Program), "mosquitto is not installed");
        _configuration = _scratch.Write(
            "mosquitto.conf",
            $"user {Environment.UserName}\nper_listener_settings true\n{general}\n"
                + $"listener {Port} 127.0.0.1\nallow_anonymous true\nlistener {SecurePort} 127.0.0.1\n{secureListener}\n"
        );
        Start();
    }

    public int Port { get; } = TcpRelay.FreePort();

    public int SecurePort { get; } = TcpRelay.FreePort();

    public string Url => $"mqtt://127.0.0.1:{Port}";

    public string UntilLogged(string text) => _broker!.UntilLogged(text);

    public void Start()
    {
        _broker = new Child(Program, ["-c", _configuration]);
        _broker.UntilLogged("running");
    }

    /// <summary>Has a persisting broker write its state to disk, as it does now and then by itself.</summary>
    public void Save()
    {
        Child.Run("/bin/sh", "-c", $"kill -USR1 {_broker!.Process.Id}");
        UntilLogged("Saving in-memory database");
    }

    public void Kill()
    {
        _broker?.Dispose();
        _broker = null;
    }

    /// <summary>What a new subscriber is given, by topic.</summary>
    public async Task<Dictionary<string, string>> RetainedAsync()
    {
        ConcurrentDictionary<string, string> retained = [];
        var end = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        string marker = $"end/{Guid.NewGuid()}";
        using IMqttClient client = new MqttClientFactory().CreateMqttClient();
        client.ApplicationMessageReceivedAsync += received =>
        {
            MqttApplicationMessage message = received.ApplicationMessage;
            _ = message.Retain
                ? retained.TryAdd(message.Topic, message.ConvertPayloadToString())
                : message.Topic == marker && end.TrySetResult();
            return Task.CompletedTask;
        };
        await client.ConnectAsync(new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", Port).Build());
        await client.SubscribeAsync("#");
        await client.PublishStringAsync(marker, "!");
        await end.Task.WaitAsync(Eventually.Patience);
        return new Dictionary<string, string>(retained);
    }

    /// <summary>Collects what is published to a topic from now on, until the client is disposed.</summary>
    public async Task<IMqttClient> ListenAsync(string topic, ConcurrentQueue<string> payloads)
    {
        IMqttClient client = new MqttClientFactory().CreateMqttClient();
        client.ApplicationMessageReceivedAsync += received =>
        {
            payloads.Enqueue(received.ApplicationMessage.ConvertPayloadToString());
            return Task.CompletedTask;
        };
        await client.ConnectAsync(new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", Port).Build());
        await client.SubscribeAsync(topic);
        return client;
    }

    public void Dispose()
    {
        Kill();
        _scratch.Dispose();
    }
}
