using Microsoft.Data.Sqlite;

namespace SdrSensor.Outputs.History;

internal enum HistoryAccess
{
    /// <summary>Reads the file in whatever format it has, and never changes it.</summary>
    Peek,

    /// <summary>Brings it up to this release's format first, if it can be written.</summary>
    Read,

    /// <summary>Creates it if need be.</summary>
    Write,
}

/// <summary>
/// The SQLite file. A run is a stretch in which the node reported without a break. A span is one state of one channel,
/// and while it is open it lasts as long as its run. So a quiet band costs one small write now and then, a crash needs
/// no repair, and time outside every run is unknown. An emitter's stay on the air is kept as a span is.
/// </summary>
internal sealed class HistoryDatabase : IDisposable
{
    public const string FileName = "history.db";

    private const long ApplicationId = 0x53445253; // "SDRS"
    private const int FirstWithEmitters = 2;
    private const int ReadOnlyError = 8;

    // Entry n takes the schema from version n to n + 1. A released entry is never edited.
    private static readonly string[] Migrations =
    [
        """
            CREATE TABLE runs (id INTEGER PRIMARY KEY AUTOINCREMENT, node TEXT NOT NULL, source TEXT NOT NULL, until_ms INTEGER NOT NULL);
            CREATE TABLE spans (
                id INTEGER PRIMARY KEY, run INTEGER NOT NULL REFERENCES runs, channel TEXT NOT NULL, low_hz REAL NOT NULL, high_hz REAL NOT NULL,
                state TEXT NOT NULL, reason TEXT, from_ms INTEGER NOT NULL, to_ms INTEGER);
            """,
        """
            CREATE TABLE emitters (
                id INTEGER PRIMARY KEY, run INTEGER NOT NULL REFERENCES runs, frequency_hz REAL NOT NULL, bandwidth_hz REAL NOT NULL, class TEXT NOT NULL,
                name TEXT, cn0_db_hz REAL, power_dbfs REAL, dbm_offset REAL, from_ms INTEGER NOT NULL, to_ms INTEGER);
            """,
    ];

    private readonly SqliteConnection _connection;

    /// <exception cref="IOException">The file is not a history that this release can read.</exception>
    /// <exception cref="SqliteException">It cannot be opened.</exception>
    public HistoryDatabase(string path, HistoryAccess access)
    {
        _connection = new SqliteConnection(
            new SqliteConnectionStringBuilder
            {
                DataSource = Path.GetFullPath(path),
                Mode = access == HistoryAccess.Write ? SqliteOpenMode.ReadWriteCreate : SqliteOpenMode.ReadWrite,
                Pooling = false,
                DefaultTimeout = 5,
            }.ToString()
        );
        try
        {
            _connection.Open();
            if (access != HistoryAccess.Peek)
            {
                Migrate(path, mayStayBehind: access == HistoryAccess.Read);
            }
        }
        catch
        {
            _connection.Dispose();
            throw;
        }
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
            "INSERT INTO emitters (frequency_hz, bandwidth_hz, class, cn0_db_hz, power_dbfs, run, name, dbm_offset, from_ms) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9) RETURNING id",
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
            "SELECT channel, low_hz, high_hz, state, reason, from_ms, coalesce(to_ms, until_ms) AS end_ms FROM spans JOIN runs ON run = runs.id WHERE end_ms > $1 AND from_ms < $2",
            row => new StateSpan(
                ChannelOf(row),
                Enum.Parse<ChannelState>(row.GetString(3), ignoreCase: true),
                row.IsDBNull(4) ? null : row.GetString(4),
                DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(5)),
                DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(6))
            ),
            from.ToUnixTimeMilliseconds(),
            to.ToUnixTimeMilliseconds()
        );

    /// <summary>The emitters that were on the air in a period, uncut, in the order that they came on.</summary>
    public List<EmitterSpan> Emitters(DateTimeOffset from, DateTimeOffset to) =>
        Execute("PRAGMA user_version") < FirstWithEmitters
            ? []
            : Query(
                """
                SELECT frequency_hz, class, bandwidth_hz, cn0_db_hz, power_dbfs, name, power_dbfs + dbm_offset, from_ms, coalesce(to_ms, until_ms) AS end_ms
                FROM emitters JOIN runs ON run = runs.id WHERE end_ms >= $1 AND from_ms < $2 ORDER BY from_ms, frequency_hz
                """,
                row => new EmitterSpan(
                    new Emitter(row.GetDouble(0), Enum.Parse<EmitterClass>(row.GetString(1), ignoreCase: true), row.GetDouble(2), row[3] as double? ?? double.NaN, row[4] as double? ?? double.NaN),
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

    private void Migrate(string path, bool mayStayBehind)
    {
        long version = Execute("PRAGMA user_version");
        if (Execute("PRAGMA application_id") != ApplicationId && Execute("SELECT count(*) FROM sqlite_schema") > 0)
        {
            throw new IOException($"{path} is some other program's database");
        }

        if (version > Migrations.Length)
        {
            throw new IOException($"{path} has history format {version}, from a later release; this one reads up to {Migrations.Length}");
        }

        if (version == Migrations.Length)
        {
            return;
        }

        try
        {
            Execute("PRAGMA journal_mode = WAL");
            using SqliteTransaction transaction = Begin();

            // Read again under the lock, in case another process has migrated it meanwhile.
            Array.ForEach(Migrations[(int)Execute("PRAGMA user_version")..], step => Execute(step));
            Execute($"PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {Migrations.Length}");
            transaction.Commit();
        }
        catch (SqliteException e) when (mayStayBehind && version > 0 && e.SqliteErrorCode == ReadOnlyError)
        {
            // Each format only adds to the one before, so an archived copy is read as it is.
        }
    }

    /// <returns>The first value of the result, if it is a number.</returns>
    private long Execute(string sql, params object?[] values) => Query(sql, row => row.GetValue(0) as long? ?? 0, values).FirstOrDefault();

    private List<T> Query<T>(string sql, Func<SqliteDataReader, T> read, params object?[] values)
    {
        using SqliteCommand command = _connection.CreateCommand();
        command.CommandText = sql;
        command.Parameters.AddRange(values.Select((value, i) => new SqliteParameter($"${i + 1}", value ?? DBNull.Value)));
        using SqliteDataReader reader = command.ExecuteReader();
        List<T> rows = [];
        do
        {
            while (reader.Read())
            {
                rows.Add(read(reader));
            }
        } while (reader.NextResult());
        return rows;
    }
}
