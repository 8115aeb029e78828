namespace SdrSensor.Sensing.Inquiries;

/// <summary>
/// The time that inquiries may take: a share of what the sweep's own looks take, saved up to a limit. The more harmful
/// a doubt, the further it may run into debt.
/// </summary>
/// <param name="stale">How long a look counts as recent.</param>
internal sealed class LookBudget(TimeSpan stale)
{
    private const double Share = 0.35;

    // The first sweep has the whole band to prove, and the receiver to learn.
    private const double FirstShare = 0.75;

    // In full looks. This much can be saved or owed, and a narrow band starts with it.
    private const double Reserve = 16;

    // Past these, a pass has to end whatever is in doubt.
    private const double MostOfStale = 0.7;
    private const int MostLooks = 64;
    private const int MostLooksPerHop = 4;

    private DateTimeOffset? _last;
    private double _lookSeconds;
    private double _credit;
    private double _passSeconds;
    private int _planned;
    private int _asked;
    private bool _isFirstPass = true;

    /// <summary>Whether the result of one sweep is all that is wanted, so that only the limits of a pass hold.</summary>
    public bool IsGenerous { get; set; }

    /// <summary>A look is charged the time since the one before it.</summary>
    public void Charge(DwellResult look, DateTimeOffset time)
    {
        double seconds = (time - (_last ?? time)).TotalSeconds;
        _last = time;
        _passSeconds += seconds;
        if (look.Request is not null)
        {
            _credit -= seconds;
            return;
        }

        _lookSeconds = look.IsGlance || seconds == 0 ? _lookSeconds : _lookSeconds == 0 ? seconds : Math.Min(_lookSeconds, seconds);
        _credit += seconds * (_isFirstPass ? FirstShare : Share);
        _planned += seconds > 0 ? 1 : 0;
    }

    public void CountRequest() => _asked++;

    public bool Allows(Harm harm)
    {
        double debt = harm switch
        {
            <= Harm.Hearing => double.PositiveInfinity,
            Harm.Change => 1.5 * Reserve,
            Harm.Copy => 2 * Reserve,
            Harm.WeakSignal => Reserve,
            _ => Reserve / 2,
        };
        bool isInTime = harm <= Harm.Hearing || _passSeconds < MostOfStale * stale.TotalSeconds;
        return _asked < MostLooks + (MostLooksPerHop * _planned) && isInTime && (IsGenerous || !(_credit < -debt * _lookSeconds));
    }

    public void StartPass()
    {
        _credit = Math.Clamp(_credit, _isFirstPass ? 0 : -2 * Reserve * _lookSeconds, 0);
        (_passSeconds, _planned, _asked, _isFirstPass) = (0, 0, 0, false);
    }

    /// <summary>Nothing that was seen counts any longer, and the time since has not been spent on looks.</summary>
    public void StartAfresh() => (_last, _credit, _passSeconds, _planned, _asked, _isFirstPass) = (null, 0, 0, 0, 0, true);
}
