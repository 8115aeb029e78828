using System.Text.Json.Nodes;
using CsCheck;
using Microsoft.Extensions.Time.Testing;
using SdrSensor.Outputs.History;
using SdrSensor.Settings;
using static SdrSensor.Sensing.Occupancy.ChannelState;

namespace SdrSensor.Tests.Outputs;

public sealed class HistoryTests : IDisposable
{
    private static readonly DateTimeOffset Tuesday = new(2026, 1, 27, 18, 0, 0, TimeSpan.Zero);
    private readonly Scratch _scratch = new();

    private readonly AppSettings _settings = new();

    private string Database => _scratch["state/history.db"];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task It_tells_when_a_channel_was_free_and_counts_down_time_as_unknown()
    {
        await RecordAsync((0, 30, [Free, Free]), (30, 40, [Occupied, Free]));
        await RecordAsync((50, 60, [Free, Free]));
        Assert.Equal("0-30 free, 30-40 occupied, 40-50 unknown, 50-60 free", await TimelineAsync());
        Outcome totals = await QueryAsync("--format", "csv", "--channels", "21-23");
        Assert.Equal(
            """
            channel,lowHz,highHz,freePercent,occupiedPercent,unknownPercent,freeSeconds
            22,518000000,524000000,83.33,0,16.67,3000
            21,512000000,518000000,66.67,16.67,16.67,2400
            23,524000000,530000000,0,0,100,0
            """,
            totals.Out.Trim()
        );
    }

    [Fact]
    public async Task A_jump_of_the_clock_is_unknown_and_an_overlap_is_never_free()
    {
        await RecordAsync((0, 10, [Free]), (30, 60, [Free]), (40, 45, [Occupied]));
        Assert.Equal("0-10 free, 10-30 unknown, 30-40 free, 40-45 occupied, 45-60 free", await TimelineAsync());
    }

    [Fact]
    public async Task What_lies_behind_the_retention_limit_of_recorded_time_is_forgotten()
    {
        const int Day = 24 * 60;
        _settings.History.RetentionDays = 1;
        await RecordAsync((0, 60, [Free]), (2 * Day, (3 * Day) - 120, [Free]));
        await RecordAsync((4 * Day, 4 * Day, [Free]));
        Assert.Equal("0-60 free", await TimelineAsync());
        await RecordAsync((5 * Day, (5 * Day) + 180, [Free]));
        await RecordAsync((6 * Day, 6 * Day, [Free]));
        Assert.Equal("0-60 unknown", await TimelineAsync());
    }

    [Theory]
    [InlineData(365)]
    [InlineData(-20_000)]
    public async Task A_start_with_a_wrong_date_forgets_nothing(int days)
    {
        await RecordAsync((0, 60, [Free]));
        await RecordAsync((days * 24 * 60, (days * 24 * 60) + 10, [Free]));
        await RecordAsync((70, 80, [Free]));
        Assert.Equal("0-60 free", await TimelineAsync());
    }

    [Fact]
    public async Task A_quiet_band_costs_one_page_a_minute()
    {
        using var output = new HistoryOutput(Database, new AppSettings(), TimeProvider.System);
        await output.PublishAsync(SmallNode.Report(Tuesday, new ChannelState[23]));
        using IDisposable reader = PowerCuts.KeepTheLog(Database);
        long before = new FileInfo(Database + "-wal").Length;
        for (int second = 3; second <= 3600; second += 3)
        {
            await output.PublishAsync(SmallNode.Report(Tuesday.AddSeconds(second), new ChannelState[23]));
        }

        Assert.Equal(60, (new FileInfo(Database + "-wal").Length - before) / 4096);
    }

    [Fact]
    public async Task A_killed_daemon_leaves_what_it_committed_and_names_stay_text()
    {
        using (Child daemon = SmallNode.Start(_scratch, "--history", Database))
        {
            await Eventually.Gets(
                () => Outcome.Of("history", "--history", Database, "--timeline"),
                outcome => outcome.Out.Contains(SmallNode.Quiet, StringComparison.Ordinal)
            );
        }

        Assert.Equal(
            [SmallNode.Busy, SmallNode.Quiet],
            (await Outcome.Of("history", "--history", Database, "--format", "json"))
                .Reports.Select(row => (string)row["channel"]!)
                .Order(StringComparer.Ordinal)
        );
        string csv = (await Outcome.Of("history", "--history", Database, "--format", "csv")).Out;
        Assert.Contains("\n'=1+1,515000000,", csv);
        Assert.Contains("\n\"a/b'); DROP TABLE spans;--\"\"\",515500000,", csv);
    }

    [Fact]
    public void With_no_room_on_the_disk_sweeps_go_on_and_the_log_says_so_once()
    {
        // A file size limit refuses writes as a full disk does, and needs no root.
        using var daemon = new Child(
            "/bin/sh",
            [
                "-c",
                "trap '' XFSZ; ulimit -f 1; exec \"$@\"",
                "sh",
                Paths.Program,
                "run",
                "--json",
                "--sweeps",
                "8",
                "--config",
                SmallNode.Settings(_scratch),
            ],
            new Dictionary<string, string>
            {
                ["STATE_DIRECTORY"] = _scratch["state"],
                ["Evidence__Enabled"] = "true",
                ["DOTNET_EnableWriteXorExecute"] = "0",
            }
        );
        Outcome outcome = daemon.Finish();
        Assert.Equal((0, 8), (outcome.ExitCode, outcome.Reports.Count(Reports.IsSweep)));
        Assert.Equal((1, 1), (daemon.TimesLogged("history output is failing"), daemon.TimesLogged("evidence output is failing")));
        Assert.Empty(Directory.GetFiles(_scratch["state/evidence"]));
    }

    [Fact]
    public async Task Format_1_opens()
    {
        Sql(File.ReadAllText(Path.Combine(Paths.Repository, "tests/SdrSensor.Tests/Outputs/history-format-1.sql")));
        Assert.Equal("0-30 free, 30-40 occupied, 40-60 unknown", await TimelineAsync());
    }

    [Theory]
    [InlineData("PRAGMA user_version = 99", "from a later release")]
    [InlineData("CREATE TABLE recipes (name)", "other program's database")]
    public async Task A_database_that_is_not_ours_to_read_is_named_and_left_alone(string sql, string expected)
    {
        Sql(sql);
        byte[] before = File.ReadAllBytes(Database);
        Outcome outcome = await QueryAsync();
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(expected, outcome.Error);
        Assert.Equal(before, File.ReadAllBytes(Database));
    }

    [Theory]
    [InlineData("Tuesday 19:00", 0)]
    [InlineData("2026-01-27T19:00", 0)]
    [InlineData("2026-01-27T18:00Z", 0)]
    [InlineData("2026-01-27 13:00-05:00", 0)]
    [InlineData("yesterday", 5)]
    [InlineData("1.5d", 12)]
    [InlineData("thursday 19:00", 48)]
    [InlineData("thursday 20:00", 49 - 168)]
    [InlineData("last thursday 19:00", 48 - 168)]
    [InlineData("Last Wednesday", 5)]
    [InlineData("20:00", 25)]
    [InlineData("6pm", 47)]
    [InlineData("today 23:00", 52)]
    [InlineData("last today", null)]
    [InlineData("03/04/2026", null)]
    [InlineData("soon", null)]
    public void Times_are_read_as_people_type_them(string text, int? hoursAfter) =>
        Assert.Equal(hoursAfter is { } hours ? Tuesday.AddHours(hours) : null, Moments.Parse(text, ThursdayInParis()));

    [Theory]
    [InlineData("thursday 18:00", "thursday 22:00", 47, 51)]
    [InlineData("thursday 20:00", "thursday 22:00", 49 - 168, 51 - 168)]
    [InlineData("18:00", "22:00", 47, 51)]
    public void The_end_of_a_show_that_is_under_way_is_still_to_come(string from, string to, int fromHours, int toHours)
    {
        DateTimeOffset? start = Moments.Parse(from, ThursdayInParis());
        Assert.Equal((Tuesday.AddHours(fromHours), Tuesday.AddHours(toHours)), (start, Moments.Parse(to, ThursdayInParis(), start)));
    }

    [Fact]
    public async Task A_period_in_the_future_is_said_to_be()
    {
        await RecordAsync((0, 10, [Free]));
        Task<Outcome> AskAsync(params string[] period) => Outcome.Of(["history", "--history", Database, .. period]);
        Assert.Contains("which is in the future", (await AskAsync("--from", "2999-01-01")).Error);
        Assert.Contains("is in the future", (await AskAsync("--from", "2999-01-01", "--to", "2999-01-02")).Error);
        Assert.Contains("ends in the future", (await AskAsync("--to", "2999-01-02")).Error);
        Assert.DoesNotContain("future", (await AskAsync()).Error);
    }

    [SkippableTheory]
    [InlineData("Europe/Paris", "19:00:00 +01:00", false)]
    [InlineData("UTC", "18:00:00 +00:00", false)]
    [InlineData("Europe/Pariss", "18:00:00 +00:00", true)]
    [InlineData("CET-1CEST,M3.5.0,M10.5.0/3", "18:00:00 +00:00", true)]
    public async Task A_local_time_shows_its_zone_and_one_that_cannot_be_read_is_named(string zone, string expected, bool warns)
    {
        Skip.IfNot(File.Exists("/usr/share/zoneinfo/Europe/Paris"), "tzdata is not installed");
        await RecordAsync((0, 10, [Free]));
        string[] args = ["history", "--history", Database, "--timeline", "--from", "2026-01-27T18:00Z", "--to", "2026-01-27T18:10Z"];
        using var child = new Child(Paths.Program, args, [KeyValuePair.Create("TZ", zone)]);
        Outcome outcome = child.Finish();
        Assert.Contains($"Tue 2026-01-27 {expected}", outcome.Out);
        Assert.Equal(warns, outcome.Error.Contains($"TZ is '{zone}'", StringComparison.Ordinal));
    }

    [Fact]
    public void Any_moment_is_read_back_and_no_text_crashes_the_reading()
    {
        Gen.Select(Gen.Int[0, int.MaxValue], Gen.Int[-12, 14])
            .Seeded(drawn =>
            {
                DateTimeOffset moment = DateTimeOffset.FromUnixTimeSeconds(drawn.Item1).ToOffset(TimeSpan.FromHours(drawn.Item2));
                Assert.Equal(moment, Moments.Parse($"{moment:O}", ThursdayInParis()));
            });
        Gen.String[Gen.Char["0129-: tuedwz."], 0, 12]
            .Seeded(text => Assert.Null(Record.Exception(() => Moments.Parse(text, ThursdayInParis()))));
    }

    private static FakeTimeProvider ThursdayInParis()
    {
        var time = new FakeTimeProvider(Tuesday.AddDays(2));
        time.SetLocalTimeZone(TimeZoneInfo.CreateCustomTimeZone("CET", TimeSpan.FromHours(1), null, null));
        return time;
    }

    private void Sql(string text)
    {
        Directory.CreateDirectory(_scratch["state"]);
        Sqlite.Run(Database, text);
    }

    /// <summary>One run of the daemon, with a report every minute of each stretch.</summary>
    private async Task RecordAsync(params (int FromMinute, int ToMinute, ChannelState[] States)[] stretches)
    {
        using var output = new HistoryOutput(Database, _settings, new FakeTimeProvider(Tuesday.AddMinutes(stretches[^1].ToMinute)));
        foreach ((int from, int to, ChannelState[] states) in stretches)
        {
            for (int minute = from; minute <= to; minute++)
            {
                await output.PublishAsync(SmallNode.Report(Tuesday.AddMinutes(minute), states));
            }
        }

        await output.CloseAsync();
    }

    private Task<Outcome> QueryAsync(params string[] args) =>
        Outcome.Of(["history", "--history", Database, "--from", "2026-01-27T18:00Z", "--to", "2026-01-27T19:00Z", .. args]);

    private async Task<string> TimelineAsync()
    {
        static double Minute(JsonNode? time) => ((DateTimeOffset)time! - Tuesday).TotalMinutes;
        return string.Join(
            ", ",
            (await QueryAsync("--timeline", "--channels", "21", "--format", "json")).Reports.Select(row =>
                $"{Minute(row["from"])}-{Minute(row["to"])} {row["state"]}"
            )
        );
    }
}
