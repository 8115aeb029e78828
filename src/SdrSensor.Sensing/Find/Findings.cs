namespace SdrSensor.Sensing.Find;

/// <summary>What the first step gives: one dwell's spectrum and everything that stands above its floor. It is valid until the next dwell.</summary>
/// <param name="Survey">The dwell in the filter bank.</param>
/// <param name="Floor">Its floor.</param>
/// <param name="Lines">Its lines.</param>
internal sealed record Findings(Survey Survey, NoiseFloor Floor, LineSet Lines)
{
    public IReadOnlyList<Hump> Humps { get; init; } = [];

    public IReadOnlyDictionary<Line, Grid> Grids { get; init; } = new Dictionary<Line, Grid>();

    public IReadOnlyList<Block> Blocks { get; init; } = [];

    public IReadOnlyList<Slice> Slices { get; init; } = [];

    public IReadOnlyList<Tile> Tiles { get; init; } = [];

    public Burst? Burst { get; init; }

    /// <summary>Whether there were more lines than the limit, so that some go unexamined.</summary>
    public bool IsCrowded { get; init; }

    /// <summary>Whether the converter clipped in frames that are not blanked, and so made signals of its own.</summary>
    public bool IsClipped { get; init; }

    /// <inheritdoc cref="LineSet.Continuum"/>
    public ReadOnlySpan<float> Continuum => Lines.Continuum;

    public IEnumerable<Candidate> Candidates => [.. Slices, .. Tiles, .. Blocks, .. Humps, .. Lines.All, .. Burst is null ? [] : new[] { Burst }];
}
