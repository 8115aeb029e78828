namespace SdrSensor.Sensing.Occupancy;

/// <summary>
/// Strong signals at a, b and c make products in the tuner at 2a - b and a + b - c. Those fall by 3 dB for each dB of
/// gain, and what is on the air by 1, so an emitter at such a frequency is looked at again with less gain.
/// </summary>
internal sealed class Ghosts
{
    // At the configured gain's scale a product then drops by 20 dB. Fading drops one look in ten by half of that, so it is tried twice.
    private const double ProbeDb = 10;
    private const double LeastProbeDb = 6;
    private const int Probes = 3;
    private const double WeakestSourceDbHz = 65;
    private const double SourceOverProductDb = 10;
    private const int MostSources = 12;
    private const double PlaceErrorHz = 12_000;
    private const double WidestHz = 3.5 * Emitter.MicrophoneChannelHz;

    // A microphone may come on under a product, or the products of others on top of a microphone.
    private const double ChangedDb = 5;
    private static readonly TimeSpan TryAgainAfter = TimeSpan.FromSeconds(30);

    private readonly List<Trial> _trials = [];

    /// <summary>How far the radio can lower its gain.</summary>
    public double MaxAttenuationDb { get; set; }

    /// <summary>The emitters that are on trial, and have not been found real before.</summary>
    public IEnumerable<Emitter> InDoubt => _trials.Where(trial => trial is { IsOpen: true, IsGhost: null }).Select(trial => trial.Emitter);

    public bool Doubts(Emitter emitter) => _trials.Exists(trial => trial is { IsOpen: true, IsGhost: null } && trial.Covers(emitter));

    /// <summary>An emitter as a spur if it is a proven product, as the microphone that a product has garbled if it is that, and otherwise as it is.</summary>
    public Emitter Sift(Emitter emitter) =>
        _trials.Find(trial => emitter.Class != EmitterClass.Tv && trial.Covers(emitter)) switch
        {
            { IsGhost: true } trial when emitter.PowerDbfs < trial.Emitter.PowerDbfs + ChangedDb =>
                emitter with { Class = EmitterClass.Spur, Borderline = false, DecidedBy = [Evidence.Intermodulation] },
            { Uncovered: { } microphone } when MayBeGarbled(emitter) => microphone,
            _ => emitter,
        };

    /// <summary>A steady tone with a product on top of it has no constant envelope, and passes for a comb of spurs.</summary>
    public static bool MayBeGarbled(Emitter emitter) => emitter is { Occupies: false, Cn0DbHz: > Levels.StrongDbHz, DecidedBy: [Evidence.Steady or Evidence.Comb] };

    /// <summary>Opens a trial for each emitter that needs one.</summary>
    /// <param name="sightings">Emitters with the looks that last saw them.</param>
    /// <param name="sources">Everything that occupies.</param>
    /// <param name="now">The time.</param>
    public List<LookRequest> Accuse(IEnumerable<(Emitter Emitter, DwellResult Look)> sightings, IEnumerable<Emitter> sources, DateTimeOffset now)
    {
        Emitter[] strong = [.. sources.Where(source => source is { IsWide: false, Cn0DbHz: > WeakestSourceDbHz }).OrderByDescending(source => source.PowerDbfs).Take(MostSources)];
        _trials.RemoveAll(trial => now - trial.Opened > 4 * TryAgainAfter || !IsAtAProduct(trial.Emitter, strong));
        List<LookRequest> requests = [];
        foreach ((Emitter emitter, DwellResult look) in sightings.Where(sighting => sighting.Emitter.BandwidthHz < WidestHz && IsAtAProduct(sighting.Emitter, strong)).OrderByDescending(sighting => sighting.Emitter.PowerDbfs))
        {
            Trial? last = _trials.Find(trial => trial.Covers(emitter));
            bool hasGrown = emitter.PowerDbfs > last?.Emitter.PowerDbfs + ChangedDb;
            double probeDb = Math.Min(ProbeDb, MaxAttenuationDb - look.AttenuationDb);
            if (probeDb >= LeastProbeDb && look.Profile is not null && (last is null || now - last.Opened > TryAgainAfter || (hasGrown && !last.IsOpen)))
            {
                _trials.RemoveAll(trial => trial == last);
                _trials.Add(new Trial(emitter, look, probeDb, now) { IsGhost = hasGrown && last?.IsGhost == true ? null : last?.IsGhost, Uncovered = last?.Uncovered });
                requests.Add(_trials[^1].Next);
            }
        }

        return requests;
    }

    /// <summary>Takes a look if it is one that a trial asked for. Such a look is deafer than the sweep's, and counts for nothing else.</summary>
    /// <param name="look">The look.</param>
    /// <param name="next">The look that the trial wants next, if any.</param>
    /// <param name="shown">The emitter that it has shown to be a product, or the microphone that it has found under one.</param>
    public bool TryTake(DwellResult look, out LookRequest? next, out Emitter? shown)
    {
        Trial? trial = _trials.Find(open => open.IsOpen && open == look.Request?.Ticket);
        trial?.Add(look);
        next = trial is { IsOpen: true } ? trial.Next : null;
        shown = trial is not { IsOpen: false } ? null : trial.IsGhost == true ? trial.Emitter : trial.Uncovered;
        return trial is not null;
    }

    /// <summary>A trial whose looks never came leaves its emitter standing.</summary>
    public void CloseTrials() => _trials.RemoveAll(trial => trial.IsOpen);

    private static bool IsAtAProduct(Emitter emitter, Emitter[] strong)
    {
        Emitter[] sources = Array.FindAll(strong, source => source.PowerDbfs > emitter.PowerDbfs + SourceOverProductDb);
        double reachHz = PlaceErrorHz + (sources.Select(source => source.BandwidthHz).Append(emitter.BandwidthHz).Max() / 2);
        return (
            from a in sources
            from b in sources
            from c in sources
            where a.FrequencyHz <= b.FrequencyHz && c != a && c != b
            select a.FrequencyHz + b.FrequencyHz - c.FrequencyHz
        ).Any(productHz => Math.Abs(productHz - emitter.FrequencyHz) < reachHz);
    }

    /// <summary>Looks with less gain, the usual gain and less again. The one between shows that the emitter has not simply gone off.</summary>
    private sealed class Trial(Emitter emitter, DwellResult first, double probeDb, DateTimeOffset opened)
    {
        private readonly double _centreHz = LookRequest.Again(emitter with { BandwidthHz = 0 }, first).CentreHz;
        private readonly double _usualDb = first.AttenuationDb;
        private double _weakestUsual = PowerOf(emitter, first).Power;
        private double _strongestProbed;
        private int _looks;

        public Emitter Emitter => emitter;

        public DateTimeOffset Opened => opened;

        public bool IsOpen { get; private set; } = true;

        /// <summary>The last verdict, which stands while it is tried again; null before the first.</summary>
        public bool? IsGhost { get; set; }

        /// <summary>The microphone that a look with less gain found here, at the configured gain's level.</summary>
        public Emitter? Uncovered { get; set; }

        public LookRequest Next => new(_centreHz, _usualDb + (_looks % 2 == 0 ? probeDb : 0)) { Ticket = this };

        public bool Covers(Emitter other) =>
            other.BandwidthHz < WidestHz && Math.Abs(other.FrequencyHz - emitter.FrequencyHz) < Math.Max(Emitter.MicrophoneChannelHz / 4, emitter.BandwidthHz / 2);

        public void Add(DwellResult look)
        {
            (double power, double sigma) = PowerOf(emitter, look);
            if (_looks++ % 2 == 0)
            {
                _strongestProbed = Math.Max(_strongestProbed, Math.Max(power, 2 * sigma));
            }
            else
            {
                _weakestUsual = Math.Min(_weakestUsual, power);
            }

            bool hasFallen = look.Quality == DwellQuality.Good && _strongestProbed < _weakestUsual * Statistics.FromDb(-0.8 * probeDb);
            IsOpen = hasFallen && _looks < Probes;
            IsGhost = IsOpen ? IsGhost : hasFallen;
            Emitter? found = hasFallen ? null : look.Emitters.FirstOrDefault(seen => seen is { Class: EmitterClass.Microphone, Borderline: false } && Covers(seen));
            Uncovered = found is null ? null : found with { PowerDbfs = found.PowerDbfs + look.AttenuationDb };
        }

        private static (double Power, double Sigma) PowerOf(Emitter emitter, DwellResult look)
        {
            (double power, double sigma) = look.Profile?.PowerIn(emitter.LowHz, emitter.HighHz) ?? (double.PositiveInfinity, 0);
            double gain = Statistics.FromDb(look.AttenuationDb);
            return (gain * power, gain * sigma);
        }
    }
}
