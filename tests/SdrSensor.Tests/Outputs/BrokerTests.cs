using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json.Nodes;
using SdrSensor.Hosting;
using SdrSensor.Settings;
using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace SdrSensor.Tests.Outputs;

/// <summary>Brokers as people set them up, and as they fail.</summary>
public sealed class BrokerTests : IAsyncLifetime, IDisposable, ILogEventSink
{
    private const string Status = "sdr-sensor/n/status";
    private const string Channel = "sdr-sensor/n/channel/21";

    private readonly Scratch _scratch = new();
    private readonly ConcurrentQueue<string> _log = [];
    private readonly List<OutputSet> _nodes = [];

    private string Log => string.Join('\n', _log);

    public Task InitializeAsync() => Task.CompletedTask;

    public Task DisposeAsync() => Task.WhenAll(_nodes.Select(node => node.CloseAsync()));

    public void Dispose() => _scratch.Dispose();

    void ILogEventSink.Emit(LogEvent logEvent) => _log.Enqueue(logEvent.RenderMessage(null));

    [SkippableFact]
    public async Task When_the_node_and_a_persisting_broker_both_lose_power_what_it_brings_back_has_a_time_and_expires()
    {
        using var broker = new Mosquitto(general: $"persistence true\npersistence_location {_scratch.Folder}/");
        string[] args = ["run", "--config", SmallNode.Settings(_scratch), "--mqtt", broker.Url];
        using (new Child(Paths.Program, args, [KeyValuePair.Create("Occupancy__StaleSeconds", "5")]))
        {
            Dictionary<string, string> retained = await Eventually.Gets(broker.RetainedAsync, all => all.Count == 4);
            Assert.All(
                retained.Values.Where(payload => payload != "online").Select(payload => JsonNode.Parse(payload)!),
                message => Assert.InRange(((DateTimeOffset)message["validUntil"]! - (DateTimeOffset)message["time"]!).TotalSeconds, 5, 90)
            );
            broker.Save();
            Eventually.Gets(() => File.Exists(_scratch["mosquitto.db"]), isSaved => isSaved);
            broker.Kill();
        }

        Assert.Contains("online", File.ReadAllText(_scratch["mosquitto.db"]));
        broker.Start();
        await Eventually.Gets(broker.RetainedAsync, all => all.Count == 0);
    }

    [SkippableFact]
    public async Task A_node_with_nothing_new_to_say_stays_online_and_renews_all_but_free()
    {
        using var broker = new Mosquitto();
        DateTimeOffset later = DateTimeOffset.UtcNow.AddSeconds(5);
        Start(new MqttSettings { Url = broker.Url }, staleSeconds: 2);
        Dictionary<string, string> retained = await Eventually.Gets(
            broker.RetainedAsync,
            all => all.ContainsKey(Status) && all.TryGetValue(Channel, out string? channel) && (DateTimeOffset)JsonNode.Parse(channel)!["validUntil"]! > later
        );
        Assert.Equal(("online", "unknown"), (retained[Status], (string?)JsonNode.Parse(retained[Channel])!["state"]));
    }

    [SkippableTheory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_broker_without_MQTT_5_is_spoken_to_in_3_1_1(bool saysSo)
    {
        using var broker = new Mosquitto();
        using var door = new TcpListener(IPAddress.Loopback, 0);
        door.Start();
        _ = RefuseVersion5Async(door, broker.Port, saysSo);
        Start(new MqttSettings { Url = $"mqtt://{door.LocalEndpoint}" });
        await Eventually.Gets(broker.RetainedAsync, all => all.GetValueOrDefault(Channel)?.Contains("validUntil", StringComparison.Ordinal) == true);
        UntilLogged("do not expire");
        Assert.DoesNotContain("failing", Log);
    }

    [SkippableFact]
    public async Task A_second_client_with_our_id_is_named_and_one_with_its_own_is_not()
    {
        using var broker = new Mosquitto();
        Start(new MqttSettings { Url = broker.Url, ClientId = "left" });
        Start(new MqttSettings { Url = broker.Url, ClientId = "right" });
        broker.UntilLogged(" as right ");
        Eventually.Gets(() => _log.Count(line => line.StartsWith("Publishing", StringComparison.Ordinal)), count => count == 2);
        await broker.RetainedAsync();
        Assert.DoesNotContain("another client", Log);

        Start(new MqttSettings { Url = broker.Url, ClientId = "left" });
        Assert.Contains("Mqtt:ClientId", UntilLogged("another client has the id left"));
        Assert.DoesNotContain("id right", Log);
    }

    [SkippableFact]
    public async Task A_broker_that_forbids_retained_messages_is_named_and_takes_them_unretained()
    {
        using var broker = new Mosquitto(general: "retain_available false");
        ConcurrentQueue<string> heard = [];
        using IDisposable listener = await broker.ListenAsync(Channel, heard);
        Start(new MqttSettings { Url = broker.Url });
        Assert.Contains("Mqtt:Retain", UntilLogged("forbids retained messages"));
        Assert.Empty(heard);

        Start(new MqttSettings { Url = broker.Url, Retain = false, ClientId = "other" });
        Eventually.Gets(() => heard.Any(payload => payload.Contains("\"free\"", StringComparison.Ordinal)), isHeard => isHeard);
    }

    [SkippableTheory]
    [InlineData("root", "leaf intermediate", "127.0.0.1", "Publishing to")]
    [InlineData("root", "leaf", "127.0.0.1", "does not know the CA of this node's certificate")]
    [InlineData("root", "", "127.0.0.1", "asks for a client certificate")]
    [InlineData("stranger", "leaf intermediate", "127.0.0.1", "from an unknown CA (CN=root); Mqtt:CaFile")]
    [InlineData(null, "leaf intermediate", "127.0.0.1", "from an unknown CA (CN=root); name its certificate in Mqtt:CaFile")]
    [InlineData("root", "leaf intermediate", "localhost", "not for the name localhost")]
    public void A_client_certificates_chain_is_sent_and_what_is_wrong_with_a_certificate_is_named(string? trusted, string chain, string host, string expected)
    {
        X509Certificate2 root = Issue("root", null);
        Issue("stranger", null);
        Issue("broker", root);
        Issue("leaf", Issue("intermediate", root));
        using var broker = new Mosquitto(
            $"allow_anonymous true\ncafile {_scratch["root"]}\ncertfile {_scratch["broker"]}\nkeyfile {_scratch["broker.key"]}\nrequire_certificate true"
        );
        string? own = chain.Length == 0 ? null : _scratch.Write("chain", string.Join('\n', chain.Split(' ').Select(name => File.ReadAllText(_scratch[name]))));
        Start(
            new MqttSettings
            {
                Url = $"mqtts://{host}:{broker.SecurePort}",
                CaFile = trusted is null ? null : _scratch[trusted],
                CertificateFile = own,
                KeyFile = _scratch["leaf.key"],
            }
        );
        UntilLogged(expected);
    }

    /// <summary>Stands before Mosquitto, and treats a CONNECT of version 5 as an older broker would.</summary>
    private static async Task RefuseVersion5Async(TcpListener door, int brokerPort, bool saysSo)
    {
        while (true)
        {
            using TcpClient client = await door.AcceptTcpClientAsync();
            NetworkStream stream = client.GetStream();
            byte[] connect = new byte[1024];
            int length = await stream.ReadAtLeastAsync(connect, 12);
            if (connect[connect.AsSpan().IndexOf("MQTT"u8) + 4] == 5)
            {
                await stream.WriteAsync(saysSo ? new byte[] { 0x20, 2, 0, 1 } : []);
                continue;
            }

            using var broker = new TcpClient("127.0.0.1", brokerPort);
            await broker.GetStream().WriteAsync(connect.AsMemory(0, length));
            await Task.WhenAny(stream.CopyToAsync(broker.GetStream()), broker.GetStream().CopyToAsync(stream));
        }
    }

    private X509Certificate2 Issue(string name, X509Certificate2? issuer)
    {
        var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(name is not ("leaf" or "broker"), false, 0, true));
        X509Certificate2 certificate = issuer is null
            ? request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1))
            : request.Create(issuer, issuer.NotBefore, issuer.NotAfter, [1, (byte)name.Length]).CopyWithPrivateKey(key);
        _scratch.Write(name, certificate.ExportCertificatePem());
        _scratch.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem());
        return certificate;
    }

    private void Start(MqttSettings mqtt, double staleSeconds = 600)
    {
        var settings = new AppSettings { Node = "n", Mqtt = mqtt, Occupancy = new OccupancySettings { StaleSeconds = staleSeconds } };
        _nodes.Add(new OutputSet(settings, null, new LoggerConfiguration().WriteTo.Sink(this).CreateLogger(), TimeProvider.System));
        _nodes[^1].Post(SmallNode.Report(DateTimeOffset.UtcNow, ChannelState.Free));
    }

    private string UntilLogged(string text) =>
        Eventually.Gets(() => Log, log => log.Contains(text, StringComparison.Ordinal))
            .Split('\n').First(line => line.Contains(text, StringComparison.Ordinal));
}
