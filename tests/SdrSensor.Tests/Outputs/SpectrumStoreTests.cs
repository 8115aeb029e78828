using Microsoft.Data.Sqlite;
using SdrSensor.Outputs.History;
using SdrSensor.Outputs.Minutes;
using SdrSensor.Outputs.Rewind;
using SdrSensor.Settings;
using static SdrSensor.Tests.Rigs.ScriptedShow;

namespace SdrSensor.Tests.Outputs;

public sealed class SpectrumStoreTests : IDisposable
{
    private const int DayMinutes = 24 * 60;
    private static readonly (double LowHz, double HighHz)[] Everything = [(0, 1e9)];

    private readonly Scratch _scratch = new();

    private string Database => _scratch["history.db"];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Any_levels_come_back_within_a_quarter_of_a_decibel_and_gaps_stay_gaps()
    {
        var random = new Random(1);
        using var codec = new SummaryCodec();
        for (int trial = 0; trial < 20; trial++)
        {
            var summary = new BandSummary { From = Start, To = Start.AddMinutes(1) };
            for (int i = 0; i < 6; i++)
            {
                summary.Spectrum.Add(Noise(random, random.Next(7000, 9000), random.Next(1, 600), 200), random.Next(1, 20));
            }

            BandSummary read = codec.Unpack(SummaryCodec.Pack(summary))!;
            foreach (Statistic statistic in Enum.GetValues<Statistic>())
            {
                (double Hz, float Db)[] Points(BandSummary of) => [.. of.Spectrum.Traces(Everything, statistic).SelectMany(trace => trace.Points)];
                Assert.Equal(Points(summary), Points(read), (put, got) => put.Hz == got.Hz && Math.Abs(put.Db - got.Db) <= 0.2501);
            }
        }
    }

    [Fact]
    public void A_damaged_summary_is_never_read_as_other_levels()
    {
        var random = new Random(1);
        using var codec = new SummaryCodec();
        PackedSummary sound = Minute(0, Noise(random, 20_480, 481, 10));
        byte[] Repacked(PackedSummary packed) => codec.Unpack(packed) is { } read ? SummaryCodec.Pack(read).Bytes : sound.Bytes;
        for (int at = 0; at < sound.Bytes.Length; at++)
        {
            byte[] flipped = [.. sound.Bytes];
            flipped[at] ^= (byte)random.Next(1, 256);
            Assert.Equal(sound.Bytes, Repacked(sound with { Bytes = flipped }));
            Assert.Equal(sound.Bytes, Repacked(sound with { Bytes = sound.Bytes[..at] }));
        }
    }

    [Fact]
    public async Task A_damaged_minute_counts_as_not_watched_and_the_rest_is_read()
    {
        await new PastShow().Sweep(1 + 12).RecordAsync(Database);
        Sqlite.Run(Database, "UPDATE minutes SET summary = zeroblob(length(summary)) WHERE id = 2");
        Outcome scan = await Outcome.Of("history", "--history", Database, "--spectrum", "--from", PastShow.At(0), "--to", PastShow.At(2));
        Assert.Matches("(?s)watched 50%.*1 of the history's records of the period are damaged", scan.Error);
    }

    [Fact]
    public void After_a_week_minutes_become_quarters_of_an_hour_with_their_peak_mean_and_watched_time()
    {
        Trace Flat(float db) => new(20_480, Trace.CoordinationStepHz, [db], 1);
        PackedSummary quiet = Minute(0, Flat(-70));
        IEnumerable<PackedSummary> rest = Enumerable.Range(1, (7 * DayMinutes) + 29).Select(minute => Moved(quiet, minute));
        using HistoryDatabase database = Store(200, [Minute(0, Flat(-30)), .. rest]);
        Assert.Equal((2L, 7L * DayMinutes), (Sqlite.Run(Database, "SELECT count(*) FROM quarter_hours"), Sqlite.Run(Database, "SELECT count(*) FROM minutes")));

        PastSpectrum first = Read(database, 0, 15);
        Assert.Equal((-30, 100), (first.Traces(Statistic.Peak)[0].LevelsDbfs[0], first.WatchedPercent));
        Assert.Equal(-30 - Statistics.ToDb(15), first.Traces(Statistic.Mean)[0].LevelsDbfs[0], 0.26);
        Assert.Equal(-70, Read(database, 15, 8 * DayMinutes).Traces(Statistic.Peak)[0].LevelsDbfs[0]);
    }

    [Fact]
    public void It_stays_within_its_size_by_keeping_less_detail_and_then_less_time()
    {
        const int Minutes = 2 * DayMinutes;
        PackedSummary noisy = Minute(0, Noise(new Random(1), 20_480, 4000, 60));
        using HistoryDatabase database = Store(1, Enumerable.Range(0, Minutes).Select(minute => Moved(noisy, minute)));
        Assert.True(database.TryCheckpoint());
        Assert.InRange(new FileInfo(Database).Length, 600_000, 1_100_000);
        Assert.Equal((true, 100), (Read(database, 0, 60).IsEmpty, Read(database, Minutes - (12 * 60), Minutes).WatchedPercent));
    }

    [Fact]
    public async Task The_spectrum_is_forgotten_with_the_rest_and_a_wrong_date_forgets_none()
    {
        var settings = new HistorySettings { RetentionDays = 1 };
        var show = new PastShow();
        await show.Sweep(1 + 6).RecordAsync(Database, settings);
        show.Change = report => report with { Time = report.Time.AddYears(5) };
        await show.Sweep(6).RecordAsync(Database, settings);
        Assert.Equal(2L, Sqlite.Run(Database, "SELECT count(*) FROM minutes WHERE run = 1"));

        Sqlite.Run(Database, "UPDATE runs SET until_ms = until_ms + 86400000 WHERE id = 2");
        await show.Sweep(6).RecordAsync(Database, settings);
        Assert.Equal((0L, 2L), (Sqlite.Run(Database, "SELECT count(*) FROM minutes WHERE run = 1"), Sqlite.Run(Database, "SELECT min(id) FROM runs")));
    }

    [Fact]
    public async Task A_band_of_138_MHz_costs_a_few_pages_a_minute_however_many_sweeps_there_are()
    {
        var random = new Random(1);
        using var output = new HistoryOutput(Database, new AppSettings(), TimeProvider.System);
        Task SweepAsync(int second) =>
            output.PublishAsync(SmallNode.Report(Start.AddSeconds(second), new ChannelState[23]) with { Spectrum = [Noise(random, 20_480, 5521, 1)] });
        await SweepAsync(0);
        using IDisposable reader = PowerCuts.KeepTheLog(Database);
        long before = new FileInfo(Database + "-wal").Length;
        foreach (int sweep in Enumerable.Range(1, 20 * 20))
        {
            await SweepAsync(3 * sweep);
        }

        Assert.InRange((new FileInfo(Database + "-wal").Length - before) / 4096 / 20.0, 3, 8);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task A_history_of_any_format_answers_as_before_once_this_release_has_written_to_it(int format)
    {
        Sqlite.Run(Database, File.ReadAllText(Path.Combine(Paths.Repository, $"tests/SdrSensor.Tests/Outputs/history-format-{format}.sql")));
        async Task<string> AskAsync(string question) =>
            (await Outcome.Of("history", "--history", Database, "--from", PastShow.At(0), "--to", PastShow.At(60), "--channels", "21", question)).Out;
        Task<string[]> AnswersAsync() => Task.WhenAll(AskAsync("--timeline"), AskAsync("--emitters"), AskAsync("--levels"), AskAsync("--spectrum"));
        string[] before = await AnswersAsync();
        Assert.Equal(
            [true, format >= 2, format >= 3, format >= 3],
            before.Zip((string[])["occupied", "Pulpit", "Pulpit", "515.200, -30.0"], (answer, sign) => answer.Contains(sign, StringComparison.Ordinal))
        );

        await new PastShow { Change = report => report with { Time = report.Time.AddDays(1) } }.Sweep(7).RecordAsync(Database);
        Assert.Equal(before, await AnswersAsync());
        Assert.Equal((3L, 2L), (Sqlite.Run(Database, "PRAGMA user_version"), Sqlite.Run(Database, "SELECT count(*) FROM minutes WHERE run = 2")));
    }

    private static Trace Noise(Random random, long firstStep, int steps, float rangeDb) =>
        new(firstStep, Trace.CoordinationStepHz, [.. Enumerable.Range(0, steps).Select(_ => -70 + (rangeDb * (random.NextSingle() - 0.5f)))], 1);

    private static PackedSummary Minute(int minute, Trace trace)
    {
        var summary = new BandSummary();
        (double, double) swept = (trace.FirstStep * trace.StepHz, (trace.EndStep - 1) * trace.StepHz);
        summary.Add(new WatchedSweep(Start.AddMinutes(minute), Start.AddMinutes(minute + 1), null, [swept], [trace], []));
        return SummaryCodec.Pack(summary);
    }

    private static PackedSummary Moved(PackedSummary first, int minutes) =>
        first with { FromMs = first.FromMs + (minutes * 60_000L), ToMs = first.ToMs + (minutes * 60_000L) };

    private static PastSpectrum Read(HistoryDatabase database, int fromMinute, int toMinute) =>
        new Archive(database.Spectrum, []).Read(new Period(Start.AddMinutes(fromMinute), Start.AddMinutes(toMinute)), null);

    private HistoryDatabase Store(double megabytes, IEnumerable<PackedSummary> minutes)
    {
        var database = HistoryDatabase.Write(Database);
        using SqliteTransaction transaction = database.Begin();
        long run = database.StartRun(SmallNode.Report(Start));
        foreach (PackedSummary[] some in minutes.Chunk(15))
        {
            database.Spectrum!.Add(run, some);
            database.Spectrum.KeepWithin(megabytes);
        }

        transaction.Commit();
        return database;
    }
}
