namespace SdrSensor.Pipeline;

/// <summary>Acts on what <see cref="TuningCheck"/> finds of one live radio: it takes back looks, lengthens the settling, or gives the radio up.</summary>
/// <param name="tracker">Holds the looks that may have to be taken back.</param>
/// <param name="ledger">Holds their spectrum.</param>
/// <param name="steering">Takes the request for longer settling.</param>
/// <param name="lose">Told what is wrong when the radio has to count as lost.</param>
internal sealed class TuningGuard(OccupancyTracker tracker, SweepLedger ledger, Steering steering, Action<string> lose)
{
    private readonly TuningCheck _check = new();
    private bool _hasRecovered;

    public bool IsInDoubt => _check.IsInDoubt;

    public IReadOnlyList<LookRequest> TakeRequests() => _check.TakeRequests();

    /// <summary>Whether a dwell is where it seems.</summary>
    public bool Accepts(DwellResult dwell, DateTimeOffset time)
    {
        (bool wasWanted, string? before) = (_check.WantsLongerSettling, _check.Trouble);
        bool isAccepted = _check.Accepts(dwell, time);
        _hasRecovered |= before is not null && _check.Trouble is null;
        if (_check.WantsLongerSettling && !wasWanted)
        {
            steering.AskForLongerSettling();
        }

        if (_check.Trouble is { } trouble && trouble != before)
        {
            tracker.Retract(_check.SuspectSince);
            lose(trouble);
        }

        return isAccepted;
    }

    /// <param name="isWanted">Whether the tracker has a reason of its own to start the pass over.</param>
    /// <returns>Whether to start it over, which is no use while the tuning is still at fault.</returns>
    public bool Review(bool isWanted)
    {
        _check.Review();
        bool startsOver = (isWanted || _hasRecovered || _check.IsPassSpoilt) && _check.Trouble is null;
        _hasRecovered = false;
        return startsOver;
    }

    public void StartOver()
    {
        if (_check.IsPassSpoilt)
        {
            DisownPass();
        }

        _check.StartPass();
    }

    /// <inheritdoc cref="TuningCheck.Resettle"/>
    public void Resettle(bool isLonger)
    {
        DisownPass();
        _check.Resettle(isLonger);
        if (!isLonger)
        {
            lose(_check.Trouble!);
        }
    }

    public void EndSweep() => _check.EndSweep();

    private void DisownPass()
    {
        tracker.Retract(_check.SuspectSince);
        tracker.Interrupt();
        ledger.ForgetSpectrum();
    }
}
