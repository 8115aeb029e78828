namespace SdrSensor.Sensing.Inquiries;

/// <summary>
/// The time that inquiries may take: a share of what the sweep's own looks take, saved up to a limit. The more harmful
/// a doubt, the further it may run into debt.
/// </summary>
/// <param name="stale">How long a look counts as recent.</param>
internal sealed class LookBudget(TimeSpan stale)
{
    private const double Share = 0.25;

    // The first sweep has the whole band to prove, and the receiver to learn.
    private const double FirstShare = 0.6;

    // In full looks. This much can be owed, and a narrow band starts with it.
    private const double MostReserve = 16;

    // A pass over a few hops earns this many all the same, but in a show no more than the next share.
    private const double FewestLooks = 4;
    private const double MostShareInShow = 0.45;

    // Past these, a pass has to end whatever is in doubt.
    private const double MostOfStale = 0.75;
    private const int MostLooks = 64;
    private const int MostLooksPerHop = 4;

    private DateTimeOffset? _last;
    private double _lookSeconds;
    private double _credit;
    private double _askedSeconds;
    private double _plannedSeconds;
    private double _lastPlannedSeconds;
    private int _planned;
    private int _mostPlanned;
    private int _asked;
    private bool _isFirstPass = true;

    /// <summary>Whether the result of one sweep is all that is wanted, so that only the limits of a pass hold.</summary>
    public bool IsGenerous { get; set; }

    /// <summary>Whether a show makes more weak doubts than any first sweep could settle.</summary>
    public bool IsInShow { get; set; }

    /// <summary>A show never runs out of doubts, so there it is a part of the sweep.</summary>
    private double Reserve => IsInShow ? Math.Clamp(Share * _mostPlanned, _isFirstPass ? 1.5 * FewestLooks : FewestLooks, MostReserve) : MostReserve;

    /// <summary>A look is charged the time since the one before it.</summary>
    public void Charge(DwellResult look, DateTimeOffset time)
    {
        double seconds = (time - (_last ?? time)).TotalSeconds;
        _last = time;
        if (look.Request is not null)
        {
            (_credit, _askedSeconds) = (_credit - seconds, _askedSeconds + seconds);
            return;
        }

        _lookSeconds = look.IsGlance || seconds == 0 ? _lookSeconds : _lookSeconds == 0 ? seconds : Math.Min(_lookSeconds, seconds);
        _credit += seconds * (_isFirstPass ? FirstShare : Share);
        _plannedSeconds += seconds;
        _planned += seconds > 0 ? 1 : 0;
        _mostPlanned = Math.Max(_mostPlanned, _planned);
    }

    public void CountRequest() => _asked++;

    /// <param name="harm">What is at stake.</param>
    /// <param name="isPressing">Whether it may use the time that a show's crowd of lesser doubts has to leave.</param>
    public bool Allows(Harm harm, bool isPressing)
    {
        double debt = harm switch
        {
            <= Harm.Hearing => double.PositiveInfinity,
            <= Harm.Copy when IsInShow => (isPressing ? 2 : 1) * Reserve,
            Harm.Change => 3 * Reserve,
            Harm.Copy => 2 * Reserve,
            Harm.WeakSignal when !IsInShow => _isFirstPass ? 4 * Reserve : Reserve,
            _ => Reserve / 2,
        };

        // However slow the radio, a pass has time for a few looks.
        bool isInTime = harm <= Harm.Hearing
            || _askedSeconds <= Reserve / 2 * _lookSeconds
            || _askedSeconds + Math.Max(_plannedSeconds, _lastPlannedSeconds) < MostOfStale * stale.TotalSeconds;
        return _asked < MostLooks + (MostLooksPerHop * _planned) && isInTime && (IsGenerous || !(_credit < -debt * _lookSeconds));
    }

    public void StartPass()
    {
        double leastSeconds = Math.Min(FewestLooks * _lookSeconds, IsInShow ? MostShareInShow * _plannedSeconds : double.MaxValue);
        _credit += Math.Max(0, leastSeconds - (Share * _plannedSeconds));
        _credit = Math.Clamp(_credit, (_isFirstPass ? -1 : -2) * Reserve * _lookSeconds, 0);
        _isFirstPass &= _planned == 0;
        (_lastPlannedSeconds, _askedSeconds, _plannedSeconds, _planned, _asked) = (_plannedSeconds, 0, 0, 0, 0);
    }

    /// <summary>Nothing that was seen counts any longer, and the time since has not been spent on looks.</summary>
    public void StartAfresh()
    {
        StartPass();
        (_last, _credit, _isFirstPass) = (null, 0, true);
    }
}
