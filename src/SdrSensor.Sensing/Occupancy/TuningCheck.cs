using SdrSensor.Sensing.Inquiries;

namespace SdrSensor.Sensing.Occupancy;

/// <summary>Checks, from the signals themselves, that a live radio goes where it is told and has arrived when a dwell begins.</summary>
public sealed class TuningCheck
{
    private readonly InquiryRunner _runner;
    private readonly StuckTuner _stuck;
    private readonly LateRetune _late;
    private readonly bool _ownsRunner;
    private DateTimeOffset? _sweepStarted;
    private bool _isIncurable;

    /// <summary>A check that stands alone. <see cref="OccupancyTracker.CheckTuning"/> makes one that shares the time for extra looks with a tracker.</summary>
    public TuningCheck()
        : this(new InquiryRunner(new LookBudget(TimeSpan.MaxValue)), isShared: true) => _ownsRunner = true;

    internal TuningCheck(InquiryRunner runner, bool isShared) =>
        (_runner, _stuck, _late) = (runner, new StuckTuner(runner, isShared), new LateRetune(runner, isShared));

    /// <summary>What is wrong and how to mend it; null if nothing is.</summary>
    public string? Trouble =>
        _isIncurable
            ? "its tuning changes in the middle of a dwell, however long it is left to settle; stop any other program that tunes it, or use a faster link"
        : _stuck.IsStuck
            ? "the same signals sit at the same offsets whatever the tuning, so it ignores our commands; stop any other client of its server, or plug it in again"
        : null;

    /// <summary>Whether looks have been asked for that will tell.</summary>
    public bool IsInDoubt => _stuck.IsInDoubt || _runner.IsOpen(Harm.Settling) || WantsLongerSettling;

    /// <summary>Whether the pass has to be taken again, for a fault that it showed and that its trial no longer did.</summary>
    public bool IsPassSpoilt => !IsInDoubt && (_stuck.MayHaveStuck || _late.WasBehind);

    /// <summary>Whether a longer settling time is wanted. Answer with <see cref="Resettle"/>.</summary>
    public bool WantsLongerSettling => _late.IsLate;

    /// <summary>From when the looks are suspect if the doubt is borne out, which is the start of the pass.</summary>
    public DateTimeOffset SuspectSince => _sweepStarted ?? DateTimeOffset.MaxValue;

    /// <summary>Takes every look and glance, in the order of their capture. One that is refused is taken again, if that can help.</summary>
    /// <returns>Whether it may be believed.</returns>
    public bool Accepts(DwellResult look, DateTimeOffset time)
    {
        _sweepStarted ??= time;
        _runner.Budget.Charge(look, time);
        bool isHopeless = _isIncurable || WantsLongerSettling;
        bool isTorn = _late.Follow(look, mayTry: !isHopeless);
        Harm? harm = _runner.HarmOf(look);
        if (harm != Harm.Settling && (isHopeless || isTorn || _runner.IsOpen(Harm.Settling)))
        {
            if (!isHopeless)
            {
                _runner.Repeat(look, look.AttenuationDb);
            }

            return false;
        }

        if (harm <= Harm.Tuning)
        {
            _runner.Deliver(look);
            return false;
        }

        if (look is { IsGlance: false, Request: not { IsProbe: true } })
        {
            _stuck.Follow(look);
        }

        if (_ownsRunner)
        {
            _runner.Deliver(look);
        }

        return Trouble is null;
    }

    /// <summary>Call it when a sweep's looks are in, and again after any that it asks for.</summary>
    public void Review()
    {
        if (_ownsRunner)
        {
            _runner.Review();
        }

        _stuck.Review();
        if (!_isIncurable && !WantsLongerSettling)
        {
            _late.Review();
        }
    }

    /// <summary>Begins a pass, which may be in place of one that was cut short.</summary>
    public void StartPass()
    {
        _stuck.StartPass();
        _late.StartPass();
        if (_ownsRunner)
        {
            _runner.Budget.StartPass();
        }
    }

    public void EndSweep()
    {
        _stuck.EndSweep();
        _isIncurable &= _late.WasTorn;
        (_late.WasTorn, _sweepStarted) = (false, null);
        StartPass();
    }

    /// <param name="isLonger">False if the radio's settling time can grow no more.</param>
    public void Resettle(bool isLonger) => (_late.IsLate, _late.WasTorn, _isIncurable) = (false, !isLonger, !isLonger);

    /// <summary>Hands over the looks that have been asked for since the last call.</summary>
    public IReadOnlyList<LookRequest> TakeRequests() => _runner.TakeRequests();
}
