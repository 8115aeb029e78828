using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Configuration;
using SdrSensor.Hosting;
using SdrSensor.Outputs;
using SdrSensor.Settings;
using Serilog.Core;

namespace SdrSensor.Tests.Outputs;

/// <summary>Standard output and the log, with readers that stall or leave, and with drivers that print.</summary>
public class StandardStreamTests
{
    [SkippableFact]
    public async Task A_reader_that_has_stopped_holds_up_neither_the_decisions_nor_the_stop()
    {
        // Both streams go to a pipe that is full from the start, and this driver prints to both.
        using var radio = new FakeRadio("bladerf", Soak.Microphone)
        {
            Script = """mkfifo "$0/pipe"; exec 3<>"$0/pipe"; dd if=/dev/zero of="$0/pipe" bs=4096 oflag=nonblock 2>/dev/null; exec "$@" >&3 2>&3""",
        };
        string address = $"127.0.0.1:{TcpRelay.FreePort()}";
        using Child daemon = radio.StartOnTwoChannels("run", "--json", "--http", address);
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        async Task<string> ChannelsAsync()
        {
            try
            {
                return (await client.GetFromJsonAsync<JsonNode>($"http://{address}/api/report"))!.Channels();
            }
            catch (HttpRequestException e)
            {
                return e.Message;
            }
        }

        await Eventually.Gets(ChannelsAsync, channels => channels == Soak.Healthy);
        radio.Set("ok", Soak.Microphone, Soak.Microphone with { FrequencyHz = 515.75e6 });
        await Eventually.Gets(ChannelsAsync, channels => channels == "A:microphone B:microphone");
        Assert.Contains("output_dropped_total{output=\"log\"} 0", await client.GetStringAsync($"http://{address}/metrics"));
        Assert.Equal(0, daemon.Signal("TERM").ExitCode);
    }

    [Fact]
    public void A_closed_pipe_ends_the_daemon_cleanly()
    {
        using var scratch = new Scratch();
        const string Script = "\"$0\" run --json --config \"$1\" | head -1";
        Outcome outcome = Child.Run("/bin/bash", "-o", "pipefail", "-c", Script, Paths.Program, SmallNode.Settings(scratch));
        Assert.Equal((0, 1), (outcome.ExitCode, outcome.Reports.Count));
        Assert.EndsWith("Stopped", outcome.Error.TrimEnd());
    }

    [Fact]
    public void A_result_that_cannot_be_written_is_a_failure()
    {
        using var scratch = new Scratch();
        Outcome outcome = Child.Run("/bin/sh", "-c", "\"$0\" scan --config \"$1\" >/dev/full", Paths.Program, SmallNode.Settings(scratch));
        Assert.Equal((1, "sdr-sensor: standard output: No space left on device"), (outcome.ExitCode, outcome.Error.Trim()));
    }

    [SkippableTheory]
    [InlineData("sdrplay", 1, "Reference clock")]
    [InlineData("rtlsdr", 1.5, "set Radio:SampleRateHz")]
    public void Neither_a_drivers_text_nor_a_failure_breaks_the_JSON(string kind, double rateFactor, string expected)
    {
        using var radio = new FakeRadio(kind, Soak.Microphone) { RateFactor = rateFactor };
        radio.Environment["Log__Json"] = "true";
        Outcome outcome = radio.Scan();
        Assert.Equal(rateFactor == 1 ? [Soak.Healthy] : [], outcome.Reports.Select(Reports.Channels));
        string[] lines = outcome.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Contains(expected, string.Join('\n', lines.Select(line => (string?)JsonNode.Parse(line)!["@m"])));
    }

    [Fact]
    public void A_log_that_is_not_read_drops_its_oldest_lines_and_says_how_many()
    {
        using var writer = new StuckWriter();
        var health = new OutputHealth("log", Logger.None);
        (Logger log, LogQueue queue) = Logging.Create(new ConfigurationBuilder().Build(), new LogSettings(), writer, health);
        log.Information("First");
        writer.Entered.Wait();
        for (int line = 0; line < LogQueue.Backlog + 10; line++)
        {
            log.Information("Line {Line}", line);
        }

        Assert.False(queue.Close(TimeSpan.Zero));
        writer.Released.Set();
        Assert.True(queue.Close(Eventually.Patience));
        Assert.Equal(10, health.Dropped);
        Assert.Matches(@"^.* First\n.* lost 10 line\(s\) here\n.* Line 10\n", writer.ToString());
    }

    [Fact]
    public async Task Serilogs_own_section_still_sets_the_level_and_adds_a_sink()
    {
        using var scratch = new Scratch();
        using var daemon = new Child(
            Paths.Program,
            ["run", "--sweeps", "1", "--config", SmallNode.Settings(scratch)],
            [KeyValuePair.Create("Serilog__WriteTo__0__Name", "Console")]
        );
        Assert.Contains("INF] Stopped", daemon.Finish().Out);
        string quiet = scratch.Write("quiet.json", """{ "Serilog": { "MinimumLevel": "Warning" } }""");
        Assert.Equal(new Outcome(0, "", ""), await Outcome.Of("run", "--source", "sim", "--channels", "21", "--sweeps", "1", "--config", quiet));
    }

    private sealed class StuckWriter : StringWriter
    {
        public ManualResetEventSlim Entered { get; } = new();

        public ManualResetEventSlim Released { get; } = new();

        public override void Write(string? value)
        {
            Entered.Set();
            Released.Wait();
            base.Write(value);
        }
    }
}
