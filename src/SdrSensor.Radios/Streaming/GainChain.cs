namespace SdrSensor.Radios.Streaming;

/// <summary>A radio's gain stages, with the user's values in place of the defaults.</summary>
internal sealed class GainChain
{
    private readonly GainStage[] _stages;

    /// <param name="stages">In the order that they are turned down: the last in the radio first, as that costs the least sensitivity.</param>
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
    }

    public double MaxAttenuationDb => Math.Floor(_stages.Sum(stage => stage.SpareDb));

    /// <summary>Every stage's value for a gain that is <paramref name="db"/> under the configured one.</summary>
    public IEnumerable<(string Name, double Value)> Attenuated(double db)
    {
        foreach (GainStage stage in _stages)
        {
            double value = stage.TurnedDown(db);
            db = Math.Max(0, db - (Math.Abs(value - stage.Value) * stage.DbPerUnit));
            yield return (stage.Name, value);
        }
    }

    private static GainStage Checked(GainStage stage, double value)
    {
        double lowest = Math.Min(stage.Least, stage.Most);
        double highest = Math.Max(stage.Least, stage.Most);
        return value >= lowest && value <= highest
            ? stage with { Value = value }
            : throw new InputException($"Radio:Gains:{stage.Name} is '{value}'; allowed: {lowest} to {highest}");
    }
}
