namespace SdrSensor.Outputs;

/// <summary>Counts what one output drops, and tells the log once when it starts to fail and once when it works again.</summary>
internal sealed class OutputHealth(string name, ILogger log)
{
    private long _dropped;
    private long _damagedFiles;
    private bool _isFailing;
    private string? _explained;

    public string Name => name;

    public long Dropped => Interlocked.Read(ref _dropped);

    public long DamagedFiles => Interlocked.Read(ref _damagedFiles);

    public bool IsFailing => Volatile.Read(ref _isFailing);

    /// <summary>While it is set, a report that gets through does not show that the fault is over.</summary>
    public bool IsIntermittent { get; set; }

    /// <summary>Tells of a damaged file that has been put out of the way.</summary>
    public void SetAside(string account)
    {
        Interlocked.Increment(ref _damagedFiles);
        log.Warning("{Warning}", account);
    }

    /// <summary>A failure whose cause the user can mend. It is told even if another came first, but only once.</summary>
    public void Explain(string cause)
    {
        if (Interlocked.Exchange(ref _explained, cause) != cause && IsFailing)
        {
            log.Warning("The {Output} output still fails: {Reason}", name, cause);
        }

        Fail(cause);
    }

    public void Drop(string reason)
    {
        Interlocked.Increment(ref _dropped);
        Fail(reason);
    }

    public void Fail(string reason)
    {
        if (!Interlocked.Exchange(ref _isFailing, true))
        {
            log.Warning("The {Output} output is failing, and sensing goes on without it: {Reason}", name, reason);
        }
    }

    public void Recover()
    {
        if (!IsIntermittent && Interlocked.Exchange(ref _isFailing, false))
        {
            _explained = null;
            log.Information("The {Output} output works again; it has dropped {Dropped} report(s) in all", name, Dropped);
        }
    }
}
