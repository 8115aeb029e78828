namespace SdrSensor.Sensing.Occupancy;

/// <summary>
/// Everything that is remembered of the band across tunings and sweeps. It asks for nothing: inquiries read what it has in doubt.
/// Its levels are as at the configured gain by the labels, and its frequencies as the crystal gives them.
/// </summary>
internal sealed class BandPicture
{
    // A pilot this strong is no spur's double, and gives the crystal's error.
    private const double SureStationDbHz = 62;

    // In a look that clips, what is further than this under the strongest may be made by the clipping.
    private const double ClippedRangeDb = 9;

    // A floor is the receiver's if it runs on for further than any carrier is wide.
    private const double WidestCarrierHz = 20e6;
    private const int FewestQuietLooks = 3;
    private const int LooksForARoughShape = 7;

    // A copy that is stronger than this can be tested with a deep cut in gain. A weaker one is excused by where it is.
    private const double TestableDbHz = 66;

    private readonly TimeSpan _stale;
    private readonly bool _isRecording;
    private readonly ReceiverModel _receiver;
    private readonly EmitterTracker _emitters;
    private readonly Coverage[] _coverage;
    private readonly Sensitivity[] _sensitivity;
    private readonly Suspects _suspects = new();
    private readonly Glances _glances = new();
    private readonly KnownCopies _copies = new();
    private readonly StationMap _stations;
    private DateTimeOffset? _sweepStarted;
    private DateTimeOffset _now;
    private double _strongestDbfs = double.NegativeInfinity;
    private bool _hasForgotten;

    public BandPicture(IReadOnlyList<TvChannel> channels, OccupancySettings settings, ReceiverModel receiver, bool isRecording)
    {
        (Channels, Plan, _receiver, _isRecording) = (channels, channels, receiver, isRecording);
        _stale = TimeSpan.FromSeconds(settings.StaleSeconds);
        _emitters = new EmitterTracker(TimeSpan.FromSeconds(settings.HoldSeconds), isRecording);
        _coverage = [.. channels.Select(channel => new Coverage(channel))];
        _sensitivity = [.. channels.Select(channel => new Sensitivity(channel))];
        Spectrum = new JoinedSpectrum(receiver);
        _stations = new StationMap(channels, Spectrum, receiver, _emitters);
    }

    public IReadOnlyList<TvChannel> Channels { get; }

    /// <summary>Every channel that a known station may be in, swept or not.</summary>
    public IReadOnlyList<TvChannel> Plan { get; set; }

    /// <summary>Gives the listed frequency that an emitter is on, if it is on one.</summary>
    public Func<Emitter, double?> ListedAs { get; set; } = _ => null;

    /// <summary>Whether inquiries are run, so that an emitter which may be a copy can wait for its test.</summary>
    public bool TestsCopies { get; set; }

    public JoinedSpectrum Spectrum { get; }

    public Hearing Hearing { get; } = new();

    public double LowHz => Channels.Min(channel => channel.LowHz);

    public double HighHz => Channels.Max(channel => channel.HighHz);

    public double UsableHz { get; private set; }

    /// <summary>What is on the air, each at the peak of its fading.</summary>
    public IReadOnlyList<Emitter> Sources { get; private set; } = [];

    /// <summary>Whether something is strong enough to take gain from the hops around it.</summary>
    public bool IsInShow { get; private set; }

    public IEnumerable<Emitter> Occupants => _emitters.Standing().Where(track => !IsHeld(track)).Select(track => track.Emitter);

    public IEnumerable<Emitter> InDoubt =>
        _isRecording ? [] : [.. _emitters.Unconfirmed, .. _suspects.InDoubt, .. _glances.InDoubt, .. OnAir.Where(IsHeld).Select(track => track.Emitter)];

    /// <summary>The emitters that have yet to be shown to be no copies.</summary>
    public IEnumerable<Track> Untested => _emitters.Standing().Where(track => !track.Gone && NeedsTest(track));

    public IEnumerable<TvChannel> ChannelsInDoubt => _stations.InDoubt;

    /// <summary>This sweep's looks, but for those on top of a known station.</summary>
    public IEnumerable<Exposure> LooksOffStations => LooksOff(wide => wide.Class == EmitterClass.Tv);

    /// <summary>Whether the swept range shows so much of a floor that it must be the receiver's own.</summary>
    public bool ShowsItsFloor => QuietLooks() is { Count: >= FewestQuietLooks } quiet && quiet.Max(look => look.CentreHz) - quiet.Min(look => look.CentreHz) > WidestCarrierHz;

    private List<Track> OnAir => [.. _emitters.Occupying.Where(track => !track.Gone)];

    public Coverage CoverageOf(int channel) => _coverage[channel];

    public Sensitivity.Reading? DeafestIn(int channel, DateTimeOffset oldest) =>
        _sensitivity[channel].Worst(Channels[channel].LowHz, Channels[channel].HighHz, Spectrum.Sweep, oldest, _receiver);

    /// <summary>Whether a channel waits for a review, or for the looks that one asked for.</summary>
    public bool IsUnsettled(int channel, DateTimeOffset oldest) =>
        !_stations.IsSettled(Channels[channel])
        || Hearing.IsUnchecked
        || Hearing.HasJustLost(Channels[channel])
        || Hearing.IsTooQuiet(Channels[channel].Name, FloorDbOf(channel, oldest));

    /// <summary>The noise over which the FCC's level is reckoned on a node that is not calibrated, in dBFS/Hz.</summary>
    public double? UsualNoiseDb(DateTimeOffset oldest) => _receiver.NoiseDb - Hearing.NoiseRiseDb ?? UsualFloorDb(oldest);

    public List<Emitter> List()
    {
        List<Emitter> listed = _emitters.List(track => !IsHeld(track));
        List<Emitter> occupants = listed.FindAll(emitter => emitter is { Occupies: true, IsWide: false });
        IEnumerable<Emitter> copies = _copies.All.Where(copy => !occupants.Exists(occupant => occupant.Overlaps(copy.LowHz, copy.HighHz)));
        return [.. listed.Concat(copies).OrderBy(emitter => emitter.FrequencyHz)];
    }

    /// <summary>The copies that a look at a tuning has had in it.</summary>
    public IEnumerable<Emitter> CopiesAt(double centreHz) =>
        _copies.All.Where(copy => copy.Exposure!.CentreHz == centreHz || (KnownCopies.StaysPut(copy, _receiver.RateHz) && Math.Abs(copy.FrequencyHz - centreHz) < _receiver.RateHz / 2));

    /// <summary>The copies in a look that could hide a microphone at the FCC's level in a channel that is otherwise empty, and would be elsewhere in another.</summary>
    public IEnumerable<Emitter> MovableBlindSpots(DwellResult look)
    {
        Emitter[] occupants = [.. Occupants];
        return from copy in _copies.All
               where copy.Exposure == look.Exposure && copy.Cn0DbHz > Levels.StrongDbHz && !KnownCopies.StaysPut(copy, _receiver.RateHz)
               where Channels.Any(channel => copy.Overlaps(channel.LowHz, channel.HighHz) && !occupants.Any(occupant => occupant.Overlaps(channel.LowHz, channel.HighHz)))
               select copy;
    }

    /// <returns>The time of the oldest look that still counts.</returns>
    public DateTimeOffset Expire(DateTimeOffset now)
    {
        _emitters.Expire(now, _stale);
        _copies.Expire(now, _stale);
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
        _hasForgotten = true;
    }

    public void Retract(DateTimeOffset since) => _emitters.Withdraw(track => track.FirstSeen >= since);

    /// <param name="isWhole">Whether every hop has had its full look, so that there is nothing to start over for but looks that were forgotten.</param>
    public bool TakeAlarm(bool isWhole)
    {
        bool isAlarmed = (_glances.TakeAlarm() && !IsInShow) || (_hasForgotten && !isWhole);
        _hasForgotten = false;
        return isAlarmed;
    }

    public Dictionary<double, HopAdvice> Advise() => Hearing.IsUneasy ? [] : _glances.Advise(StationsAmong(OnAir), OnAir.FindAll(track => !IsHeld(track) && !(IsInShow && IsAtRisk(track.Emitter))));

    /// <returns>What has changed since the last full look at its tuning.</returns>
    public List<Emitter> Glance(DwellResult glance, DateTimeOffset time)
    {
        List<Track> onAir = OnAir;
        return _glances.Compare(glance, new Glances.Known(StationsAmong(onAir), onAir, [.. CopiesAt(glance.CentreHz)], IsInShow), time);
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

        // A rough passband early in the first sweep saves the looks that its shoulders would earn.
        if (_receiver.Setup.Equaliser is null && TestsCopies && LooksOff(_ => true).Count() >= LooksForARoughShape)
        {
            Emitter[] taken = [.. Occupants.Where(emitter => emitter.IsWide)];
            Spectrum.LearnShape(hz => Array.Exists(taken, signal => signal.Overlaps(hz, hz)));
        }

        // On a strong station the floor is too uncertain for an envelope to be read faintly, and a doubt decides no channel.
        List<Emitter> wide = [.. Occupants.Concat(dwell.Emitters).Where(emitter => emitter is { IsWide: true, Occupies: true })];
        bool IsOnStation(Emitter narrow) => !narrow.IsWide && wide.Exists(station => station.Cn0DbHz > SureStationDbHz && station.Overlaps(narrow.FrequencyHz, narrow.FrequencyHz));
        List<Track> sure = OnAir.FindAll(track => track.Emitter is { Class: EmitterClass.Microphone, Cn0DbHz: > SureStationDbHz });
        bool IsExplained(Emitter hinted) => sure.Exists(track => track.Matches(hinted)) || Explain(hinted) is not null;
        Hint[] hints = [.. dwell.Hints.Where(hint => (hint.Clues[0].Trials > 1 || !IsOnStation(hint.Microphone)) && !IsExplained(AtFullGain(hint.Microphone, dwell)))];
        (List<Emitter> proven, List<Emitter> suspected) = isGood ? _suspects.Observe(dwell with { Hints = hints }, wide) : ([], []);
        List<Emitter> seen = [.. dwell.Emitters.Concat(proven).Select(emitter => AtFullGain(emitter, dwell))];
        seen = _isRecording ? seen.ConvertAll(emitter => Named(emitter, dwell)) : Sift(seen, dwell, time);
        _emitters.Observe(dwell with { Emitters = seen }, time);
        FindSources();
        return [.. _emitters.Unconfirmed.Intersect(seen).Concat(suspected).Where(doubt => !IsOnStation(doubt))];
    }

    /// <summary>Learns the receiver from the sweep, and finds the stations that only the joined spectrum shows.</summary>
    public void Review(DateTimeOffset time)
    {
        DateTimeOffset oldest = Expire(_now = time);
        TvChannel[] swept = [.. Channels.Where((_, i) => _coverage[i].Since(oldest).Fraction > 0.9)];
        _stations.Review(swept, UsualFloorDb(oldest), isLastWord: _isRecording, time);
        if (_isRecording || !Spectrum.LatestExposures.Any())
        {
            return;
        }

        LearnResponse();
        _receiver.LearnCrystal([.. CrystalErrorsPpm()]);
        if (_receiver.Outside is { IsBesideCarrier: true } outside && LooksOffStations.Any())
        {
            double overDb = LooksOffStations.Min(_receiver.NoiseDbOf) - outside.NoiseDb;
            double cn0DbHz = Statistics.ToDb((Statistics.FromDb(overDb) - 1) * (HighHz - LowHz));
            var carrier = new Emitter((LowHz + HighHz) / 2, EmitterClass.Other, HighHz - LowHz - 1, cn0DbHz, cn0DbHz + outside.NoiseDb) { DecidedBy = [Evidence.Energy] };
            _emitters.Record(carrier, time).Trust = Trust.Proved;
        }

        FindSources();
        SiftAgain();
    }

    public void LearnResponse() => _receiver.LearnResponse(QuietLooks(), Spectrum.LatestUnattenuated);

    /// <inheritdoc cref="StationMap.Judge"/>
    public StationVerdict Judge(TvChannel channel, int rounds) => _stations.Judge(channel, rounds, _now);

    public void EndSweep(DateTimeOffset time)
    {
        DateTimeOffset started = _sweepStarted ?? time;
        List<int> whole = [.. Enumerable.Range(0, Channels.Count).Where(i => _coverage[i].Since(started).Doubt is null)];
        _emitters.EndSweep(started, emitter => whole.Exists(i => emitter.Overlaps(Channels[i].LowHz, Channels[i].HighHz)));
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
            IEnumerable<(double?, double)> listed = heard.Where(emitter => emitter.Class == EmitterClass.Microphone).Select(emitter => (ListedAs(emitter), emitter.PowerDbfs));
            Hearing.Review([.. whole.Select(i => Heard(Channels[i], i))], listed, started, time);
        }

        if (wasDeaf && Hearing.Trouble is null)
        {
            // Part of this sweep was still deaf.
            ForgetLooks();
        }

        StartSweep();
    }

    public void StartSweep()
    {
        Spectrum.NextSweep();
        _glances.NextSweep();
        _stations.NextSweep();
        _sweepStarted = null;
    }

    /// <summary>Whether something on the air is so much stronger than an emitter that this could be its copy.</summary>
    public bool HasSourceFor(Emitter emitter, double rejectionDb) =>
        _strongestDbfs > emitter.PowerDbfs + rejectionDb
        && Sources.Any(source =>
            source.Cn0DbHz > Levels.CopiedDbHz
            && (!source.IsWide || emitter.Class == EmitterClass.Other)
            && CopyPaths.PowerDbfsUnder(emitter, source) > emitter.PowerDbfs + rejectionDb);

    public bool IsAtRisk(Emitter emitter) => HasSourceFor(emitter, CopyPaths.LeastRejectionDb);

    /// <summary>An emitter as the copy that what is known of the receiver makes it; null if that does not account for it.</summary>
    public Emitter? Explain(Emitter emitter)
    {
        if (!TestsCopies || emitter is not { Exposure: { } look, Class: not EmitterClass.Tv } || !IsAtRisk(emitter))
        {
            return _copies.Recall(emitter);
        }

        return _receiver.Copies.Explain(emitter, look.CentreHz, _receiver.RateHz, Sources)
            ?? _copies.Recall(emitter)
            ?? (emitter is { Occupies: true, Cn0DbHz: < TestableDbHz } && _receiver.ProductAt(emitter) is { } product && _receiver.CanMake(emitter, product) == true
                ? emitter.AsCopy(Evidence.Intermodulation, product.A.FrequencyHz)
                : null);
    }

    /// <summary>Takes out of the emitters and the suspects whatever the receiver is now known to account for.</summary>
    public void SiftAgain()
    {
        foreach (Track track in _emitters.Unproved.ToList())
        {
            if (Explain(track.Emitter) is { } copy)
            {
                _emitters.Withdraw(other => other == track);
                Remember(copy, track.LastSeen);
            }
        }

        _suspects.Dismiss(suspect => IsAtRisk(suspect) && _receiver.ProductAt(suspect) is { } product && _receiver.CanMake(suspect, product) == true);
    }

    /// <summary>Takes note that an emitter has been found to be on the air.</summary>
    public void Acquit(Track track)
    {
        track.Trust = IsAtRisk(track.Emitter) ? Trust.Proved : Trust.Presumed;
    }

    /// <param name="track">An emitter that has not.</param>
    /// <param name="copy">What it has turned out to be; null if it has only gone.</param>
    public void Withdraw(Track track, Emitter? copy)
    {
        _emitters.Withdraw(other => other == track);
        if (copy is null)
        {
            return;
        }

        Remember(copy, _now);
        if (KnownCopies.StaysPut(copy, _receiver.RateHz))
        {
            _copies.Prove(copy, _now);
            SiftAgain();
        }
    }

    public void NoteSource(Emitter source)
    {
        _copies.AddSource(source, _now);
        FindSources();
    }

    private static bool IsBlocker(Emitter source) => source.Cn0DbHz > Levels.BlockingDbHz;

    /// <summary>A copy that one look has exposed by itself, with its source named.</summary>
    private static Emitter Named(Emitter emitter, DwellResult look) =>
        emitter.DecidedBy switch
        {
            [Evidence.Image] => emitter with { CopyOfHz = (2 * look.CentreHz) - emitter.FrequencyHz },
            [Evidence.Alias] when look.Profile is { } profile => emitter with { CopyOfHz = emitter.FrequencyHz + double.CopySign(profile.RateHz, look.CentreHz - emitter.FrequencyHz) },
            [Evidence.Clipping] => emitter with { CopyOfHz = look.Emitters.MaxBy(other => other.PowerDbfs)!.FrequencyHz },
            _ => emitter,
        };

    private Emitter AtFullGain(Emitter emitter, DwellResult look)
    {
        // With less gain the converter's noise is more of the floor, and is no part of the air.
        double powerDbfs = emitter.PowerDbfs + look.AttenuationDb;
        double cn0DbHz = look.AttenuationDb > 0 && emitter.Occupies && !emitter.IsWide ? double.MaxNumber(emitter.Cn0DbHz, powerDbfs - _receiver.FloorDb) : emitter.Cn0DbHz;
        return emitter with { PowerDbfs = powerDbfs, Cn0DbHz = cn0DbHz, Exposure = look.Exposure, IsLowerBound = look.Quality == DwellQuality.Clipped && emitter.Occupies };
    }

    /// <summary>What a live look adds to the emitters: neither the receiver's copies, which are kept apart, nor what a better look has to show.</summary>
    private List<Emitter> Sift(List<Emitter> seen, DwellResult look, DateTimeOffset time)
    {
        List<Track> proved = OnAir.FindAll(track => track.Trust == Trust.Proved);
        double strongestDbfs = seen.Select(emitter => emitter.PowerDbfs).DefaultIfEmpty().Max();
        List<Emitter> kept = [];
        foreach (Emitter emitter in seen.Where(emitter => emitter is not { Borderline: true, DecidedBy: [Evidence.Pilot] }))
        {
            bool isKnown = proved.Exists(track => track.Continues(emitter));
            bool isInView = emitter.Overlaps(look.LowHz, look.HighHz);
            if (!isKnown && look.Quality == DwellQuality.Clipped && emitter.PowerDbfs < strongestDbfs - ClippedRangeDb)
            {
                continue;
            }

            if (emitter.IsCopy || isKnown || emitter.DecidedBy is [Evidence.Dc] || Explain(emitter) is not { } copy)
            {
                kept.AddRange(WideSlices.ByChannel(Named(emitter, look), look, Channels));
            }
            else if (isInView)
            {
                Remember(copy, time, hides: emitter.Occupies);
            }
        }

        return kept;
    }

    private void Remember(Emitter copy, DateTimeOffset time, bool hides = true)
    {
        _copies.Add(copy, time);

        // The floor follows a wide one, and has counted it already.
        if (hides && !copy.IsWide)
        {
            Array.ForEach(_sensitivity, sensitivity => sensitivity.Hide(copy));
        }
    }

    private void FindSources()
    {
        Sources = [.. _emitters.Occupying.Where(track => track.Emitter.Cn0DbHz > Levels.StrongDbHz).Select(track => track.AtItsPeak).Concat(_copies.SourcesOutside)];
        IsInShow = Sources.Any(IsBlocker);
        _strongestDbfs = Sources.Where(source => source.Cn0DbHz > Levels.CopiedDbHz).Select(source => source.PowerDbfs).Append(double.NegativeInfinity).Max();
        _receiver.LearnSources([.. Sources.Where(source => source.Cn0DbHz > Levels.CopiedDbHz || !IsInShow)]);
    }

    private bool NeedsTest(Track track) =>
        TestsCopies
        && track is { Trust: not Trust.Proved, LastLook.Profile: not null, Emitter.Class: not EmitterClass.Tv }
        && (track.Trust == Trust.Untested || IsAtRisk(track.Emitter))
        && !Sources.Any(source => source.Class == EmitterClass.Tv && track.IsPartOf(source));

    /// <summary>An emitter that may well be a copy occupies nothing until it has been tested. One that has stood before goes on standing.</summary>
    private bool IsHeld(Track track) =>
        track.Trust == Trust.Untested
        && NeedsTest(track)
        && (IsAtRisk(track.Emitter) || (track.Emitter.DecidedBy is [Evidence.Energy] && !track.LastLook!.IsEqualised));

    /// <summary>Blocking lowers the floor, so a show says nothing of the antenna by it.</summary>
    private double? FloorDbOf(int channel, DateTimeOffset oldest) => IsInShow ? null : _coverage[channel].FloorDb(oldest);

    private double? UsualFloorDb(DateTimeOffset oldest) =>
        Hearing.UsualFloorDb
        ?? (_coverage.Select(coverage => coverage.FloorDb(oldest)).OfType<double>().ToList() is { Count: > 0 } floors ? Hearing.LowerQuartile(floors) : null);

    private IEnumerable<Exposure> LooksOff(Func<Emitter, bool> counts)
    {
        Emitter[] wide = [.. Occupants.Where(emitter => emitter.IsWide && counts(emitter))];
        return Spectrum.LatestExposures.Where(look => !wide.Any(signal => signal.Overlaps(look.CentreHz - (UsableHz / 8), look.CentreHz + (UsableHz / 8))));
    }

    /// <summary>This sweep's looks whose floor shows the antenna's noise and the tuner's true gain, as far as any do.</summary>
    private List<Exposure> QuietLooks()
    {
        List<Exposure> open = [.. LooksOff(_ => true).Where(look => look.AttenuationDb == 0 || look.Floor > 1.5 * _receiver.Converter)];
        Emitter[] blockers = [.. Sources.Where(IsBlocker)];
        List<Exposure> far = open.FindAll(look => !blockers.Any(blocker => Math.Abs(blocker.FrequencyHz - look.CentreHz) < Levels.BlockingReachHz));
        return far.Count >= FewestQuietLooks ? far : open;
    }

    /// <summary>The channels that a station is sure to hold.</summary>
    private List<TvChannel> StationsAmong(List<Track> onAir)
    {
        List<Emitter> stations = [.. onAir.Select(track => track.Emitter).Where(emitter => emitter is { Class: EmitterClass.Tv, Cn0DbHz: > SureStationDbHz })];
        bool Fills(Emitter station, TvChannel channel) => Math.Abs(station.FrequencyHz - channel.CentreHz) < channel.WidthHz / 20 && station.BandwidthHz > channel.WidthHz / 2;
        return [.. Channels.Where(channel => stations.Exists(station => Fills(station, channel)))];
    }

    private IEnumerable<float> CrystalErrorsPpm() =>
        from station in Occupants
        where station is { PilotHz: not null, Cn0DbHz: > SureStationDbHz }
        let nominalHz = station.FrequencyHz - 3e6 + TvChannel.AtscPilotOffsetHz
        select (float)(((nominalHz / station.PilotHz!.Value) - 1) * 1e6);
}
