namespace SdrSensor.Sensing.Occupancy;

/// <summary>Everything that is remembered of the band across tunings and sweeps, and the looks that would settle what is in doubt.</summary>
internal sealed class BandPicture
{
    // A pilot this strong is no spur's double, and gives the crystal's error.
    private const double SureStationDbHz = 62;

    private readonly IReadOnlyList<TvChannel> _channels;
    private readonly TimeSpan _stale;
    private readonly bool _isRecording;
    private readonly EmitterTracker _emitters;
    private readonly Coverage[] _coverage;
    private readonly StationVerdict?[] _verdicts;
    private readonly Suspects _suspects = new();
    private readonly Glances _glances = new();
    private readonly Stations _stations;
    private List<LookRequest> _requests = [];
    private DateTimeOffset? _sweepStarted;
    private double _usableHz;
    private int _edgeRounds;
    private bool _hasForgotten;

    public BandPicture(IReadOnlyList<TvChannel> channels, OccupancySettings settings, bool isRecording)
    {
        _channels = channels;
        _stale = TimeSpan.FromSeconds(settings.StaleSeconds);
        _isRecording = isRecording;
        _emitters = new EmitterTracker(TimeSpan.FromSeconds(settings.HoldSeconds), isRecording);
        _coverage = [.. channels.Select(channel => new Coverage(channel))];
        _verdicts = new StationVerdict?[channels.Count];
        _stations = new Stations(Spectrum);
    }

    public JoinedSpectrum Spectrum { get; } = new();

    public Ghosts Ghosts { get; } = new();

    public Hearing Hearing { get; } = new();

    public IEnumerable<Emitter> Occupants => _emitters.Standing().Where(track => !IsOnTrial(track)).Select(track => track.Emitter);

    public IEnumerable<Emitter> InDoubt => _isRecording ? [] : [.. _emitters.Unconfirmed, .. _suspects.InDoubt, .. Ghosts.InDoubt, .. _glances.InDoubt];

    private List<Track> OnAir => [.. _emitters.Occupying.Where(track => !track.Gone)];

    public Coverage CoverageOf(int channel) => _coverage[channel];

    /// <summary>Whether a channel waits for a review, or for the looks that one asked for.</summary>
    public bool IsUnsettled(int channel, DateTimeOffset oldest) =>
        _verdicts[channel] is not { IsInDoubt: false }
        || Hearing.IsUnchecked
        || Hearing.HasJustLost(_channels[channel])
        || Hearing.IsTooQuiet(_channels[channel].Name, _coverage[channel].FloorDb(oldest));

    public double? UsualFloorDb(DateTimeOffset oldest) =>
        Hearing.UsualFloorDb
        ?? (_coverage.Select(coverage => coverage.FloorDb(oldest)).OfType<double>().ToList() is { Count: > 0 } floors ? Hearing.LowerQuartile(floors) : null);

    public List<Emitter> List()
    {
        List<Emitter> onTrial = [.. _emitters.Occupying.Where(IsOnTrial).Select(track => track.Emitter)];
        return _emitters.List().FindAll(emitter => !onTrial.Contains(emitter));
    }

    /// <returns>The time of the oldest look that still counts.</returns>
    public DateTimeOffset Expire(DateTimeOffset now)
    {
        _emitters.Expire(now, _stale);
        return _isRecording ? DateTimeOffset.MinValue : now - _stale;
    }

    public IReadOnlyList<LookRequest> TakeRequests()
    {
        (List<LookRequest> taken, _requests) = (_requests, []);
        return _isRecording ? [] : taken;
    }

    public void ForgetLooks()
    {
        Array.ForEach(_coverage, coverage => coverage.Clear());
        Array.Clear(_verdicts);
        Spectrum.Clear();
        Ghosts.CloseTrials();
        _suspects.Clear();
        _glances.Clear();
        _hasForgotten = true;
    }

    public void Retract(DateTimeOffset since) => _emitters.Withdraw(track => track.FirstSeen >= since);

    /// <param name="isWhole">Whether every hop has had its full look, so that there is nothing to start over for but looks that were forgotten.</param>
    public bool TakeAlarm(bool isWhole)
    {
        bool isAlarmed = _glances.TakeAlarm() || (_hasForgotten && !isWhole);
        _hasForgotten = false;
        return isAlarmed;
    }

    public Dictionary<double, HopAdvice> Advise() => Hearing.IsUneasy ? [] : _glances.Advise(StationsAmong(OnAir), OnAir);

    public void Glance(DwellResult glance, DateTimeOffset time)
    {
        List<Track> onAir = OnAir;
        _requests.AddRange(_glances.Compare(glance, StationsAmong(onAir), onAir, time) ? [] : [glance.Retake]);
    }

    public void Observe(DwellResult dwell, DateTimeOffset time)
    {
        if (Ghosts.TryTake(dwell, out LookRequest? probe, out Emitter? shown))
        {
            _requests.AddRange(probe is { } next ? [next] : []);
            Exorcise(shown, time);
            return;
        }

        _glances.Remember(dwell);
        _sweepStarted ??= time;
        _usableHz = dwell.HighHz - dwell.LowHz;
        bool isGood = dwell.Quality == DwellQuality.Good;

        // On a strong station the floor is too uncertain for an envelope to be read faintly, and a doubt decides no channel.
        List<Emitter> wide = [.. Occupants.Concat(dwell.Emitters).Where(emitter => emitter is { IsWide: true, Occupies: true })];
        bool IsOnStation(Emitter narrow) => !narrow.IsWide && wide.Exists(station => station.Cn0DbHz > SureStationDbHz && station.Overlaps(narrow.FrequencyHz, narrow.FrequencyHz));
        Hint[] hints = [.. dwell.Hints.Where(hint => hint.Clues[0].Trials > 1 || !IsOnStation(hint.Microphone))];
        (List<Emitter> proven, List<Emitter> suspected) = isGood ? _suspects.Observe(dwell with { Hints = hints }, wide) : ([], []);

        // Levels are given as they would be at the configured gain, which is the gain that a calibration holds for.
        List<Emitter> seen =
        [
            .. dwell
                .Emitters.Where(emitter => _isRecording || emitter is not { Borderline: true, DecidedBy: [Evidence.Pilot] })
                .Concat(proven)
                .Select(emitter => emitter with { PowerDbfs = emitter.PowerDbfs + dwell.AttenuationDb })
                .SelectMany(emitter => _isRecording ? [emitter] : WideSlices.ByChannel(emitter, dwell, _channels)),
        ];
        _emitters.Observe(dwell with { Emitters = seen.ConvertAll(Ghosts.Sift) }, time);
        Array.ForEach(_coverage, coverage => coverage.Add(dwell, time, keepDoubt: _isRecording));
        if (isGood && dwell.Profile is { } profile)
        {
            Spectrum.Add(profile, dwell.AttenuationDb);
        }

        AskAgain(_emitters.Unconfirmed.Intersect(seen).Concat(suspected).Where(doubt => !IsOnStation(doubt)), dwell);
        Accuse(seen.Where(emitter => (emitter.Occupies || Ghosts.MayBeGarbled(emitter)) && dwell.SeesWhole(emitter)).Select(emitter => (emitter, dwell)), time);
    }

    public void Review(DateTimeOffset time, bool isWhole)
    {
        // A product may have been seen before its sources were.
        Accuse(_emitters.Sightings, time);
        if (!isWhole)
        {
            return;
        }

        DateTimeOffset oldest = Expire(time);
        int[] swept = [.. Enumerable.Range(0, _channels.Count).Where(i => _channels[i].WidthHz > Stations.NarrowestChannelHz && _coverage[i].Since(oldest).Fraction > 0.9)];
        for (int i = 0; i < _verdicts.Length; i++)
        {
            _verdicts[i] = swept.Contains(i) || _channels[i].WidthHz <= Stations.NarrowestChannelHz ? StationVerdict.Empty : null;
        }

        if (swept.Length == 0 || (_isRecording && !Spectrum.IsASweep))
        {
            return;
        }

        // What the first pass finds, or suspects, is kept out of the shape for the second.
        _stations.CrystalPpm = CrystalPpm();
        for (int pass = 0; pass < 2; pass++)
        {
            List<Emitter> taken = [.. Occupants.Where(emitter => emitter.IsWide), .. swept.Select(i => _verdicts[i]!.Station).OfType<Emitter>()];
            TvChannel[] likely = pass == 0 ? [] : [.. swept.Where(i => _verdicts[i]!.Station is null).Select(i => _channels[i]).Where(_stations.MayBeFilled)];
            Spectrum.LearnShape(frequencyHz =>
                taken.Exists(wide => wide.Overlaps(frequencyHz - 400_000, frequencyHz + 400_000))
                || Array.Exists(likely, channel => channel.LowHz < frequencyHz && frequencyHz < channel.HighHz)
            );
            _stations.Calibrate(swept.Select(i => _channels[i]).Where(channel => !taken.Exists(wide => wide.Overlaps(channel.LowHz, channel.HighHz))));
            Array.ForEach(swept, i => _verdicts[i] = _stations.Judge(_channels[i], UsualFloorDb(oldest), _isRecording ? Stations.MostRounds : _edgeRounds));
        }

        _edgeRounds++;
        foreach (int i in swept)
        {
            Act(_channels[i], _verdicts[i]!, time);
        }
    }

    public void EndSweep(DateTimeOffset time)
    {
        DateTimeOffset started = _sweepStarted ?? time;
        List<int> whole = [.. Enumerable.Range(0, _channels.Count).Where(i => _coverage[i].Since(started).Doubt is null)];
        _emitters.EndSweep(started, emitter => whole.Exists(i => emitter.Overlaps(_channels[i].LowHz, _channels[i].HighHz)));
        List<Emitter> heard = [.. _emitters.Occupying.Where(track => track.Emitter.IsWide && track.LastSeen >= started).Select(track => track.Emitter)];
        bool wasDeaf = Hearing.Trouble is not null;
        if (!_isRecording)
        {
            Hearing.Review(
                [
                    .. whole.Select(i => (
                        _channels[i].Name,
                        heard.Find(wide => wide.Class == EmitterClass.Tv && wide.Overlaps(_channels[i].CentreHz, _channels[i].CentreHz)),
                        heard.Exists(wide => wide.Overlaps(_channels[i].LowHz, _channels[i].HighHz)) ? null : _coverage[i].FloorDb(started)
                    )),
                ],
                started,
                time
            );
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
        Ghosts.CloseTrials();
        Spectrum.NextSweep();
        _glances.NextSweep();
        _sweepStarted = null;
        _edgeRounds = 0;
    }

    /// <summary>The channels that a station is sure to hold.</summary>
    private List<TvChannel> StationsAmong(List<Track> onAir)
    {
        List<Emitter> stations = [.. onAir.Select(track => track.Emitter).Where(emitter => emitter is { Class: EmitterClass.Tv, Cn0DbHz: > SureStationDbHz })];
        return [.. _channels.Where(channel => stations.Exists(station => Math.Abs(station.FrequencyHz - channel.CentreHz) < channel.WidthHz / 20 && station.BandwidthHz > channel.WidthHz / 2))];
    }

    private void Act(TvChannel channel, StationVerdict verdict, DateTimeOffset time)
    {
        if (verdict.Station is { } station)
        {
            _emitters.Observe(station, time);
        }
        else if (!verdict.IsInDoubt)
        {
            // One look cannot tell a pilot from a spur on a slope in its passband.
            _emitters.Withdraw(track => track is { Doubtful: true, Emitter.PilotHz: not null } && track.Emitter.Overlaps(channel.CentreHz, channel.CentreHz));
        }
        else if (!_emitters.Occupying.Any(track => track.Emitter.Class == EmitterClass.Tv && track.LastSeen >= _sweepStarted && track.Emitter.Overlaps(channel.CentreHz, channel.CentreHz)))
        {
            // Each round is at another tuning, so that an error in the shape does not add up.
            double shiftHz = _usableHz * 0.03 * ((_edgeRounds % 5) - 2);
            double insetHz = _usableHz > 1.2 * channel.WidthHz ? channel.WidthHz / 2 : _usableHz / 4;
            _requests.AddRange(new[] { channel.LowHz + insetHz, channel.HighHz - insetHz }.Distinct().Select(centreHz => new LookRequest(Math.Round(centreHz + shiftHz), 0)));
        }
    }

    /// <summary>One look serves every doubt that it holds whole.</summary>
    private void AskAgain(IEnumerable<Emitter> doubtful, DwellResult dwell)
    {
        foreach (Emitter emitter in doubtful)
        {
            if (emitter.IsWide || !_requests.Exists(asked => Math.Abs(asked.CentreHz - emitter.FrequencyHz) < (_usableHz - Emitter.MicrophoneChannelHz) / 2))
            {
                _requests.Add(LookRequest.Again(emitter, dwell));
            }
        }
    }

    private void Accuse(IEnumerable<(Emitter, DwellResult)> sightings, DateTimeOffset time) =>
        _requests.AddRange(_isRecording ? [] : Ghosts.Accuse(sightings, _emitters.Occupying.Select(track => track.Emitter), time));

    private void Exorcise(Emitter? shown, DateTimeOffset time)
    {
        if (shown is not null)
        {
            _emitters.Withdraw(track => track.Emitter.Occupies && !Ghosts.Sift(track.Emitter).Occupies);
            _emitters.Record(Ghosts.Sift(shown), time);
        }
    }

    /// <summary>An emitter that has stood for a while goes on occupying during its trial.</summary>
    private bool IsOnTrial(Track track) => track.FirstSeen >= _sweepStarted && Ghosts.Doubts(track.Emitter);

    /// <summary>The median, since a station may be licensed to offset its pilot.</summary>
    private double? CrystalPpm()
    {
        float[] errors =
        [
            .. from station in Occupants
            where station is { PilotHz: not null, Cn0DbHz: > SureStationDbHz }
            let nominalHz = station.FrequencyHz - 3e6 + TvChannel.AtscPilotOffsetHz
            select (float)(((nominalHz / station.PilotHz!.Value) - 1) * 1e6),
        ];
        return errors.Length > 0 ? Statistics.Median(errors) : null;
    }
}
