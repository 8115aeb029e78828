using Microsoft.Data.Sqlite;
using SdrSensor.Outputs.Minutes;

namespace SdrSensor.Outputs.History;

/// <summary>
/// Commits each change of a channel's state and each emitter's coming and going at once, and otherwise only a heartbeat and each
/// minute's spectrum, to spare an SD card. A damaged file is set aside, and a new one takes its place.
/// </summary>
internal sealed class HistoryOutput(string path, AppSettings settings, TimeProvider time, OutputHealth? health = null) : IOutput, IDisposable
{
    private static readonly TimeSpan Heartbeat = TimeSpan.FromMinutes(1);

    // People copy the file without its log. A checkpoint writes each page a second time, so on a busy band commits share one.
    private static readonly TimeSpan CheckpointEvery = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan PruneEvery = TimeSpan.FromHours(6);

    // A card that spoils every new file must not be filled with them.
    private static readonly TimeSpan SetAsideEvery = TimeSpan.FromMinutes(10);

    private readonly Dictionary<TvChannel, (long Id, ChannelState State, string? Reason)> _open = [];
    private readonly MinuteRecorder? _recorder = settings.History.Spectrum ? new(settings.Occupancy.StaleSeconds) : null;
    private List<PackedSummary> _unsaved = [];
    private HistoryDatabase? _database;
    private RecentSocket? _socket;
    private EmitterRows _emitters = new(default);
    private long? _run;
    private long? _setAsideAt;
    private DateTimeOffset _lastReport;
    private DateTimeOffset _lastCommit;
    private DateTimeOffset _lastPrune;
    private DateTimeOffset _lastCheckpoint;
    private bool _isFileBehind;

    public static IOutput? Open(OutputContext context) =>
        PathOf(context.Settings) is { } path ? new HistoryOutput(path, context.Settings, context.Time, context.Health) : null;

    /// <summary>Null where no history is kept.</summary>
    public static string? PathOf(AppSettings settings) =>
        settings.History is { Enabled: true } history
            ? history.Path ?? (StateDirectory.Own is { } folder ? Path.Combine(folder, HistoryFile.Name) : null)
            : null;

    public Task PublishAsync(Report report)
    {
        // What cannot be written is tried again with each report, for as long as the recorder itself would keep it.
        _unsaved = [.. _unsaved.Concat(_recorder?.Add(report) ?? []).TakeLast(MinuteRecorder.MinutesKept)];
        try
        {
            RecordInASoundFile(report);
        }
        catch (SqliteException e)
        {
            // The run ends at its last commit, so what could not be written reads as unknown.
            Disconnect();
            throw new IOException($"{path}: {e.Message}", e);
        }

        return Task.CompletedTask;
    }

    public Task CloseAsync()
    {
        _unsaved.AddRange(_recorder?.Finish() ?? []);
        if (_run is { } run && _unsaved.Count > 0)
        {
            using SqliteTransaction transaction = _database!.Begin();
            _database.Spectrum!.Add(run, _unsaved);
            transaction.Commit();
        }

        EndRun(Follows(time.GetUtcNow()) ? time.GetUtcNow() : _lastReport);
        _database?.Close();
        Dispose();
        return Task.CompletedTask;
    }

    public void Dispose()
    {
        _socket?.Dispose();
        _socket = null;
        Disconnect();
    }

    private void Disconnect()
    {
        _database?.Dispose();
        (_database, _run) = (null, null);
    }

    /// <summary>False after a suspend, a jump of the clock or a long silence, across which no state can be vouched for.</summary>
    private bool Follows(DateTimeOffset now) => now >= _lastReport && (now - _lastReport).TotalSeconds <= settings.Occupancy.StaleSeconds;

    private void EndRun(DateTimeOffset until)
    {
        if (_run is { } run)
        {
            _database!.ExtendRun(run, until);
        }

        _run = null;
    }

    private void RecordInASoundFile(Report report)
    {
        try
        {
            Record(report);
        }
        catch (Exception e) when (HistoryFile.IsDamage(e))
        {
            Disconnect();
            if (_setAsideAt is { } last && time.GetElapsedTime(last) < SetAsideEvery)
            {
                throw new IOException($"{path} is damaged again ({e.Message.TrimEnd('.')}); the disk may be failing", e);
            }

            string aside = HistoryFile.SetAside(path);
            _setAsideAt = time.GetTimestamp();
            health?.SetAside($"{path} is damaged ({e.Message.TrimEnd('.')}). It is kept as {aside}, and a new history starts");
            Record(report);
        }
    }

    private void Record(Report report)
    {
        _database ??= HistoryDatabase.Write(path);
        if (_recorder is not null && report.Spectrum.Count > 0)
        {
            _socket ??= new RecentSocket(path, _recorder.Recent);
        }

        if (!Follows(report.Time))
        {
            EndRun(_lastReport);
        }

        if (_run is null)
        {
            _open.Clear();
            _emitters = new EmitterRows(report.Time);
        }

        // The heartbeat comes with the last report before it would be late.
        bool isHeartbeatDue = _run is null || report.Time + (report.Time - _lastReport) - _lastCommit > Heartbeat;
        _lastReport = report.Time;
        List<ChannelStatus> changed =
        [
            .. report.Channels.Where(status =>
                !_open.TryGetValue(status.Channel, out var span) || (span.State, span.Reason) != (status.State, status.Reason)
            ),
        ];
        if (_emitters.Note(report.Show.Stays) || changed.Count > 0 || _unsaved.Count > 0 || isHeartbeatDue)
        {
            Commit(_database, report, changed);
        }

        bool mayBeLastReport = report.Cause is ReportCause.RadioLost or ReportCause.Stopped;
        if (_isFileBehind && (isHeartbeatDue || mayBeLastReport || report.Time - _lastCheckpoint >= CheckpointEvery))
        {
            (_isFileBehind, _lastCheckpoint) = (!_database.TryCheckpoint(), report.Time);
        }
    }

    private void Commit(HistoryDatabase database, Report report, List<ChannelStatus> changed)
    {
        using SqliteTransaction transaction = database.Begin();
        long run = _run ??= database.StartRun(report);
        database.ExtendRun(run, report.Time);
        foreach (ChannelStatus status in changed)
        {
            if (_open.TryGetValue(status.Channel, out var span))
            {
                database.EndSpan(span.Id, report.Time);
            }

            _open[status.Channel] = (database.StartSpan(run, status, report.Time), status.State, status.Reason);
        }

        _emitters.Write(database, run, report);
        if (_unsaved.Count > 0)
        {
            SpectrumRows spectrum = database.Spectrum!;
            spectrum.Add(run, _unsaved);
            spectrum.KeepWithin(settings.History.SpectrumMegabytes);
        }

        if ((report.Time - _lastPrune).Duration() >= PruneEvery)
        {
            database.KeepLatest(TimeSpan.FromDays(settings.History.RetentionDays));
            _lastPrune = report.Time;
        }

        transaction.Commit();
        (_lastCommit, _isFileBehind, _unsaved) = (report.Time, true, []);
    }
}
