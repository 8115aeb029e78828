using Microsoft.Data.Sqlite;
using SdrSensor.Outputs.History;

namespace SdrSensor.Tests.Rigs;

/// <summary>What a power cut leaves of a node's files, and whether the next run copes.</summary>
internal static class PowerCuts
{
    private const int SectorBytes = 512;

    /// <summary>Kills the daemon and damages its files, time after time in one folder.</summary>
    /// <returns>An account of it, if every run sensed and recorded, and nothing was deleted.</returns>
    public static string Run(int cuts)
    {
        using var scratch = new Scratch();
        var random = new Random(1);
        string folder = Directory.CreateDirectory(scratch["state"]).FullName;
        string history = Path.Combine(folder, "history.db");
        var environment = new Dictionary<string, string> { ["STATE_DIRECTORY"] = folder, ["Evidence__Enabled"] = "true" };
        Dictionary<string, byte[]> before = [];
        for (int cut = 0; cut <= cuts; cut++)
        {
            DateTimeOffset started = DateTimeOffset.UtcNow;
            using (var daemon = new Child(Paths.Program, ["run", "--json", "--config", SmallNode.Settings(scratch)], environment))
            {
                daemon.UntilSweep(SmallNode.Healthy);
                Eventually.Gets(() => HasRecordedAStay(history, started), has => has);
                Thread.Sleep(random.Next(300));
                Assert.DoesNotContain("is failing", daemon.Log);
            }

            AssertNothingIsLost(folder, before);

            IEnumerable<string> own = Directory.GetFiles(folder).Where(path => !IsSetAside(path) && !IsSocket(path)).Order(StringComparer.Ordinal);
            IEnumerable<string> evidence = Directory.GetFiles(folder, "*.sigmf-*", SearchOption.AllDirectories).Order(StringComparer.Ordinal).TakeLast(2);
            own.Concat(evidence).Where(_ => random.Next(2) == 0).ToList().ForEach(path => Damage(path, random));
            before = Contents(folder);
        }

        int SetAside(string names) => Directory.GetFiles(folder, names).Count(path => !IsCompanion(path));
        return $"{cuts} power cuts: every run sensed and recorded. Set aside: {SetAside("*.damaged*")} histories, {SetAside("*.unread*")} site files";
    }

    /// <summary>Cuts a file short, or zeroes all of it, some sectors or a few bytes.</summary>
    public static void Damage(string path, Random random)
    {
        byte[] bytes = File.ReadAllBytes(path);
        int at = random.Next(random.Next(4) == 0 ? Math.Min(bytes.Length, 100) : bytes.Length);
        int sector = at / SectorBytes * SectorBytes;
        switch (random.Next(6))
        {
            case 0:
                bytes = [];
                break;
            case 1:
                bytes = bytes[..(random.Next(2) == 0 ? at : sector)];
                break;
            case 2:
                Array.Clear(bytes);
                break;
            case 3:
                Array.Clear(bytes, at, Math.Min(bytes.Length - at, random.Next(1, 64)));
                break;
            default:
                Array.Clear(bytes, sector, Math.Min(bytes.Length - sector, SectorBytes * random.Next(1, 17)));
                break;
        }

        File.WriteAllBytes(path, bytes);
    }

    /// <summary>
    /// Every file but SQLite's index, a draft and the socket, which hold nothing of their own. Evidence is large, and only its name is
    /// taken.
    /// </summary>
    public static Dictionary<string, byte[]> Contents(string folder) =>
        Directory
            .GetFiles(folder, "*", SearchOption.AllDirectories)
            .Where(path => !path.EndsWith("-shm", StringComparison.Ordinal) && !path.EndsWith(".new", StringComparison.Ordinal))
            .Where(path => !IsSocket(path))
            .ToDictionary(path => path, path => Path.GetDirectoryName(path) == folder ? File.ReadAllBytes(path) : []);

    /// <summary>Each file is still there, or has been set aside. One that was set aside has the bytes that it had, and keeps them.</summary>
    public static void AssertNothingIsLost(string folder, Dictionary<string, byte[]> before)
    {
        Dictionary<string, byte[]> now = Contents(folder);
        HashSet<string> kept = [.. now.Keys];
        foreach ((string path, byte[] bytes) in now.Where(file => IsSetAside(file.Key)))
        {
            string origin = before.ContainsKey(path) ? path : path[..path.LastIndexOf('.')] + (IsCompanion(path) ? "-wal" : "");
            Assert.True(bytes.SequenceEqual(before.GetValueOrDefault(origin) ?? []), $"{path} is not as {origin} was");
            kept.Add(origin);
        }

        Assert.Empty(before.Keys.Where(path => !IsCompanion(path) || IsSetAside(path)).Except(kept));
    }

    /// <summary>A reader that stays, and so keeps the log from being emptied: its length then counts the pages that are committed.</summary>
    public static IDisposable KeepTheLog(string history)
    {
        var connection = new SqliteConnection($"Data Source={history};Pooling=False");
        connection.Open();
        using var command = new SqliteCommand("BEGIN; SELECT count(*) FROM runs", connection);
        command.ExecuteScalar();
        return connection;
    }

    private static bool IsSetAside(string path) =>
        Path.GetExtension(path).StartsWith(".damaged", StringComparison.Ordinal) || path.Contains(".unread", StringComparison.Ordinal);

    private static bool IsSocket(string path) => path.EndsWith(RecentSocket.Ending, StringComparison.Ordinal);

    private static bool IsCompanion(string path) => path.EndsWith("-wal", StringComparison.Ordinal) || path.EndsWith("-shm", StringComparison.Ordinal);

    private static bool HasRecordedAStay(string history, DateTimeOffset since)
    {
        Outcome outcome = Outcome.Of("history", "--history", history, "--emitters", "--from", $"{since:O}", "--format", "json").GetAwaiter().GetResult();
        return outcome.Reports.Exists(stay => (DateTimeOffset)stay["from"]! >= since);
    }
}
