using Microsoft.Data.Sqlite;

namespace SdrSensor.Outputs.History;

/// <summary>
/// The history's rows. A run is a stretch in which the node reported without a break. A span is one state of one channel,
/// and while it is open it lasts as long as its run. So a quiet band costs one small write now and then, a crash needs
/// no repair, and time outside every run is unknown. An emitter's stay on the air is kept as a span is.
/// </summary>
internal sealed class HistoryDatabase : IDisposable
{
    private readonly SqliteConnection _connection;

    private HistoryDatabase(SqliteConnection connection) => _connection = connection;

    /// <summary>Whether any run is recorded. A file with none may lack the tables too.</summary>
    public bool HasRuns => Version > 0 && Execute("SELECT count(*) FROM runs") > 0;

    /// <summary>Null in a file of an older format, which no node of this release has written to.</summary>
    public SpectrumRows? Spectrum => Version < HistoryFormat.FirstWithSpectrum ? null : new SpectrumRows(_connection);

    private long Version => Execute("PRAGMA user_version");

    /// <exception cref="IOException">The file is not a history that this release can read.</exception>
    /// <exception cref="InvalidDataException">It is damaged.</exception>
    /// <exception cref="SqliteException">It is damaged, or cannot be opened.</exception>
    public static HistoryDatabase Read(string path) => new(HistoryFile.OpenToRead(path));

    /// <inheritdoc cref="Read"/>
    public static HistoryDatabase Write(string path) => new(HistoryFile.OpenToWrite(path));

    /// <summary>Moves every commit from SQLite's log into the file itself, and empties the log. It does not wait for a reader.</summary>
    /// <returns>False if a reader is in the way.</returns>
    public bool TryCheckpoint() => Execute("PRAGMA wal_checkpoint(TRUNCATE)") == 0;

    /// <summary>Leaves one whole file, as <see cref="Dispose"/> does not.</summary>
    public void Close()
    {
        HistoryFile.CheckpointOnClose(_connection, true);
        Dispose();
    }

    public SqliteTransaction Begin() => _connection.BeginTransaction();

    public long StartRun(Report report) =>
        Execute(
            "INSERT INTO runs (node, source, until_ms) VALUES ($1, $2, $3) RETURNING id",
            report.Node,
            report.Source,
            report.Time.ToUnixTimeMilliseconds()
        );

    public void ExtendRun(long run, DateTimeOffset until) =>
        Execute("UPDATE runs SET until_ms = $1 WHERE id = $2", until.ToUnixTimeMilliseconds(), run);

    public long StartSpan(long run, ChannelStatus status, DateTimeOffset from) =>
        Execute(
            "INSERT INTO spans (run, channel, low_hz, high_hz, state, reason, from_ms) VALUES ($1, $2, $3, $4, $5, $6, $7) RETURNING id",
            run,
            status.Channel.Name,
            status.Channel.LowHz,
            status.Channel.HighHz,
            status.State.Name(),
            status.Reason,
            from.ToUnixTimeMilliseconds()
        );

    public void EndSpan(long span, DateTimeOffset to) =>
        Execute("UPDATE spans SET to_ms = $1 WHERE id = $2", to.ToUnixTimeMilliseconds(), span);

    public long StartEmitter(long run, Stay stay, double? dbmOffset, DateTimeOffset from) =>
        Execute(
            """
            INSERT INTO emitters (frequency_hz, bandwidth_hz, class, cn0_db_hz, power_dbfs, run, name, dbm_offset, from_ms)
            VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9) RETURNING id
            """,
            [.. ValuesOf(stay.Emitter), run, stay.Name, dbmOffset, from.ToUnixTimeMilliseconds()]
        );

    /// <summary>Rewrites what is known of an emitter, and ends its stay if there is a time for that.</summary>
    public void UpdateEmitter(long id, Emitter emitter, DateTimeOffset? to) =>
        Execute(
            "UPDATE emitters SET frequency_hz = $1, bandwidth_hz = $2, class = $3, cn0_db_hz = $4, power_dbfs = $5, to_ms = max(from_ms, $6) WHERE id = $7",
            [.. ValuesOf(emitter), to?.ToUnixTimeMilliseconds(), id]
        );

    /// <summary>Forgets what lies behind this much recorded time. Only the runs' order and lengths count, and no date can be wrong about those.</summary>
    public void KeepLatest(TimeSpan recorded)
    {
        long leftMs = (long)recorded.TotalMilliseconds;
        foreach (
            (long run, long fromMs, long untilMs) in Query(
                "SELECT run, min(from_ms), until_ms FROM spans JOIN runs ON run = runs.id GROUP BY run ORDER BY run DESC",
                row => (row.GetInt64(0), row.GetInt64(1), row.GetInt64(2))
            )
        )
        {
            if (untilMs - fromMs >= leftMs)
            {
                Spectrum?.Forget(run, untilMs - leftMs);
                Execute("DELETE FROM emitters WHERE run < $1 OR (run = $1 AND to_ms < $2)", run, untilMs - leftMs);
                Execute("DELETE FROM spans WHERE run < $1 OR (run = $1 AND to_ms < $2); DELETE FROM runs WHERE id < $1", run, untilMs - leftMs);
                return;
            }

            leftMs -= untilMs - fromMs;
        }
    }

    /// <summary>Every channel that has a span, in order of frequency.</summary>
    public List<TvChannel> Channels() => Query("SELECT DISTINCT channel, low_hz, high_hz FROM spans ORDER BY low_hz", ChannelOf);

    /// <summary>The spans that reach into a period, uncut.</summary>
    public List<StateSpan> Spans(DateTimeOffset from, DateTimeOffset to) =>
        Query(
            """
            SELECT channel, low_hz, high_hz, state, reason, from_ms, coalesce(to_ms, until_ms) AS end_ms
            FROM spans JOIN runs ON run = runs.id WHERE end_ms > $1 AND from_ms < $2
            """,
            row => new StateSpan(
                ChannelOf(row),
                Named<ChannelState>(row.GetString(3)),
                row.IsDBNull(4) ? null : row.GetString(4),
                DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(5)),
                DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(6))
            ),
            from.ToUnixTimeMilliseconds(),
            to.ToUnixTimeMilliseconds()
        );

    /// <summary>The emitters that were on the air in a period, uncut, in the order that they came on.</summary>
    public List<EmitterSpan> Emitters(DateTimeOffset from, DateTimeOffset to) =>
        Version < HistoryFormat.FirstWithEmitters
            ? []
            : Query(
                """
                SELECT frequency_hz, class, bandwidth_hz, cn0_db_hz, power_dbfs, name, power_dbfs + dbm_offset, from_ms, coalesce(to_ms, until_ms) AS end_ms
                FROM emitters JOIN runs ON run = runs.id WHERE end_ms >= $1 AND from_ms < $2 ORDER BY from_ms, frequency_hz
                """,
                row => new EmitterSpan(
                    new Emitter(
                        row.GetDouble(0),
                        Named<EmitterClass>(row.GetString(1)),
                        row.GetDouble(2),
                        row[3] as double? ?? double.NaN,
                        row[4] as double? ?? double.NaN
                    ),
                    row[5] as string,
                    row[6] as double?,
                    DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(7)),
                    DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(8))
                ),
                from.ToUnixTimeMilliseconds(),
                to.ToUnixTimeMilliseconds()
            );

    public void Dispose() => _connection.Dispose();

    private static object?[] ValuesOf(Emitter emitter)
    {
        static double? Finite(double value) => double.IsFinite(value) ? value : null;
        return [emitter.FrequencyHz, emitter.BandwidthHz, emitter.Class.Name(), Finite(emitter.Cn0DbHz), Finite(emitter.PowerDbfs)];
    }

    private static TvChannel ChannelOf(SqliteDataReader row) => new(row.GetString(0), row.GetDouble(1), row.GetDouble(2));

    private static T Named<T>(string name)
        where T : struct, Enum => Enum.TryParse(name, ignoreCase: true, out T value) ? value : throw new InvalidDataException("some of its rows are garbled");

    private long Execute(string sql, params object?[] values) => _connection.Execute(sql, values);

    private List<T> Query<T>(string sql, Func<SqliteDataReader, T> read, params object?[] values) => _connection.Query(sql, read, values);
}
