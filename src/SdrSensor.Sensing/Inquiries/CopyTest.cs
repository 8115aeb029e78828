using System.Runtime.CompilerServices;

namespace SdrSensor.Sensing.Inquiries;

/// <summary>
/// Is it on the air? Then it keeps its frequency, and its level at the antenna, at another tuning and with less gain. Only a
/// twin does so too, and that has a far stronger source at a known distance, with another twin beyond it.
/// </summary>
internal sealed class CopyTest(InquiryContext context) : Doubt(context)
{
    // Against the air, a product falls by twice the cut. The line is drawn halfway, so a deep cut leaves room for deep fades.
    private static readonly double[] CutsDb = [20, 15, 10];
    private const double LeastFadeDb = 6;

    // A measurement counts if the level that it has to show is this many times its error. A glance has this much more error.
    private const double Sigmas = 4;
    private const double GlanceErrorDb = 5;

    // A twin is at least this much of the one opposite it, in one of a few tries.
    private const double TwinImbalanceDb = 5;
    private const int TwinTries = 4;

    // A monitor transmitter 2 m away has 150 dB-Hz.
    private const double StrongestTwinDbHz = 100;

    // Copies of what is beyond the range reach this far into it.
    private const double BeyondHz = 7e6;

    private readonly ConditionalWeakTable<Track, Emitter> _untestable = [];

    private enum Verdict
    {
        OnTheAir,
        Copy,

        /// <summary>It is no longer where it was seen either.</summary>
        Gone,

        /// <summary>No look with less gain could have shown it.</summary>
        Untestable,
    }

    public override void AfterLook(DwellResult look, IReadOnlyList<Emitter> doubtful) => OpenAll();

    public override void AfterSweep(DateTimeOffset now) => OpenAll();

    private void OpenAll()
    {
        // In the first sweep a copy's source may be still to come, and the receiver is still to be learned.
        foreach (Track track in Receiver.Response is null || Runner.IsOpen(Harm.Hearing) ? [] : Copies.Untested)
        {
            if (_untestable.TryGetValue(track, out Emitter? tried) && ReferenceEquals(tried, track.Emitter))
            {
                continue;
            }

            double weight = track.Emitter.Cn0DbHz + (Copies.ListedAs(track.Emitter) is null ? 0 : Levels.StrongDbHz);
            Runner.Open(Harm.Copy, track, looks => Test(track, looks), found => Conclude(track, found.Verdict, found.Copy), weight);
        }
    }

    private void Conclude(Track track, Verdict? verdict, Emitter? copy)
    {
        // With no source in sight, what has gone was a transmitter that stopped. A packet stops anywhere.
        Emitter emitter = track.Emitter;
        bool isLikelyReal = !Copies.IsAtRisk(emitter) || track.Trust != Trust.Untested;
        bool stands = verdict switch
        {
            Verdict.Gone => isLikelyReal || emitter.DecidedBy is [Evidence.Fsk],
            Verdict.Untestable => isLikelyReal || !Receiver.IsInShow || Copies.ListedAs(emitter) is not null,
            _ => verdict == Verdict.OnTheAir,
        };
        if (stands)
        {
            Copies.Acquit(track);
        }
        else if (verdict == Verdict.Untestable)
        {
            // It stays in doubt until a look shows it better, or no longer.
            _untestable.AddOrUpdate(track, emitter);
        }
        else if (verdict is not null)
        {
            Copies.Withdraw(track, copy);
        }
    }

    /// <returns>No verdict if it has been settled while it waited for its turn.</returns>
    private async Inquiry<(Verdict? Verdict, Emitter? Copy)> Test(Track track, Looks looks)
    {
        // In a show, a station's pilot may have been seen only with little gain.
        TvChannel? channel = Picture.Channels.FirstOrDefault(channel => channel.CanCarryAtsc && track.Emitter.Overlaps(channel.CentreHz - 1e6, channel.CentreHz + 1e6));
        if (Copies.Untested.Contains(track) && Receiver.IsInShow && track.Emitter.BandwidthHz > UsableHz / 2 && channel is not null)
        {
            await looks.At(Receiver.Setup.LookAt(channel.LowHz + TvChannel.AtscPilotOffsetHz + (UsableHz / 4)));
        }

        if (!Copies.Untested.Contains(track))
        {
            return (null, null);
        }

        var place = new Place(track.Emitter, track.LastLook!, Receiver);
        Emitter emitter = place.Emitter;
        if (Copies.Explain(emitter) is { } known)
        {
            return (Verdict.Copy, known);
        }

        if (emitter.IsWide && !place.Home.IsEqualised && !place.Shows(place.LevelDb, place.Home.AttenuationDb))
        {
            // It was the passband, before that was known.
            return (Verdict.Copy, null);
        }

        Product? product = Receiver.ProductAt(emitter);
        bool isNearTheEnd = Math.Min(emitter.LowHz - Picture.LowHz, Picture.HighHz - emitter.HighHz) < BeyondHz && emitter.Cn0DbHz < Levels.BlockingDbHz;
        bool mayBeProduct = product is not null || (emitter.IsWide && Receiver.IsInShow);
        bool isInDoubt = mayBeProduct || isNearTheEnd || Copies.HasSourceFor(emitter, CopyPaths.LeastTwinRejectionDb);
        Verdict verdict = Verdict.OnTheAir;
        LookRequest bearable = Receiver.Setup.LookAt(place.Home.CentreHz);
        if (mayBeProduct && bearable.AttenuationDb > place.Home.AttenuationDb && Copies.ListedAs(emitter) is null)
        {
            // It was seen with more gain than its hop can bear, so its level there is no measure.
            double leastDb = place.LevelDb - (bearable.AttenuationDb - place.Home.AttenuationDb);
            place = place with { Home = await place.Probe(bearable, leastDb, looks) };
            verdict = place.Home.Quality != DwellQuality.Good ? Verdict.Untestable
                : place.LevelDb > leastDb && place.Shows(place.LevelDb, place.Home.AttenuationDb) ? Verdict.OnTheAir
                : Verdict.Gone;
        }

        if (verdict != Verdict.OnTheAir)
        {
            return (verdict, null);
        }

        verdict = isInDoubt ? await TryElsewhere(place, mayBeProduct, looks) : verdict;

        // With no gain left to cut, it has only been shown to move with the tuning.
        product = place.Home.AttenuationDb + CutsDb[^1] > Receiver.MaxAttenuationDb ? null : product;
        if (verdict == Verdict.Copy && product is not null)
        {
            Receiver.LearnProduct(emitter, product);
        }

        if (verdict == Verdict.Copy)
        {
            return (Verdict.Copy, emitter.AsCopy(product is null ? Evidence.Copy : Evidence.Intermodulation, product?.A.FrequencyHz));
        }

        foreach (double spacingHz in verdict == Verdict.Gone ? [] : CopyPaths.TwinSpacings(Receiver.RateHz).SelectMany(spacingHz => new[] { -spacingHz, spacingHz }))
        {
            if (await SourceAt(place, spacingHz, looks) is not { } source)
            {
                continue;
            }

            Verdict twin = await TryOpposite(place, spacingHz, looks);
            if (twin == Verdict.Copy)
            {
                Receiver.Copies.LearnTwin(Math.Abs(spacingHz), emitter.PowerDbfs - CopyPaths.PowerDbfsUnder(emitter, source));
                return (twin, CopyPaths.AsTwin(emitter, Math.Abs(spacingHz), source.FrequencyHz));
            }

            verdict = twin == Verdict.OnTheAir ? verdict : twin;
        }

        return (verdict, null);
    }

    /// <summary>A probe that misses it is followed by a look where it was seen, to show that it has not just faded or stopped.</summary>
    private async Inquiry<Verdict> TryElsewhere(Place place, bool mayBeProduct, Looks looks)
    {
        DwellResult home = place.Home;
        double levelDb = place.LevelDb;
        for (int passes = 0, failures = 0; ;)
        {
            double cutDb = CutsDb.FirstOrDefault(cutDb => home.AttenuationDb + cutDb <= Receiver.MaxAttenuationDb && place.Shows(levelDb - cutDb, home.AttenuationDb + cutDb));
            bool hasNoGainLeft = home.AttenuationDb + CutsDb[^1] > Receiver.MaxAttenuationDb;
            if (mayBeProduct && cutDb == 0 && !hasNoGainLeft)
            {
                return failures > 0 ? Verdict.Gone : Verdict.Untestable;
            }

            // The probes are to the other side of the emitter, and none is near the tuning that it came from.
            double asideHz = double.CopySign(UsableHz * ((passes + failures) % 2 == 0 ? 0.2 : 0.3), place.CentreHz - home.CentreHz);
            LookRequest request = Receiver.Setup.LookAt(place.CentreHz + asideHz);
            request = request with { AttenuationDb = Math.Max(request.AttenuationDb, home.AttenuationDb + cutDb), CutsFrontEnd = true };
            double leastDb = levelDb - Math.Max(LeastFadeDb, Receiver.RealCutDb(home.AttenuationDb + cutDb) - Receiver.RealCutDb(home.AttenuationDb));
            if (!place.Shows(leastDb, request.AttenuationDb))
            {
                // Something strong on that side takes the gain.
                request = Receiver.Setup.LookAt(place.CentreHz - (1.5 * asideHz)) with { CutsFrontEnd = true };
                request = request with { AttenuationDb = Math.Max(request.AttenuationDb, home.AttenuationDb + cutDb) };
            }

            DwellResult? probe = place.Shows(leastDb, request.AttenuationDb) ? await place.Probe(request, leastDb, looks) : null;
            if (probe is null || (probe.Quality != DwellQuality.Good && place.Emitter.Cn0DbHz < Levels.BlockingDbHz))
            {
                return Verdict.Untestable;
            }

            if (place.LevelDbIn(probe) > leastDb)
            {
                // A product's sources may all swell at once, but seldom twice.
                if (++passes > ((mayBeProduct || Receiver.IsInShow) && (failures > 0 || Copies.ListedAs(place.Emitter) is null) ? 1 : 0))
                {
                    return Verdict.OnTheAir;
                }

                // Blocking may have held it down where it was first seen, so it has to keep its level from here on too.
                double probedDb = place.LevelDbIn(probe);
                if (Receiver.IsBlocked(home.CentreHz) && probe.AttenuationDb + CutsDb[^1] <= Receiver.MaxAttenuationDb && place.Shows(probedDb - CutsDb[^1], probe.AttenuationDb + CutsDb[^1]))
                {
                    (home, levelDb) = (probe, probedDb);
                }

                continue;
            }

            if (++failures > (cutDb >= CutsDb[1] ? 1 : 2))
            {
                return Verdict.Copy;
            }

            double againDb = place.LevelDbIn(await place.Probe(home.Retake, leastDb, looks));
            if (againDb < place.LevelDb - CutsDb[0] || !place.Shows(againDb, home.AttenuationDb))
            {
                return Verdict.Gone;
            }

            levelDb = Math.Min(levelDb, againDb);
        }
    }

    /// <summary>What the picture holds at a distance from the emitter, or a glance shows there, if it is strong enough to have it for a twin.</summary>
    private async Inquiry<Emitter?> SourceAt(Place place, double spacingHz, Looks looks)
    {
        double sourceHz = place.Emitter.FrequencyHz + spacingHz;
        Emitter? known = CopyPaths.SourceAt(place.Emitter, sourceHz, CopyPaths.LeastTwinRejectionDb, Copies.Sources);
        bool isSwept = Picture.Channels.Any(channel => channel.LowHz < sourceHz && sourceHz < channel.HighHz);

        // In a show, a source may have come on since its hop was last looked at, or have clipped past recognition.
        bool mayBeNew = Math.Abs(spacingHz) > UsableHz * 2 && Receiver.IsInShow && Picture.Spectrum.Sweep > 0 && Copies.ListedAs(place.Emitter) is null;
        bool hasClipped = Receiver.Setup.Headroom.LoadDbfsAt(sourceHz) > place.Emitter.PowerDbfs + CopyPaths.LeastTwinRejectionDb;
        if (known is not null || (isSwept && !mayBeNew && !hasClipped) || sourceHz <= UsableHz || place.Emitter.Cn0DbHz > StrongestTwinDbHz)
        {
            return known;
        }

        Place there = place.Moved(spacingHz);
        DwellResult glance = await looks.Probe(new LookRequest(Math.Round(there.CentreHz + (UsableHz / 5)), Receiver.MaxAttenuationDb) { IsGlance = true });
        double powerDbfs = there.LevelDbIn(glance) + (glance.Quality == DwellQuality.Clipped ? Headroom.OverdriveDb(glance.ClippedFraction) : 0);

        // It may be in a fade now, or share the converter with something stronger.
        powerDbfs = Math.Max(powerDbfs, hasClipped ? Receiver.Setup.Headroom.LoadDbfsAt(sourceHz) : double.NegativeInfinity);
        if (!(powerDbfs > place.LevelDb + CopyPaths.LeastTwinRejectionDb || (hasClipped && glance.Quality == DwellQuality.Clipped)))
        {
            return null;
        }

        double overDb = powerDbfs - place.LevelDb;
        Emitter source = place.Emitter with { FrequencyHz = sourceHz, PowerDbfs = place.Emitter.PowerDbfs + overDb, Cn0DbHz = place.Emitter.Cn0DbHz + overDb };
        Copies.NoteSource(source);
        return source;
    }

    /// <summary>Looks for the twin on the other side of a source.</summary>
    private async Inquiry<Verdict> TryOpposite(Place place, double spacingHz, Looks looks)
    {
        Place opposite = place.Moved(2 * spacingHz);
        double weakestDb = place.LevelDb;
        for (int tries = 0; tries < TwinTries; tries++)
        {
            double leastDb = weakestDb - TwinImbalanceDb;
            LookRequest request = Receiver.Setup.LookAt(opposite.CentreHz + double.CopySign(UsableHz / 5, spacingHz));
            DwellResult? probe = opposite.Shows(leastDb, request.AttenuationDb) ? await opposite.Probe(request, leastDb, looks) : null;

            // A station there would hide it, and a transmitter would pass for it.
            if (probe is not { Quality: DwellQuality.Good } || !opposite.Shows(leastDb, probe.AttenuationDb, probe) || opposite.LevelDbIn(probe) > place.LevelDb + CutsDb[0])
            {
                return Verdict.Untestable;
            }

            if (opposite.LevelDbIn(probe) > leastDb)
            {
                return Verdict.Copy;
            }

            // A twin fades with its source, and an alias is stronger while that is on the filter's skirt.
            weakestDb = Math.Min(weakestDb, place.LevelDbIn(await place.Probe(Receiver.Setup.LookAt(place.CentreHz - double.CopySign(UsableHz / 5, spacingHz)), leastDb, looks)));
        }

        return Verdict.OnTheAir;
    }

    /// <summary>The part of the spectrum by which an emitter is measured, in dBFS as at the antenna.</summary>
    private sealed record Place(Emitter Emitter, DwellResult Home, ReceiverModel Receiver)
    {
        private const double WidestHz = 2 * Emitter.MicrophoneChannelHz;

        // The floor is known no better than this, and across the band than the next.
        private const double FloorError = 0.015;
        private const double BandFloorError = 0.05;

        // Echoes leave this much of a station standing over the floor that follows it.
        private const double StationError = 0.1;

        public double CentreHz { get; private init; } = Emitter.IsWide ? (Math.Max(Emitter.LowHz, Home.LowHz) + Math.Min(Emitter.HighHz, Home.HighHz)) / 2 : Emitter.FrequencyHz;

        public double LevelDb => LevelDbIn(Home);

        private double WidthHz => Math.Clamp(Emitter.BandwidthHz, 2 * Home.Profile!.CellHz, WidestHz);

        public Place Moved(double byHz) => this with { CentreHz = CentreHz + byHz };

        /// <summary>Whether a full look with a cut in gain would show a level.</summary>
        /// <param name="levelDb">The level.</param>
        /// <param name="attenuationDb">The cut.</param>
        /// <param name="seen">A look that shows what else lies there. Null takes the emitter's own, if that holds the place.</param>
        public bool Shows(double levelDb, double attenuationDb, DwellResult? seen = null)
        {
            double noiseDb = Receiver.Response!.NoiseDbAt(CentreHz);
            double floor = Statistics.FromDb(noiseDb) + (Receiver.LeastFloor * Statistics.FromDb(Receiver.RealCutDb(attenuationDb)));
            double error = (Emitter.IsWide ? BandFloorError : FloorError) * floor;
            DwellResult look = seen ?? Home;
            if (!Emitter.IsWide && look.Profile!.Floors[look.Profile.CellsIn(CentreHz - WidthHz, CentreHz + WidthHz)] is { Length: > 0 } under)
            {
                double station = (under.Max() - Receiver.Converter) * Statistics.FromDb(Receiver.RealCutDb(look.AttenuationDb));
                error = Math.Max(error, station > 2 * floor ? StationError * station : 0);
            }

            return Statistics.FromDb(levelDb + noiseDb - Receiver.NoiseDb!.Value) > Sigmas * error * WidthHz;
        }

        /// <summary>A glance if that would show a level, and otherwise a full look.</summary>
        public Inquiry<DwellResult> Probe(LookRequest request, double levelDb, Looks looks) =>
            looks.Probe(request with { IsGlance = Shows(levelDb - GlanceErrorDb, request.AttenuationDb) });

        public double LevelDbIn(DwellResult look)
        {
            if (look.Profile is not { } profile)
            {
                return double.NegativeInfinity;
            }

            // A look's own floor follows a wide signal, and so does that of a twin's source.
            Range cells = profile.CellsIn(CentreHz - (WidthHz / 2) - profile.CellHz, CentreHz + (WidthHz / 2) + profile.CellHz);
            double noiseDb = Receiver.Response!.NoiseDbAt(look.CentreHz) - Receiver.RealCutDb(look.AttenuationDb) + Receiver.FilterDb(CentreHz - look.CentreHz);
            double floor = Emitter.IsWide ? (Statistics.FromDb(noiseDb) + Receiver.Converter) * profile.Totals[cells].Length : Statistics.Sum(profile.Floors.AsSpan(cells));
            return Statistics.ToDb((Statistics.Sum(profile.Totals.AsSpan(cells)) - floor) * profile.CellHz) + look.AttenuationDb + Receiver.CorrectionDb(look.Exposure!);
        }
    }
}
