namespace SdrSensor.Sensing.Inquiries;

/// <summary>
/// Is it a twin? A crystal sideband or a far alias keeps its frequency and its level, as what is on the air does. But it has
/// a far stronger source at a known distance, and that has another twin on its other side.
/// </summary>
internal sealed class TwinTest(BandPicture picture, ReceiverModel receiver)
{
    // A twin is at least this much of the one opposite it, in one of a few tries. Blocking may take more, unseen.
    private const double ImbalanceDb = 5;
    private const double BlockedImbalanceDb = 15;
    private const int Tries = 4;

    // What is this far over it there is a transmitter.
    private const double BeyondTwinDb = 20;

    private const double DeepestFadeDb = 35;

    // A monitor transmitter 2 m away has 150 dB-Hz.
    private const double StrongestTwinDbHz = 100;

    private double AsideHz => picture.UsableHz / 5;

    /// <returns>The verdict, and the emitter as a copy that names its source if it is one.</returns>
    public async Inquiry<(CopyVerdict Verdict, Emitter? Copy)> Run(Place place, Looks looks)
    {
        Emitter emitter = place.Emitter;
        CopyVerdict verdict = CopyVerdict.OnTheAir;
        foreach (double spacingHz in CopyPaths.TwinOffsets(receiver.RateHz).OrderBy(offsetHz => KnownSource(emitter, offsetHz) is null))
        {
            if (await SourceAt(place, spacingHz, looks) is not { } source)
            {
                continue;
            }

            CopyVerdict twin = await TryOpposite(place, spacingHz, looks);
            if (twin == CopyVerdict.Copy)
            {
                picture.Copies.NoteSource(source);
                receiver.Copies.LearnTwin(Math.Abs(spacingHz), emitter.PowerDbfs - CopyPaths.PowerDbfsUnder(emitter, source));
                return (twin, CopyPaths.AsTwin(emitter, Math.Abs(spacingHz), source.FrequencyHz));
            }

            verdict = twin == CopyVerdict.OnTheAir ? verdict : twin;
        }

        return (verdict, null);
    }

    private Emitter? KnownSource(Emitter emitter, double offsetHz) =>
        CopyPaths.SourceAt(emitter, emitter.FrequencyHz + offsetHz, CopyPaths.LeastTwinRejectionDb, picture.Copies.Sources);

    /// <summary>What the picture holds at a distance from the emitter, or a glance shows there, if it is strong enough to have it for a twin.</summary>
    private async Inquiry<Emitter?> SourceAt(Place place, double spacingHz, Looks looks)
    {
        Emitter emitter = place.Emitter;
        double sourceHz = emitter.FrequencyHz + spacingHz;
        Emitter? known = KnownSource(emitter, spacingHz);
        bool isSwept = picture.Channels.Any(channel => channel.LowHz < sourceHz && sourceHz < channel.HighHz);

        // In a show, a source may have come on since its hop was last looked at, or have been in a fade then, or have clipped past recognition.
        bool mayBeNew = receiver.IsInShow
            && (picture.Spectrum.Sweep > 0 || CopyPaths.SourceAt(emitter, sourceHz, 0, picture.Copies.Sources) is not null)
            && picture.Copies.ListedAs(emitter) is null;
        double loadDbfs = receiver.Setup.Headroom.LoadDbfsAt(sourceHz);
        bool hasClipped = loadDbfs > emitter.PowerDbfs + CopyPaths.LeastTwinRejectionDb;
        if (known is not null || (isSwept && !mayBeNew && !hasClipped) || sourceHz <= picture.UsableHz || emitter.Cn0DbHz > StrongestTwinDbHz)
        {
            return known;
        }

        Place there = place.Moved(spacingHz);
        DwellResult glance = await looks.Probe(new LookRequest(Math.Round(there.CentreHz + AsideHz), receiver.MaxAttenuationDb) { IsGlance = true });
        bool clips = glance.Quality == DwellQuality.Clipped;
        double powerDbfs = there.LevelDbIn(glance) + (clips ? Headroom.OverdriveDb(glance.ClippedFraction) : 0);

        // It may be in a fade now, or share the converter with something stronger.
        double overDb = (hasClipped && powerDbfs > loadDbfs - DeepestFadeDb ? Math.Max(powerDbfs, loadDbfs) : powerDbfs) - place.LevelDb;
        if (!(overDb > CopyPaths.LeastTwinRejectionDb || (hasClipped && clips)))
        {
            return null;
        }

        return emitter with { FrequencyHz = sourceHz, PowerDbfs = emitter.PowerDbfs + overDb, Cn0DbHz = emitter.Cn0DbHz + overDb };
    }

    /// <summary>Looks for the twin on the other side of a source.</summary>
    private async Inquiry<CopyVerdict> TryOpposite(Place place, double spacingHz, Looks looks)
    {
        Place opposite = place.Moved(2 * spacingHz);
        double asideHz = double.CopySign(AsideHz, spacingHz);
        double imbalanceDb = receiver.IsBlocked(opposite.CentreHz) && picture.Copies.ListedAs(place.Emitter) is null ? BlockedImbalanceDb : ImbalanceDb;
        double weakestDb = place.LevelDb;
        for (int tries = 0; tries < Tries; tries++)
        {
            double leastDb = weakestDb - imbalanceDb;
            LookRequest request = receiver.Setup.LookAt(opposite.CentreHz + asideHz);
            DwellResult? probe = opposite.Shows(leastDb, request.AttenuationDb) ? await opposite.Probe(request, leastDb, looks) : null;

            // A station there would hide it, and a transmitter would pass for it.
            if (probe is not { Quality: DwellQuality.Good }
                || !opposite.Shows(leastDb, probe.AttenuationDb, probe)
                || opposite.LevelDbIn(probe) > place.LevelDb + BeyondTwinDb)
            {
                return CopyVerdict.Untestable;
            }

            if (opposite.LevelDbIn(probe) > leastDb)
            {
                return CopyVerdict.Copy;
            }

            // A twin fades with its source, and an alias is stronger while that is on the filter's skirt.
            weakestDb = Math.Min(weakestDb, place.LevelDbIn(await place.Probe(receiver.Setup.LookAt(place.CentreHz - asideHz), leastDb, looks)));
        }

        return CopyVerdict.OnTheAir;
    }
}
