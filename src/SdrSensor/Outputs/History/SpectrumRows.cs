using Microsoft.Data.Sqlite;
using SdrSensor.Outputs.Minutes;

namespace SdrSensor.Outputs.History;

/// <summary>
/// The history's summaries of the band. Two tables are queues: a minute joins the first, and after a week moves on to the second as
/// part of its quarter of an hour. So any moment is in one row only, and what is freed at one end is used again at the other.
/// As elsewhere, age is recorded time, which no wrong date can change. An index holds all but the summary, so that only a reader of those touches them.
/// </summary>
internal sealed class SpectrumRows(SqliteConnection connection)
{
    private const string Minutes = "minutes";
    private const string QuarterHours = "quarter_hours";
    private const string Columns = "from_ms, to_ms, dbm_offset, summary";

    private const long QuarterHourMs = 15 * 60_000;
    private const long FineForMs = 7 * 86_400_000;

    // After a limit is lowered there may be days to merge. That is spread over many commits.
    private const int MostMergesAtOnce = 16;

    // A row may leave the rest of its last page empty, if the next does not fit there. It has a header and an entry in the index too.
    private const int HalfPageBytes = 2048;
    private const int RowBytes = 128;

    /// <summary>The offset that the node was last calibrated with; null if it never was.</summary>
    public double? LatestDbmOffset => LatestOffsetIn(Minutes) ?? LatestOffsetIn(QuarterHours);

    public void Add(long run, IEnumerable<PackedSummary> minutes) => minutes.ToList().ForEach(minute => Insert(Minutes, run, minute));

    /// <summary>Minutes are merged when they are over a week old, or take over half of the room. Only then does anything go, the oldest first.</summary>
    public void KeepWithin(double megabytes)
    {
        double limitBytes = megabytes * 1e6;
        long BytesIn(string table) => connection.Execute($"SELECT sum(file_bytes) FROM {table}");
        bool IsOverAWeek() => connection.Execute($"SELECT sum(to_ms - from_ms) FROM {Minutes}") >= FineForMs + QuarterHourMs;
        for (int merges = 0; merges < MostMergesAtOnce && (IsOverAWeek() || BytesIn(Minutes) > limitBytes / 2); merges++)
        {
            MergeOldestMinutes();
        }

        double roomBytes = limitBytes - Math.Min(BytesIn(Minutes), limitBytes / 2);
        if (BytesIn(QuarterHours) > roomBytes)
        {
            const string NewestFirst = $"SELECT id, sum(file_bytes) OVER (ORDER BY id DESC) AS held FROM {QuarterHours} INDEXED BY {QuarterHours}_by_time";
            connection.Execute($"DELETE FROM {QuarterHours} WHERE id <= (SELECT max(id) FROM ({NewestFirst}) WHERE held > $1)", roomBytes);
        }
    }

    /// <summary>Forgets the runs before one, and what that one recorded before a time.</summary>
    public void Forget(long run, long beforeMs) =>
        Array.ForEach([Minutes, QuarterHours], table =>
            connection.Execute(
                $"DELETE FROM {table} WHERE id IN (SELECT id FROM {table} INDEXED BY {table}_by_time WHERE run < $1 OR (run = $1 AND to_ms < $2))",
                run,
                beforeMs
            )
        );

    /// <summary>Those that reach into a period, read one at a time. It is one statement, so a merge meanwhile can neither hide nor double any.</summary>
    public IEnumerable<PackedSummary> Between(long fromMs, long toMs)
    {
        const string InPeriod = "WHERE to_ms > $1 AND from_ms < $2";
        const string Both = $"SELECT {Columns} FROM {QuarterHours} {InPeriod} UNION ALL SELECT {Columns} FROM {Minutes} {InPeriod}";
        return connection.Stream(Both, SummaryOf, fromMs, toMs);
    }

    private static PackedSummary SummaryOf(SqliteDataReader row) => new(row.GetInt64(0), row.GetInt64(1), row[2] as double?, row[3] as byte[] ?? []);

    private static long QuarterOf(PackedSummary summary) => (long)Math.Floor((double)summary.FromMs / QuarterHourMs);

    private double? LatestOffsetIn(string table) =>
        connection.Query($"SELECT dbm_offset, max(id) FROM {table} INDEXED BY {table}_by_time WHERE dbm_offset IS NOT NULL", row => row[0] as double?)[0];

    private void Insert(string table, long run, PackedSummary summary) =>
        connection.Execute(
            $"INSERT INTO {table} (run, file_bytes, {Columns}) VALUES ($1, $2, $3, $4, $5, $6)",
            run,
            summary.Bytes.Length + Math.Min(summary.Bytes.Length, HalfPageBytes) + RowBytes,
            summary.FromMs,
            summary.ToMs,
            summary.DbmOffset,
            summary.Bytes
        );

    /// <summary>Only those of one run, since the next may have another gain or calibration. A damaged one has nothing to give.</summary>
    private void MergeOldestMinutes()
    {
        using var codec = new SummaryCodec();
        var merged = new BandSummary();
        (long Run, long Quarter)? group = null;
        long lastId = 0;
        const string OldestFirst = $"SELECT {Columns}, id, run FROM {Minutes} ORDER BY id";
        foreach ((PackedSummary minute, long id, long run) in connection.Stream(OldestFirst, row => (SummaryOf(row), row.GetInt64(4), row.GetInt64(5))))
        {
            if ((group ??= (run, QuarterOf(minute))) != (run, QuarterOf(minute)))
            {
                break;
            }

            lastId = id;
            if (codec.Unpack(minute) is { } summary)
            {
                merged.Add(summary);
            }
        }

        connection.Execute($"DELETE FROM {Minutes} WHERE id <= $1", lastId);
        if (merged.To > merged.From)
        {
            Insert(QuarterHours, group!.Value.Run, SummaryCodec.Pack(merged));
        }
    }
}
