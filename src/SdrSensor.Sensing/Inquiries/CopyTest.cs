using System.Runtime.CompilerServices;

namespace SdrSensor.Sensing.Inquiries;

/// <summary>Is it on the air? Then it keeps its frequency, and its level at the antenna, at another tuning and with less gain, and is no twin.</summary>
internal sealed class CopyTest(InquiryContext context) : Doubt(context)
{
    // Against the air, a product falls by twice the cut. It fades with three sources, so the line is drawn nearer to the air.
    private const double FadeShareOfCut = 0.7;
    private const double DeepCutDb = 20;
    private const double ShallowCutDb = 10;
    private const double LeastFadeDb = 6;
    private const int MostProbes = 8;

    // Copies of what is beyond the range reach this far into it.
    private const double BeyondHz = 7e6;

    // A station's edge spoils the floor this far past the width that it is listed with.
    private const double ShoulderHz = 500_000;

    private static readonly double[] CutsDb = [DeepCutDb, DeepCutDb - Headroom.StepDb, ShallowCutDb];

    private readonly ConditionalWeakTable<Track, Emitter> _untestable = [];
    private readonly TwinTest _twins = new(context.Picture, context.Receiver);

    public override void AfterLook(DwellResult look, IReadOnlyList<Emitter> doubtful) => OpenAll();

    public override void AfterSweep(DateTimeOffset now) => OpenAll();

    private void OpenAll()
    {
        // In the first sweep a copy's source may be still to come, and the receiver is still to be learned.
        foreach (Track track in !Picture.HasBeenSwept || Receiver.Response is null || Runner.IsOpen(Harm.Hearing) ? [] : Copies.Untested)
        {
            if (_untestable.TryGetValue(track, out Emitter? tried) && ReferenceEquals(tried, track.Emitter))
            {
                continue;
            }

            double weight = track.Emitter.Cn0DbHz + (IsListed(track.Emitter) ? Levels.StrongDbHz : 0);

            // What is expected, with nothing in sight that it could be a copy of, stands meanwhile and need not hold up a sweep.
            Harm harm = IsListed(track.Emitter) && !Copies.IsAtRisk(track.Emitter) && !Receiver.IsInShow ? Harm.Detail : Harm.Copy;
            Runner.Open(harm, track, looks => Test(track, looks), found => Conclude(track, found.Verdict, found.Copy), weight);
        }
    }

    private bool IsListed(Emitter emitter) => Copies.ListedAs(emitter) is not null;

    /// <summary>Whether it is on a listed frequency, and known to be stronger than the tuner's products are there.</summary>
    private bool IsExpected(Emitter emitter) =>
        IsListed(emitter)
        && (Receiver.Overload.ProductAt(emitter) is not { } product || (Receiver.Setup.ProductGainDb is not null && !Receiver.Overload.CanMake(emitter, product)));

    private void Conclude(Track track, CopyVerdict? verdict, Emitter? copy)
    {
        // With no source in sight, what has gone was a transmitter that stopped. A packet stops anywhere.
        Emitter emitter = track.Emitter;
        bool isLikelyReal = !Copies.IsAtRisk(emitter) || track.Trust != Trust.Untested;
        bool stands = verdict switch
        {
            CopyVerdict.Gone => isLikelyReal || emitter.DecidedBy is [Evidence.Fsk],
            CopyVerdict.Untestable => isLikelyReal || !Receiver.IsInShow || IsExpected(emitter),
            _ => verdict == CopyVerdict.OnTheAir,
        };
        if (stands)
        {
            Copies.Acquit(track);
        }
        else if (verdict == CopyVerdict.Untestable)
        {
            // It stays in doubt until a look shows it better, or no longer.
            _untestable.AddOrUpdate(track, emitter);
        }
        else if (verdict is not null)
        {
            Picture.Withdraw(track, copy);
        }
    }

    /// <returns>No verdict if it has been settled while it waited for its turn.</returns>
    private async Inquiry<(CopyVerdict? Verdict, Emitter? Copy)> Test(Track track, Looks looks)
    {
        // In a show, a station's pilot may have been seen only with little gain.
        TvChannel? channel =
            Picture.Channels.FirstOrDefault(one => one.CanCarryAtsc && track.Emitter.Overlaps(one.LowHz + ShoulderHz, one.HighHz - ShoulderHz));
        if (Copies.Untested.Contains(track) && Receiver.IsInShow && track.Emitter.IsWide && channel is not null && IsFirstInSweep(channel))
        {
            await looks.At(Receiver.Setup.LookUnderProducts(channel.LowHz + TvChannel.AtscPilotOffsetHz + (UsableHz / 4)));
        }

        if (!Copies.Untested.Contains(track))
        {
            return (null, null);
        }

        Emitter emitter = track.Emitter;
        if (Copies.Explain(emitter) is { } known)
        {
            return (CopyVerdict.Copy, known);
        }

        bool IsUnder(Emitter source) => source.IsWide && source.Overlaps(emitter.LowHz - ShoulderHz, emitter.HighHz + ShoulderHz);
        var place = new Place(emitter, track.LastLook!, Receiver) { MustBeListed = Receiver.IsInShow && !emitter.IsWide && Copies.Sources.Any(IsUnder) };
        if (emitter.IsWide && !place.Home.IsEqualised && !place.Shows(place.LevelDb, place.Home.AttenuationDb))
        {
            // It was the passband, before that was known.
            return (CopyVerdict.Copy, null);
        }

        Emitter peak = track.AtItsPeak;
        return Copies.Sources.Any(source => !source.IsWide && source.PowerDbfs > peak.PowerDbfs + Levels.OverCopyDb && place.Holds(source))
            ? (CopyVerdict.Untestable, null)
            : await Measure(place, looks);
    }

    private async Inquiry<(CopyVerdict? Verdict, Emitter? Copy)> Measure(Place place, Looks looks)
    {
        Emitter emitter = place.Emitter;
        Product? product = Receiver.Overload.ProductAt(emitter);
        bool mayBeProduct = product is not null || Receiver.IsInShow;
        LookRequest bearable = Receiver.Setup.LookAt(place.Home.CentreHz);
        if (mayBeProduct && bearable.AttenuationDb > place.Home.AttenuationDb && !IsExpected(emitter))
        {
            // It was seen with more gain than its hop can bear, so its level there is no measure.
            double leastDb = place.LevelDb - (bearable.AttenuationDb - place.Home.AttenuationDb);
            place = place with { Home = await place.Probe(bearable, leastDb, looks) };
            if (place.Home.Quality != DwellQuality.Good || !place.Shows(place.LevelDb, place.Home.AttenuationDb))
            {
                return (place.Home.Quality == DwellQuality.Good ? CopyVerdict.Gone : CopyVerdict.Untestable, null);
            }
        }

        // With a source in sight, that is the likeliest answer and the cheapest.
        (CopyVerdict Verdict, Emitter? Copy)? asTwin = Copies.MayBeTwin(emitter) ? await _twins.Run(place, looks) : null;
        if (asTwin is { Verdict: CopyVerdict.Copy } proved)
        {
            return proved;
        }

        bool isNearTheEnd = Math.Min(emitter.LowHz - Picture.LowHz, Picture.HighHz - emitter.HighHz) < BeyondHz && emitter.Cn0DbHz < Levels.BlockingDbHz;
        bool isInDoubt = mayBeProduct || isNearTheEnd || Copies.HasSourceFor(emitter, CopyPaths.LeastTwinRejectionDb);
        CopyVerdict verdict = isInDoubt ? await TryElsewhere(place, mayBeProduct, looks) : CopyVerdict.OnTheAir;
        if (verdict is CopyVerdict.OnTheAir or CopyVerdict.Untestable)
        {
            (CopyVerdict twin, Emitter? copy) = asTwin ?? await _twins.Run(place, looks);
            return (twin == CopyVerdict.OnTheAir ? verdict : twin, copy);
        }

        // With no gain left to cut, it has only been shown to move with the tuning.
        if (verdict == CopyVerdict.Gone || product is null || !HasGainLeft(place.Home))
        {
            return (verdict, verdict == CopyVerdict.Gone ? null : emitter.AsCopy(Evidence.Copy, null));
        }

        Receiver.Overload.LearnProduct(emitter, product);
        return (verdict, emitter.AsCopy(Evidence.Intermodulation, product.A.FrequencyHz));
    }

    private bool HasGainLeft(DwellResult look) => look.AttenuationDb + ShallowCutDb <= Receiver.MaxAttenuationDb;

    /// <summary>The deepest cut from a look's gain at which a product would be seen to have fallen; 0 if there is none.</summary>
    private double CutDbFor(Place place, DwellResult look, double levelDb) =>
        CutsDb.FirstOrDefault(cutDb => look.AttenuationDb + cutDb <= Receiver.MaxAttenuationDb && place.Shows(levelDb - cutDb, look.AttenuationDb + cutDb));

    /// <summary>A probe that misses it is followed by a look where it was seen, to show that it has not just faded or stopped.</summary>
    private async Inquiry<CopyVerdict> TryElsewhere(Place place, bool mayBeProduct, Looks looks)
    {
        (DwellResult home, double levelDb) = (place.Home, place.LevelDb);
        for (int passes = 0, failures = 0; passes + failures < MostProbes;)
        {
            double cutDb = CutDbFor(place, home, levelDb);
            if (mayBeProduct && cutDb == 0 && HasGainLeft(home))
            {
                return failures > 0 ? CopyVerdict.Gone : CopyVerdict.Untestable;
            }

            double realDb = Receiver.RealCutDb(home.AttenuationDb + cutDb) - Receiver.RealCutDb(home.AttenuationDb);

            // With no cut, only what moves with the tuning is being looked for, and that falls further than a strong transmitter fades.
            bool isUncut = cutDb == 0 && place.Emitter.Cn0DbHz > Levels.CopiedDbHz;
            double leastDb = levelDb - Math.Max(isUncut ? Track.ReturnsWithinDb : LeastFadeDb, FadeShareOfCut * realDb);
            DwellResult? probe = Aside(place, home, cutDb, leastDb, passes + failures) is { } request ? await place.Probe(request, leastDb, looks) : null;
            if (probe is null || (probe.Quality != DwellQuality.Good && place.Emitter.Cn0DbHz < Levels.BlockingDbHz))
            {
                return CopyVerdict.Untestable;
            }

            // A product's sources may all swell at once, and a transmitter may fade, so a shallow cut has to say the same more often than not.
            int needed = cutDb > ShallowCutDb ? 2 : 3;
            double probedDb = place.LevelDbIn(probe);
            if (probedDb > leastDb)
            {
                bool isPlain = !(mayBeProduct || Receiver.IsInShow) || (failures == 0 && IsExpected(place.Emitter));
                if (isPlain || ++passes >= needed + failures)
                {
                    return CopyVerdict.OnTheAir;
                }

                place = place with { MustBeListed = place.MustBeListed || place.Emitter is { IsWide: false, Cn0DbHz: < Levels.CopiedDbHz } };

                // Blocking may have held it down where it was first seen, so it has to keep its level from here on too.
                (home, levelDb) = Receiver.IsBlocked(home.CentreHz) && CutDbFor(place, probe, probedDb) > 0 ? (probe, probedDb) : (home, levelDb);
                continue;
            }

            if (++failures >= needed + passes)
            {
                return CopyVerdict.Copy;
            }

            double againDb = place.LevelDbIn(await place.Probe(home.Retake, leastDb, looks));
            if (againDb < place.LevelDb - DeepCutDb || !place.Shows(againDb, home.AttenuationDb))
            {
                return CopyVerdict.Gone;
            }

            levelDb = Math.Min(levelDb, (levelDb + againDb) / 2);
        }

        return CopyVerdict.Untestable;
    }

    /// <summary>A look with less gain and the emitter elsewhere in the passband; null if none would show a level.</summary>
    private LookRequest? Aside(Place place, DwellResult home, double cutDb, double leastDb, int turn)
    {
        // It is to the other side of the emitter, unless something strong there takes the gain.
        double asideHz = double.CopySign(UsableHz * (turn % 2 == 0 ? 0.2 : 0.3), place.CentreHz - home.CentreHz);
        return new[] { asideHz, -1.5 * asideHz }
            .Select(offsetHz => Receiver.Setup.LookAt(place.CentreHz + offsetHz))
            .Select(LookRequest? (look) => look with { AttenuationDb = Math.Max(look.AttenuationDb, home.AttenuationDb + cutDb), CutsFrontEnd = true })
            .FirstOrDefault(look => place.Shows(leastDb, look!.Value.AttenuationDb));
    }
}
