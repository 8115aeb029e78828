using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace SdrSensor.Outputs.History;

/// <summary>
/// Opens the history's file as a power cut, a full disk or a read-only folder may leave it. SQLite keeps the latest commits in a
/// log beside the file, and an index to that log in a third.
/// </summary>
internal static class HistoryFile
{
    public const string Name = "history.db";

    private const string Log = "-wal";
    private const int SmallestPageBytes = 512;
    private const int NoCheckpointOnClose = 1006;

    /// <summary>Whether a fault lies in the file's contents, so that trying again is of no use.</summary>
    public static bool IsDamage(Exception fault) =>
        fault is InvalidDataException or SqliteException { SqliteErrorCode: raw.SQLITE_CORRUPT or raw.SQLITE_NOTADB };

    /// <summary>Creates the file, or checks it and brings it up to this release's format. Nothing is written to one that fails the check.</summary>
    public static SqliteConnection OpenToWrite(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        CheckLength(path);
        return Open(path, SqliteOpenMode.ReadWriteCreate, "", connection =>
        {
            CheckpointOnClose(connection, false);
            HistoryFormat.VersionOf(connection, path);
            CheckContents(connection, path);
            connection.Execute("PRAGMA journal_mode = WAL");
            HistoryFormat.Migrate(connection, path);
        });
    }

    /// <summary>Never changes the file or its log.</summary>
    public static SqliteConnection OpenToRead(string path)
    {
        CheckLength(path);
        void Check(SqliteConnection connection)
        {
            connection.Execute("PRAGMA temp_store = MEMORY");
            HistoryFormat.VersionOf(connection, path);
        }

        long? logBytes = LengthOf(Target(path) + Log);
        try
        {
            // Only a connection that may write takes away the empty log and index that it makes.
            return Open(path, logBytes is null ? SqliteOpenMode.ReadWrite : SqliteOpenMode.ReadOnly, "", Check);
        }
        catch (SqliteException e) when (e.SqliteErrorCode is raw.SQLITE_CANTOPEN or raw.SQLITE_READONLY or raw.SQLITE_IOERR or raw.SQLITE_FULL)
        {
            // The index cannot be made there, so no node is writing either. Without locks, SQLite keeps it in memory.
            return Open(path, SqliteOpenMode.ReadOnly, logBytes > 0 ? "?vfs=unix-none" : "?immutable=1", connection =>
            {
                CheckpointOnClose(connection, false);
                connection.Execute("PRAGMA locking_mode = EXCLUSIVE");
                Check(connection);
            });
        }
    }

    /// <summary>Whether closing moves the log into the file and deletes it, which must not happen to a damaged one.</summary>
    public static void CheckpointOnClose(SqliteConnection connection, bool isWanted) =>
        raw.sqlite3_db_config(connection.Handle, NoCheckpointOnClose, isWanted ? 0 : 1, out _);

    /// <summary>The file must be closed.</summary>
    /// <returns>Where it is now.</returns>
    /// <exception cref="IOException">It is more likely something else of the user's, named by mistake.</exception>
    public static string SetAside(string path)
    {
        path = Target(path);
        bool isOurs = path.EndsWith(".db", StringComparison.OrdinalIgnoreCase) || File.Exists(path + Log) || StartsAsADatabase(path);
        return isOurs ? Aside.Move(path, "damaged", Log, "-shm", "-journal") : throw new IOException($"{path} is not a history, and is left alone");
    }

    private static bool StartsAsADatabase(string path)
    {
        using FileStream file = File.OpenRead(path);
        Span<byte> start = stackalloc byte[16];
        start = start[..file.Read(start)];
        return "SQLite format 3\0"u8.StartsWith(start) || !start.ContainsAnyExcept((byte)0);
    }

    /// <summary>SQLite would take a file that is cut this short for a new one, and delete its log.</summary>
    private static void CheckLength(string path)
    {
        long? bytes = LengthOf(Target(path));
        long? logBytes = LengthOf(Target(path) + Log);
        if (bytes is > 0 and < SmallestPageBytes || (bytes == 0 && logBytes is not null) || (bytes is null && logBytes > 0))
        {
            throw new InvalidDataException(bytes is null ? "only its log is left" : $"it is cut down to {bytes} bytes");
        }
    }

    /// <summary>Damage in an old page would otherwise show only when someone asks for that time.</summary>
    private static void CheckContents(SqliteConnection connection, string path)
    {
        if (connection.Query("PRAGMA quick_check(1)", row => row.GetString(0)) is [not "ok" and var finding, ..])
        {
            throw new InvalidDataException(finding.Split('\n')[^1]);
        }

        // Zeros within a row leave a page's structure whole.
        const string ZeroedSpans = "SELECT count(*) FROM spans WHERE state NOT IN ('free', 'occupied', 'unknown') OR to_ms < from_ms";
        if (HistoryFormat.VersionOf(connection, path) > 0 && connection.Execute(ZeroedSpans) > 0)
        {
            throw new InvalidDataException("some of its rows are garbled");
        }
    }

    private static SqliteConnection Open(string path, SqliteOpenMode mode, string query, Action<SqliteConnection> prepare)
    {
        string uri = $"file:{string.Join('/', Path.GetFullPath(path).Split('/').Select(Uri.EscapeDataString))}{query}";
        var settings = new SqliteConnectionStringBuilder { DataSource = uri, Mode = mode, Pooling = false, DefaultTimeout = 5 };
        var connection = new SqliteConnection(settings.ToString());
        try
        {
            connection.Open();
            prepare(connection);
            return connection;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    /// <summary>The log lies beside the file that a link leads to.</summary>
    public static string Target(string path) =>
        new FileInfo(path) is { LinkTarget: not null } link ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName : path;

    private static long? LengthOf(string path) => new FileInfo(path) is { Exists: true } file ? file.Length : null;
}
