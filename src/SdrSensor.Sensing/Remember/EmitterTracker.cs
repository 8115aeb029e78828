namespace SdrSensor.Sensing.Occupancy;

/// <summary>Joins the emitters of many dwells into one list, with each listed once.</summary>
/// <param name="hold">How long an emitter outlives its last sighting.</param>
/// <param name="isRecording">A recording cannot be retuned for another look, and nothing in it expires.</param>
internal sealed class EmitterTracker(TimeSpan hold, bool isRecording)
{
    // Memory would keep a false alarm for ever, so doubtful verdicts must repeat this often to earn it.
    // The first verdict on a carrier that was a spur until now is doubtful.
    private const int SightingsToRemember = 3;

    // A recording's other dwells are its second looks. Over many, something is bound to get a doubtful verdict now and then.
    private const int LooksToOutvote = 3;

    // Eight steps of an 8-bit converter.
    private const double OverRoundingDbfs = -24;

    private const double IndexHz = 50_000;

    private readonly List<Track> _tracks = [];
    private readonly Dictionary<(double LowHz, double HighHz), int> _recordedLooks = [];

    /// <summary>Doubtful emitters that wait for another look.</summary>
    public IEnumerable<Emitter> Unconfirmed => _tracks.Where(IsUnconfirmed).Select(track => track.Emitter);

    /// <summary>The tracks that could be copied. A muted transmitter may pass for a spur.</summary>
    public IEnumerable<Track> Strong =>
        _tracks.Where(track =>
            !track.Emitter.IsCopy && track.Emitter.Cn0DbHz > (track.Emitter.Occupies && Stands(track) ? Levels.StrongDbHz : Levels.CopiedDbHz));

    /// <summary>The tracks that occupy or wait to, and have not been shown to be no copies.</summary>
    public IEnumerable<Track> Unproved => _tracks.Where(track => track is { Emitter.Occupies: true, Trust: not Trust.Proved });

    public IEnumerable<Emitter> Spurs => _tracks.Select(track => track.Emitter).Where(emitter => !emitter.Occupies);

    /// <summary>The tracks that occupy.</summary>
    public IEnumerable<Track> Occupying => _tracks.Where(track => track.Emitter.Occupies && Stands(track));

    /// <summary>The tracks that occupy, less the skirts of strong stations, which reach into their neighbours' channels.</summary>
    public List<Track> Standing()
    {
        List<Track> occupying = [.. Occupying];
        List<Track> wide = occupying.FindAll(track => track.Emitter.IsWide);
        return occupying.FindAll(track => !wide.Exists(station => station.HasInItsSkirt(track.Emitter)));
    }

    /// <param name="isShown">Whether a track is to be listed.</param>
    public List<Emitter> List(Func<Track, bool> isShown)
    {
        var occupying = new SpanIndex<Track>(Emitter.MicrophoneChannelHz);
        foreach (Track track in Occupying.Where(isShown))
        {
            double reachHz = track.Emitter.IsWide ? Track.SkirtHz : Emitter.MicrophoneChannelHz;
            occupying.Add(track, track.Emitter.LowHz - reachHz, track.Emitter.HighHz + reachHz);
        }

        List<Emitter> listed =
        [
            .. _tracks.Where(Stands)
                .Where(isShown)
                .Select(track => track.Emitter)
                .Where(emitter => occupying.Find(emitter.FrequencyHz, emitter.FrequencyHz, other => other.Explains(emitter)) is null),
        ];
        return
        [
            .. listed.Where(emitter => emitter.Class != EmitterClass.Other)
                .Concat(Emitter.Join(listed.Where(emitter => emitter.Class == EmitterClass.Other), 1))
                .OrderBy(emitter => emitter.FrequencyHz),
        ];
    }

    public void Observe(DwellResult dwell, DateTimeOffset time)
    {
        HashSet<Track> seen = [];
        var index = new SpanIndex<Track>(IndexHz);
        void Index(Track track) => index.Add(track, track.Emitter.LowHz - track.ReachHz, track.Emitter.HighHz + track.ReachHz);
        Track? Near(Emitter emitter, Func<Track, bool> test) => index.Find(emitter.LowHz, emitter.HighHz, test);
        double marginHz = dwell.HighHz - dwell.LowHz;
        _tracks.FindAll(track => track.Emitter.Overlaps(dwell.LowHz - marginHz, dwell.HighHz + marginHz)).ForEach(Index);

        // Outside the usable band a live radio shows aliases, and the next hop sees that part properly.
        foreach (Emitter emitter in dwell.Emitters.Where(emitter => isRecording || IsInView(emitter, dwell)))
        {
            Emitter sighting = !isRecording && Near(emitter, known => HasGoneQuiet(known, emitter)) is { } muted ? AsMuted(emitter, muted) : emitter;

            // Two close neighbours in one look are two, and each keeps to its own track.
            bool MayBe(Track known) => known.Matches(sighting) && (isRecording || dwell.Quality != DwellQuality.Good || !known.HasLeftPlaceTo(sighting));
            Track? matched = Near(sighting, known => MayBe(known) && known.Emitter.Overlaps(sighting.FrequencyHz, sighting.FrequencyHz))
                ?? Near(sighting, known => MayBe(known) && !(sighting.Class == EmitterClass.Microphone && seen.Contains(known)));

            // Clipping and rounding make microphones of spurs. One that took the place of a true microphone would be held as muted for ever.
            bool isSound = dwell.Quality == DwellQuality.Good && (!dwell.IsUndithered || IsOverRounding(sighting, dwell));
            bool keepsPlace = !isRecording && !isSound && matched is { GoodSightings: > 0, Emitter.Class: EmitterClass.Microphone };
            Track track = Record(keepsPlace ? matched!.Emitter : sighting, matched, time);
            track.GoodSightings += isSound && !sighting.NeedsLongLook ? 1 : 0;
            track.Doubtful |= matched is null && !isRecording && Near(sighting, known => known != track && track.CouldBeMuted(known.Emitter)) is not null;
            if (matched is null || sighting.Class == EmitterClass.Other)
            {
                Index(track);
            }

            track.LastLook = sighting.Occupies ? dwell : null;
            seen.Add(track);
        }

        if (isRecording)
        {
            _recordedLooks[(dwell.LowHz, dwell.HighHz)] = _recordedLooks.GetValueOrDefault((dwell.LowHz, dwell.HighHz)) + 1;
            return;
        }

        // One at the very end of the view may have been seen just outside it.
        Emitter[] outside = [.. dwell.Emitters.Where(emitter => !IsInView(emitter, dwell))];
        bool IsMissed(Track track) =>
            !seen.Contains(track)
            && IsJudgedBy(dwell, track)
            && !IsTooDeaf(dwell, track.Emitter)
            && !HasKeptItsPower(dwell, track.Emitter)
            && !Array.Exists(outside, track.Matches);
        bool WouldShow(Track track) =>
            dwell.Quality == DwellQuality.Good || (dwell is { Quality: DwellQuality.Dead, IsUndithered: true } && IsOverRounding(track.Emitter, dwell));
        foreach (Track track in _tracks.Where(track => WouldShow(track) && IsMissed(track)))
        {
            track.Gone = true;
        }

        _tracks.RemoveAll(track => track.Gone && (IsUnconfirmed(track) || !track.Emitter.Occupies));
    }

    /// <summary>Records what the joined spectrum shows of a channel, which knows a station's level and width better than any one look.</summary>
    public void Observe(Emitter station, DateTimeOffset time)
    {
        Track? known =
            _tracks.Find(track => track.Emitter.Class == EmitterClass.Tv && track.Emitter.Overlaps(station.FrequencyHz, station.FrequencyHz) && Stands(track));
        (known ?? Record(station, time)).Join(station, time);
    }

    /// <summary>No one look can miss a signal that only a sweep shows whole, but a sweep can.</summary>
    public void EndSweep(DateTimeOffset started, Func<Emitter, bool> wasSwept)
    {
        foreach (Track track in _tracks.Where(track => track.IsJudgedBySweep && track.LastSeen < started && wasSwept(track.Emitter)))
        {
            track.Gone = true;
        }
    }

    /// <summary>Forgets what has turned out never to have been on the air, so that it holds nothing.</summary>
    public void Withdraw(Func<Track, bool> isWrong) => _tracks.RemoveAll(track => isWrong(track));

    /// <summary>
    /// Drops what has outlived the hold time. An emitter that no look has missed yet lasts until <paramref name="stale"/>, or up to
    /// twice as long while glances find it, since the looks at its place may all have clipped.
    /// </summary>
    public void Expire(DateTimeOffset now, TimeSpan stale) =>
        _tracks.RemoveAll(track =>
            !isRecording
            && now - track.LastSeen > (track.Gone || hold > stale ? hold : stale)
            && !(now - track.LastGlanced <= hold && (track.Gone || now - track.LastSeen < 2 * stale)));

    public Track Record(Emitter emitter, DateTimeOffset time) => Record(emitter, _tracks.Find(known => known.Matches(emitter)), time);

    private Track Record(Emitter emitter, Track? track, DateTimeOffset time)
    {
        if (track is not null)
        {
            track.Update(emitter, time, keepBest: isRecording);
            return track;
        }

        _tracks.Add(new Track(emitter, time));
        return _tracks[^1];
    }

    private static bool IsInView(Emitter emitter, DwellResult dwell) =>
        emitter.IsWide ? emitter.Overlaps(dwell.LowHz, dwell.HighHz) : emitter.FrequencyHz >= dwell.LowHz && emitter.FrequencyHz <= dwell.HighHz;

    private static bool IsOverRounding(Emitter emitter, DwellResult look) => emitter.PowerDbfs - look.AttenuationDb > OverRoundingDbfs;

    /// <summary>A look with less gain says nothing of what it could not have found.</summary>
    private static bool IsTooDeaf(DwellResult look, Emitter emitter) =>
        emitter.Occupies
        && look is { Profile: { } profile, Exposure: { } exposure }
        && look.AttenuationDb > emitter.Exposure?.AttenuationDb
        && emitter.PowerDbfs - look.AttenuationDb < Statistics.ToDb(Math.Max(exposure.Floor, look.RoundingDensity)) + profile.WeakestCn0DbHz;

    /// <summary>Products may join strong transmitters into one block. That hides the verdict on each, but not its power.</summary>
    private static bool HasKeptItsPower(DwellResult look, Emitter emitter) =>
        emitter is { Class: EmitterClass.Microphone, Cn0DbHz: > Levels.CopiedDbHz }
        && look is { Quality: DwellQuality.Good, Profile: { } profile }
        && Statistics.ToDb(Statistics.Sum(profile.Totals.AsSpan(profile.CellsIn(emitter.LowHz, emitter.HighHz))) * profile.CellHz) + look.AttenuationDb
            > emitter.PowerDbfs - Track.ReturnsWithinDb;

    private bool IsJudgedBy(DwellResult dwell, Track track) =>
        dwell.SeesWhole(track.Emitter) && (!track.IsJudgedBySweep || dwell.Profile is null || IsUnconfirmed(track));

    /// <summary>A muted microphone is a CW. Only having known it as a microphone, without a break, says otherwise.</summary>
    private static bool HasGoneQuiet(Track track, Emitter emitter) =>
        !track.Gone && track.GoodSightings >= (track.Doubtful ? SightingsToRemember : 1) && track.CouldBeMuted(emitter);

    private static Emitter AsMuted(Emitter carrier, Track known) =>
        carrier with { Class = EmitterClass.Microphone, BandwidthHz = known.Emitter.BandwidthHz, DecidedBy = [Evidence.Memory] };

    private bool Stands(Track track) => !IsUnconfirmed(track) && !IsOutvoted(track);

    private bool IsUnconfirmed(Track track) => !isRecording && track.Doubtful && track.Sightings == 1;

    private bool IsOutvoted(Track track) =>
        isRecording
        && track.Doubtful
        && _recordedLooks.Where(look => look.Key.LowHz <= track.Emitter.FrequencyHz && track.Emitter.FrequencyHz <= look.Key.HighHz).Sum(look => look.Value)
            >= LooksToOutvote * track.Sightings;
}
