namespace SdrSensor.Sensing.Occupancy;

/// <summary>
/// The last few sweeps, with the receiver's shape divided out. Every station leaves a gap at the edges of its channel,
/// so a signal of any kind that fills a channel shows as a rise from each gap. A rise is read within each look that holds
/// it, where the hop's own gain cancels, and the readings of overlapping hops and of successive sweeps are added up.
/// </summary>
internal sealed class JoinedSpectrum(ReceiverModel receiver)
{
    public const int SweepsKept = 8;

    // From a channel's edge: the end of the gap, the end of the roll-off, and as far in as the floor can be trusted to be level.
    private const double GapHz = 120_000;
    private const double RollOffHz = 400_000;
    private const double AtscRollOffHz = 550_000;
    private const double InsideHz = 1_300_000;
    private const int FewestCells = 3;

    // How wrong a rise may be where no look has shown the shape.
    private const double UnknownShape = 0.15;

    private readonly List<Look> _looks = [];

    public int Sweep { get; private set; }

    /// <summary>Whether there are enough tunings to tell the receiver's shape from the band's.</summary>
    public bool IsASweep => _looks.Select(look => look.Profile.CentreHz).Distinct().Skip(1).Any();

    /// <summary>The looks of the sweep under way.</summary>
    public IEnumerable<Profile> Latest => _looks.Where(look => look.Sweep == Sweep).Select(look => look.Profile);

    public IEnumerable<Exposure> LatestExposures => _looks.Where(look => look.Sweep == Sweep).Select(look => look.Exposure);

    public IEnumerable<Profile> LatestUnattenuated => _looks.Where(look => look.Sweep == Sweep && look.Exposure.AttenuationDb == 0)
        .Select(look => look.Profile);

    /// <param name="dwell">A good look, with its profile.</param>
    public void Add(DwellResult dwell)
    {
        Profile profile = dwell.Profile!;
        _looks.RemoveAll(look => look.Profile.CellHz != profile.CellHz || look.Profile.Levels.Length != profile.Levels.Length);

        // A long recording at one tuning must not grow without end.
        if (_looks.Count(look => look.Sweep == Sweep && look.Profile.CentreHz == profile.CentreHz) < 2 * SweepsKept)
        {
            _looks.Add(new Look(profile, dwell.Exposure!, Sweep));
        }
    }

    public void NextSweep()
    {
        Sweep++;
        _looks.RemoveAll(look => look.Sweep <= Sweep - SweepsKept);
        for (int i = 0; i < _looks.Count; i++)
        {
            // Only the levels are read again.
            _looks[i] = _looks[i] with { Profile = _looks[i].Profile with { Totals = [], Floors = [], Peaks = [] } };
        }
    }

    public void Clear() => _looks.Clear();

    /// <param name="isTaken">Whether something wide is known to be at a frequency.</param>
    public void LearnShape(Func<double, bool> isTaken)
    {
        if (_looks.Count > 0)
        {
            receiver.LearnPassband([.. _looks.Select(look => (look.Profile, look.Exposure))], isTaken);
            _looks.ForEach(look => look.Shape = null);
        }
    }

    /// <summary>A channel's edges in each sweep, newest first.</summary>
    public Edges[] EdgesOf(TvChannel channel)
    {
        Edges[] sweeps = [.. Enumerable.Repeat(Edges.Unknown, SweepsKept)];
        double rollOffHz = channel.CanCarryAtsc ? AtscRollOffHz : RollOffHz;
        foreach (Look look in _looks.Where(look => Math.Abs(look.Profile.CentreHz - channel.CentreHz) < (channel.WidthHz + look.Profile.RateHz) / 2))
        {
            var edges = new Edges(RiseAt(look, channel.LowHz, 1, rollOffHz), RiseAt(look, channel.HighHz, -1, rollOffHz));
            sweeps[Sweep - look.Sweep] = sweeps[Sweep - look.Sweep].With(edges);
        }

        return sweeps;
    }

    /// <summary>The mean density across a channel in the latest sweep, at the configured gain.</summary>
    public double DensityOf(TvChannel channel)
    {
        return (
            from look in _looks
            where look.Sweep == Sweep
            let cells = look.Profile.CellsIn(channel.LowHz, channel.HighHz)
            from c in Enumerable.Range(cells.Start.Value, cells.End.Value - cells.Start.Value)
            where float.IsFinite(look.Profile.Levels[c])
            let frequencyHz = look.Profile.FrequencyOf(c)
            group Math.Exp(look.Profile.Levels[c]) * Statistics.FromDb(look.Exposure.AttenuationDb) / (ShapeOf(look)?[c] ?? 1)
                by (long)(frequencyHz / GapHz) into overlapping
            select overlapping.Average()
        ).DefaultIfEmpty().Average();
    }

    private Step RiseAt(Look look, double edgeHz, int inward, double rollOffHz)
    {
        Step own = LevelIn(look, edgeHz, edgeHz + (inward * GapHz));
        Step other = LevelIn(look, edgeHz, edgeHz - (inward * GapHz));
        Step inside = LevelIn(look, edgeHz + (inward * rollOffHz), edgeHz + (inward * InsideHz));

        // The neighbour's half of the gap counts unless that neighbour is in it.
        Step gap = own.IsKnown && other.Rise - own.Rise > 3 * Math.Sqrt(own.Variance + other.Variance) ? own : own.With(other);
        return own.IsKnown && inside.IsKnown ? new Step(inside.Rise - gap.Rise, inside.Variance + gap.Variance) : Step.Unknown;
    }

    /// <summary>The mean of a zone's cells, less the shape and less any that stand out from the rest.</summary>
    private Step LevelIn(Look look, double fromHz, double toHz)
    {
        Profile profile = look.Profile;
        Range cells = profile.CellsIn(Math.Min(fromHz, toHz), Math.Max(fromHz, toHz));
        float[]? shape = ShapeOf(look);
        List<float> levels = [];
        for (int c = cells.Start.Value; c < cells.End.Value; c++)
        {
            levels.AddRange(float.IsFinite(profile.Levels[c]) ? [profile.Levels[c] - MathF.Log(shape?[c] ?? 1)] : (ReadOnlySpan<float>)[]);
        }

        if (levels.Count < FewestCells)
        {
            return Step.Unknown;
        }

        float median = Statistics.Median([.. levels]);
        double reach = Math.Max(3 * profile.Sigma, 3 * Statistics.Median([.. levels.Select(level => Math.Abs(level - median))]));
        levels.RemoveAll(level => Math.Abs(level - median) > reach);
        return new Step(levels.Average(), (profile.Sigma * profile.Sigma / levels.Count) + (shape is null ? UnknownShape * UnknownShape : 0));
    }

    private float[]? ShapeOf(Look look) =>
        look.Shape ??= receiver.Setup.Equaliser is { } equaliser && equaliser.Cells == look.Profile.Levels.Length
            ? equaliser.ShapeUnder(look.Profile.Levels.Select(MathF.Exp))
            : null;

    private sealed record Look(Profile Profile, Exposure Exposure, int Sweep)
    {
        /// <summary>The shape of the floor under it, once that has been worked out.</summary>
        public float[]? Shape { get; set; }
    }
}
