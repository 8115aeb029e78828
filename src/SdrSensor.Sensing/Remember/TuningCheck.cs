namespace SdrSensor.Sensing.Occupancy;

/// <summary>Checks, from the signals themselves, that a live radio goes where it is told and has arrived when a dwell begins.</summary>
public sealed class TuningCheck
{
    private readonly StuckTuner _stuck = new();
    private readonly TornLooks _torn = new();
    private DateTimeOffset? _sweepStarted;

    /// <summary>What is wrong and how to mend it; null if nothing is.</summary>
    public string? Trouble =>
        _torn.IsIncurable ? "its tuning changes in the middle of a dwell, however long it is left to settle; stop any other program that tunes it, or use a faster link"
        : _stuck.IsStuck ? "the same signals sit at the same offsets whatever the tuning, so it ignores our commands; stop any other client of its server, or plug it in again"
        : null;

    /// <summary>Whether looks have been asked for that will tell.</summary>
    public bool IsInDoubt => _stuck.IsInDoubt || _torn.IsInDoubt;

    /// <summary>Whether the pass has to be taken again, for a fault that it showed and that its trial no longer did.</summary>
    public bool IsPassSpoilt => !IsInDoubt && (_stuck.MayHaveStuck || _torn.WasBehind);

    /// <summary>Whether a longer settling time is wanted. Answer with <see cref="Resettle"/>.</summary>
    public bool WantsLongerSettling => _torn.WantsLongerSettling;

    /// <summary>From when the looks are suspect if the doubt is borne out, which is the start of the pass.</summary>
    public DateTimeOffset SuspectSince => _sweepStarted ?? DateTimeOffset.MaxValue;

    /// <summary>Takes every look and glance, in the order of their capture.</summary>
    /// <returns>Whether it may be believed.</returns>
    public bool Accepts(DwellResult look, DateTimeOffset time)
    {
        _sweepStarted ??= time;
        bool isWhole = _torn.Accepts(look);
        return _stuck.Accepts(look, isWhole || _torn.HasArrived) && isWhole && Trouble is null;
    }

    /// <summary>Call it when a sweep's looks are in, and again after any that it asks for.</summary>
    public void Review()
    {
        _stuck.Review();
        _torn.Review();
    }

    /// <summary>Begins a pass, which may be in place of one that was cut short.</summary>
    public void StartPass()
    {
        _stuck.StartPass();
        _torn.StartPass();
    }

    public void EndSweep()
    {
        _stuck.EndSweep();
        _torn.EndSweep();
        _sweepStarted = null;
        StartPass();
    }

    /// <param name="isLonger">False if the radio's settling time can grow no more.</param>
    public void Resettle(bool isLonger) => _torn.Resettle(isLonger);

    /// <summary>Hands over the looks that have been asked for since the last call.</summary>
    public IReadOnlyList<LookRequest> TakeRequests()
    {
        LookRequest[] taken = [.. _torn.Requests, .. _stuck.Requests];
        _torn.Requests.Clear();
        _stuck.Requests.Clear();
        return taken;
    }
}
