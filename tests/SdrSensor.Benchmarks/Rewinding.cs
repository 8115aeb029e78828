using Microsoft.Data.Sqlite;
using SdrSensor.Outputs.History;
using SdrSensor.Outputs.Minutes;
using SdrSensor.Reporting;
using SdrSensor.Settings;
using SdrSensor.Tests.Sites;

namespace SdrSensor.Benchmarks;

/// <summary>The history's spectrum: whether it is right, how large it grows, and how long a period takes to export.</summary>
internal static class Rewinding
{
    private const int HallSeconds = 300;
    private const int Days = 90;
    private const long DayMs = 86_400_000;

    /// <summary>The real pipeline for a whole simulated day, with a transmitter on for 10 s at 13:00:20.</summary>
    public static void Day()
    {
        PassingTransmitter found = PassingTransmitter.MeasureAsync(86_400, (13 * 3600) + 20).Result;
        Console.WriteLine(
            $"Against scan: the peak of the 10 s {found.PeakErrorDb:+0.0;-0.0} dB, and the mean of the steady one {found.MeanErrorDb:+0.0;-0.0} dB. "
                + $"Over the floor: the hour before {found.HourBeforeOverFloorDb:0.0} dB, and the highest empty step {found.CopyOverFloorDb:0.0} dB"
        );
    }

    /// <summary>
    /// Five minutes of a hall on 470-608 MHz go through the real pipeline. Their reports are repeated through the history for a day,
    /// and that day's rows for 90. KEEP names a file to leave the history in.
    /// </summary>
    public static void Season()
    {
        using var scratch = new Scratch();
        string path = Environment.GetEnvironmentVariable("KEEP") ?? scratch["history.db"];
        var site = new Site(SiteKind.Hall, RadioKind.RtlSdr, Bands.Seed, HallSeconds);
        List<Report> reports = site.Node(site.Transmitters, isCalibrated: true).RunForAsync(HallSeconds).Result.Reports;
        Console.WriteLine($"{site}: {reports.Count(report => report.Cause == ReportCause.Sweep)} sweeps");

        var start = new DateTimeOffset(DateTime.UtcNow.Date.AddDays(-Days));
        RecordADay(path, reports, start);
        Console.WriteLine($"after a day: {Megabytes(path)}");
        RepeatTheDay(path, start);
        foreach (int days in (int[])[1, 7, Days])
        {
            string[] period = ["--from", $"{start.AddDays(Days - days):O}", "--to", $"{start.AddDays(Days):O}"];
            double[] used = Throughput.Time([Paths.Program, "history", "--history", path, "--spectrum", .. period]);
            Console.WriteLine($"export of {days} days: {used[0]:0.00} s, {used[1] + used[2]:0.00} s of CPU, {used[3] / 1024:0} MB");
        }
    }

    private static string Megabytes(string path) => $"{new FileInfo(path).Length / 1e6:0.0} MB";

    private static void RecordADay(string path, List<Report> reports, DateTimeOffset start)
    {
        reports = [.. reports.SkipWhile(report => report.Cause != ReportCause.Sweep)];
        TimeSpan lap = reports[^1].Time - reports[0].Time + TimeSpan.FromSeconds(reports[^1].Tally.SweepSeconds);
        using var history = new HistoryOutput(path, new AppSettings(), TimeProvider.System);
        for (TimeSpan shift = start - reports[0].Time; reports[0].Time + shift < start.AddDays(1); shift += lap)
        {
            foreach (Report report in reports.TakeWhile(report => report.Time + shift < start.AddDays(1)))
            {
                Stay[] stays = [.. report.Show.Stays.Select(stay => stay with { Since = stay.Since + shift, LastHeard = stay.LastHeard + shift })];
                history.PublishAsync(report with { Time = report.Time + shift, Show = report.Show with { Stays = stays } }).Wait();
            }
        }

        history.CloseAsync().Wait();
    }

    private static void RepeatTheDay(string path, DateTimeOffset start)
    {
        using var database = HistoryDatabase.Write(path);
        List<PackedSummary> minutes = [.. database.Spectrum!.Between(start.ToUnixTimeMilliseconds(), long.MaxValue)];
        object? lastRun = Sqlite.Run(path, "SELECT max(id) FROM runs");
        for (long day = 1, ms = DayMs; day < Days; day++, ms += DayMs)
        {
            long run = database.StartRun(SmallNode.Report(start.AddDays(day + 1)));
            string moved = $"{run}, from_ms + {ms}, coalesce(to_ms, from_ms) + {ms}";
            const string Span = "channel, low_hz, high_hz, state, reason";
            const string Stay = "frequency_hz, bandwidth_hz, class, name, cn0_db_hz, power_dbfs, dbm_offset";
            Sqlite.Run(path, $"INSERT INTO spans ({Span}, run, from_ms, to_ms) SELECT {Span}, {moved} FROM spans WHERE run <= {lastRun}");
            Sqlite.Run(path, $"INSERT INTO emitters ({Stay}, run, from_ms, to_ms) SELECT {Stay}, {moved} FROM emitters WHERE run <= {lastRun}");
            using (SqliteTransaction transaction = database.Begin())
            {
                foreach (PackedSummary[] hour in minutes.Chunk(60))
                {
                    database.Spectrum.Add(run, hour.Select(minute => minute with { FromMs = minute.FromMs + ms, ToMs = minute.ToMs + ms }));
                    database.Spectrum.KeepWithin(new HistorySettings().SpectrumMegabytes);
                }

                transaction.Commit();
            }

            if (database.TryCheckpoint() && day + 1 is 7 or 30 or Days)
            {
                Console.WriteLine($"after {day + 1} days: {Megabytes(path)}");
            }
        }

        database.Close();
    }
}
