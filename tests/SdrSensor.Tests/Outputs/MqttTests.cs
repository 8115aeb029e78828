using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json.Nodes;
using SdrSensor.Hosting;
using SdrSensor.Outputs;
using SdrSensor.Settings;
using Serilog.Core;

namespace SdrSensor.Tests.Outputs;

public sealed class MqttTests : IDisposable
{
    private const string Root = "sdr-sensor/<script>alert('roof')<%2Fscript> \"%231\"";
    private const string Quiet = Root + "/channel/a%2Fb'); DROP TABLE spans;--\"";
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public async Task The_state_is_retained_survives_a_killed_broker_and_is_never_left_free()
    {
        using var broker = new Mosquitto();
        using Child daemon = SmallNode.Start(_scratch, "--mqtt", broker.Url);
        Dictionary<string, string> retained = await Eventually.Gets(broker.RetainedAsync, IsFree);
        Assert.Equal([$"{Root}/channel/=1%2B1", Quiet, $"{Root}/report", $"{Root}/status"], retained.Keys.Order(StringComparer.Ordinal));
        Assert.Equal(SmallNode.Name, (string?)JsonNode.Parse(retained[$"{Root}/report"])!["node"]);
        Assert.DoesNotMatch("[/+#]", broker.UntilLogged(" as sdr-sensor"));

        broker.Kill();
        daemon.UntilLogged("mqtt output is failing");
        DateTimeOffset killed = DateTimeOffset.UtcNow;
        daemon.Until(report => (DateTimeOffset)report["time"]! > killed.AddSeconds(1));
        Assert.Equal(1, daemon.TimesLogged("mqtt output is failing"));
        broker.Start();
        await Eventually.Gets(broker.RetainedAsync, IsFree);

        Assert.Equal(0, daemon.Signal("TERM").ExitCode);
        retained = await broker.RetainedAsync();
        Assert.Equal(("offline", 4), (retained[$"{Root}/status"], retained.Count));
        Assert.DoesNotContain(retained.Values, payload => payload.Contains("\"free\"", StringComparison.Ordinal));
    }

    [SkippableFact]
    public async Task Events_are_logged_and_published_once_and_the_list_is_followed_without_a_restart()
    {
        using var broker = new Mosquitto();
        ConcurrentQueue<string> events = [];
        using IDisposable listener = await broker.ListenAsync($"{Root}/event", events);
        using Child daemon = SmallNode.Start(_scratch, "--mqtt", broker.Url, "--known", _scratch.Write("list", "Choir;515,65"));
        daemon.UntilLogged("A stranger is at 515.");

        _scratch.Write("list", SmallNode.List);
        daemon.UntilLogged($"{SmallNode.Singer} is on the air at 515.200 MHz");
        _scratch.Write("list", "Choir,515,650");
        Assert.Contains("line 1", daemon.UntilLogged("the old one stays in force"));
        Eventually.Gets(() => events.Count, count => count >= 2);

        Outcome outcome = daemon.Signal("TERM");
        JsonNode last = outcome.Reports[^1];
        Assert.Equal(SmallNode.Singer, (string?)last["emitters"]!.AsArray().Single(emitter => (string?)emitter!["class"] == "microphone")!["name"]);
        Assert.Equal([$"{SmallNode.Singer} on-air", "Choir off-air"], last["known"]!.AsArray().Select(entry => $"{entry!["name"]} {entry["state"]}"));
        Assert.Equal(
            ["stranger ", $"on-air {SmallNode.Singer}"],
            events.Select(text => JsonNode.Parse(text)!).Select(told => $"{told["event"]} {told["name"]}"));
        Dictionary<string, string> retained = await broker.RetainedAsync();
        Assert.DoesNotContain($"{Root}/event", retained.Keys);
        Assert.All(JsonNode.Parse(retained[$"{Root}/report"])!["known"]!.AsArray(), entry => Assert.Equal("unknown", (string?)entry!["state"]));
    }

    [SkippableFact]
    public async Task A_killed_node_goes_offline_and_its_next_run_clears_what_it_left()
    {
        using var broker = new Mosquitto();
        using (Child daemon = SmallNode.Start(_scratch, "--mqtt", broker.Url))
        {
            await Eventually.Gets(broker.RetainedAsync, IsFree);
        }

        await Eventually.Gets(broker.RetainedAsync, retained => retained[$"{Root}/status"] == "offline");
        await Outcome.Of(
            "run",
            "--config",
            SmallNode.Settings(_scratch),
            "--mqtt",
            broker.Url,
            "--channels",
            SmallNode.Busy,
            "--sweeps",
            "1"
        );
        Assert.DoesNotContain(Quiet, await broker.RetainedAsync());
    }

    [SkippableFact]
    public async Task Each_listed_transmitter_has_a_retained_word_that_outlives_neither_its_entry_nor_the_node()
    {
        using var broker = new Mosquitto();
        const string Prefix = "sdr-sensor/n/transmitter/";
        OutputSet Start() => new(new AppSettings { Node = "n", Mqtt = new MqttSettings { Url = broker.Url } }, null, Logger.None, TimeProvider.System);
        async Task<string> WordsAsync() =>
            string.Join(", ", from topic in await broker.RetainedAsync()
                              where topic.Key.StartsWith(Prefix, StringComparison.Ordinal)
                              orderby topic.Key
                              select $"{topic.Key[Prefix.Length..]}={topic.Value}");
        Task UntilAsync(OutputSet node, KnownStatus[] known, string expected)
        {
            node.Post(SmallNode.Report(DateTimeOffset.UtcNow, ChannelState.Occupied) with { Show = new ShowState { Known = known } });
            return Eventually.Gets(WordsAsync, words => words == expected);
        }

        KnownStatus[] list =
        [
            new("A/#", 515e6, false, AirState.OnAir) { IsMuted = true },
            new("Choir", 516e6, false, AirState.OnAir),
            new("Choir", 517e6, false, AirState.OffAir),
            new("A/#", 518e6, true, AirState.OffAir),
        ];
        OutputSet first = Start();
        await UntilAsync(first, list, "A%2F%23=muted, Choir 516.000=on, Choir 517.000=off");
        await UntilAsync(first, list[1..2], "Choir=on");
        await first.CloseAsync();
        Assert.Equal("Choir=unknown", await WordsAsync());

        OutputSet second = Start();
        await UntilAsync(second, list[..1], "A%2F%23=muted");
        await second.CloseAsync();
    }

    [SkippableFact]
    public async Task One_subscriber_has_the_state_of_fifty_nodes()
    {
        using var broker = new Mosquitto();
        OutputSet[] nodes =
        [
            .. Enumerable
                .Range(0, 50)
                .Select(i => new OutputSet(
                    new AppSettings
                    {
                        Node = $"n{i}",
                        Mqtt = new MqttSettings { Url = broker.Url },
                    },
                    null,
                    Logger.None,
                    TimeProvider.System
                )),
        ];
        foreach ((int i, OutputSet node) in nodes.Index())
        {
            node.Post(SmallNode.Report(DateTimeOffset.UnixEpoch, ChannelState.Unknown));
            node.Post(SmallNode.Report(DateTimeOffset.UnixEpoch, i % 2 == 0 ? ChannelState.Free : ChannelState.Occupied));
        }

        Dictionary<string, string> retained = await Eventually.Gets(broker.RetainedAsync, all =>
            all.Count == 150 && !all.Values.Any(payload => payload.Contains("unknown", StringComparison.Ordinal))
        );
        Assert.All(Enumerable.Range(0, 50), i =>
            Assert.Equal(i % 2 == 0 ? "free" : "occupied", (string?)JsonNode.Parse(retained[$"sdr-sensor/n{i}/channel/21"])!["state"])
        );
        await Task.WhenAll(nodes.Select(node => node.CloseAsync()));
    }

    [SkippableTheory]
    [InlineData("hunter2", true, "Publishing to mqtts://127.0.0.1")]
    [InlineData("hunter3", true, "refused the connection")]
    [InlineData("hunter2", false, "certificate")]
    public async Task TLS_and_credentials_are_checked_and_never_logged(string password, bool trusted, string expected)
    {
        Paths.RequireTool("mosquitto_passwd");
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=broker", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        string certificate = _scratch.Write(
            "broker.pem",
            request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1)).ExportCertificatePem()
        );
        Child.Run("mosquitto_passwd", "-b", "-c", _scratch["passwords"], "keeper", "hunter2");
        using var broker = new Mosquitto(
            $"certfile {certificate}\nkeyfile {_scratch.Write("broker.key", key.ExportPkcs8PrivateKeyPem())}\npassword_file {_scratch["passwords"]}"
        );

        using var daemon = new Child(
            Paths.Program,
            [
                "run",
                "--config",
                SmallNode.Settings(_scratch),
                "--sweeps",
                "1",
                "--mqtt",
                $"mqtts://keeper:{password}@127.0.0.1:{broker.SecurePort}",
            ],
            [KeyValuePair.Create("Mqtt__CaFile", trusted ? certificate : ""), KeyValuePair.Create("Serilog__MinimumLevel", "Verbose")]
        );
        Outcome outcome = daemon.Finish();
        Assert.Contains(expected, outcome.Error);
        Assert.DoesNotMatch("hunter|keeper", outcome.Error);
        Assert.Equal((0, password == "hunter2" && trusted), (outcome.ExitCode, (await broker.RetainedAsync()).Count > 0));
    }

    [Theory]
    [InlineData("tcp://keeper:hunter2@127.0.0.1")]
    [InlineData("keeper:hunter2@127.0.0.1:1")]
    [InlineData("mqtt://keeper:hun/ter 2@127.0.0.1:1")]
    [InlineData("keeper:hun/ter' 2@127.0.0.1:1")]
    [InlineData("mqtt://keeper:hun\nter2@127.0.0.1:1/x")]
    [InlineData("mqtt://keeper:hunter2")]
    [InlineData("mqtt://127.0.0.1:1?user=keeper&pw=hunter2")]
    public async Task A_bad_address_is_refused_without_its_credentials(string url)
    {
        Outcome outcome = await Outcome.Of("run", "--source", "sim", "--mqtt", url);
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("Mqtt:Url is", outcome.Error);
        Assert.DoesNotMatch("hun|keeper", outcome.Error);
    }

    private static bool IsFree(Dictionary<string, string> retained) =>
        retained.Count == 4 && retained[$"{Root}/status"] == "online" && retained[Quiet].Contains("\"free\"", StringComparison.Ordinal);
}
