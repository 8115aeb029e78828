namespace SdrSensor.Sensing.Occupancy;

/// <summary>Joins the emitters of many dwells into one list, with each listed once.</summary>
/// <param name="hold">How long an emitter outlives its last sighting.</param>
/// <param name="isRecording">A recording cannot be retuned for another look, and nothing in it expires.</param>
internal sealed class EmitterTracker(TimeSpan hold, bool isRecording)
{
    // Memory would keep a false alarm for ever, so doubtful verdicts must repeat this often to earn it.
    private const int SightingsToRemember = 3;

    // A recording's other dwells are its second looks. Over many, something is bound to get a doubtful verdict now and then.
    private const int LooksToOutvote = 3;

    private readonly List<Track> _tracks = [];
    private readonly Dictionary<(double LowHz, double HighHz), int> _recordedLooks = [];

    /// <summary>Doubtful emitters that wait for another look.</summary>
    public IEnumerable<Emitter> Unconfirmed => _tracks.Where(IsUnconfirmed).Select(track => track.Emitter);

    /// <summary>The tracks that occupy.</summary>
    public IEnumerable<Track> Occupying => _tracks.Where(track => track.Emitter.Occupies && Stands(track));

    /// <summary>What may be, or may hide under, a product of the tuner's, with the look that last saw each.</summary>
    public IEnumerable<(Emitter Emitter, DwellResult Look)> Sightings =>
        _tracks.Where(track => track is { Gone: false, LastLook: not null } && Stands(track)).Select(track => (track.Emitter, track.LastLook!));

    /// <summary>The tracks that occupy, less the skirts of strong stations, which reach into their neighbours' channels.</summary>
    public List<Track> Standing()
    {
        List<Track> occupying = [.. Occupying];
        List<Track> wide = occupying.FindAll(track => track.Emitter.IsWide);
        return occupying.FindAll(track => !wide.Exists(station => station.HasInItsSkirt(track.Emitter)));
    }

    public List<Emitter> List()
    {
        List<Track> occupying = [.. Occupying];
        List<Emitter> listed = [.. _tracks.Where(Stands).Select(track => track.Emitter).Where(emitter => !occupying.Exists(other => other.Explains(emitter)))];
        return [.. listed.Where(emitter => emitter.Class != EmitterClass.Other).Concat(Emitter.Join(listed.Where(emitter => emitter.Class == EmitterClass.Other), 1)).OrderBy(emitter => emitter.FrequencyHz)];
    }

    public void Observe(DwellResult dwell, DateTimeOffset time)
    {
        HashSet<Track> seen = [];

        // Outside the usable band a live radio shows aliases, and the next hop sees that part properly.
        foreach (Emitter emitter in dwell.Emitters.Where(emitter => isRecording || IsInView(emitter, dwell)))
        {
            Track track = Record(Remember(emitter), time);
            track.LastLook = emitter.Occupies || Ghosts.MayBeGarbled(emitter) ? dwell : null;
            seen.Add(track);
        }

        if (isRecording)
        {
            _recordedLooks[(dwell.LowHz, dwell.HighHz)] = _recordedLooks.GetValueOrDefault((dwell.LowHz, dwell.HighHz)) + 1;
            return;
        }

        foreach (Track track in _tracks.Where(track => dwell.Quality == DwellQuality.Good && !seen.Contains(track) && IsJudgedBy(dwell, track)))
        {
            track.Gone = true;
        }

        _tracks.RemoveAll(track => track.Gone && (IsUnconfirmed(track) || !track.Emitter.Occupies));
    }

    /// <summary>Records what the joined spectrum shows of a channel, which knows a station's level and width better than any one look.</summary>
    public void Observe(Emitter station, DateTimeOffset time)
    {
        Track? known = _tracks.Find(track => track.Emitter.Class == EmitterClass.Tv && track.Emitter.Overlaps(station.FrequencyHz, station.FrequencyHz) && Stands(track));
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

    /// <summary>Drops what has outlived the hold time. An emitter that no look has missed yet lasts until <paramref name="stale"/>.</summary>
    public void Expire(DateTimeOffset now, TimeSpan stale) =>
        _tracks.RemoveAll(track => !isRecording && now - track.LastSeen > (track.Gone || hold > stale ? hold : stale) && !(track.Gone && now - track.LastGlanced <= hold));

    public Track Record(Emitter emitter, DateTimeOffset time)
    {
        if (_tracks.Find(known => known.Matches(emitter)) is { } track)
        {
            track.Update(emitter, time, keepBest: isRecording);
            return track;
        }

        _tracks.Add(new Track(emitter, time));
        return _tracks[^1];
    }

    private static bool IsInView(Emitter emitter, DwellResult dwell) =>
        emitter.IsWide ? emitter.Overlaps(dwell.LowHz, dwell.HighHz) : emitter.FrequencyHz >= dwell.LowHz && emitter.FrequencyHz <= dwell.HighHz;

    private bool IsJudgedBy(DwellResult dwell, Track track) =>
        dwell.SeesWhole(track.Emitter) && (!track.IsJudgedBySweep || dwell.Profile is null || IsUnconfirmed(track));

    /// <summary>A muted microphone is a CW. Only having known it as a microphone, without a break, says otherwise.</summary>
    private Emitter Remember(Emitter emitter) =>
        !isRecording
        && emitter.DecidedBy is not [Evidence.Intermodulation]
        && _tracks.Find(track => !track.Gone && (!track.Doubtful || track.Sightings >= SightingsToRemember) && track.CouldBeMuted(emitter))
            is { } known
            ? emitter with
            {
                Class = EmitterClass.Microphone,
                BandwidthHz = known.Emitter.BandwidthHz,
                DecidedBy = [Evidence.Memory],
            }
            : emitter;

    private bool Stands(Track track) => !IsUnconfirmed(track) && !IsOutvoted(track);

    private bool IsUnconfirmed(Track track) => !isRecording && track.Doubtful && track.Sightings == 1;

    private bool IsOutvoted(Track track) =>
        isRecording
        && track.Doubtful
        && _recordedLooks.Where(look => look.Key.LowHz <= track.Emitter.FrequencyHz && track.Emitter.FrequencyHz <= look.Key.HighHz).Sum(look => look.Value)
            >= LooksToOutvote * track.Sightings;
}
