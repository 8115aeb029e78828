namespace SdrSensor.Radios.Streaming;

/// <summary>A radio's gain stages, with the user's values in place of the defaults, and the cuts that they can make together.</summary>
internal sealed class GainChain
{
    // A cut in the last stage costs the least sensitivity, but leaves the stages before it as overloaded as they were, and what
    // clips the converter is strong enough to make products there. So an ordinary cut takes only this share from the last stage.
    private const double LastStageShare = 1 / 3.0;
    private const double RoundingDb = 1e-6;

    private readonly GainStage[] _stages;
    private readonly GainStep[][] _steps;

    // Each cut that is offered, from none to the deepest, as it is made from the front end.
    private readonly GainStep[][] _cuts;

    /// <param name="stages">From the converter back to the antenna.</param>
    /// <param name="given">The user's values, by name.</param>
    /// <exception cref="InputException">A name or a value does not suit the radio.</exception>
    public GainChain(IReadOnlyList<GainStage> stages, IReadOnlyDictionary<string, double> given)
    {
        string[] names = [.. stages.Select(stage => stage.Name)];
        if (given.Keys.Except(names, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
        {
            throw new InputException($"Radio:Gains:{unknown} is not a gain stage of this radio; allowed: {string.Join(", ", names)}");
        }

        _stages = [.. stages.Select(stage => given.TryGetValue(stage.Name, out double value) ? Checked(stage, value) : stage)];
        _steps = Array.ConvertAll(_stages, stage => stage.Steps());
        int deepestDb = (int)Math.Ceiling(_steps.Sum(steps => steps[^1].CutDb));
        _cuts = [.. Enumerable.Range(0, deepestDb + 1).Select(db => Spread(db, cutsFrontEnd: true)).OrderBy(TotalDb)];
    }

    public RadioInfo Describe(RadioInfo info)
    {
        double gainDb = _stages.Sum(stage => stage.DbOf(stage.Value));
        return info with
        {
            GainDb = _stages.Length == 0 || double.IsNaN(gainDb) ? null : Math.Round(gainDb, 6),
            MaxAttenuationDb = TotalDb(_cuts[^1]),
            FrontEndAttenuationDb = TotalDb(_steps.Where((_, i) => _stages[i].IsFrontEnd).Select(steps => steps[^1])),
        };
    }

    /// <summary>The least cut that is as deep as the one asked for, or else the deepest.</summary>
    public double AttenuationOf(double askedDb) => TotalDb(CutFor(askedDb));

    /// <summary>Every stage's value. They add up to <see cref="AttenuationOf"/> in either order, so that levels can be put back.</summary>
    public GainStep[] Attenuated(double askedDb, bool cutsFrontEnd)
    {
        GainStep[] fromFront = CutFor(askedDb);
        GainStep[] shared = Spread(TotalDb(fromFront), cutsFrontEnd: false);
        return cutsFrontEnd || TotalDb(shared) != TotalDb(fromFront) ? fromFront : shared;
    }

    private static double TotalDb(IEnumerable<GainStep> steps) => Math.Round(steps.Sum(step => step.CutDb), 6);

    private static GainStep AtMost(GainStep[] steps, double db) => steps.LastOrDefault(step => step.CutDb <= db + RoundingDb, steps[0]);

    private static GainStep AtLeast(GainStep[] steps, double db) => steps.FirstOrDefault(step => step.CutDb >= db - RoundingDb, steps[^1]);

    private static GainStage Checked(GainStage stage, double value)
    {
        double lowest = Math.Min(stage.Least, stage.Most);
        double highest = Math.Max(stage.Least, stage.Most);
        return value >= lowest && value <= highest
            ? stage with { Value = value }
            : throw new InputException($"Radio:Gains:{stage.Name} is '{value}'; allowed: {lowest} to {highest}");
    }

    private GainStep[] CutFor(double askedDb) => _cuts.FirstOrDefault(cut => TotalDb(cut) >= askedDb - RoundingDb, _cuts[^1]);

    /// <summary>From the antenna on, each stage takes the whole steps that fit, and one more if the later stages could not make up the rest.</summary>
    private GainStep[] Spread(double db, bool cutsFrontEnd)
    {
        var taken = new GainStep[_stages.Length];
        double keptDb = cutsFrontEnd || taken.Length == 0 ? 0 : AtMost(_steps[0], LastStageShare * db).CutDb;
        for (int i = taken.Length - 1; i >= 0; i--)
        {
            double laterDb = cutsFrontEnd && _stages[i].IsFrontEnd ? 0 : _steps[..i].Sum(steps => steps[^1].CutDb);
            taken[i] = AtLeast(_steps[i], Math.Max(db - laterDb, AtMost(_steps[i], db - keptDb).CutDb));
            db -= taken[i].CutDb;
        }

        return taken;
    }
}
