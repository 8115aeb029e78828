using System.Text.Json.Nodes;
using Microsoft.Extensions.Time.Testing;
using SdrSensor.Known;
using SdrSensor.Outputs.History;
using SdrSensor.Outputs.Http;
using SdrSensor.Settings;
using static SdrSensor.Tests.Rigs.ScriptedShow;

namespace SdrSensor.Tests.Outputs;

public sealed class EmitterHistoryTests : IDisposable
{
    private const string Name = "=1+1\"); DROP TABLE emitters;--%";
    private readonly Scratch _scratch = new();
    private readonly ScriptedShow _show = new(Name);

    private string Database => _scratch["history.db"];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Each_stay_is_listed_by_period_channel_frequency_or_name()
    {
        _show.Sweep(6, Microphone());
        _show.Sweep(6, Microphone(cn0DbHz: 72), Microphone(520e6));
        _show.Sweep(6, Microphone(520e6));
        _show.List = new KnownList([new(520e6, "Guest", false)]);
        _show.Sweep(7, Microphone(520e6));
        await RecordAsync(new AppSettings());

        string[] all = [$"0-110 515200000 21 microphone {Name} 72", "60-180 520000000 22 microphone  70", "180-240 520000000 22 microphone Guest 70"];
        Assert.Equal(all, await StaysAsync());
        Assert.Equal(all[1..], await StaysAsync("--channels", "22"));
        Assert.Equal(all[..1], await StaysAsync("--channels", "515.1M-515.3M"));
        Assert.Equal(all[2..], await StaysAsync("--name", "gue"));
        Assert.Equal(all[..1], await StaysAsync("--name", "%"));
        Assert.Equal(all[..1], await StaysAsync("--to", "2026-01-27T18:00:30Z"));
        Assert.Contains(",\"'=1+1\"\"); DROP TABLE emitters;--%\",", (await AskAsync("--emitters", "--format", "csv")).Out);
    }

    [Fact]
    public async Task Forty_transmitters_that_stay_on_and_fade_cost_about_a_page_a_minute()
    {
        var random = new Random(1);
        using var output = new HistoryOutput(Database, new AppSettings(), TimeProvider.System);
        long before = 0;
        IDisposable? reader = null;
        for (int sweep = 0; sweep <= 360; sweep++)
        {
            await output.PublishAsync(
                _show.Sweep(
                    1,
                    [.. Enumerable.Range(0, 40).Select(i => Microphone(512.2e6 + (i * 250e3), 70 + Statistics.ToDb(-Math.Log(random.NextDouble()))))]));
            reader ??= PowerCuts.KeepTheLog(Database);
            before = sweep == 0 ? new FileInfo(Database + "-wal").Length : before;
        }

        Assert.InRange((new FileInfo(Database + "-wal").Length - before) / 4096, 60, 90);
        reader!.Dispose();
    }

    [Fact]
    public async Task Old_stays_are_forgotten_with_the_rest()
    {
        _show.Sweep(3, Microphone());
        _show.Sweep(31 * 360, Microphone(520e6));
        await RecordAsync(new AppSettings { History = new HistorySettings { RetentionDays = 1 } });
        Assert.Contains(" 520000000 ", Assert.Single(await StaysAsync()));
    }

    [Fact]
    public async Task Format_1_is_migrated_with_every_row_and_the_page_recalls_it()
    {
        const string Everything = "SELECT group_concat(concat_ws('|', spans.id, channel, low_hz, high_hz, state, reason, from_ms, to_ms, node, source, until_ms)) FROM spans JOIN runs ON run = runs.id WHERE run = 1";
        Sql(File.ReadAllText(Path.Combine(Paths.Repository, "tests/SdrSensor.Tests/Outputs/history-format-1.sql")));
        object? before = Sql(Everything);

        var day = new LastDay(new AppSettings { History = new HistorySettings { Path = Database } });
        day.Add(SmallNode.Report(Start.AddMinutes(50), ChannelState.Free));
        day.Add(SmallNode.Report(Start.AddMinutes(51), ChannelState.Free));
        JsonNode channel = JsonNode.Parse(day.Json(Start.AddMinutes(51)))!["channels"]![0]!;
        Assert.Equal([0, 600, 600, 600, 0, 0, 60], channel["freeSeconds"]!.AsArray().GetValues<int>().TakeLast(7));
        Assert.Equal([0, 0, 0, 0, 600, 0, 0], channel["occupiedSeconds"]!.AsArray().GetValues<int>().TakeLast(7));

        _show.Sweep(3, Microphone());
        await RecordAsync(new AppSettings());
        Assert.Equal((3L, before), (Sql("PRAGMA user_version"), Sql(Everything)));
        Assert.Single(await StaysAsync());
    }

    private object? Sql(string text) => Sqlite.Run(Database, text);

    private async Task RecordAsync(AppSettings settings)
    {
        using var output = new HistoryOutput(Database, settings, new FakeTimeProvider(_show.Reports[^1].Time));
        foreach (Report report in _show.Reports)
        {
            await output.PublishAsync(report);
        }

        await output.CloseAsync();
    }

    private Task<Outcome> AskAsync(params string[] args) =>
        Outcome.Of(["history", "--history", Database, "--from", "2026-01-27T00:00Z", .. args.Contains("--to") ? args : [.. args, "--to", "2026-02-01T00:00Z"]]);

    private async Task<string[]> StaysAsync(params string[] args)
    {
        static double Second(JsonNode? time) => ((DateTimeOffset)time! - Start).TotalSeconds;
        return
        [
            .. (await AskAsync(["--emitters", "--format", "json", .. args])).Reports.Select(row =>
                $"{Second(row["from"])}-{Second(row["to"])} {row["frequencyHz"]} {row["channel"]} {row["class"]} {row["name"]} {row["cn0DbHz"]}"
            ),
        ];
    }
}
