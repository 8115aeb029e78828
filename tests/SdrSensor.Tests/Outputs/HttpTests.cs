using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Time.Testing;
using SdrSensor.Outputs;
using SdrSensor.Outputs.Http;

namespace SdrSensor.Tests.Outputs;

public sealed class HttpTests : ServedNode
{
    [SkippableFact]
    public async Task The_report_and_metrics_are_served_among_fifty_stalled_clients()
    {
        Paths.RequireTool("promtool");
        using Child daemon = StartDaemon();
        TcpClient[] stalled = [.. Enumerable.Range(0, 50).Select(_ => new TcpClient("127.0.0.1", Port))];
        Array.ForEach(stalled, client => client.Client.Send("GET /api/report HTTP/1.1\r\nHo"u8));
        JsonNode served = await Eventually.Gets(async () => JsonNode.Parse(await Client.GetStringAsync("/api/report"))!, Reports.IsSweep);
        daemon.Until(printed =>
            JsonNode.DeepEquals(printed, served) || daemon.Seen.Exists(earlier => JsonNode.DeepEquals(earlier, served))
        );
        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await Client.DeleteAsync("/api/report")).StatusCode);

        string metrics = await Client.GetStringAsync("/metrics");
        Assert.Contains("sdr_sensor_channel_state{channel=\"a/b'); DROP TABLE spans;--\\\"\",state=\"free\"} 1\n", metrics);
        Assert.Contains($"sdr_sensor_known_on_air{{name=\"{SmallNode.Singer.Replace("\"", "\\\"", StringComparison.Ordinal)}\",mhz=\"515.200\"}} 1\n", metrics);
        Assert.Matches(@"\nsdr_sensor_known_level_dbfs\{name=""=<script>.*"",mhz=""515.200""\} -3[78]", metrics); // 54 dB-Hz.
        Assert.Matches(@"sdr_sensor_noise_floor_dbfs_per_hertz -9[12]\.", metrics); // -28 dBFS in 2.4 MHz.
        Assert.All(metrics.Split('\n', StringSplitOptions.RemoveEmptyEntries), line =>
            Assert.Matches("^(# (HELP|TYPE) )?sdr_sensor_", line)
        );
        Assert.Equal(new Outcome(0, "", ""), Child.Run("/bin/sh", "-c", $"promtool check metrics < {Scratch.Write("metrics", metrics)}"));

        Assert.Equal((0, 1), (daemon.Signal("TERM").ExitCode, daemon.TimesLogged("HTTP clients")));
        Array.ForEach(stalled, client => client.Dispose());
    }

    [Fact]
    public async Task Health_fails_while_the_radio_is_lost_or_decisions_are_stale()
    {
        var time = new FakeTimeProvider();
        IOutput output = OpenOutput(time);
        async Task<string> HealthAsync() =>
            await Client.GetAsync("/healthz") is var answer ? $"{(int)answer.StatusCode} {await answer.Content.ReadAsStringAsync()}" : "";
        Report report = SmallNode.Report(time.GetUtcNow(), ChannelState.Free);

        await output.PublishAsync(report with { Tally = new Tally { IsRadioLost = true } });
        Assert.StartsWith("503 radio-lost", await HealthAsync());
        await output.PublishAsync(report with { Channels = [Withdrawal.Unknown(report.Channels[0], "deaf")] });
        Assert.StartsWith("503 impaired", await HealthAsync());
        await output.PublishAsync(report);
        Assert.StartsWith("200 ok", await HealthAsync());
        time.Advance(TimeSpan.FromSeconds(61));
        Assert.StartsWith("503 stale", await HealthAsync());
        Assert.Contains("state=\"free\"} 0", await Client.GetStringAsync("/metrics"));
        Assert.Equal("21:stale", JsonNode.Parse(await Client.GetStringAsync("/api/report"))!.Channels());
        await output.CloseAsync();
    }

    [Fact]
    public async Task A_port_in_use_is_logged_once_and_taken_when_it_is_free()
    {
        using var squatter = new TcpListener(IPAddress.Loopback, Port);
        squatter.Start();
        using Child daemon = StartDaemon();
        daemon.UntilSweep(SmallNode.Healthy);
        squatter.Stop();
        daemon.UntilLogged("The status page is at");
        Assert.Equal(("ok\n", 1), (await Client.GetStringAsync("/healthz"), daemon.TimesLogged("cannot listen")));
    }

    [Theory]
    [InlineData("localhost:8080", "127.0.0.1:8080")]
    [InlineData("http://[::1]:80/", "[::1]:80")]
    [InlineData("8080", null)]
    [InlineData("127.0.0.1", null)]
    [InlineData("127.0.0.1:99999", null)]
    public void An_address_needs_a_host_and_aPort(string text, string? expected) =>
        Assert.Equal(expected, HttpOutput.ParseAddress(text)?.ToString());
}
