namespace SdrSensor.Outputs;

/// <summary>Counts what one output drops, and tells the log once when it starts to fail and once when it works again.</summary>
internal sealed class OutputHealth(string name, ILogger log)
{
    private long _dropped;
    private bool _isFailing;

    public string Name => name;

    public long Dropped => Interlocked.Read(ref _dropped);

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
        if (Interlocked.Exchange(ref _isFailing, false))
        {
            log.Information("The {Output} output works again; it has dropped {Dropped} report(s) in all", name, Dropped);
        }
    }
}
