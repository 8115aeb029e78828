namespace SdrSensor.Known;

/// <summary>The list in force. It follows its file, and a file that cannot be read leaves the last good list standing.</summary>
internal sealed class KnownFile : IDisposable
{
    /// <summary>The file is read once it has kept still from one check to the next, so not while it is being saved.</summary>
    public static readonly TimeSpan CheckEvery = TimeSpan.FromSeconds(0.5);

    private readonly string _path;
    private readonly string? _encoding;
    private readonly Band _band;
    private readonly ILogger _log;
    private readonly Lock _checking = new();
    private volatile KnownList _list;
    private ITimer? _timer;
    private Stamp? _read;
    private Stamp? _lastSeen;

    private KnownFile(string path, string? encoding, Band band, ILogger log)
    {
        _path = path;
        _encoding = encoding;
        _band = band;
        _log = log;
        _read = _lastSeen = StampNow();
        _list = Read();
    }

    public KnownList List => _list;

    /// <summary>Null where the settings name no list.</summary>
    /// <exception cref="InputException">The list cannot be read.</exception>
    public static KnownFile? Open(KnownSettings settings, Band band, ILogger log) => settings.Path is { } path ? new KnownFile(path, settings.Encoding, band, log) : null;

    /// <summary>Starts to follow the file. A pipe, which has no length, can be read only once.</summary>
    public void Watch(TimeProvider time) => _timer = _read is { Length: > 0 } ? time.CreateTimer(_ => Check(), null, CheckEvery, CheckEvery) : null;

    public void Dispose() => _timer?.Dispose();

    private void Check()
    {
        // A file on a share that has gone away may keep a check waiting, and the next ones must not pile up behind it.
        if (!_checking.TryEnter())
        {
            return;
        }

        try
        {
            Stamp? before = _lastSeen;
            _lastSeen = StampNow();
            if (_lastSeen == before && _lastSeen != _read)
            {
                _read = _lastSeen;
                _list = Read();
            }
        }
        catch (InputException e)
        {
            _log.Warning("The list is not usable, so the old one stays in force: {Fault}", e.Message);
        }
        finally
        {
            _checking.Exit();
        }
    }

    private KnownList Read()
    {
        KnownList list = ListReader.Read(_path, _encoding, warning => _log.Warning("{Warning}", warning));
        int backups = list.Entries.Count(entry => entry.IsBackup);
        _log.Information("The list {Path} has {Primaries} primary and {Backups} backup frequencies", _path, list.Entries.Count - backups, backups);
        List<Listed> unswept = [.. list.Entries.Where(entry => !_band.Swept.Any(channel => channel.LowHz <= entry.FrequencyHz && entry.FrequencyHz <= channel.HighHz))];
        if (unswept.Count > 0)
        {
            _log.Warning(
                "{Count} listed frequencies are outside the channels that are swept. To hear them, add {LowMhz}M-{HighMhz}M to --channels or Sweep:Channels",
                unswept.Count,
                Math.Ceiling(unswept[0].FrequencyHz / 1e6) - 1,
                Math.Floor(unswept[^1].FrequencyHz / 1e6) + 1
            );
        }

        return list;
    }

    private Stamp? StampNow()
    {
        try
        {
            var file = new FileInfo(_path);
            file = file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file;
            return new Stamp(file.FullName, file.Length, file.LastWriteTimeUtc, file.UnixFileMode);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }

    private sealed record Stamp(string Target, long Length, DateTime Written, UnixFileMode Mode);
}
