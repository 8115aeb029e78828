using Microsoft.Data.Sqlite;

namespace SdrSensor.Outputs.History;

/// <summary>The history's tables in each version of its format. Each only adds to the one before, so an older file is read as it is.</summary>
internal static class HistoryFormat
{
    public const int FirstWithEmitters = 2;
    public const int FirstWithSpectrum = 3;

    private const long ApplicationId = 0x53445253; // "SDRS"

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
        """
            CREATE TABLE minutes (
                id INTEGER PRIMARY KEY, run INTEGER NOT NULL REFERENCES runs, from_ms INTEGER NOT NULL, to_ms INTEGER NOT NULL,
                dbm_offset REAL, file_bytes INTEGER NOT NULL, summary BLOB NOT NULL);
            CREATE INDEX minutes_by_time ON minutes (to_ms, from_ms, run, dbm_offset, file_bytes);
            CREATE TABLE quarter_hours (
                id INTEGER PRIMARY KEY, run INTEGER NOT NULL REFERENCES runs, from_ms INTEGER NOT NULL, to_ms INTEGER NOT NULL,
                dbm_offset REAL, file_bytes INTEGER NOT NULL, summary BLOB NOT NULL);
            CREATE INDEX quarter_hours_by_time ON quarter_hours (to_ms, from_ms, run, dbm_offset, file_bytes);
            """,
    ];

    /// <summary>0 for a database with nothing in it.</summary>
    /// <exception cref="IOException">It is another program's, or a later release's.</exception>
    /// <exception cref="InvalidDataException">It is ours, but its tables are not those of its version.</exception>
    public static int VersionOf(SqliteConnection connection, string path)
    {
        long version = connection.Execute("PRAGMA user_version");
        HashSet<string> columns = ColumnsOf(connection);
        bool isMarked = connection.Execute("PRAGMA application_id") == ApplicationId;
        if (!isMarked && columns.Count > 0 && !columns.IsSupersetOf(ColumnsOf(1)))
        {
            throw new IOException($"{path} is some other program's database");
        }

        if (version > Migrations.Length)
        {
            throw new IOException($"{path} has history format {version}, from a later release; this one reads up to {Migrations.Length}");
        }

        bool isWhole = version > 0 ? columns.IsSupersetOf(ColumnsOf((int)version)) : version == 0 && columns.Count == 0;
        return isWhole ? (int)version : throw new InvalidDataException($"its tables are not those of history format {version}");
    }

    public static void Migrate(SqliteConnection connection, string path)
    {
        using SqliteTransaction transaction = connection.BeginTransaction();

        // Read under the lock, in case another process is migrating it too.
        if (Migrations[VersionOf(connection, path)..] is [_, ..] steps)
        {
            Array.ForEach(steps, step => connection.Execute(step));
            connection.Execute($"PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {Migrations.Length}");
            transaction.Commit();
        }
    }

    private static HashSet<string> ColumnsOf(int version)
    {
        using var model = new SqliteConnection("Data Source=:memory:");
        model.Open();
        Array.ForEach(Migrations[..version], step => model.Execute(step));
        return ColumnsOf(model);
    }

    private static HashSet<string> ColumnsOf(SqliteConnection connection) =>
        [
            .. connection.Query(
                "SELECT t.name || '.' || coalesce(c.name, '') FROM sqlite_schema t LEFT JOIN pragma_table_info(iif(t.rootpage > 0, t.name, '')) c",
                row => row.GetString(0)
            ),
        ];
}
