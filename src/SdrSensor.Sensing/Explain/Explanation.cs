namespace SdrSensor.Sensing.Explain;

/// <summary>One thing that a candidate may be.</summary>
/// <param name="Emitter">What would be listed.</param>
/// <param name="Power">How much of the candidate's power it accounts for.</param>
internal sealed record Explanation(Emitter Emitter, double Power)
{
    /// <summary>The evidence, of which the best counts. With none, the fit itself is the proof.</summary>
    public IReadOnlyList<Clue> Clues { get; init; } = [];

    /// <summary>What it takes besides the candidate's continuum. Null takes the lines that are symmetric about it.</summary>
    public IReadOnlyList<Line>? Lines { get; init; }

    public Skirt? Skirt { get; init; }

    /// <summary>The chance that noise gave the evidence.</summary>
    public double Chance => Clues.Count == 0 ? 0 : Clues.Min(clue => clue.Chance());
}

/// <summary>Weak power near an emitter that needs no explanation of its own. It may still have one.</summary>
/// <param name="LowBin">Where the skirt starts.</param>
/// <param name="HighBin">Where it ends.</param>
/// <param name="MostPower">The most that any one piece of it may hold.</param>
/// <param name="MirrorBin">What it is symmetric about, if it is.</param>
internal sealed record Skirt(double LowBin, double HighBin, double MostPower, double? MirrorBin = null)
{
    /// <summary>The leakage that it belongs to, which limits each piece further.</summary>
    public Grid? Grid { get; init; }
}
