using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Time.Testing;
using OpenQA.Selenium;
using OpenQA.Selenium.Chrome;
using SdrSensor.Outputs;
using SdrSensor.Outputs.Http;
using SdrSensor.Settings;
using Serilog.Core;

namespace SdrSensor.Tests.Outputs;

public sealed class HttpTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly int _port = TcpRelay.FreePort();
    private readonly HttpClient _client = new(new SocketsHttpHandler { UseProxy = false });

    public HttpTests() => _client.BaseAddress = new Uri($"http://{Address}");

    private string Address => $"127.0.0.1:{_port}";

    public void Dispose()
    {
        _client.Dispose();
        _scratch.Dispose();
    }

    [SkippableFact]
    public async Task The_report_and_metrics_are_served_among_fifty_stalled_clients()
    {
        Paths.RequireTool("promtool");
        using Child daemon = StartDaemon();
        TcpClient[] stalled = [.. Enumerable.Range(0, 50).Select(_ => new TcpClient("127.0.0.1", _port))];
        Array.ForEach(stalled, client => client.Client.Send("GET /api/report HTTP/1.1\r\nHo"u8));
        JsonNode served = await Eventually.Gets(async () => JsonNode.Parse(await _client.GetStringAsync("/api/report"))!, Reports.IsSweep);
        daemon.Until(printed =>
            JsonNode.DeepEquals(printed, served) || daemon.Seen.Exists(earlier => JsonNode.DeepEquals(earlier, served))
        );
        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await _client.DeleteAsync("/api/report")).StatusCode);

        string metrics = await _client.GetStringAsync("/metrics");
        Assert.Contains("sdr_sensor_channel_state{channel=\"a/b'); DROP TABLE spans;--\\\"\",state=\"free\"} 1\n", metrics);
        Assert.Contains($"sdr_sensor_known_on_air{{name=\"{SmallNode.Singer.Replace("\"", "\\\"", StringComparison.Ordinal)}\",mhz=\"515.200\"}} 1\n", metrics);
        Assert.Matches(@"sdr_sensor_noise_floor_dbfs_per_hertz -9[12]\.", metrics); // -28 dBFS in 2.4 MHz.
        Assert.All(metrics.Split('\n', StringSplitOptions.RemoveEmptyEntries), line =>
            Assert.Matches("^(# (HELP|TYPE) )?sdr_sensor_", line)
        );
        Assert.Equal(new Outcome(0, "", ""), Child.Run("/bin/sh", "-c", $"promtool check metrics < {_scratch.Write("metrics", metrics)}"));

        Assert.Equal((0, 1), (daemon.Signal("TERM").ExitCode, daemon.TimesLogged("HTTP clients")));
        Array.ForEach(stalled, client => client.Dispose());
    }

    [Fact]
    public async Task Health_fails_while_the_radio_is_lost_or_decisions_are_stale()
    {
        var time = new FakeTimeProvider();
        IOutput output = OpenOutput(time);
        async Task<string> HealthAsync() =>
            await _client.GetAsync("/healthz") is var answer ? $"{(int)answer.StatusCode} {await answer.Content.ReadAsStringAsync()}" : "";
        Report report = SmallNode.Report(time.GetUtcNow(), ChannelState.Free);

        await output.PublishAsync(report with { Tally = new Tally { IsRadioLost = true } });
        Assert.StartsWith("503 radio-lost", await HealthAsync());
        await output.PublishAsync(report);
        Assert.StartsWith("200 ok", await HealthAsync());
        time.Advance(TimeSpan.FromSeconds(61));
        Assert.StartsWith("503 stale", await HealthAsync());
        Assert.Contains("state=\"free\"} 0", await _client.GetStringAsync("/metrics"));
        Assert.Equal("21:stale", JsonNode.Parse(await _client.GetStringAsync("/api/report"))!.Channels());
        await output.CloseAsync();
    }

    [Fact]
    public async Task A_port_in_use_is_logged_once_and_taken_when_it_is_free()
    {
        using var squatter = new TcpListener(IPAddress.Loopback, _port);
        squatter.Start();
        using Child daemon = StartDaemon();
        daemon.UntilSweep(SmallNode.Healthy);
        squatter.Stop();
        daemon.UntilLogged("The status page is at");
        Assert.Equal(("ok\n", 1), (await _client.GetStringAsync("/healthz"), daemon.TimesLogged("cannot listen")));
    }

    [Theory]
    [InlineData("localhost:8080", "127.0.0.1:8080")]
    [InlineData("http://[::1]:80/", "[::1]:80")]
    [InlineData("8080", null)]
    [InlineData("127.0.0.1", null)]
    [InlineData("127.0.0.1:99999", null)]
    public void An_address_needs_a_host_and_a_port(string text, string? expected) =>
        Assert.Equal(expected, HttpOutput.ParseAddress(text)?.ToString());

    [SkippableFact]
    public void The_page_shows_the_band_on_a_phone_keeps_names_as_text_and_says_when_it_is_stale()
    {
        using Child daemon = StartDaemon();
        using ChromeDriver browser = OpenBrowser();
        object? Ask(string expression) => browser.ExecuteScript($"return {expression}");
        string TextOf(string id) => ((string)Ask($"document.getElementById('{id}').innerText")!).ReplaceLineEndings(" ");
        browser.Navigate().GoToUrl(_client.BaseAddress!);

        Eventually.Gets(() => TextOf("channels"), text => text == $"{SmallNode.Busy} ▼ mic {SmallNode.Quiet} ✓ free");
        Assert.Equal(SmallNode.Name, TextOf("node"));
        Assert.Matches(@"515\.[12].*microphone.*FM", TextOf("emitters"));
        Assert.DoesNotContain("spur", TextOf("emitters"));
        browser.FindElement(By.Id("spurs")).Click();
        Assert.Matches(@"515\.800.*spur.*steady", TextOf("emitters"));
        Assert.Equal($"{SmallNode.Singer} 515.200 ● on air Choir 515.650 ○ off air", TextOf("known"));
        Eventually.Gets(() => TextOf("labels"), text => text == SmallNode.Singer);
        Eventually.Gets(() => TextOf("events"), text => text.EndsWith($"{SmallNode.Singer} came on at 515.200 MHz", StringComparison.Ordinal));

        browser.FindElement(By.CssSelector("#channels li:last-child a")).Click();
        Eventually.Gets(() => TextOf("view"), text => text.StartsWith($"Channel {SmallNode.Quiet}, 515.5-516 MHz", StringComparison.Ordinal));
        Assert.Equal(("", "Choir 515.650 ○ off air"), (TextOf("labels"), TextOf("known")));
        browser.FindElement(By.Id("whole")).Click();
        Eventually.Gets(() => TextOf("labels"), text => text == SmallNode.Singer);
        Eventually.Gets(
            () => Ask("document.getElementById('waterfall').getContext('2d').getImageData(200, 1, 1, 1).data[3]"),
            alpha => alpha is 255L
        );
        Assert.Equal((true, 1L), (Ask("document.documentElement.scrollWidth <= 360"), Ask("document.scripts.length")));
        Assert.Equal(true, Ask("performance.getEntriesByType('resource').every(entry => entry.name.startsWith(location.origin))"));
        Assert.False(browser.FindElement(By.Id("trouble")).Displayed);

        daemon.Signal("KILL");
        Eventually.Gets(() => TextOf("trouble"), text => text.StartsWith("Stale data", StringComparison.Ordinal));
        Assert.DoesNotContain("free", TextOf("channels"));
    }

    [SkippableFact]
    public async Task On_a_desk_the_page_zooms_to_the_finest_step_gives_readable_numbers_and_says_when_the_node_is_deaf()
    {
        using ChromeDriver browser = OpenBrowser(width: 1200);
        string TextOf(string id) => ((string)browser.ExecuteScript($"return document.getElementById('{id}').innerText")!).ReplaceLineEndings(" ");
        IOutput output = OpenOutput(new FakeTimeProvider(ScriptedShow.Start.AddSeconds(20)));
        var show = new ScriptedShow();
        foreach (int _ in Enumerable.Range(0, 2))
        {
            Report report = show.Sweep(1, ScriptedShow.Microphone() with { Tp = 217824973.6 }, ScriptedShow.Microphone(520e6));
            await output.PublishAsync(report with { Spectrum = [new Trace(20_480, Trace.CoordinationStepHz, [.. Enumerable.Repeat(-50f, 480)], 1)] });
        }

        browser.Navigate().GoToUrl(_client.BaseAddress!);
        Eventually.Gets(() => TextOf("labels"), text => text == "? 520.000 Pulpit");
        Assert.Contains("\t80 kHz\t218M\t", TextOf("emitters"));
        Assert.StartsWith("21 occupied 10 s 22 free 10 s", TextOf("day"));

        // A click left of the middle is in channel 21.
        new OpenQA.Selenium.Interactions.Actions(browser).MoveToElement(browser.FindElement(By.Id("plot")), -200, 0).Click().Perform();
        Eventually.Gets(() => TextOf("labels"), text => text == "Pulpit");
        Assert.Equal(true, browser.ExecuteScript("return performance.getEntriesByType('resource').some(entry => entry.name.endsWith('&lowHz=512000000&highHz=518000000'))"));
        Assert.Equal(240, JsonNode.Parse(await _client.GetStringAsync("/api/spectrum?lowHz=512M&highHz=518M"))![0]!["levels"]!.AsArray().Count);

        show.Tally = new Tally { Deafness = "its stations have gone" };
        await output.PublishAsync(show.Sweep(1));
        Eventually.Gets(() => TextOf("trouble"), text => text.StartsWith("This node is deaf: its stations have gone", StringComparison.Ordinal));
        Assert.Contains("sdr_sensor_deaf 1\n", await _client.GetStringAsync("/metrics"));
        await output.CloseAsync();
    }

    private IOutput OpenOutput(TimeProvider time) =>
        HttpOutput.Open(new OutputContext(new AppSettings { Http = new HttpSettings { Address = Address } }, new OutputHealth("http", Logger.None), () => [], Logger.None, time))!;

    private Child StartDaemon()
    {
        Child daemon = SmallNode.Start(_scratch, "--http", Address, "--known", _scratch.Write("list.csv", SmallNode.List));
        daemon.UntilSweep(SmallNode.Healthy);
        daemon.UntilLogged(Address);
        return daemon;
    }

    private ChromeDriver OpenBrowser(int width = 360)
    {
        var options = new ChromeOptions { BinaryLocation = Paths.RequireTool("chromium") };
        options.AddArguments(
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            $"--user-data-dir={_scratch["profile"]}"
        );
        options.AddArguments(Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>());
        options.EnableMobileEmulation(
            new OpenQA.Selenium.Chromium.ChromiumMobileEmulationDeviceSettings("phone")
            {
                Width = width,
                Height = 740,
                PixelRatio = 1,
            }
        );
        return new ChromeDriver(ChromeDriverService.CreateDefaultService(Paths.RequireTool("chromedriver")), options);
    }
}
