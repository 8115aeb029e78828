namespace SdrSensor.Sensing.Occupancy;

/// <summary>Joins the emitters of many dwells into one list, with each listed once.</summary>
/// <param name="hold">How long an emitter outlives its last sighting.</param>
/// <param name="isRecording">A recording cannot be retuned for another look, and nothing in it expires.</param>
internal sealed class EmitterTracker(TimeSpan hold, bool isRecording)
{
    // Memory would keep a false alarm for ever, so doubtful verdicts must repeat this often to earn it.
    private const int SightingsToRemember = 3;

    // Over many dwells of a recording, a spur is bound to get a doubtful verdict now and then.
    private const int SpurVerdictsToOutvote = 8;

    private readonly List<Track> _tracks = [];

    /// <summary>Doubtful emitters that wait for another look.</summary>
    public IEnumerable<Emitter> Unconfirmed => _tracks.Where(IsUnconfirmed).Select(track => track.Emitter);

    public IEnumerable<Emitter> Confirmed =>
        _tracks.Where(track => !IsUnconfirmed(track) && !IsOutvoted(track)).Select(track => track.Emitter);

    public List<Emitter> List()
    {
        List<Track> standing = _tracks.FindAll(track => !IsUnconfirmed(track) && !IsOutvoted(track));
        List<Track> occupying = standing.FindAll(track => track.Emitter.Occupies);
        return
        [
            .. standing
                .Select(track => track.Emitter)
                .Where(emitter => !occupying.Exists(other => other.Explains(emitter)))
                .OrderBy(emitter => emitter.FrequencyHz),
        ];
    }

    public void Observe(DwellResult dwell, DateTimeOffset time)
    {
        HashSet<Track> seen = [];
        foreach (Emitter emitter in dwell.Emitters)
        {
            // Outside the usable band a live radio shows aliases, and the next hop sees that part properly.
            if (
                isRecording
                || (
                    emitter.IsWide
                        ? emitter.Overlaps(dwell.LowHz, dwell.HighHz)
                        : emitter.FrequencyHz >= dwell.LowHz && emitter.FrequencyHz <= dwell.HighHz
                )
            )
            {
                seen.Add(Record(Remember(emitter), time));
            }
        }

        if (isRecording || dwell.Quality != DwellQuality.Good)
        {
            return;
        }

        foreach (Track track in _tracks.Where(track => !seen.Contains(track) && dwell.SeesWhole(track.Emitter)))
        {
            track.Gone = true;
        }

        _tracks.RemoveAll(track => track.Gone && (IsUnconfirmed(track) || !track.Emitter.Occupies));
    }

    /// <summary>Drops what has outlived the hold time. An emitter that no look has missed yet lasts until <paramref name="stale"/>.</summary>
    public void Expire(DateTimeOffset now, TimeSpan stale) =>
        _tracks.RemoveAll(track => !isRecording && now - track.LastSeen > (track.Gone || hold > stale ? hold : stale));

    /// <summary>A muted microphone is a CW. Only having known it as a microphone, without a break, says otherwise.</summary>
    private Emitter Remember(Emitter emitter) =>
        !isRecording
        && _tracks.Find(track => !track.Gone && (!track.Doubtful || track.Sightings >= SightingsToRemember) && track.CouldBeMuted(emitter))
            is { } known
            ? emitter with
            {
                Class = EmitterClass.Microphone,
                BandwidthHz = known.Emitter.BandwidthHz,
                DecidedBy = [Evidence.Memory],
            }
            : emitter;

    private Track Record(Emitter emitter, DateTimeOffset time)
    {
        if (_tracks.Find(known => known.Matches(emitter)) is { } track)
        {
            track.Update(emitter, time, keepBest: isRecording);
            return track;
        }

        _tracks.Add(new Track(emitter, time));
        return _tracks[^1];
    }

    private bool IsUnconfirmed(Track track) => !isRecording && track.Doubtful && track.Sightings == 1;

    private bool IsOutvoted(Track track) =>
        isRecording
        && track.Doubtful
        && _tracks.Exists(spur => spur.Sightings >= SpurVerdictsToOutvote * track.Sightings && track.CouldBeMuted(spur.Emitter));
}
