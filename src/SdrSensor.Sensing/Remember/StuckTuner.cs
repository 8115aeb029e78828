namespace SdrSensor.Sensing.Occupancy;

/// <summary>
/// Finds a radio that ignores its tuning, from signals that keep their offsets. So do a receiver's own spurs, and now and
/// then an even comb, so it is then sent to places where any radio that obeys would show something else.
/// </summary>
internal sealed class StuckTuner
{
    private const int LooksAlike = 3;
    private const double MostShare = 0.6;

    // Some of what a stuck radio hears may go off the air during its trial.
    private const double LeastShare = 0.3;
    private const double SameTuningHz = 50_000;

    // A nudge is no round part of the passband, so that no comb lands on itself.
    private const double NudgeShare = 0.1373;

    // Broadcast FM, and just off a harmonic of an RTL-SDR's crystal. A tuner's gain differs that far away, too.
    private static readonly double[] FarHz = [98.1e6, (8 * 28.8e6) + 0.3e6];
    private const double FarFloorDb = 1.5;

    // What was taken for the receiver's own is proved again this often, in case that was a mistake.
    private const int LooksOwnSpursLast = 2000;

    private readonly List<Look> _recent = [];
    private readonly Queue<Errand> _probes = [];
    private readonly int[] _timesFarDiffered = new int[FarHz.Length];
    private Landmarks _fixed = Landmarks.None;
    private Landmarks _own = Landmarks.None;
    private int _ownLooksLeft;
    private Look? _witness;
    private Look? _lastProbe;
    private Look? _suspected;
    private bool _hasHomeChanged;
    private bool _sawAnything;
    private bool _wasTried;

    public List<LookRequest> Requests { get; } = [];

    public bool IsStuck { get; private set; }

    public bool IsInDoubt => _probes.Count > 0;

    /// <summary>Whether looks of this pass were alike for no reason that a trial could find, as when a radio is stuck for a moment.</summary>
    public bool MayHaveStuck { get; private set; }

    /// <returns>False for a look that was only a probe.</returns>
    public bool Accepts(DwellResult result, bool isWhole)
    {
        if (result.IsGlance)
        {
            return true;
        }

        _own = _ownLooksLeft-- > 0 ? _own : Landmarks.None;
        Look? look = result is { Quality: DwellQuality.Good, Profile: { } profile }
            ? new Look(result, new Landmarks(Landmarks.Of(result, profile).Where(mark => !_own.Has(mark))))
            : null;
        if (result.Request?.Ticket is Errand errand)
        {
            if (isWhole && _probes.TryPeek(out Errand? asked) && asked == errand)
            {
                Weigh(look);
            }

            return false;
        }

        if (look is not null && isWhole)
        {
            Follow(look);
        }

        return true;
    }

    /// <summary>A sweep of one or two hops has to be tried on less, and a stuck radio is tried again in each.</summary>
    public void Review()
    {
        if (IsInDoubt && Requests.Count == 0)
        {
            Ask();
        }
        else if (!IsInDoubt && !_wasTried && _recent.Count > 0)
        {
            Suspect(IsStuck ? 1 : Math.Min(2, _recent.Count));
        }
    }

    public void StartPass() => (MayHaveStuck, _wasTried) = (false, false);

    public void EndSweep()
    {
        // With nothing in view there is no more reason to doubt it than any other radio.
        IsStuck &= _sawAnything;
        _sawAnything = false;
    }

    private void Follow(Look look)
    {
        _sawAnything |= look.Marks.Sure.Any();
        _witness = look.Marks.Sure.Any(mark => _recent.Count == 0 || !_recent[^1].Marks.Has(mark)) ? look : _witness;
        _recent.RemoveAll(earlier => Math.Abs(earlier.CentreHz - look.CentreHz) < SameTuningHz);
        _recent.Add(look);
        _recent.RemoveRange(0, Math.Max(0, _recent.Count - LooksAlike));
        if (!IsInDoubt && !IsStuck && _recent.Count == LooksAlike)
        {
            Suspect(LooksAlike);
        }
    }

    /// <summary>Starts a trial if the last few looks are alike.</summary>
    private void Suspect(int looks)
    {
        Look latest = _recent[^1];
        var kept = new Landmarks(latest.Marks.Sure.Where(mark => _recent.TakeLast(looks).All(look => look.Marks.Has(mark))));
        if (!IsStuck && kept.ShareOf(latest.Marks) < MostShare)
        {
            return;
        }

        double[] witnessed = _witness is { } seen ? [seen.CentreHz, seen.NudgedHz] : [];
        double[] places = [latest.NudgedHz, .. witnessed, .. FarHz, latest.CentreHz, .. FarHz, latest.CentreHz];
        Array.ForEach(places, centreHz => _probes.Enqueue(new Errand(centreHz)));
        _fixed = kept;
        _lastProbe = _suspected = latest;
        _hasHomeChanged = false;
        Array.Clear(_timesFarDiffered);
        _wasTried = true;
        Ask();
    }

    private void Ask() => Requests.Add(new LookRequest(Math.Round(_probes.Peek().CentreHz), _recent[^1].Result.AttenuationDb) { Ticket = _probes.Peek() });

    /// <param name="probe">Null if it clipped or the tuner did not lock.</param>
    private void Weigh(Look? probe)
    {
        Look last = _lastProbe!;
        bool isFloorAsAtHome = Math.Abs((probe?.Result.NoiseDbfsPerHz ?? double.NaN) - _suspected!.Result.NoiseDbfsPerHz) < FarFloorDb;
        double probedHz = _probes.Dequeue().CentreHz;
        if (Array.IndexOf(FarHz, probedHz) is var far and >= 0)
        {
            _timesFarDiffered[far] += isFloorAsAtHome ? 0 : 1;
        }
        else if (Math.Abs(probedHz - _suspected.CentreHz) < SameTuningHz)
        {
            _hasHomeChanged |= !isFloorAsAtHome;
        }

        // It goes there and back twice, which shows that it was the tuning that changed the floor.
        bool hasObeyed = probe is not null && (HasMoved(last, probe) || (_probes.Count == 0 && _timesFarDiffered.Contains(2) && !_hasHomeChanged));

        // Signals that go off the air say nothing in favour of a radio that was found stuck.
        if (hasObeyed || (!IsStuck && probe?.Marks.ShareOf(_fixed) < LeastShare))
        {
            if (hasObeyed)
            {
                _own = new Landmarks([.. _own.All, .. _fixed.All.Where(mark => probe?.Marks.Has(mark) != false)]);
                _ownLooksLeft = LooksOwnSpursLast;
            }

            // Signals that move with the first nudge were where they seemed, and alike by chance.
            bool wereOnTheAir = hasObeyed && last == _suspected;
            MayHaveStuck |= !IsStuck && !wereOnTheAir && _own.ShareOf(_fixed) < MostShare;
            IsStuck = false;
            _wasTried = false;
            _probes.Clear();
            _recent.Clear();
        }
        else if (_probes.Count > 0)
        {
            _lastProbe = probe ?? last;
            Ask();
        }
        else
        {
            IsStuck = true;
        }
    }

    /// <summary>Whether most of what did not keep its offset kept its frequency.</summary>
    private static bool HasMoved(Look before, Look after)
    {
        double shiftHz = before.CentreHz - after.CentreHz;
        Landmark[] left = [.. before.Marks.Sure.Where(mark => !after.Marks.Has(mark) && Math.Abs(mark.OffsetHz + shiftHz) < after.UsableHz / 2)];
        return 2 * left.Count(mark => after.Marks.Has(mark, shiftHz)) > left.Length;
    }

    /// <summary>One probe's ticket. Two probes of one place have different ones.</summary>
    private sealed class Errand(double centreHz)
    {
        public double CentreHz => centreHz;
    }

    private sealed record Look(DwellResult Result, Landmarks Marks)
    {
        public double CentreHz => Result.CentreHz;

        public double UsableHz => Result.HighHz - Result.LowHz;

        /// <summary>A little towards its landmarks, so that one stays in view.</summary>
        public double NudgedHz => CentreHz + double.CopySign(NudgeShare * UsableHz, Marks.Sure.LastOrDefault().OffsetHz);
    }
}
