namespace SdrSensor.Pipeline;

/// <summary>Acts on what <see cref="TuningCheck"/> finds of one live radio: it takes back looks, lengthens the settling, or gives the radio up.</summary>
/// <param name="check">The check.</param>
/// <param name="tracker">Holds the looks that may have to be taken back.</param>
/// <param name="ledger">Holds their spectrum.</param>
/// <param name="steering">Takes the request for longer settling.</param>
/// <param name="lose">Told what is wrong when the radio has to count as lost.</param>
internal sealed class TuningGuard(TuningCheck check, OccupancyTracker tracker, SweepLedger ledger, Steering steering, Action<string> lose)
{
    // A host may be slow for a while. If the shorter time proves too short again, the next try waits this many times as long.
    private const int Patience = 4;

    private TimeSpan _shortenAfter = TimeSpan.FromMinutes(5);
    private DateTimeOffset? _settledSince;
    private bool _hasShortened;
    private bool _hasRecovered;

    public bool IsInDoubt => check.IsInDoubt;

    /// <summary>Whether a dwell is where it seems.</summary>
    public bool Accepts(DwellResult dwell, DateTimeOffset time)
    {
        (bool wasWanted, string? before) = (check.WantsLongerSettling, check.Trouble);
        bool isAccepted = check.Accepts(dwell, time);
        _hasRecovered |= before is not null && check.Trouble is null;
        if (check.WantsLongerSettling && !wasWanted)
        {
            steering.AskForLongerSettling();
        }

        if (check.Trouble is { } trouble && trouble != before)
        {
            tracker.Retract(check.SuspectSince);
            lose(trouble);
        }

        return isAccepted;
    }

    /// <param name="isWanted">Whether the tracker has a reason of its own to start the pass over.</param>
    /// <returns>Whether to start it over, which is no use while the tuning is still at fault.</returns>
    public bool Review(bool isWanted)
    {
        check.Review();
        bool startsOver = (isWanted || _hasRecovered || check.IsPassSpoilt) && check.Trouble is null;
        _hasRecovered = false;
        return startsOver;
    }

    public void StartOver()
    {
        if (check.IsPassSpoilt)
        {
            DisownPass();
        }

        check.StartPass();
    }

    /// <inheritdoc cref="TuningCheck.Resettle"/>
    public void Resettle(bool isLonger, DateTimeOffset now)
    {
        (_settledSince, _shortenAfter, _hasShortened) = (now, _hasShortened ? Patience * _shortenAfter : _shortenAfter, false);
        DisownPass();
        check.Resettle(isLonger);
        if (!isLonger)
        {
            lose(check.Trouble!);
        }
    }

    public void EndSweep(DateTimeOffset now)
    {
        check.EndSweep();
        if (now - _settledSince > _shortenAfter && check.Trouble is null)
        {
            (_settledSince, _hasShortened) = (now, true);
            steering.AskForShorterSettling();
        }
    }

    private void DisownPass()
    {
        tracker.Retract(check.SuspectSince);
        tracker.Interrupt();
        ledger.ForgetSpectrum();
    }
}
