namespace SdrSensor.Radios.Streaming;

/// <summary>One stage of a radio's gain, in its driver's own units.</summary>
/// <param name="Name">The driver's name for it.</param>
/// <param name="Least">The value that gives the least gain, which is the larger one where the stage is a reduction.</param>
/// <param name="Most">The value that gives the most.</param>
/// <param name="Step">The size of its steps; 0 if it has none.</param>
internal sealed record GainStage(string Name, double Least, double Most, double Step)
{
    /// <summary>What it is set to when nothing clips.</summary>
    public double Value { get; init; }

    /// <summary>The gain that a value really sets. It is NaN where not known, and the stage is never turned down to such a value.</summary>
    public Func<double, double> DbOf { get; init; } = value => value;

    /// <summary>Whether it comes before the first mixer.</summary>
    public bool IsFrontEnd { get; init; }

    /// <summary>Each different gain from <see cref="Value"/> down, in steps of at least one unit.</summary>
    public GainStep[] Steps()
    {
        double stride = Step > 0 ? Step * Math.Ceiling(1 / Step) : 1;
        List<GainStep> steps = [new(Name, Value, 0)];
        for (double value = Value; value != Least;)
        {
            value = Math.Abs(value - Least) <= stride ? Least : value + (Math.Sign(Least - value) * stride);
            double cutDb = DbOf(Value) - DbOf(value);
            steps.AddRange(cutDb > steps[^1].CutDb ? [new GainStep(Name, value, cutDb)] : []);
        }

        return [.. steps];
    }
}

/// <summary>A value for one stage, and how far under the configured gain it is.</summary>
internal readonly record struct GainStep(string Name, double Value, double CutDb);
