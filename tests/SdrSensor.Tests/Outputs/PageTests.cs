using System.Reflection;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.Extensions.Time.Testing;
using OpenQA.Selenium;
using OpenQA.Selenium.Interactions;
using SdrSensor.Outputs;

namespace SdrSensor.Tests.Outputs;

public sealed class PageTests : ServedNode
{
    [SkippableFact]
    public void The_page_shows_the_band_on_a_phone_keeps_names_as_text_and_says_when_it_is_stale()
    {
        using Child daemon = StartDaemon();
        using var browser = new Browser(360);
        browser.Driver.Navigate().GoToUrl(Client.BaseAddress!);

        Eventually.Gets(() => browser.TextOf("channels"), text => text == $"{SmallNode.Busy} ▼ mic {SmallNode.Quiet} ✓ free");
        Assert.Equal(SmallNode.Name, browser.TextOf("node"));
        Assert.Matches(@"515\.[12].*mic.*FM", browser.TextOf("emitters"));
        Assert.DoesNotContain("spur", browser.TextOf("emitters"));
        browser.Find("#spurs").Click();
        Assert.Matches(@"515\.800.*spur.*steady", browser.TextOf("emitters"));
        browser.Until("known", $@"^{Regex.Escape(SmallNode.Singer)} 515.200 ● on air -3\d dBFS Choir 515.650 ○ off air$");
        Eventually.Gets(() => browser.TextOf("labels"), text => text == SmallNode.Singer);
        Eventually.Gets(() => browser.TextOf("events"), text => text.EndsWith($"{SmallNode.Singer} came on at 515.200 MHz", StringComparison.Ordinal));

        browser.Find("#channels li:last-child a").Click();
        Eventually.Gets(() => browser.TextOf("view"), text => text.StartsWith($"Channel {SmallNode.Quiet}, 515.5-516 MHz", StringComparison.Ordinal));
        Assert.Equal(("", "Choir 515.650 ○ off air"), (browser.TextOf("labels"), browser.TextOf("known")));
        browser.Find("#whole").Click();
        Eventually.Gets(() => browser.TextOf("labels"), text => text == SmallNode.Singer);
        Eventually.Gets(
            () => browser.Ask("document.getElementById('waterfall').getContext('2d').getImageData(200, 1, 1, 1).data[3]"),
            alpha => alpha is 255L
        );
        Assert.Equal((true, 1L), (browser.Ask("document.documentElement.scrollWidth <= 360"), browser.Ask("document.scripts.length")));
        Assert.Equal(true, browser.Ask("performance.getEntriesByType('resource').every(entry => entry.name.startsWith(location.origin))"));
        Assert.False(browser.Find("#trouble").Displayed);

        daemon.Signal("KILL");
        Eventually.Gets(() => browser.TextOf("trouble"), text => text.StartsWith("Stale data", StringComparison.Ordinal));
        Assert.DoesNotContain("free", browser.TextOf("channels"));
    }

    [SkippableFact]
    public async Task On_a_desk_the_page_zooms_to_the_finest_step_gives_readable_numbers_and_says_when_the_node_is_deaf()
    {
        using var browser = new Browser(1200);
        IOutput output = OpenOutput(new FakeTimeProvider(ScriptedShow.Start.AddSeconds(20)));
        var show = new ScriptedShow();
        Emitter product = ScriptedShow.Microphone(522e6) with { ProductOfHz = [520e6, 520e6, ScriptedShow.PulpitHz], IsLowerBound = true };
        Emitter copy = ScriptedShow.Microphone(519e6) with { Class = EmitterClass.Spur, DecidedBy = ["mixer-image"], CopyOfHz = ScriptedShow.PulpitHz };
        foreach (int _ in Enumerable.Range(0, 2))
        {
            Report report = show.Sweep(1, ScriptedShow.Microphone() with { Tp = 217824973.6 }, ScriptedShow.Microphone(520e6), product, copy);
            await output.PublishAsync(report with { Spectrum = [new Trace(20_480, Trace.CoordinationStepHz, [.. Enumerable.Repeat(-50f, 480)], 1)] });
        }

        browser.Driver.Navigate().GoToUrl(Client.BaseAddress!);
        Eventually.Gets(() => browser.TextOf("labels"), text => text == "? 520.000 ? 522.000 Pulpit");
        Assert.Matches("Pulpit\t▼ mic\t-30 dBFS\t80 kHz.*≥ -30 dBFS.*intermod 2 × 520.000 MHz − Pulpit", browser.TextOf("emitters"));
        Assert.DoesNotContain("2.18e8", browser.TextOf("emitters"));
        browser.Find("#emitters summary").SendKeys(Keys.Enter);
        browser.Find("#spurs").Click();
        Assert.Matches("Tp 2.18e8.*519.000.*the tuner's image .*its source is Pulpit", browser.TextOf("emitters"));
        Assert.StartsWith("21 never free 22 free 10 s", browser.TextOf("day"));

        // A click left of the middle is in channel 21.
        new Actions(browser.Driver).MoveToElement(browser.Find("#plot"), -200, 0).Click().Perform();
        Eventually.Gets(() => browser.TextOf("labels"), text => text == "Pulpit");
        Assert.Equal(true, browser.Ask("performance.getEntriesByType('resource').some(entry => entry.name.endsWith('&lowHz=512000000&highHz=518000000'))"));
        Assert.Equal(240, JsonNode.Parse(await Client.GetStringAsync("/api/spectrum?lowHz=512M&highHz=518M"))![0]!["levels"]!.AsArray().Count);

        show.Tally = new Tally { Deafness = "its stations have gone" };
        await output.PublishAsync(show.Sweep(1));
        Eventually.Gets(() => browser.TextOf("trouble"), text => text.StartsWith("This node is deaf: its stations have gone", StringComparison.Ordinal));
        Assert.Contains("sdr_sensor_deaf 1\n", await Client.GetStringAsync("/metrics"));
        await output.CloseAsync();
    }

    [SkippableTheory]
    [InlineData(360)]
    [InlineData(1200)]
    public async Task The_page_goes_back_to_an_events_moment_by_keyboard_and_downloads_what_is_in_view(int width)
    {
        // Ten minutes from an earlier run, five with the node off, and five in which a stranger comes and goes.
        using var browser = new Browser(width);
        var show = new PastShow(SmallNode.Singer);
        await show.Sweep(1 + 60, ScriptedShow.Microphone()).RecordAsync(Database);
        show.Script.Sweep(30, ScriptedShow.Microphone());
        Emitter weaker = ScriptedShow.Microphone(cn0DbHz: 60);
        IOutput output = await ServeAsync(show.Sweep(12, weaker).Sweep(3, weaker, ScriptedShow.Microphone(520e6, 75)).Sweep(15, weaker));
        string singer = $"{Regex.Escape(SmallNode.Singer)} 515.200";
        browser.Driver.Navigate().GoToUrl(Client.BaseAddress!);

        browser.Until("events", "stranger");
        browser.Find("#events .stranger a").SendKeys(Keys.Enter);
        browser.Until("known", $"^Stranger 520.000 ● on air -2\\d dBFS {singer} ● on air -40 dBFS$");
        browser.Until("labels", @"^\? 520.000");
        Assert.Equal(-25, await DownloadAsync(17, 18, 520e6));

        browser.Find("#moment").SendKeys(string.Concat(Enumerable.Repeat(Keys.ArrowLeft, 5)));
        browser.Until("when", "not watching");
        Assert.Matches($@"^{singer} \? not watched$", browser.TextOf("known"));
        browser.Find("#save").Click();
        browser.Until("saved", "^Nothing was saved: None of that spectrum was watched");
        Enumerable.Range(0, 3).ToList().ForEach(_ => browser.Find("#before").Click());
        browser.Until("known", $"^{singer} ● on air -30 dBFS$");
        Assert.Equal(PastShow.FloorDbfs, await DownloadAsync(9, 10, 520e6));

        browser.Find("#spans a:last-child").Click();
        browser.Until("paging", "The whole week");
        browser.Find("#paging a:nth-child(2)").Click();
        browser.Until("known", $"^{singer} ● on 15 min -30 dBFS Stranger 520.000 ● on \\d+ s -25 dBFS$");
        browser.Find("#channels li:first-child a").Click();
        browser.Until("known", $"^{singer} ● on 15 min -30 dBFS$");
        Assert.Equal(-30, await DownloadAsync(-60, 20, ScriptedShow.PulpitHz, "&channels=21"));
        Assert.Contains("The node watched 0.15%", browser.TextOf("saved"));

        Assert.Equal((true, 1L), (browser.Ask($"document.documentElement.scrollWidth <= {width}"), browser.Ask("document.scripts.length")));
        Assert.Equal(true, browser.Ask("performance.getEntriesByType('resource').every(entry => entry.name.startsWith(location.origin))"));
        browser.Find("#spans a").Click();
        browser.Until("who", "On and off the air");
        await output.CloseAsync();

        async Task<double> DownloadAsync(int fromMinute, int toMinute, double atHz, string more = "")
        {
            browser.Find("#save").SendKeys(Keys.Enter);
            string file = browser.TakeDownload();
            Assert.Equal(await Client.GetStringAsync($"/api/scan?from={PastShow.At(fromMinute)}&to={PastShow.At(toMinute)}{more}"), file);
            return PassingTransmitter.LevelsIn(file)[atHz];
        }
    }

    [Fact]
    public void The_page_has_words_for_every_kind_of_evidence()
    {
        string words = File.ReadAllText(Path.Combine(Paths.Repository, "src/SdrSensor/Outputs/Http/Page/words.js"));
        FieldInfo[] names = typeof(Evidence).GetFields(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic);
        Assert.NotEmpty(names);
        Assert.All(names, name => Assert.Contains($"\"{name.GetRawConstantValue()}\": ", words));
    }
}
