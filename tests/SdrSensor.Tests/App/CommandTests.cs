using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;

namespace SdrSensor.Tests.App;

public sealed class CommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task The_built_in_band_is_decided_rightly_and_each_channel_is_logged_once()
    {
        Outcome outcome = await Outcome.Of(
            "run",
            "--source",
            "sim",
            "--sweeps",
            "2",
            "--json",
            "--config",
            _scratch.Write("s.json", """{ "Log": { "Json": true } }""")
        );
        string expected = string.Join(
            ' ',
            Enumerable.Range(14, 23).Select(channel => $"{channel}:{(channel % 3 == 0 ? "microphone" : "free")}")
        );
        Assert.Equal([expected, expected], outcome.Reports.Where(Reports.IsSweep).Select(Reports.Channels));
        Assert.Equal(8, outcome.Reports.Count(report => (string?)report["cause"] == "occupied"));
        Assert.Equal(8, outcome.Reports[^1].Frequencies("microphone").Length);
        Assert.Equal(
            23,
            outcome.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries).Count(line => JsonNode.Parse(line)!["Channel"] is not null)
        );
    }

    [Fact]
    public async Task A_microphone_that_is_muted_keeps_its_channel()
    {
        string scene = _scratch.Write(
            "scene.json",
            """{ "signals": [ { "kind": "soft", "frequencyHz": "515.3M", "muteSeconds": 0.4 } ] }"""
        );
        string settings = _scratch.Write(
            "s.json",
            """{ "Radio": { "SimulateRealTime": false }, "Occupancy": { "HoldSeconds": 0 }, "Calibration": { "DbmOffset": -70 } }"""
        );
        Outcome outcome = await Outcome.Of(
            "run",
            "--source",
            $"sim:{scene}",
            "--channels",
            "21",
            "--sweeps",
            "6",
            "--json",
            "--config",
            settings
        );
        Assert.Equal("21:microphone", outcome.Reports[^1].Channels());
        Assert.Contains("\"memory\"", outcome.Reports[^1].ToJsonString());
        Assert.Contains("meets the FCC's -107 dBm", outcome.Error);
    }

    [Fact]
    public async Task Weak_ATSC_is_found_from_slices_wherever_its_pilot_falls_in_them()
    {
        string scene = _scratch.Write(
            "scene.json",
            """{ "receiver": { "sampleRateHz": "2.4M" }, "signals": [ { "kind": "atsc", "frequencyHz": "515M", "snrDb": -16 } ] }"""
        );
        string settings = _scratch.Write("s.json", """{ "Radio": { "SimulateRealTime": false } }""");
        foreach (string channels in new[] { "21", "20-21", "19-21", "18-21" })
        {
            Assert.EndsWith(
                "21:tv",
                (await Outcome.Of("scan", "--source", $"sim:{scene}", "--channels", channels, "--format", "json", "--config", settings))
                    .Reports[0]
                    .Channels()
            );
        }
    }

    [Fact]
    public async Task Doctor_says_what_television_it_hears_and_records_a_sweep_that_analyze_replays()
    {
        string scene = _scratch.Write(
            "scene.json",
            """
            { "receiver": { "sampleRateHz": "2.4M" }, "signals": [
              { "kind": "atsc", "frequencyHz": "515M", "snrDb": 5 }, { "kind": "soft", "frequencyHz": "520M" } ] }
            """
        );
        string settings = _scratch.Write("s.json", """{ "Radio": { "SimulateRealTime": false } }""");
        Outcome doctor = await Outcome.Of("doctor", "--source", $"sim:{scene}", "--channels", "21-23", "--config", settings, "--record", _scratch["first"]);
        Assert.Contains("It hears TV on 1 channel(s): 21", doctor.Out);
        Assert.Contains("It hears TV on 1 channel(s): 21", File.ReadAllText(_scratch["first.sigmf-meta"]));
        Assert.Contains("21:tv 22:microphone 23:free", (await Outcome.Of("analyze", _scratch["first.sigmf-meta"], "--json")).Reports.Single().Channels());
    }

    [Fact]
    public async Task What_simulate_writes_is_annotated_and_analyze_finds_it()
    {
        await Outcome.Of("simulate", _scratch["band"], "--seconds", "0.5", "--rate", "10M");
        JsonNode meta = JsonNode.Parse(File.ReadAllText(_scratch["band.sigmf-meta"]))!;
        Assert.Equal(
            ["cw", "cw", "cw", "soft"],
            meta["annotations"]!.AsArray().Select(annotation => (string?)annotation!["core:label"]).Order()
        );
        JsonNode report = Assert.Single((await Outcome.Of("analyze", _scratch["band.sigmf-meta"], "--json")).Reports);
        Assert.Equal("20:partial 21:microphone 22:partial", report.Channels());
        Assert.Equal((1, 4), (report.Frequencies("microphone").Length, report.Frequencies("spur").Length));
    }

    [Theory]
    [InlineData("--channels 21")]
    [InlineData("--carrier 530M --level -80")]
    public async Task Calibrate_finds_the_crystals_error_and_the_level(string flags)
    {
        string scene = _scratch.Write(
            "scene.json",
            """
            { "receiver": { "sampleRateHz": "2.4M", "ppm": 31.5, "droopDb": 0 }, "signals": [ { "kind": "atsc", "frequencyHz": "515M", "snrDb": 0 }, { "frequencyHz": "530M", "cn0DbHz": 63.8 } ] }
            """
        );
        JsonNode settings = JsonNode.Parse((await Outcome.Of(["calibrate", "--source", $"sim:{scene}", .. flags.Split(' ')])).Out)!;
        Assert.Equal(31.5, (double)settings["Radio"]!["Ppm"]!, 0.1);

        // The carrier is as strong as the noise, which is at -28 dBFS.
        Assert.Equal(flags.Contains("level", StringComparison.Ordinal) ? -52 : 0, (double?)settings["Calibration"]?["DbmOffset"] ?? 0, 0.3);
    }

    [Fact]
    public async Task Evaluate_writes_its_tables_and_plots()
    {
        Outcome outcome = await Outcome.Of(
            "evaluate",
            "--trials",
            "2",
            "--output",
            _scratch.Folder,
            "--config",
            _scratch.Write("s.json", """{ "Sensing": { "Paper": { "MonteCarloTrials": 200 } } }""")
        );
        Assert.Contains("T_a over beta", outcome.Out);
        Assert.Equal(6, Directory.GetFiles(_scratch.Folder, "*.png").Length);
        Assert.Equal(51, File.ReadAllLines(_scratch["tp-snr-roc.csv"]).Length);
    }

    [Theory]
    [InlineData("", 2)]
    [InlineData("run --nonsense", 2)]
    [InlineData("analyze x.cu8 --nonsense", 2)]
    [InlineData("scan --source sim:absent.json", 2)]
    [InlineData("--version", 0)]
    [InlineData("analyze --help", 0)]
    public async Task Usage_gives_the_agreed_exit_codes(string line, int exitCode) =>
        Assert.Equal(exitCode, (await Outcome.Of(line.Split(' ', StringSplitOptions.RemoveEmptyEntries))).ExitCode);

    [Fact]
    public void Systemd_hears_ready_watchdog_status_and_stopping_and_the_journal_gets_levels()
    {
        using var socket = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { ReceiveTimeout = 60_000 };
        socket.Bind(new UnixDomainSocketEndPoint(_scratch["notify"]));
        using var daemon = new Child(
            Paths.Program,
            ["run", "--source", "sim", "--channels", "21"],
            new Dictionary<string, string>
            {
                ["NOTIFY_SOCKET"] = _scratch["notify"],
                ["WATCHDOG_USEC"] = "400000",
                ["JOURNAL_STREAM"] = "8:1",
            }
        );
        List<string> heard = [];
        void HearUntil(string start)
        {
            for (byte[] datagram = new byte[1024]; !heard.Exists(message => message.StartsWith(start, StringComparison.Ordinal));)
            {
                heard.Add(Encoding.UTF8.GetString(datagram, 0, socket.Receive(datagram)));
            }
        }

        HearUntil("STATUS=channels 0 free, 1 occupied");
        Outcome outcome = daemon.Signal("TERM");
        HearUntil("STOPPING=1");
        Assert.Equal(0, outcome.ExitCode);
        Assert.Contains("READY=1", heard);
        Assert.Contains("WATCHDOG=1", heard);
        Assert.StartsWith("<6>Source sim", outcome.Error);
    }

    [SkippableFact]
    public void The_unit_verifies_and_is_hardened()
    {
        Paths.RequireTool("systemd-analyze");
        string unit = _scratch.Write(
            "sdr-sensor.service",
            File.ReadAllText(Path.Combine(Paths.Repository, "systemd/sdr-sensor.service"))
                .Replace("/usr/bin/sdr-sensor", Paths.Program, StringComparison.Ordinal)
        );
        Assert.Equal(0, Child.Run("systemd-analyze", "verify", unit).ExitCode);
        Assert.Equal(0, Child.Run("systemd-analyze", "security", "--offline=true", "--threshold=30", unit).ExitCode);
    }

    [Fact]
    public void Doctor_sees_a_kernel_driver_and_a_node_that_cannot_be_opened()
    {
        foreach ((string name, string value) in new[] { ("idVendor", "0bda"), ("idProduct", "2838"), ("busnum", "1"), ("devnum", "4") })
        {
            _scratch.Write($"sys/bus/usb/devices/1-2/{name}", value + "\n");
        }

        Directory.CreateSymbolicLink(
            Path.Combine(Directory.CreateDirectory(_scratch["sys/bus/usb/devices/1-2:1.0"]).FullName, "driver"),
            "../drivers/dvb_usb_rtl28xxu"
        );
        Assert.Collection(
            Diagnosis.HostChecks.Usb(_scratch.Folder),
            finding => Assert.Contains("plugdev", finding.Text),
            finding => Assert.Contains("dvb_usb_rtl28xxu has claimed", finding.Text)
        );
    }
}
