namespace SdrSensor.Sensing.Inquiries;

/// <summary>
/// Does the radio tune? One that does not shows the same signals at the same offsets. So do a receiver's own spurs, and now
/// and then an even comb, so it is then sent to places where any radio that obeys would show something else.
/// </summary>
/// <param name="runner">Runs the inquiries.</param>
/// <param name="isShared">Whether a retune may fail, or be undone, without a word.</param>
internal sealed class StuckTuner(InquiryRunner runner, bool isShared)
{
    private const int LooksAlike = 3;
    private const double MostShare = 0.6;

    // Some of what a stuck radio hears may go off the air during its trial.
    private const double LeastShare = 0.3;

    // Among a show's products, looks are alike by chance more often than this for each pair.
    private const double RareChance = 0.03;
    private const double SameTuningHz = 50_000;

    // A nudge is no round part of the passband, so that no comb lands on itself.
    private const double NudgeShare = 0.1373;

    // Broadcast FM, and just off a harmonic of an RTL-SDR's crystal. A tuner's gain may differ that far away, too.
    private static readonly double[] FarHz = [98.1e6, (8 * 28.8e6) + 0.3e6];
    private const double FarFloorDb = 1.5;
    private const double CutDb = 10;

    // At one tuning and gain, only blocking moves the floor from look to look.
    private const double BlockingSwingDb = 6;

    // What was taken for the receiver's own is proved again this often, in case that was a mistake.
    private const int LooksOwnSpursLast = 2000;

    private readonly List<Look> _recent = [];
    private Landmarks _own = Landmarks.None;
    private int _ownLooksLeft;
    private Look? _witness;
    private bool _sawAnything;
    private bool _wasTried;

    private enum Verdict
    {
        /// <summary>The looks were alike by chance, or for the receiver's own spurs.</summary>
        Sound,

        /// <summary>The radio obeys now, and what made the looks alike has gone.</summary>
        ObeysNow,

        Stuck,
    }

    public bool IsStuck { get; private set; }

    public bool IsInDoubt { get; private set; }

    /// <summary>Whether looks of this pass were alike for no reason that a trial could find, as when a radio is stuck for a moment.</summary>
    public bool MayHaveStuck { get; private set; }

    /// <summary>Takes each of the sweep's looks that is wholly at one tuning.</summary>
    public void Follow(DwellResult result)
    {
        _own = _ownLooksLeft-- > 0 ? _own : Landmarks.None;
        if (Read(result) is not { } look)
        {
            return;
        }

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

    /// <summary>A sweep of one or two hops has to be tried on less, and a stuck radio is tried again in each.</summary>
    public void Review()
    {
        IsInDoubt &= runner.IsOpen(Harm.Tuning);
        if (!IsInDoubt && !_wasTried && _recent.Count > 0)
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

    /// <summary>Whether most of what did not keep its offset kept its frequency.</summary>
    private static bool HasMoved(Look before, Look after)
    {
        double shiftHz = before.CentreHz - after.CentreHz;
        Landmark[] left = [.. before.Marks.Sure.Where(mark => !after.Marks.Has(mark) && Math.Abs(mark.OffsetHz + shiftHz) < after.UsableHz / 2)];
        return 2 * left.Count(mark => after.Marks.Has(mark, shiftHz)) > left.Length;
    }

    /// <returns>Null if it clipped or the tuner did not lock.</returns>
    private Look? Read(DwellResult result) =>
        result is { Quality: DwellQuality.Good, Profile: { } profile }
            ? new Look(result, new Landmarks(Landmarks.Of(result, profile).Where(mark => !_own.Has(mark))))
            : null;

    /// <summary>Opens a trial if the last few looks are alike.</summary>
    private void Suspect(int looks)
    {
        Look home = _recent[^1];
        var kept = new Landmarks(home.Marks.Sure.Where(mark => _recent.TakeLast(looks).All(look => look.Marks.Has(mark))));
        bool floorsDiffer = _recent.TakeLast(looks)
            .GroupBy(look => look.Result.AttenuationDb, look => look.Result.NoiseDbfsPerHz)
            .Any(floors => floors.Max() - floors.Min() > BlockingSwingDb);
        if (!IsStuck && (floorsDiffer || kept.ShareOf(home.Marks) < MostShare))
        {
            return;
        }

        (IsInDoubt, _wasTried) = (true, true);
        Look first = _recent[^looks];
        bool isRare = looks == LooksAlike
            && _recent[..^1].Aggregate(1.0, (odds, look) => odds * look.Marks.ChanceOfHaving(kept, look.UsableHz) / RareChance) < 1;
        runner.Open(Harm.Tuning, this, radio => Try(first, home, kept, radio), verdict =>
        {
            MayHaveStuck |= !IsStuck && isRare && verdict == Verdict.ObeysNow;
            (IsInDoubt, IsStuck) = (false, verdict == Verdict.Stuck);
            _wasTried = IsStuck;
            _recent.RemoveAll(_ => !IsStuck);
        });
    }

    private async Inquiry<Verdict> Try(Look first, Look home, Landmarks kept, Looks looks)
    {
        if (!await Obeys(home, kept, looks))
        {
            return Verdict.Stuck;
        }

        // A radio that was stuck showed these signals at a tuning where they are not.
        foreach (Look suspected in _own.ShareOf(kept) < MostShare && !IsStuck ? new[] { first, home }.Distinct() : [])
        {
            if (!(Read(await looks.Probe(suspected.Result.Retake))?.Marks.ShareOf(kept) >= LeastShare))
            {
                return Verdict.ObeysNow;
            }
        }

        return Verdict.Sound;
    }

    private async Inquiry<bool> Obeys(Look home, Landmarks kept, Looks looks)
    {
        double[] witnessed = _witness is { } seen ? [seen.CentreHz, seen.NudgedHz] : [];
        double[] away = [.. witnessed.Take(1), .. FarHz];
        double[] places = [home.NudgedHz, .. witnessed, .. FarHz, home.CentreHz, .. away, home.CentreHz];
        List<(double CentreHz, Look Probe)> probes = [];
        foreach (double centreHz in places)
        {
            if (Read(await looks.Probe(home.Result.Retake with { CentreHz = Math.Round(centreHz) })) is not { } probe)
            {
                continue;
            }

            if (HasMoved(probes.Count > 0 ? probes[^1].Probe : home, probe))
            {
                Own(kept.All.Where(mark => probe.Marks.Has(mark)));
                return true;
            }

            // Signals that go off the air say nothing in favour of a radio that was found stuck.
            if (!IsStuck && probe.Marks.ShareOf(kept) < LeastShare)
            {
                return true;
            }

            probes.Add((centreHz, probe));
        }

        // Looks that all clipped say nothing against it.
        if (probes.Count == 0)
        {
            return !IsStuck;
        }

        // It has been there and back twice, which shows that it was the tuning that made a difference.
        Look[] At(double centreHz) => [.. probes.Where(probe => probe.CentreHz == centreHz).Select(probe => probe.Probe)];
        Look[] homes = [home, .. At(home.CentreHz)];
        bool HasOtherFloor(Look probe) => homes.All(back => Math.Abs(probe.Result.NoiseDbfsPerHz - back.Result.NoiseDbfsPerHz) > FarFloorDb);
        bool Differs(Look[] there) =>
            there is [var first, var second]
            && (there.All(HasOtherFloor) || first.Marks.Sure.Any(mark => second.Marks.Has(mark) && !homes.Any(back => back.Marks.Has(mark))));
        if ((homes.Length == 3 && away.Any(centreHz => Differs(At(centreHz)))) || (kept.Sure.Any() && await AreOwnLines(home, kept, looks)))
        {
            Own(kept.All.Where(mark => homes[^1].Marks.Has(mark)));
            return true;
        }

        return false;
    }

    /// <summary>
    /// In a band that is bare everywhere, the receiver's own lines look just like a stuck tuner. They are taken for that
    /// if the radio answers for its tuning, or if they do not follow the gain.
    /// </summary>
    private async Inquiry<bool> AreOwnLines(Look home, Landmarks kept, Looks looks)
    {
        if (!kept.Sure.All(mark => mark.IsLine))
        {
            return false;
        }

        DwellResult cut = await looks.Probe(home.Result.Retake with { AttenuationDb = home.Result.AttenuationDb + CutDb });
        double PowerDb(DwellResult look, Landmark mark) =>
            Statistics.ToDb(look.Profile!.PowerIn(look.CentreHz + mark.OffsetHz, look.CentreHz + mark.OffsetHz).Power);
        bool hasFloorFallen = cut.Quality == DwellQuality.Good && cut.NoiseDbfsPerHz < home.Result.NoiseDbfsPerHz - FarFloorDb;
        return !isShared || (hasFloorFallen && kept.Sure.All(mark => PowerDb(cut, mark) > PowerDb(home.Result, mark) - FarFloorDb));
    }

    private void Own(IEnumerable<Landmark> marks) => (_own, _ownLooksLeft) = (new Landmarks([.. _own.All, .. marks]), LooksOwnSpursLast);

    private sealed record Look(DwellResult Result, Landmarks Marks)
    {
        public double CentreHz => Result.CentreHz;

        public double UsableHz => Result.HighHz - Result.LowHz;

        /// <summary>A little towards its landmarks, so that one stays in view.</summary>
        public double NudgedHz => CentreHz + double.CopySign(NudgeShare * UsableHz, Marks.Sure.LastOrDefault().OffsetHz);
    }
}
