namespace SdrSensor.Sensing.Occupancy;

/// <summary>Dwell results in, a decision per channel out. Every call is told the time; there is no clock here.</summary>
/// <param name="channels">The channels to decide on.</param>
/// <param name="settings">Hold and other times.</param>
/// <param name="isRecording">Whether one decision is wanted for a whole recording: nothing expires, and no doubt is forgotten.</param>
public sealed class OccupancyTracker(IReadOnlyList<TvChannel> channels, OccupancySettings settings, bool isRecording)
{
    private readonly EmitterTracker _emitters = new(TimeSpan.FromSeconds(settings.HoldSeconds), isRecording);
    private readonly Coverage[] _coverage = [.. channels.Select(channel => new Coverage(channel))];
    private readonly DateTimeOffset?[] _freeSince = new DateTimeOffset?[channels.Count];
    private bool _radioLost;

    /// <summary>Doubtful emitters that wait for a look at another tuning.</summary>
    public IEnumerable<Emitter> Unconfirmed => _emitters.Unconfirmed;

    public IReadOnlyList<Emitter> ListEmitters() => _emitters.List();

    public void Observe(DwellResult dwell, DateTimeOffset time)
    {
        // A gap that this dwell is about to close still breaks the run of free time.
        Decide(time);
        _radioLost = false;
        _emitters.Observe(dwell, time);
        foreach (Coverage coverage in _coverage)
        {
            coverage.Add(dwell, time, keepDoubt: isRecording);
        }

        Decide(time);
    }

    /// <summary>Nothing seen before a loss can free a channel after it.</summary>
    public void LoseRadio()
    {
        _radioLost = true;
        Array.ForEach(_coverage, coverage => coverage.Clear());
        Array.Clear(_freeSince);
    }

    public IReadOnlyList<ChannelStatus> Decide(DateTimeOffset now)
    {
        var stale = TimeSpan.FromSeconds(settings.StaleSeconds);
        _emitters.Expire(now, stale);
        List<Emitter> occupants =
        [
            .. _emitters.Confirmed.Where(emitter => emitter.Occupies).OrderByDescending(emitter => (emitter.Class, emitter.Cn0DbHz)),
        ];
        List<Emitter> unconfirmed = [.. Unconfirmed];
        var statuses = new ChannelStatus[channels.Count];
        for (int i = 0; i < statuses.Length; i++)
        {
            TvChannel channel = channels[i];
            (double fraction, string? doubt) = _coverage[i].Since(isRecording ? DateTimeOffset.MinValue : now - stale);
            Emitter? occupant = occupants.Find(emitter => emitter.Overlaps(channel.LowHz, channel.HighHz));
            string? reason = occupant?.Class.ToString().ToLowerInvariant()
                ?? (_radioLost ? "radio-lost" : doubt)
                ?? (unconfirmed.Exists(emitter => emitter.Overlaps(channel.LowHz, channel.HighHz)) ? "unconfirmed" : null);
            ChannelState state =
                occupant is not null ? ChannelState.Occupied
                : reason is null ? ChannelState.Free
                : ChannelState.Unknown;
            _freeSince[i] = state == ChannelState.Free ? _freeSince[i] ?? now : null;
            TimeSpan clearFor = now > _freeSince[i] ? now - _freeSince[i]!.Value : TimeSpan.Zero;
            bool available = state == ChannelState.Free && !channel.Reserved && clearFor.TotalSeconds >= settings.AvailableAfterSeconds;
            statuses[i] = new ChannelStatus(channel, state, reason, fraction, clearFor, available, occupant);
        }

        return statuses;
    }
}
