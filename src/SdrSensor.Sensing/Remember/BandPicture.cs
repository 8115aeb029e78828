namespace SdrSensor.Sensing.Occupancy;

/// <summary>
/// Everything that is remembered of the band across tunings and sweeps. It asks for nothing: inquiries read what it has in doubt.
/// Its levels are as at the configured gain by the labels, and its frequencies as the crystal gives them.
/// </summary>
internal sealed class BandPicture
{
    private readonly TimeSpan _stale;
    private readonly bool _isRecording;
    private readonly ReceiverModel _receiver;
    private readonly EmitterTracker _emitters;
    private readonly Coverage[] _coverage;
    private readonly Sensitivity[] _sensitivity;
    private readonly Suspects _suspects = new();
    private readonly Glances _glances = new();
    private readonly StationMap _stations;
    private DateTimeOffset? _sweepStarted;
    private DateTimeOffset _now;
    private bool _hasForgotten;

    public BandPicture(IReadOnlyList<TvChannel> channels, OccupancySettings settings, ReceiverModel receiver, bool isRecording)
    {
        (Channels, Plan, _receiver, _isRecording) = (channels, channels, receiver, isRecording);
        _stale = TimeSpan.FromSeconds(settings.StaleSeconds);
        _emitters = new EmitterTracker(TimeSpan.FromSeconds(settings.HoldSeconds), isRecording);
        _coverage = [.. channels.Select(channel => new Coverage(channel))];
        _sensitivity = [.. channels.Select(channel => new Sensitivity(channel))];
        Spectrum = new JoinedSpectrum(receiver);
        Copies = new CopySifter(channels, _emitters, receiver, (copy, staysPut) => Array.ForEach(_sensitivity, one => one.Hide(copy, staysPut)));
        Floor = new FloorSurvey(Spectrum, Copies, receiver);
        _stations = new StationMap(channels, Spectrum, receiver, _emitters);
    }

    public IReadOnlyList<TvChannel> Channels { get; }

    /// <summary>Every channel that a known station may be in, swept or not.</summary>
    public IReadOnlyList<TvChannel> Plan { get; set; }

    public CopySifter Copies { get; }

    public FloorSurvey Floor { get; }

    public JoinedSpectrum Spectrum { get; }

    public Hearing Hearing { get; } = new();

    public double LowHz => Channels.Min(channel => channel.LowHz);

    public double HighHz => Channels.Max(channel => channel.HighHz);

    public double UsableHz { get; private set; }

    /// <summary>Whether all of the band has been looked at since the looks were last forgotten.</summary>
    public bool HasBeenSwept { get; private set; }

    public IEnumerable<Emitter> Occupants => Copies.Occupants;

    public IEnumerable<Emitter> InDoubt =>
        _isRecording
            ? []
            :
            [
                .. _emitters.Unconfirmed, .. _suspects.InDoubt, .. _glances.InDoubt, .. Copies.MaybeGarbled,
                .. OnAir.Where(Copies.IsHeld).Select(track => track.Emitter),
            ];

    public IEnumerable<TvChannel> ChannelsInDoubt => _stations.InDoubt;

    private bool IsInShow => _receiver.IsInShow;

    private List<Track> OnAir => [.. _emitters.Occupying.Where(track => !track.Gone)];

    public Coverage CoverageOf(int channel) => _coverage[channel];

    public Sensitivity.Reading? DeafestIn(int channel, DateTimeOffset oldest) =>
        _sensitivity[channel].Worst(Channels[channel].LowHz, Channels[channel].HighHz, Spectrum.Sweep, oldest, _receiver);

    /// <summary>Whether a channel waits for a review, or for the looks that one asked for.</summary>
    public bool IsUnsettled(int channel, DateTimeOffset oldest) =>
        !_stations.IsSettled(Channels[channel])
        || Hearing.IsUnchecked
        || Hearing.HasLostShow
        || Hearing.HasJustLost(Channels[channel])
        || Hearing.IsTooQuiet(Channels[channel].Name, FloorDbOf(channel, oldest));

    /// <summary>The noise over which the FCC's level is reckoned on a node that is not calibrated, in dBFS/Hz.</summary>
    public double? UsualNoiseDb(DateTimeOffset oldest) => _receiver.NoiseDb - Hearing.NoiseRiseDb ?? UsualFloorDb(oldest);

    /// <summary>The occupants in the order in which they give a channel its reason. What is not listed, as a wide signal's ripple, comes last.</summary>
    public List<Emitter> OccupantsByRank()
    {
        Track[] wide = [.. _emitters.Occupying.Where(track => track.Emitter.IsWide && !Copies.IsHeld(track))];
        return [.. Occupants.OrderByDescending(emitter => (!Array.Exists(wide, track => track.Explains(emitter)), emitter.Class, emitter.Cn0DbHz))];
    }

    public List<Emitter> List()
    {
        List<Emitter> listed = _emitters.List(track => !Copies.IsHeld(track));
        List<Emitter> occupants = listed.FindAll(emitter => emitter is { Occupies: true, IsWide: false });
        IEnumerable<Emitter> copies = Copies.All.Where(copy => !occupants.Exists(occupant => occupant.Overlaps(copy.LowHz, copy.HighHz)));
        return [.. listed.Concat(copies).OrderBy(emitter => emitter.FrequencyHz)];
    }

    /// <returns>The time of the oldest look that still counts.</returns>
    public DateTimeOffset Expire(DateTimeOffset now)
    {
        _emitters.Expire(now, _stale);
        Copies.Expire(now, _stale);
        return _isRecording ? DateTimeOffset.MinValue : now - _stale;
    }

    public void ForgetLooks()
    {
        Array.ForEach(_coverage, coverage => coverage.Clear());
        Array.ForEach(_sensitivity, sensitivity => sensitivity.Clear());
        _stations.Clear();
        Spectrum.Clear();
        _suspects.Clear();
        _glances.Clear();
        (_hasForgotten, HasBeenSwept) = (true, false);
    }

    /// <inheritdoc cref="CopySifter.Withdraw"/>
    public void Withdraw(Track track, Emitter? copy)
    {
        Copies.Withdraw(track, copy);
        if (copy is null && track.Emitter.Cn0DbHz > Levels.StrongDbHz && Copies.InEmptyChannels([track.Emitter]).Any())
        {
            _glances.Forget(track.Emitter);
        }
    }

    public void Retract(DateTimeOffset since) => _emitters.Withdraw(track => track.FirstSeen >= since);

    /// <param name="isWhole">Whether every hop has had its full look, so that there is nothing to start over for but looks that were forgotten.</param>
    public bool TakeAlarm(bool isWhole)
    {
        bool isAlarmed = (_glances.TakeAlarm() && !IsInShow) || (_hasForgotten && !isWhole);
        _hasForgotten = false;
        return isAlarmed;
    }

    public Dictionary<double, HopAdvice> Advise() =>
        Hearing.HasLostShow || (IsInShow ? Hearing.Trouble is not null : Hearing.IsUneasy)
            ? []
            : _glances.Advise(_stations.SureAmong(OnAir), OnAir.FindAll(track => !Copies.IsHeld(track) && !(IsInShow && Copies.IsAtRisk(track.Emitter))));

    /// <returns>What has changed since the last full look at its tuning.</returns>
    public List<Emitter> Glance(DwellResult glance, DateTimeOffset time)
    {
        List<Track> onAir = OnAir;

        // In a show, what waits for its test is most likely a copy, and comes and goes as one.
        ILookup<bool, Track> isHeld = onAir.ToLookup(track => IsInShow && Copies.IsHeld(track));
        Emitter[] copies = [.. Copies.At(glance.CentreHz), .. isHeld[true].Select(track => track.Emitter).Where(emitter => !emitter.IsWide)];
        return _glances.Compare(glance, new Glances.Known(_stations.SureAmong(onAir), [.. isHeld[false]], copies, IsInShow), time);
    }

    /// <returns>What is worth a look at another tuning.</returns>
    public List<Emitter> Observe(DwellResult dwell, DateTimeOffset time)
    {
        (_now, UsableHz) = (time, dwell.HighHz - dwell.LowHz);
        _sweepStarted ??= time;
        _glances.Remember(dwell);
        bool isGood = dwell.Quality == DwellQuality.Good;
        Array.ForEach(_coverage, coverage => coverage.Add(dwell, time, keepDoubt: _isRecording));
        if (isGood && dwell.Profile is not null)
        {
            Array.ForEach(_sensitivity, sensitivity => sensitivity.Add(dwell, Spectrum.Sweep, time));
            Spectrum.Add(dwell);
        }

        Floor.LearnRoughShape(dwell, _emitters.Occupying.Select(track => track.Emitter));

        // On a strong station the floor is too uncertain for an envelope to be read faintly, and a doubt decides no channel.
        List<Emitter> wide = [.. Occupants.Concat(dwell.Emitters).Where(emitter => emitter is { IsWide: true, Occupies: true })];
        bool LiesOnStation(Emitter narrow) =>
            !narrow.IsWide && wide.Exists(station => station.Cn0DbHz > Levels.SureStationDbHz && station.Overlaps(narrow.FrequencyHz, narrow.FrequencyHz));
        List<Track> sure = OnAir.FindAll(track => track.Emitter is { Class: EmitterClass.Microphone, Cn0DbHz: > Levels.SureStationDbHz });
        Emitter AtFullGain(Emitter emitter) => _receiver.AtFullGain(emitter, dwell);
        bool IsExplained(Emitter hinted) => sure.Exists(track => track.Matches(hinted)) || Copies.Explain(hinted) is not null;
        _suspects.Dismiss(suspect => sure.Exists(track => track.Matches(suspect)));
        Hint[] hints =
            [.. dwell.Hints.Where(hint => (hint.Clues[0].Trials > 1 || !LiesOnStation(hint.Microphone)) && !IsExplained(AtFullGain(hint.Microphone)))];
        (List<Emitter> proven, List<Emitter> suspected) = isGood ? _suspects.Observe(dwell with { Hints = hints }, wide) : ([], []);
        List<Emitter> seen = [.. dwell.Emitters.Concat(proven).Select(AtFullGain)];
        seen = _isRecording ? seen.ConvertAll(emitter => CopySifter.Named(emitter, dwell)) : Copies.Sift(seen, dwell, time);
        _emitters.Observe(dwell with { Emitters = seen }, time);
        Copies.FindSources();
        return [.. _emitters.Unconfirmed.Intersect(seen).Concat(suspected).Where(doubt => !LiesOnStation(doubt))];
    }

    /// <summary>Learns the receiver from the sweep, and finds the stations that only the joined spectrum shows.</summary>
    public void Review(DateTimeOffset time)
    {
        HasBeenSwept = true;
        DateTimeOffset oldest = Expire(_now = time);
        TvChannel[] swept = [.. Channels.Where((_, i) => _coverage[i].Since(oldest).Fraction > 0.9)];
        _stations.Review(swept, UsualFloorDb(oldest), isLastWord: _isRecording, time);
        if (_isRecording || !Spectrum.LatestExposures.Any())
        {
            return;
        }

        _emitters.Withdraw(track => Floor.IsPassband(track.Emitter));
        Floor.LearnResponse();
        _receiver.LearnCrystal([.. StationMap.CrystalErrorsPpm(Occupants)]);
        if (Floor.CarrierOver(LowHz, HighHz) is { } carrier)
        {
            _emitters.Record(carrier, time).Trust = Trust.Proved;
        }

        Copies.FindSources();
        Copies.SiftAgain();
        _suspects.Dismiss(Copies.MayBeProduct);
    }

    /// <inheritdoc cref="StationMap.Judge"/>
    public StationVerdict Judge(TvChannel channel, int rounds)
    {
        StationVerdict verdict = _stations.Judge(channel, rounds, _now);
        Copies.FindSources();
        return verdict;
    }

    public void EndSweep(DateTimeOffset time)
    {
        DateTimeOffset started = _sweepStarted ?? time;
        List<int> whole = [.. Enumerable.Range(0, Channels.Count).Where(i => _coverage[i].Since(started).Doubt is null)];
        _emitters.EndSweep(started, emitter => whole.Exists(i => emitter.Overlaps(Channels[i].LowHz, Channels[i].HighHz)));

        // What takes gain shows in every sweep, unless it has gone or only an extra look beyond the range held it.
        bool IsDoubtful(Track track) => !track.Emitter.Occupies || (track.GoodSightings == 0 && !track.Emitter.Overlaps(LowHz, HighHz));
        _emitters.Withdraw(track => track.LastSeen < started && track.Emitter.Cn0DbHz > Levels.BlockingDbHz && IsDoubtful(track));
        List<Emitter> heard = [.. _emitters.Occupying.Where(track => track.LastSeen >= started).Select(track => track.Emitter)];
        Hearing.Channel Heard(TvChannel channel, int i) =>
            new(
                channel.Name,
                heard.Find(wide => wide.Class == EmitterClass.Tv && wide.Overlaps(channel.CentreHz, channel.CentreHz)),
                heard.Exists(wide => wide.IsWide && wide.Overlaps(channel.LowHz, channel.HighHz)) ? null : FloorDbOf(i, started)
            );
        bool wasDeaf = Hearing.Trouble is not null;
        if (!_isRecording)
        {
            IEnumerable<(double?, double)> listed = heard.Where(emitter => emitter.Class == EmitterClass.Microphone)
                .Select(emitter => (Copies.ListedAs(emitter), emitter.PowerDbfs));

            // A station has not been missed while a show's strong signals may hide it, or something that may be it fills its channel.
            bool MayBeHidden(TvChannel channel) =>
                Hearing.Stations.ContainsKey(channel.Name)
                && (_receiver.IsBlocked(channel.CentreHz)
                    || ChannelsInDoubt.Contains(channel)
                    || heard.Exists(wide => wide.IsWide && wide.Overlaps(channel.LowHz + (channel.WidthHz / 4), channel.HighHz - (channel.WidthHz / 4))));
            IEnumerable<Hearing.Channel> judged =
                from i in whole
                let channel = Heard(Channels[i], i)
                where channel.Station is not null || !MayBeHidden(Channels[i])
                select channel;
            Hearing.Review([.. judged], hasSwept: whole.Count > 0, listed, started, time);
            Hearing.HasLostShow &= IsInShow || Hearing.IsUneasy;
        }

        if (wasDeaf && Hearing.Trouble is null)
        {
            // Part of this sweep was still deaf.
            ForgetLooks();
        }

        _receiver.Overload.EndSweep(time - started);
        StartSweep();
    }

    public void StartSweep()
    {
        Spectrum.NextSweep();
        _glances.NextSweep();
        _stations.NextSweep();
        _sweepStarted = null;
    }

    /// <summary>Blocking lowers the floor and products raise it, so in a show only the one outside the range counts.</summary>
    private double? FloorDbOf(int channel, DateTimeOffset oldest) => IsInShow ? _receiver.OutsideFloorDb : _coverage[channel].FloorDb(oldest);

    private double? UsualFloorDb(DateTimeOffset oldest) =>
        Hearing.UsualFloorDb
        ?? (_coverage.Select(coverage => coverage.FloorDb(oldest)).OfType<double>().ToList() is { Count: > 0 } floors ? Hearing.LowerQuartile(floors) : null);
}
