namespace SdrSensor.Sensing.Occupancy;

/// <summary>
/// Step 5: dwell results in, one picture of the band kept, and a decision per channel out. Every call is told the
/// time, which has to be monotonic; there is no clock here.
/// </summary>
/// <param name="channels">The channels to decide on.</param>
/// <param name="settings">Hold and other times.</param>
/// <param name="isRecording">Whether one decision is wanted for a whole recording: nothing expires, and no doubt is forgotten.</param>
public sealed class OccupancyTracker(IReadOnlyList<TvChannel> channels, OccupancySettings settings, bool isRecording)
{
    // 47 CFR 15.717, and the same over the noise at an 8 dB noise figure.
    private const double FccMicrophoneDbm = -107;
    private const double FccMicrophoneDbHz = 59;

    private readonly BandPicture _picture = new(channels, settings, isRecording);
    private readonly DateTimeOffset?[] _freeSince = new DateTimeOffset?[channels.Count];
    private bool _radioLost;

    /// <summary>Doubtful emitters that wait for a look at another tuning.</summary>
    public IEnumerable<Emitter> Unconfirmed => _picture.InDoubt;

    /// <summary>dBm at the antenna less dBFS, on a calibrated node.</summary>
    public double? DbmOffset { get; init; }

    /// <summary>Whether the caller sweeps, and calls <see cref="Review"/> and <see cref="EndSweep"/>. No channel is then free before its first review.</summary>
    public bool IsSwept { get; init; }

    /// <summary>Whether the looks themselves are in doubt, so that none of them frees a channel for now.</summary>
    public bool DoubtsLooks { get; set; }

    /// <summary>Whether a pass is under way. Its looks have yet to be checked, so they may keep a channel free but not make it so.</summary>
    public bool IsInPass { get; set; }

    /// <summary>How far the radio can lower its gain, for a look that tells the tuner's products from transmitters.</summary>
    public double MaxAttenuationDb
    {
        get => _picture.Ghosts.MaxAttenuationDb;
        set => _picture.Ghosts.MaxAttenuationDb = value;
    }

    /// <summary>What the node has learned to expect. Setting it adds what was learned in an earlier run.</summary>
    public SiteMemory Site
    {
        get => _picture.Hearing.Memory;
        set => _picture.Hearing.Memory = value;
    }

    /// <summary>Why the whole node is deaf; null if it is not.</summary>
    public string? Deafness => _picture.Hearing.Trouble;

    /// <summary>The receiver's gain, in dB, at an offset from its tuning, as the sweeps so far show it.</summary>
    public Func<double, double> PassbandDb => _picture.Spectrum.PassbandDb();

    public IReadOnlyList<Emitter> ListEmitters() => _picture.List();

    public void Observe(DwellResult dwell, DateTimeOffset time)
    {
        if (dwell.IsGlance)
        {
            _picture.Glance(dwell, time);
            return;
        }

        // A gap that this dwell is about to close still breaks the run of free time.
        Decide(time);
        _radioLost = false;
        _picture.Observe(dwell, time);
        Decide(time);
    }

    /// <summary>Weighs what takes many looks to see. Call it when a pass's looks are in, and again after any that it asks for.</summary>
    /// <param name="time">The time.</param>
    /// <param name="isWhole">Whether every hop has had a full look since <see cref="EndSweep"/>.</param>
    /// <returns>Whether a sweep at full depth has to come before the next report.</returns>
    public bool Review(DateTimeOffset time, bool isWhole)
    {
        _picture.Review(time, isWhole);
        return _picture.TakeAlarm(isWhole);
    }

    /// <summary>Where the next pass may save time, by centre frequency. A tuning that is not here needs a full look.</summary>
    public IReadOnlyDictionary<double, HopAdvice> Advise() => _picture.Advise();

    /// <summary>Forgets what was first seen since a time, in looks that have turned out not to be where they seemed.</summary>
    public void Retract(DateTimeOffset since) => _picture.Retract(since);

    /// <summary>Closes a whole sweep, after its last review.</summary>
    public void EndSweep(DateTimeOffset time) => _picture.EndSweep(time);

    /// <summary>Begins a sweep in place of one that was cut short.</summary>
    public void StartOver() => _picture.StartSweep();

    /// <summary>Hands over the looks that have been asked for since the last call.</summary>
    public IReadOnlyList<LookRequest> TakeRequests() => _picture.TakeRequests();

    /// <summary>Nothing seen before a loss can free a channel after it.</summary>
    public void LoseRadio()
    {
        _radioLost = true;
        Interrupt();
    }

    /// <summary>The same for time that has passed unmeasured, as in a suspend.</summary>
    public void Interrupt()
    {
        _picture.ForgetLooks();
        Array.Clear(_freeSince);
    }

    /// <summary>Takes note of decisions that have been made known. A doubt that is settled before anyone is told of it breaks no run of free time.</summary>
    public void Told(IReadOnlyList<ChannelStatus> statuses)
    {
        for (int i = 0; i < statuses.Count; i++)
        {
            _freeSince[i] = statuses[i].State == ChannelState.Free ? _freeSince[i] : null;
        }
    }

    public IReadOnlyList<ChannelStatus> Decide(DateTimeOffset now)
    {
        DateTimeOffset oldest = _picture.Expire(now);
        List<Emitter> occupants = [.. _picture.Occupants.OrderByDescending(emitter => (emitter.Class, emitter.Cn0DbHz))];
        List<Emitter> unconfirmed = [.. Unconfirmed];
        double? deafDbfs = DbmOffset is { } offset ? FccMicrophoneDbm - offset : _picture.UsualFloorDb(oldest) + FccMicrophoneDbHz;
        var statuses = new ChannelStatus[channels.Count];
        for (int i = 0; i < statuses.Length; i++)
        {
            TvChannel channel = channels[i];
            (double fraction, string? doubt) = _picture.CoverageOf(i).Since(oldest);
            double? sensitivityDbfs = _picture.CoverageOf(i).SensitivityDbfs(oldest);
            Emitter? occupant = occupants.Find(emitter => emitter.Overlaps(channel.LowHz, channel.HighHz));
            bool isUnsettled = DoubtsLooks || (IsInPass && _freeSince[i] is null) || unconfirmed.Exists(emitter => emitter.Overlaps(channel.LowHz, channel.HighHz)) || (IsSwept && _picture.IsUnsettled(i, oldest));
            string? reason = occupant?.Class.ToString().ToLowerInvariant()
                ?? (_radioLost ? "radio-lost" : doubt)
                ?? (Deafness is not null || sensitivityDbfs > deafDbfs ? "deaf" : null)
                ?? (isUnsettled ? "unconfirmed" : null);
            ChannelState state =
                occupant is not null ? ChannelState.Occupied
                : reason is null ? ChannelState.Free
                : ChannelState.Unknown;
            bool isPaused = IsInPass && reason == "unconfirmed";
            _freeSince[i] = state == ChannelState.Free ? _freeSince[i] ?? now : isPaused ? _freeSince[i] : null;
            TimeSpan clearFor = state == ChannelState.Free && now > _freeSince[i] ? now - _freeSince[i]!.Value : TimeSpan.Zero;
            bool available = state == ChannelState.Free && !channel.Reserved && clearFor.TotalSeconds >= settings.AvailableAfterSeconds;
            statuses[i] = new ChannelStatus(channel, state, reason, fraction, clearFor, available, occupant) { SensitivityDbfs = sensitivityDbfs };
        }

        return statuses;
    }
}
