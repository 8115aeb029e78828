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
    private Subject? _latest;
    private Subject? _beforeLatest;
    private Subject? _asked;
    private Subject? _missed;
    private bool _isChecked;
    private int _strikes;
    private bool _wasTornThisSweep;

    public List<LookRequest> Requests { get; } = [];

    public bool WantsLongerSettling { get; private set; }

    public bool IsIncurable { get; private set; }

    /// <summary>Whether a trial is under way.</summary>
    public bool IsInDoubt => _trial is not null || WantsLongerSettling;

    /// <summary>Whether the radio seemed a whole look behind in this pass, or could not be checked for it. That puts every look of the pass in doubt.</summary>
    public bool WasBehind { get; private set; }

    /// <summary>Whether the last look was a sound second one at its tuning, where even a late radio has arrived.</summary>
    public bool HasArrived => !_wasLastTorn && _last?.CentreHz == _beforeLast?.CentreHz;

    public bool Accepts(DwellResult look)
    {
        (DwellResult? beforeLast, DwellResult? last, bool wasLastTorn) = (_beforeLast, _last, _wasLastTorn);
        bool isRepeat = last?.CentreHz == look.CentreHz;
        bool wasBehind = isRepeat && Tears.WasBehind(beforeLast, last, look);
        bool isTorn = wasBehind || Tears.ChangesAtOnce(look) || (!isRepeat && Tears.IsLate(last, look));
        (_beforeLast, _last, _wasLastTorn) = (last, look, isTorn);
        _wasTornThisSweep |= isTorn;
        WasBehind |= wasBehind;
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
                WasBehind |= _missed is { } missed && (look.Quality != DwellQuality.Good || Tears.WasElsewhere(missed.Look, beforeLast!, look));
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
        if (look.IsGlance && _asked is { } asked && asked.Retune.To == here)
        {
            (_asked, _isChecked, _missed) = (null, true, look.Quality == DwellQuality.Good && Tears.Shows(look, asked.Look) ? null : asked);
            Try(_missed?.Retune, strikes: 0);
            return false;
        }

        if (!isTorn && !look.IsGlance && Tears.SteadyCells(look).Length > 0)
        {
            _beforeLatest = _latest?.Retune.To.CentreHz == here.CentreHz ? _beforeLatest : _latest;
            _latest = new Subject(retune, look);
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
        else if (!IsInDoubt && !IsIncurable && !_isChecked && _asked is null && (_beforeLatest ?? _latest) is { } subject)
        {
            // A radio that has just stuck would still show the latest.
            _asked = subject;
            Requests.Add(subject.Retune.To with { IsGlance = true });
        }
    }

    public void StartPass() => (_latest, _beforeLatest, _asked, _isChecked, WasBehind) = (null, null, null, false, false);

    public void EndSweep()
    {
        IsIncurable &= _wasTornThisSweep;
        _wasTornThisSweep = false;
    }

    public void Resettle(bool isLonger)
    {
        WantsLongerSettling = false;
        IsIncurable = !isLonger;
        _wasTornThisSweep = !isLonger;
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
        (_trial, _missed) = (null, null);
    }

    private sealed record Retune(LookRequest From, LookRequest To);

    /// <summary>A look with a steady signal in it, and how the radio came to it.</summary>
    private sealed record Subject(Retune Retune, DwellResult Look);
}
