using Microsoft.Extensions.Time.Testing;
using SdrSensor.Outputs;
using SdrSensor.Outputs.History;
using SdrSensor.Settings;
using Serilog.Core;

namespace SdrSensor.Tests.Outputs;

public sealed class HistoryFileTests : IDisposable
{
    private static readonly DateTimeOffset Start = new(2026, 1, 27, 18, 0, 0, TimeSpan.Zero);
    private readonly Scratch _scratch = new();

    private string Database => _scratch["state #1?/history.db"];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(7, 1000)]
    [InlineData(3, 4)]
    public async Task A_copy_of_the_file_alone_is_at_most_a_minute_behind(int sweepSeconds, int sweepsBetweenChanges)
    {
        using var output = new HistoryOutput(Database, new AppSettings(), TimeProvider.System);
        for (int sweep = 0; sweep < 45; sweep++)
        {
            await output.PublishAsync(SmallNode.Report(Start.AddSeconds(sweep * sweepSeconds), StateAt(sweep / sweepsBetweenChanges)));
            File.Copy(Database, _scratch["copy.db"], overwrite: true);
            Assert.InRange(((sweep + 1) * sweepSeconds) - await RecordedSecondsAsync(_scratch["copy.db"]), 0, 60);
        }
    }

    [Fact]
    public async Task A_file_with_no_runs_is_said_to_have_none_and_is_not_changed()
    {
        HistoryDatabase.Write(Database).Close();
        foreach (string path in new[] { Database, _scratch.Write("empty.db", "") })
        {
            byte[] before = File.ReadAllBytes(path);
            Outcome outcome = await Outcome.Of("history", "--history", path);
            Assert.Equal((2, true), (outcome.ExitCode, outcome.Error.Contains("holds no runs", StringComparison.Ordinal)));
            Assert.Equal(before, File.ReadAllBytes(path));
            Assert.False(File.Exists(path + "-wal"));
        }
    }

    [Fact]
    public async Task Whatever_is_left_of_the_files_the_next_run_records_and_the_past_is_kept_or_set_aside_untouched()
    {
        await RecordAsync(Database, 0, 299, null);
        string folder = Path.GetDirectoryName(Database)!;
        Dictionary<string, byte[]> killed = PowerCuts.Contents(folder);
        var random = new Random(1);
        long setAside = 0;
        for (int trial = 0; trial < 100; trial++)
        {
            Directory.Delete(folder, recursive: true);
            killed.ToList().ForEach(file => _scratch.Write(file.Key, file.Value));
            killed.Keys.Order().Where(_ => random.Next(3) > 0).ToList().ForEach(path => PowerCuts.Damage(path, random));
            Dictionary<string, byte[]> before = PowerCuts.Contents(folder);
            var health = new OutputHealth("history", Logger.None);
            await RecordAsync(Database, 600, 602, health);

            PowerCuts.AssertNothingIsLost(folder, before);
            Assert.Equal(health.DamagedFiles == 1, File.Exists(Database + ".damaged"));
            (double least, double most) = health.DamagedFiles == 1 ? (2, 2) : (299 - 15, 299 + 2);
            Assert.InRange(await RecordedSecondsAsync(Database), least, most);
            setAside += health.DamagedFiles;
        }

        Assert.InRange(setAside, 30, 70);
    }

    [Fact]
    public void A_daemon_whose_files_are_damaged_after_each_kill_senses_and_records() => Assert.StartsWith("2 power cuts", PowerCuts.Run(2));

    [Fact]
    public async Task The_log_and_the_metrics_tell_of_a_file_that_was_set_aside()
    {
        _scratch.Write(Database, new byte[8192]);
        string address = $"127.0.0.1:{TcpRelay.FreePort()}";
        using Child daemon = SmallNode.Start(_scratch, "--history", Database, "--http", address);
        Assert.Contains($"kept as {Database}.damaged", daemon.UntilLogged("is damaged"));
        daemon.UntilLogged("The status page is at");
        using var client = new HttpClient();
        Assert.Contains("\nsdr_sensor_history_damaged_total 1\n", await client.GetStringAsync($"http://{address}/metrics"));
    }

    [Fact]
    public async Task A_disk_that_spoils_one_file_after_another_is_not_filled_with_them()
    {
        var time = new FakeTimeProvider();
        using var output = new HistoryOutput(Database, new AppSettings(), time);
        Task SpoilAsync()
        {
            output.Dispose();
            File.Delete(_scratch.Write(Database, new byte[8192]) + "-wal");
            return output.PublishAsync(SmallNode.Report(Start, ChannelState.Free));
        }

        await SpoilAsync();
        Assert.Contains("damaged again", (await Assert.ThrowsAsync<IOException>(SpoilAsync)).Message);
        time.Advance(TimeSpan.FromHours(1));
        await SpoilAsync();
        Assert.True(File.Exists(Database + ".damaged-2"));
    }

    [Fact]
    public async Task A_file_of_the_users_that_is_named_by_mistake_stays_where_it_is()
    {
        string list = _scratch.Write("show.csv", "Pulpit,521.125");
        await Assert.ThrowsAsync<IOException>(() => RecordAsync(list, 0, 1, null));
        Assert.Equal([list], Directory.GetFiles(_scratch.Folder));
    }

    [SkippableTheory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(false, false)]
    public async Task A_history_is_read_whole_in_a_read_only_folder_and_on_a_full_disk(bool isDiskFull, bool hasLog)
    {
        await RecordAsync(Database, 0, hasLog ? 29 : 30, null);
        string folder = Path.GetDirectoryName(Database)!;
        File.Delete(Database + "-shm");
        Assert.Equal(hasLog, new FileInfo(Database + "-wal").Length > 0);
        if (!hasLog)
        {
            File.Delete(Database + "-wal");
        }

        // A file size limit refuses writes as a full disk does. Root has to give up its right to write anywhere.
        string asUser = Environment.IsPrivilegedProcess ? $"{Paths.RequireTool("setpriv")} --bounding-set -dac_override --inh-caps -dac_override" : "";
        string script = isDiskFull ? "trap '' XFSZ; ulimit -f 0; exec \"$@\"" : $"chmod -R a-w \"$0\"; {asUser} \"$@\"; chmod -R u+w \"$0\"";
        byte[] before = File.ReadAllBytes(Database);
        string[] args = ["-c", script, folder, Paths.Program, .. Question(Database)];
        using var child = new Child("/bin/sh", args, [KeyValuePair.Create("DOTNET_EnableWriteXorExecute", "0")]);
        Outcome outcome = child.Finish();
        Assert.Equal((hasLog ? 29 : 30, ""), (RecordedSeconds(outcome), outcome.Error.Trim()));
        Assert.Equal(before, File.ReadAllBytes(Database));
    }

    private static ChannelState StateAt(int turn) => turn % 2 == 0 ? ChannelState.Free : ChannelState.Occupied;

    private static string[] Question(string path) =>
        ["history", "--history", path, "--from", "2026-01-27T18:00Z", "--to", "2026-01-27T19:00Z", "--timeline", "--format", "json"];

    private static double RecordedSeconds(Outcome timeline) =>
        timeline.Reports.Where(row => (string?)row["state"] != "unknown").Sum(row => (double)row["seconds"]!);

    private static async Task<double> RecordedSecondsAsync(string path) => RecordedSeconds(await Outcome.Of(Question(path)));

    /// <summary>A run that changes its state every second, and is killed.</summary>
    private static async Task RecordAsync(string path, int fromSecond, int toSecond, OutputHealth? health)
    {
        using var output = new HistoryOutput(path, new AppSettings(), TimeProvider.System, health);
        for (int second = fromSecond; second <= toSecond; second++)
        {
            await output.PublishAsync(SmallNode.Report(Start.AddSeconds(second), StateAt(second)));
        }
    }
}
