using System.Text.Json.Nodes;

namespace SdrSensor.Tests.Outputs;

/// <summary>The rules in deploy/prometheus, under Debian's Prometheus.</summary>
public sealed class SiteRuleTests : IDisposable
{
    private static readonly string Folder = Path.Combine(Paths.Repository, "deploy/prometheus");
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public void The_rules_pass_their_own_tests_with_a_node_missing_stale_and_deaf()
    {
        string promtool = Paths.RequireTool("promtool");
        Assert.All(
            [Child.Run(promtool, "test", "rules", Path.Combine(Folder, "sdr-sensor.rules.test.yml")), Child.Run(promtool, "check", "config", Path.Combine(Folder, "prometheus.yml"))],
            outcome => Assert.True(outcome.ExitCode == 0, outcome.Out + outcome.Error)
        );
    }

    [SkippableFact]
    public async Task A_channel_is_not_available_at_the_site_when_one_node_of_three_hears_a_microphone()
    {
        string program = Paths.RequireTool("prometheus");
        using Child hall = StartNode("hall", """{ "kind": "soft", "frequencyHz": "515.1M", "cn0DbHz": 60 }""");
        using Child roof = StartNode("roof", "");
        using Child barn = StartNode("barn", "");
        string[] targets = [.. new[] { hall, roof, barn }.Select(node => new Uri(node.UntilLogged("The status page is at").Split(' ')[^1]).Authority)];
        string address = $"127.0.0.1:{TcpRelay.FreePort()}";
        string configuration = _scratch.Write(
            "prometheus.yml",
            $$"""
            rule_files: ["{{Folder}}/sdr-sensor.rules.yml"]
            scrape_configs: [{ job_name: sdr-sensor, scrape_interval: 2s, static_configs: [{ targets: ["{{string.Join("\", \"", targets)}}"], labels: { site: campus } }] }]
            """
        );
        using var prometheus =
            new Child(program, [$"--config.file={configuration}", $"--storage.tsdb.path={_scratch["data"]}", $"--web.listen-address={address}"]);
        prometheus.UntilLogged("ready to receive web requests");

        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        async Task<string> AskAsync(string query, string label) =>
            string.Join(
                ' ',
                JsonNode.Parse(await client.GetStringAsync($"http://{address}/api/v1/query?query={Uri.EscapeDataString(query)}"))!["data"]!["result"]!
                    .AsArray()
                    .Select(series => $"{series!["metric"]![label]}={series["value"]![1]}")
                    .Order(StringComparer.Ordinal)
            );
        await Eventually.Gets(() => AskAsync("sum by (channel) (instance_channel:sdr_sensor_available)", "channel"), votes => votes == "A=2 B=3");
        Assert.Equal(
            "A=0 B=1",
            await Eventually.Gets(() => AskAsync("site:sdr_sensor_channel_available", "channel"), site => site.Contains("B=1", StringComparison.Ordinal)));
        await Eventually.Gets(
            () => AskAsync("ALERTS{alertstate='firing'}", "alertname"),
            alerts => alerts == "SdrSensorStranger=1 SdrSensorWatchedChannelOccupied=1"
        );
    }

    private Child StartNode(string name, string signals)
    {
        string scene = _scratch.Write($"{name}.json", $$"""{ "receiver": { "sampleRateHz": "1.2M" }, "signals": [ {{signals}} ] }""");
        string settings = _scratch.Write(
            $"{name}-settings.json",
            """
            {
              "Sweep": { "Plan": "small", "Watched": "A,B" }, "Occupancy": { "AvailableAfterSeconds": 0 },
              "Plans": { "small": [ { "Name": "A", "LowHz": "515M", "HighHz": "515.2M" }, { "Name": "B", "LowHz": "515.2M", "HighHz": "515.4M" } ] }
            }
            """
        );
        return new Child(
            Paths.Program,
            ["run", "--config", settings, "--source", $"sim:{scene}", "--http", "127.0.0.1:0", "--known", _scratch.Write($"{name}.csv", "Pulpit,515.3")]);
    }
}
