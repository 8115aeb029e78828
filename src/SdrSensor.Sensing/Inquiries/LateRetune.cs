namespace SdrSensor.Sensing.Inquiries;

/// <summary>
/// Is each look wholly at its tuning? One that seems not to be has its retune made again, until that has gone wrong three times
/// more than right. A radio may also be a whole look behind, which no one look shows, so each pass ends with a glance, out of
/// order, at some signal that it saw.
/// </summary>
/// <param name="runner">Runs the inquiries.</param>
/// <param name="isShared">Whether another program may retune the radio in the middle of a look.</param>
internal sealed class LateRetune(InquiryRunner runner, bool isShared)
{
    private const int Strikes = 3;
    private const double FarHz = 31e6;

    // A pass that this many extra looks have drawn out is checked on its way too, and one that goes on after its check is checked again.
    private const int AskedUntilCheck = 8;
    private const int LooksUntilRecheck = 3;

    private readonly List<DwellResult> _recent = [];
    private readonly List<(DwellResult From, DwellResult Look)> _landmarks = [];
    private int _asked;
    private int _unchecked = LooksUntilRecheck;
    private bool _hasSuspected;

    /// <summary>Set when the radio has been found late, until the caller has answered.</summary>
    public bool IsLate { get; set; }

    /// <summary>Whether any look has seemed torn since the caller last cleared this.</summary>
    public bool WasTorn { get; set; }

    /// <summary>Whether the radio seemed a whole look behind in this pass, or could not be checked for it. That puts every look of the pass in doubt.</summary>
    public bool WasBehind { get; private set; }

    /// <summary>Takes every look and glance, in the order of their capture.</summary>
    /// <param name="look">The look.</param>
    /// <param name="mayTry">Whether a trial could still change anything.</param>
    /// <returns>Whether it seems torn.</returns>
    public bool Follow(DwellResult look, bool mayTry)
    {
        DwellResult? last = _recent.LastOrDefault();
        bool isRepeat = last?.CentreHz == look.CentreHz;
        DwellResult from = (isRepeat ? _recent[0] : last) ?? look;
        bool wasBehind = isRepeat && RetuneMarks.WasBehind(from, last!, look);
        bool isTorn = wasBehind || IsTorn(isRepeat ? null : last, look);
        _recent.Add(look);
        _recent.RemoveRange(0, Math.Max(0, _recent.Count - 2));
        (WasTorn, WasBehind) = (WasTorn || isTorn, WasBehind || wasBehind);
        if (runner.IsOpen(Harm.Settling) || !mayTry)
        {
            return isTorn;
        }

        if (isTorn)
        {
            Open(looks => Try(from, look, strikes: 1, missed: null, looks));
        }
        else if (!_hasSuspected && !isRepeat && last is not null && RetuneMarks.MayBeLate(last, look))
        {
            // Any burst does that, so it is tried only once in a pass.
            _hasSuspected = true;
            Open(looks => Try(from, look, strikes: 0, missed: null, looks));
        }
        else if (look is { IsGlance: false, Request: not { IsProbe: true } } && RetuneMarks.SteadyCells(look).Length > 0)
        {
            _landmarks.RemoveAll(landmark => landmark.Look.CentreHz == look.CentreHz);
            _landmarks.Add((from, look));
        }

        _unchecked += look is { IsGlance: false, Request: not { IsProbe: true } } ? 1 : 0;
        if (look.Request is not null && ++_asked == AskedUntilCheck && _unchecked > LooksUntilRecheck)
        {
            Review();
            _unchecked = LooksUntilRecheck;
        }

        return isTorn;
    }

    public void Review()
    {
        if (_unchecked >= LooksUntilRecheck && !runner.IsOpen(Harm.Settling) && _landmarks.Count > 0)
        {
            // Where the gain is cut there are copies about, which come and go. A radio that has just stuck would still show the latest.
            bool hasCopies = _landmarks.Exists(landmark => landmark.Look.AttenuationDb > 0);

            // A radio that is behind shows the same again if it comes from the same tuning.
            bool FollowedAnother(DwellResult from) => from.CentreHz != _recent[^1].CentreHz;
            (DwellResult from, DwellResult look) = _landmarks
                .SkipLast(_landmarks.Count > 1 ? 1 : 0)
                .Reverse()
                .MaxBy(landmark =>
                    (FollowedAnother(landmark.From), hasCopies && RetuneMarks.IsUnmistakable(landmark.Look), landmark.From.Request is not { IsProbe: true }));
            _unchecked = 0;
            runner.Open(Harm.Tuning, _landmarks, looks => looks.Probe(look.Retake with { IsGlance = true }), glance =>
            {
                if (!RetuneMarks.Shows(glance, look) || (glance.Quality != DwellQuality.Good && !RetuneMarks.IsUnmistakable(look)))
                {
                    Open(looks => Try(from, look, strikes: 0, missed: look, looks));
                }
            });
        }
    }

    public void StartPass()
    {
        _landmarks.Clear();
        (_asked, _unchecked, _hasSuspected, WasBehind) = (0, LooksUntilRecheck, false, false);
    }

    private void Open(Func<Looks, Inquiry<bool>> trial) => runner.Open(Harm.Settling, this, trial, isLate => IsLate = isLate);

    private bool IsTorn(DwellResult? before, DwellResult look) =>
        (isShared && RetuneMarks.ChangesAtOnce(look)) || (before is not null && RetuneMarks.IsLate(before, look));

    /// <param name="from">A look at the tuning that the radio came from.</param>
    /// <param name="to">One at the tuning that it went to.</param>
    /// <param name="strikes">How often this retune has gone wrong already.</param>
    /// <param name="missed">A look whose signals a glance has not found again.</param>
    /// <param name="looks">The radio.</param>
    private async Inquiry<bool> Try(DwellResult from, DwellResult to, int strikes, DwellResult? missed, Looks looks)
    {
        double attenuationDb = Math.Max(from.Request is { IsProbe: true } ? 0 : from.AttenuationDb, to.AttenuationDb);
        (double fromHz, double toHz) = (from.CentreHz, to.CentreHz);
        for (int tries = 0; strikes < Strikes; tries++)
        {
            // Each tuning twice, so that a radio that is a look behind has arrived at the first before it is sent to the second.
            double[] tunings = [fromHz, fromHz, toHz, toHz];
            DwellResult[] taken = await looks.InARow(Array.ConvertAll(tunings, hz => new LookRequest(hz, attenuationDb) { IsProbe = true }));
            (DwellResult before, DwellResult first, DwellResult second) = (taken[1], taken[2], taken[3]);
            bool isStrike = RetuneMarks.WasBehind(before, first, second) || IsTorn(before, first) || IsTorn(null, second);
            if (missed is not null)
            {
                WasBehind |= second.Quality == DwellQuality.Good ? RetuneMarks.WasElsewhere(missed, before, second) : !RetuneMarks.IsUnmistakable(missed);

                // Only a signal that is left behind can show it, and it shows best where no other is near.
                DwellResult fuller = new[] { second, before }.MaxBy(look => RetuneMarks.SteadyCells(look).Length)!;
                bool isUnexplained = WasBehind || (fuller == second && RetuneMarks.Shows(second, missed));
                (missed, fromHz, toHz) = isUnexplained ? (null, fuller.CentreHz, fuller.CentreHz + FarHz) : ((DwellResult?)null, fromHz, toHz);
                strikes += isUnexplained && !isStrike ? 2 : 0;
            }

            strikes += isStrike ? 1 : -1;
            if (strikes <= 0 || tries == 2 * Strikes)
            {
                return false;
            }
        }

        return true;
    }
}
