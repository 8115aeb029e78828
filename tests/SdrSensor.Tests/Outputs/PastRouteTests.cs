using System.Net;
using System.Text.Json.Nodes;
using SdrSensor.Outputs;
using SdrSensor.Outputs.Http;
using static SdrSensor.Tests.Rigs.PastShow;
using static SdrSensor.Tests.Rigs.ScriptedShow;

namespace SdrSensor.Tests.Outputs;

public sealed class PastRouteTests : ServedNode
{
    [Fact]
    public async Task A_running_daemon_gives_the_same_file_by_the_route_and_by_the_command()
    {
        using Child daemon = StartDaemon("--history", Database);
        JsonNode sweep = daemon.UntilSweep(SmallNode.Healthy);
        string to = $"{sweep["time"]}";
        string[] command = ["history", "--history", Database, "--spectrum", "--to", to];

        // The minute that is open goes on growing, so the two agree whenever no sweep ends between them.
        (string route, _) = await Eventually.Gets(
            async () => (Route: await (await Client.GetAsync($"/api/scan?to={to}")).Content.ReadAsStringAsync(), Command: (await Outcome.Of(command)).Out),
            files => files.Route == files.Command
        );
        Dictionary<double, double> levels = PassingTransmitter.LevelsIn(route);
        Assert.Equal((515e6, 516e6, 515.8e6), (levels.Keys.Min(), levels.Keys.Max(), levels.MaxBy(step => step.Value).Key));
    }

    [Theory]
    [InlineData("wwb", "peak")]
    [InlineData("wsm", "mean")]
    [InlineData("rtl_power", "mean")]
    public async Task What_is_both_stored_and_remembered_counts_once_and_headers_say_how_much_was_watched(string format, string statistic)
    {
        PastShow show = new PastShow().Sweep(1 + 9, Microphone()).Sweep(9);
        IOutput output = await ServeAsync(show);
        await show.RecordAsync(Database);
        using HttpResponseMessage answer = await Client.GetAsync($"/api/scan?format={format}&statistic={statistic}&from=2026-01-27T19:00+01:00&to={At(6)}");
        Outcome command = await Outcome.Of(
            "history", "--history", Database, "--spectrum", "--format", format, "--statistic", statistic, "--from", At(0), "--to", At(6)
        );
        Assert.Equal(command.Out.Split(' ', 3)[^1], (await answer.Content.ReadAsStringAsync()).Split(' ', 3)[^1]);
        Assert.Equal(["50", "dBFS"], [.. answer.Headers.GetValues("Scan-Watched-Percent"), .. answer.Headers.GetValues("Scan-Unit")]);
        Assert.Contains("not calibrated", answer.Headers.GetValues("Scan-Warning").Single());
        Assert.Equal($"scan-{statistic}-20260127-1800-to-20260127-1806-{format}.csv", answer.Content.Headers.ContentDisposition!.FileName!.Trim('"'));
        await output.CloseAsync();
    }

    [Fact]
    public async Task With_no_history_the_last_hour_is_there_and_what_was_not_watched_is_null()
    {
        IOutput output = await ServeAsync(new PastShow { Change = report => report with { DbmOffset = -50 } }.Sweep(1 + 6).Sweep(6, Microphone()));
        JsonNode past = JsonNode.Parse(await Client.GetStringAsync($"/api/past?from={At(0)}&to={At(3)}&columns=4&channels=21-22"))!;
        Assert.Equal("[[-120,-120,-120,-120],[-120,-80,-120,-120],null]", past["waterfall"]!.ToJsonString());
        Assert.Equal("[-120,-83,-120,-120] dBm 66.67", $"{past["mean"]!.ToJsonString()} {past["unit"]} {past["watchedPercent"]}");
        JsonNode pulpit = past["transmitters"]!.AsArray().Single()!;
        Assert.Equal("Pulpit [1] [-80]", $"{pulpit["name"]} {pulpit["slots"]!.ToJsonString()} {pulpit["mean"]!.ToJsonString()}");
        Assert.Contains("sdr_sensor_known_level_dbm{name=\"Pulpit\",mhz=\"515.200\"} -80\n", await Client.GetStringAsync("/metrics"));
        await output.CloseAsync();
    }

    [Fact]
    public async Task A_wrong_question_is_named_and_no_period_is_too_long()
    {
        IOutput output = await ServeAsync(new PastShow().Sweep(7));
        (string Query, string Expected)[] cases =
        [
            ("scan?format=pdf", "400 format is 'pdf'; allowed: wwb, wsm, rtl_power"),
            ("scan?statistic=median", "400 statistic is 'median'; allowed: peak, mean"),
            ("scan?from=soon", "400 from is 'soon'; allowed: a time such as"),
            ("scan?from=1h&to=2h", "400 to is "),
            ("scan?channels=99", "400 channels is '99'"),
            ("scan?form=1h", "400 there is no parameter 'form'"),
            ("scan?from=3h&to=2h", "404 None of that spectrum was watched"),
            ("scan?channels=30", "404 None of that spectrum was watched"),
            ("past?columns=0", "400 columns is '0'"),
            ("scan?from=1000-01-01&to=2999-01-01&channels=1M-10G", "200 512.000, -70.0"),
            ("past?from=1000-01-01&to=2999-01-01&channels=1M-10G", "200 {"),
            ("past?channels=515000001-515000002", "200 {"),
        ];
        foreach ((string query, string expected) in cases)
        {
            Assert.StartsWith(expected, await AskAsync(query));
        }

        Scratch.Write("history.db", new byte[8192]);
        Assert.StartsWith("500 the history cannot be read", await AskAsync("scan"));
        await output.CloseAsync();
    }

    [Fact]
    public async Task While_questions_about_the_past_are_stuck_reports_go_on_and_only_so_many_wait()
    {
        var show = new PastShow();
        await show.Sweep(7).RecordAsync(Database);
        IOutput output = await ServeAsync(show.Sweep(1));
        List<Task<HttpResponseMessage>> questions;
        using (var holder = new Microsoft.Data.Sqlite.SqliteConnection($"Data Source={Database};Pooling=False"))
        {
            holder.Open();
            SdrSensor.Outputs.History.Sql.Execute(holder, "PRAGMA locking_mode = EXCLUSIVE; UPDATE runs SET node = 'held'");
            questions = [.. Enumerable.Range(0, PastRoutes.MostWaiting + 2).Select(_ => Client.GetAsync("/api/scan"))];
            Task<HttpResponseMessage> refused = await Task.WhenAny(questions);
            Assert.Equal(HttpStatusCode.ServiceUnavailable, (await refused).StatusCode);
            questions.Remove(refused);

            await output.PublishAsync(show.Sweep(1, Microphone()).Reports[^1]);
            Assert.Contains("Pulpit", await AskAsync("report"));
            Assert.DoesNotContain(questions, question => question.IsCompletedSuccessfully && question.Result.IsSuccessStatusCode);
        }

        Assert.Contains(await Task.WhenAll(questions), answer => answer.IsSuccessStatusCode);
        await output.CloseAsync();
    }

    private async Task<string> AskAsync(string query)
    {
        using HttpResponseMessage answer = await Client.GetAsync($"/api/{query}");
        return $"{(int)answer.StatusCode} {await answer.Content.ReadAsStringAsync()}";
    }
}
