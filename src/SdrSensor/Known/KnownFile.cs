namespace SdrSensor.Known;

/// <summary>The list in force. It follows its file, and a file that cannot be read leaves the last good list standing, or none.</summary>
internal sealed class KnownFile : IDisposable
{
    /// <summary>The file is read once it has kept still from one check to the next, so not while it is being saved.</summary>
    public static readonly TimeSpan CheckEvery = TimeSpan.FromSeconds(0.5);

    // A new owner, or a share that answers again, mends a file without changing it.
    private const int ChecksBetweenRetries = 20;

    private readonly string _path;
    private readonly string? _encoding;
    private readonly Band _band;
    private readonly ILogger _log;
    private readonly Lock _checking = new();
    private volatile KnownList? _list;
    private ITimer? _timer;
    private Stamp? _read;
    private Stamp? _lastSeen;
    private string? _fault;
    private long _checks;

    private KnownFile(string path, string? encoding, Band band, ILogger log)
    {
        _path = path;
        _encoding = encoding;
        _band = band;
        _log = log;
        _read = _lastSeen = StampNow();
    }

    /// <summary>Null until the file has been read.</summary>
    public KnownList? List => _list;

    /// <summary>Reads the list once. Null where the settings name none.</summary>
    /// <exception cref="InputException">The list cannot be read.</exception>
    public static KnownFile? Open(KnownSettings settings, Band band, ILogger log)
    {
        KnownFile? file = settings.Path is { } path ? new KnownFile(path, settings.Encoding, band, log) : null;
        file?.Read();
        return file;
    }

    /// <summary>Reads the list if it can be read, and again whenever it changes. Null where the settings name none.</summary>
    /// <exception cref="InputException">A setting is wrong, which no change to the file would mend.</exception>
    public static KnownFile? Follow(KnownSettings settings, Band band, ILogger log, TimeProvider time)
    {
        if (settings.Path is null)
        {
            return null;
        }

        ListReader.LegacyEncoding(settings.Encoding);
        var file = new KnownFile(settings.Path, settings.Encoding, band, log);
        file.TryRead();

        // A pipe gives a list though it has no length, and can be read only once.
        bool isPipe = file.List is not null && file._read is not { Length: > 0 };
        file._timer = isPipe ? null : time.CreateTimer(_ => file.Check(), null, CheckEvery, CheckEvery);
        return file;
    }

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
            bool isRetryDue = _fault is not null && ++_checks % ChecksBetweenRetries == 0 && _lastSeen is { Length: > 0 };
            if (_lastSeen == before && (_lastSeen != _read || isRetryDue))
            {
                _fault = _lastSeen == _read ? _fault : null;
                _read = _lastSeen;
                TryRead();
            }
        }
        finally
        {
            _checking.Exit();
        }
    }

    private void TryRead()
    {
        try
        {
            Read();
            _fault = null;
        }
        catch (InputException e)
        {
            if (e.Message != _fault)
            {
                string outcome = _list is null ? "sensing goes on without names until it is mended" : "the old one stays in force";
                _log.Warning("The list is not usable, so {Outcome:l}: {Fault}", outcome, e.Message);
            }

            _fault = e.Message;
        }
    }

    private void Read()
    {
        KnownList list = ListReader.Read(_path, _encoding, warning => _log.Warning("{Warning}", warning));
        int backups = list.Entries.Count(entry => entry.IsBackup);
        _log.Information("The list {Path} has {Primaries} primary and {Backups} backup frequencies", _path, list.Entries.Count - backups, backups);
        if (Unswept.Advice(list, _band) is { } advice)
        {
            _log.Warning("{Warning}", advice);
        }

        _list = list;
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
