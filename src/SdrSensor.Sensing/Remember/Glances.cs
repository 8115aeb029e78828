namespace SdrSensor.Sensing.Occupancy;

/// <summary>
/// A glance decides nothing and frees nothing. It is set beside the last full look at the same tuning, where the
/// receiver's shape and every spur cancel, and any change calls for a full look at once.
/// </summary>
internal sealed class Glances
{
    // Two dB under the weakest microphone that one full look is sure of, and eight times the noise of a 10 ms glance.
    private const double ChangeDbHz = 46;
    private const double ChangeSigmas = 6;

    // From here up a change keeps its channel from being free until the full look, and a glance can tell that a transmitter is still on.
    private const double StrongDbHz = 52;

    // A spur, and a copy, may fade or swell this many times over.
    private const double SpurSwing = 3;
    private const double CopySwing = 1000;

    // How far a transmitter may fade, and how far its sound may reach, without being news.
    private const double FadeDb = 15;
    private const double StrongFadeDb = 35;
    private const double SoundHz = 100_000;
    private const double SkirtHz = 350_000;

    // In a show, blocking moves a floor by this much as its source walks.
    private const double BlockingSwing = 4;

    private const double RisenFloor = 1.25;
    private const double FallenFloor = 0.6;
    private const double FallenStation = 0.75;
    private const double LostStation = 0.1;
    private const int FewestCells = 8;

    private readonly Dictionary<double, Reference> _references = [];
    private readonly List<(double CentreHz, Emitter Change)> _doubts = [];
    private int _sweep;
    private Count _floors;
    private Count _stations;

    /// <summary>The changes that wait for their full look.</summary>
    public IEnumerable<Emitter> InDoubt => _doubts.Select(doubt => doubt.Change);

    /// <summary>Whether a full look does for a change that a glance at some tuning has shown.</summary>
    public static bool Settles(DwellResult look, (double CentreHz, Emitter Change) doubt) =>
        doubt.CentreHz == look.CentreHz || (look.Quality == DwellQuality.Good && doubt.Change.LowHz >= look.LowHz && doubt.Change.HighHz <= look.HighHz);

    /// <summary>Whether so much has fallen away that the antenna may have gone, since this was last asked.</summary>
    public bool TakeAlarm()
    {
        bool isAlarmed = (_floors.Fallen > 0 && 4 * _floors.Fallen >= _floors.All)
            || (_stations.Fallen > 1 && _stations.Fallen == _stations.All)
            || _stations.Lost > 0;
        (_floors, _stations) = (default, default);
        return isAlarmed;
    }

    public void Remember(DwellResult look)
    {
        _doubts.RemoveAll(doubt => Settles(look, doubt));
        _references.Remove(look.CentreHz);
        if (look is { Quality: DwellQuality.Good or DwellQuality.Clipped, Profile: { } profile })
        {
            _references[look.CentreHz] =
                new Reference(profile.Totals, profile.Floors, look.AttenuationDb, look.LowHz, look.HighHz, _sweep, look.Quality == DwellQuality.Clipped);
        }
    }

    /// <summary>A look that held an emitter is no measure once that has been dropped, since its return would be no change. Nor can it free the place.</summary>
    public void Forget(Emitter emitter)
    {
        foreach ((double centreHz, _) in _references.Where(entry => emitter.Overlaps(entry.Value.LowHz, entry.Value.HighHz)).ToList())
        {
            _references.Remove(centreHz);
            _doubts.AddRange(emitter.IsWide ? [] : [(centreHz, emitter)]);
        }
    }

    public void NextSweep()
    {
        foreach ((double centreHz, _) in _references.Where(entry => entry.Value.Sweep < _sweep).ToList())
        {
            _references.Remove(centreHz);
        }

        _sweep++;
    }

    public void Clear()
    {
        _references.Clear();
        _doubts.Clear();
    }

    /// <param name="stations">The channels that hold a TV station.</param>
    /// <param name="onAir">The tracks that occupy and have not been missed.</param>
    public Dictionary<double, HopAdvice> Advise(IReadOnlyList<TvChannel> stations, IReadOnlyList<Track> onAir)
    {
        List<(double LowHz, double HighHz)> taken = [.. TvChannel.Join(stations, 1)];
        Emitter[] faint = [.. onAir.Where(track => IsFaint(track.Emitter) || MayHaveJustStarted(track)).Select(track => track.Emitter)];
        return _references
            .Where(entry => !Array.Exists(faint, emitter => emitter.Overlaps(entry.Value.LowHz, entry.Value.HighHz)))
            .ToDictionary(
                entry => entry.Key,
                entry => new HopAdvice(
                    entry.Value.AttenuationDb,
                    taken.Exists(span =>
                        span.LowHz < entry.Value.LowHz + Emitter.MicrophoneChannelHz && span.HighHz > entry.Value.HighHz - Emitter.MicrophoneChannelHz)
                )
            );
    }

    /// <returns>What has changed. A change that has no one place, such as the floor's, is given as wide as the view.</returns>
    public List<Emitter> Compare(DwellResult glance, Known known, DateTimeOffset time)
    {
        List<Emitter> everything = [new Emitter(glance.CentreHz, EmitterClass.Other, glance.HighHz - glance.LowHz, StrongDbHz, double.NaN)];
        if (glance.Profile is not { } now || !_references.TryGetValue(glance.CentreHz, out Reference? then) || then.Totals.Length != now.Totals.Length)
        {
            return everything;
        }

        // A look with another gain has been taken there since this glance was planned. In a show that is common, and the look is recent enough.
        if (then.AttenuationDb != glance.AttenuationDb)
        {
            return known.IsInShow ? [] : everything;
        }

        if (glance.Quality != DwellQuality.Good && !then.IsClipped)
        {
            // What clips is strong, and hides all else until the hop has its gain again.
            return glance.Quality == DwellQuality.Clipped ? Doubt(glance, [everything[0] with { Cn0DbHz = Levels.CopiedDbHz }]) : everything;
        }

        bool[] isOpen = new bool[now.Totals.Length];
        isOpen.AsSpan(now.CellsIn(glance.LowHz, glance.HighHz)).Fill(true);
        foreach (TvChannel station in known.Stations)
        {
            Range cells = now.CellsIn(Math.Max(station.LowHz, glance.LowHz), Math.Min(station.HighHz, glance.HighHz));
            _stations = RatioOf(now, then, isOpen, cells) is { } ratio ? _stations.With(ratio < FallenStation, ratio < LostStation) : _stations;
            isOpen.AsSpan(cells).Clear();
        }

        List<Emitter> changes = [];
        foreach (Track track in known.OnAir.Where(track => track.Emitter.Overlaps(glance.LowHz - SkirtHz, glance.HighHz + SkirtHz)))
        {
            Emitter emitter = track.Emitter;
            bool isInView = emitter.Overlaps(glance.LowHz, glance.HighHz);
            bool isOn = emitter.IsWide || IsFaint(emitter) || !glance.SeesWhole(emitter) || IsStillOn(emitter, glance, now);
            track.LastGlanced = isOn && isInView ? time : track.LastGlanced;
            changes.AddRange(isOn ? [] : [emitter.Cn0DbHz > Levels.CopiedDbHz ? emitter : emitter with { Cn0DbHz = ChangeDbHz }]);
            if (!emitter.IsWide)
            {
                double reachHz = emitter.Cn0DbHz > Levels.CopiedDbHz ? SkirtHz : Math.Max(SoundHz, emitter.BandwidthHz / 2);
                isOpen.AsSpan(now.CellsIn(emitter.FrequencyHz - reachHz, emitter.FrequencyHz + reachHz)).Clear();
            }
        }

        // A look that clips with the least gain frees nothing, so all that matters is whether its transmitters are still there.
        if (then.IsClipped)
        {
            return changes;
        }

        // A copy comes and goes with its source's fading, but by far less than a transmitter of the show that comes on under it.
        bool[] hasLeapt = [.. isOpen.Select((open, c) => open && now.Totals[c] > CopySwing * then.Totals[c])];
        foreach (Emitter copy in known.Copies)
        {
            isOpen.AsSpan(now.CellsIn(copy.LowHz - SoundHz, copy.HighHz + SoundHz)).Clear();
        }

        // So does the line at DC, which a strong signal's second-order product adds to.
        double dcHz = known.IsInShow ? now.CellHz : 0;
        isOpen.AsSpan(now.CellsIn(glance.CentreHz - dcHz, glance.CentreHz + dcHz)).Clear();
        double? floorRatio = RatioOf(now, then, isOpen, Range.All);
        _floors = floorRatio is null ? _floors : _floors.With(floorRatio < FallenFloor, false);
        double scale = known.IsInShow ? Math.Clamp(floorRatio ?? 1, 1 / BlockingSwing, BlockingSwing) : Math.Clamp(floorRatio ?? 1, FallenFloor, RisenFloor);
        List<Emitter> risen = Find(now, c => isOpen[c] || hasLeapt[c] ? Excess(now.Totals[c] / scale, then.Totals[c], then.Floors[c]) : 0, known.IsInShow);
        List<Emitter> fallen = known.IsInShow
            ? []
            : Find(now, c => isOpen[c] ? Excess(then.Totals[c], now.Totals[c] / scale, then.Floors[c]) / SpurSwing : 0, false);
        return [.. changes, .. Doubt(glance, risen), .. fallen, .. scale < (known.IsInShow ? BlockingSwing : RisenFloor) ? [] : everything];
    }

    /// <summary>Keeps the strong changes in doubt until their full look, in place of those that the last glance there showed.</summary>
    private List<Emitter> Doubt(DwellResult glance, List<Emitter> changes)
    {
        _doubts.RemoveAll(doubt => doubt.CentreHz == glance.CentreHz);
        _doubts.AddRange(changes.Where(change => change.Cn0DbHz > StrongDbHz).Select(change => (glance.CentreHz, change)));
        return changes;
    }

    private static bool IsFaint(Emitter emitter) => emitter is { IsWide: false, Cn0DbHz: < StrongDbHz };

    /// <summary>A microphone that is switched on during a look may pass for something keyed.</summary>
    private static bool MayHaveJustStarted(Track track) => track is { Sightings: 1, Emitter: { Class: EmitterClass.Other, IsWide: false } };

    private static bool IsStillOn(Emitter emitter, DwellResult glance, Profile now)
    {
        (double power, double sigma) = now.PowerIn(emitter.LowHz, emitter.HighHz);
        double expected = Statistics.FromDb(emitter.PowerDbfs - glance.AttenuationDb);
        bool wouldShow = expected > 2 * ChangeSigmas * sigma || glance.AttenuationDb <= 0;
        double fadeDb = emitter.Cn0DbHz > Levels.CopiedDbHz ? StrongFadeDb : FadeDb;
        return !wouldShow || power > Math.Max(ChangeSigmas * sigma, expected * Statistics.FromDb(-fadeDb));
    }

    /// <summary>In floors. A line that has merely weakened must not cancel a new signal beside it.</summary>
    private static double Excess(double level, double before, double floor) =>
        Math.Max(-0.25, (level - before - ((SpurSwing - 1) * Math.Max(0, before - (1.2 * floor)))) / floor);

    private static double? RatioOf(Profile now, Reference then, bool[] isOpen, Range cells)
    {
        (int first, int count) = cells.GetOffsetAndLength(isOpen.Length);
        float[] ratios = [.. Enumerable.Range(first, count).Where(c => isOpen[c]).Select(c => now.Totals[c] / then.Totals[c])];
        return ratios.Length >= FewestCells ? Statistics.Median(ratios) : null;
    }

    /// <summary>Sums the excess over windows as wide as a carrier and as a microphone's channel.</summary>
    private static List<Emitter> Find(Profile now, Func<int, double> excessAt, bool isInShow)
    {
        double[] sums = new double[now.Totals.Length + 1];
        for (int c = 0; c < now.Totals.Length; c++)
        {
            sums[c + 1] = sums[c] + excessAt(c);
        }

        List<Emitter> found = [];
        foreach (int window in (ReadOnlySpan<int>)[2, (int)Math.Ceiling(Emitter.MicrophoneChannelHz / now.CellHz)])
        {
            double least = Math.Max(ChangeSigmas * now.Sigma * Math.Sqrt(window), Statistics.FromDb(isInShow ? StrongDbHz : ChangeDbHz) / now.CellHz);
            double SumFrom(int c) => sums[Math.Min(c + window, sums.Length - 1)] - sums[c];
            for (int c = 0; c + window < sums.Length; c++)
            {
                if (SumFrom(c) > least && SumFrom(c) >= SumFrom(c + 1))
                {
                    double middleHz = (now.FrequencyOf(c) + now.FrequencyOf(c + window - 1)) / 2;
                    found.Add(new Emitter(middleHz, EmitterClass.Other, window * now.CellHz, Statistics.ToDb(SumFrom(c) * now.CellHz), double.NaN));
                    c += window - 1;
                }
            }
        }

        return found;
    }

    /// <summary>What the picture of the band expects a glance to show.</summary>
    /// <param name="Stations">The channels that hold a TV station.</param>
    /// <param name="OnAir">The tracks that occupy and have not been missed.</param>
    /// <param name="Copies">The receiver's copies at this tuning.</param>
    /// <param name="IsInShow">Whether strong transmitters keep the floor and all that is faint on the move, which is then left to full looks.</param>
    internal sealed record Known(IReadOnlyList<TvChannel> Stations, IReadOnlyList<Track> OnAir, IReadOnlyList<Emitter> Copies, bool IsInShow);

    private sealed record Reference(float[] Totals, float[] Floors, double AttenuationDb, double LowHz, double HighHz, int Sweep, bool IsClipped);

    private readonly record struct Count(int All, int Fallen, int Lost)
    {
        public Count With(bool hasFallen, bool isLost) => new(All + 1, Fallen + (hasFallen ? 1 : 0), Lost + (isLost ? 1 : 0));
    }
}
