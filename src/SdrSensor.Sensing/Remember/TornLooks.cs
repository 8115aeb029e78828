namespace SdrSensor.Sensing.Occupancy;

/// <summary>
/// Finds dwells that were not wholly at their tuning. A radio may also be a whole look behind, which no one look shows, so
/// each pass ends with a glance, out of order, at some signal that it saw. Bursts give all these signs by chance, so the
/// same retune is then made again to see.
/// </summary>
internal sealed class TornLooks
{
    private const int Strikes = 3;

    private readonly List<LookRequest> _refused = [];
    private DwellResult? _last;
    private DwellResult? _beforeLast;
    private bool _wasLastTorn;
    private Retune? _trial;
    private (Retune Retune, int Cell)? _subject;
    private bool _isAsked;
    private bool _isChecked;
    private int _strikes;
    private bool _wasTornThisSweep;

    public List<LookRequest> Requests { get; } = [];

    public bool WantsLongerSettling { get; private set; }

    public bool IsIncurable { get; private set; }

    /// <summary>Whether a trial is under way.</summary>
    public bool IsInDoubt => _trial is not null || WantsLongerSettling;

    public bool Accepts(DwellResult look)
    {
        (DwellResult? beforeLast, DwellResult? last, bool wasLastTorn) = (_beforeLast, _last, _wasLastTorn);
        bool isRepeat = last?.CentreHz == look.CentreHz;
        bool isTorn = Tears.ChangesAtOnce(look) || (isRepeat ? Tears.WasBehind(beforeLast, last, look) : Tears.IsLate(last, look));
        (_beforeLast, _last, _wasLastTorn) = (last, look, isTorn);
        _wasTornThisSweep |= isTorn;
        if (IsIncurable || WantsLongerSettling)
        {
            return false;
        }

        LookRequest here = look.Retake;
        if (_trial is { } trial)
        {
            bool isLastOfTrial = isRepeat && here == trial.To && beforeLast?.CentreHz == trial.From.CentreHz;
            if (isLastOfTrial)
            {
                Conclude(isTorn || wasLastTorn);
            }
            else if (!look.IsGlance && here != trial.To && !_refused.Contains(here))
            {
                _refused.Add(here);
            }

            return isLastOfTrial && !IsInDoubt;
        }

        DwellResult? from = isRepeat ? beforeLast : last;
        var retune = new Retune(from?.Retake ?? here, here);
        if (_isAsked && look.IsGlance && _subject is var (asked, cell) && asked.To == here)
        {
            (_isAsked, _isChecked, _subject) = (false, true, null);
            Try(Tears.Holds(look, cell) ? null : asked, strikes: 0);
            return false;
        }

        if (!isTorn && !_isAsked && !look.IsGlance && Tears.SteadiestSignal(look) is { } strongest)
        {
            _subject = (retune, strongest);
        }

        Try(isTorn ? retune : null, strikes: 1);
        return !isTorn;
    }

    /// <summary>A trial's looks may have been lost, or parted by others.</summary>
    public void Review()
    {
        if (_trial is not null && Requests.Count == 0)
        {
            Ask();
        }
        else if (!IsInDoubt && !IsIncurable && !_isChecked && !_isAsked && _subject is var (retune, _))
        {
            _isAsked = true;
            Requests.Add(retune.To with { IsGlance = true });
        }
    }

    public void EndSweep()
    {
        IsIncurable &= _wasTornThisSweep;
        (_wasTornThisSweep, _isChecked, _isAsked, _subject) = (false, false, false, null);
    }

    public void Resettle(bool isLonger)
    {
        WantsLongerSettling = false;
        IsIncurable = !isLonger;
        _wasTornThisSweep = !isLonger;
        (_isChecked, _isAsked, _subject) = (false, false, null);
    }

    private void Try(Retune? retune, int strikes)
    {
        if (retune is not null)
        {
            (_trial, _strikes) = (retune, strikes);
            Ask();
        }
    }

    /// <summary>Each tuning twice, so that a radio that is a look behind has arrived at the first before it is sent to the second.</summary>
    private void Ask() => Requests.AddRange([_trial!.From, _trial.From, _trial.To, _trial.To]);

    private void Conclude(bool isTorn)
    {
        if (isTorn && ++_strikes < Strikes)
        {
            Ask();
            return;
        }

        WantsLongerSettling = isTorn;
        Requests.AddRange(isTorn ? [] : _refused.Where(refused => refused != _trial!.From));
        _refused.Clear();
        _trial = null;
    }

    private sealed record Retune(LookRequest From, LookRequest To);
}
