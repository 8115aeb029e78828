namespace SdrSensor.Sensing.Occupancy;

/// <summary>How far the spectrum rises, as a natural logarithm, with the variance of that.</summary>
internal readonly record struct Step(double Rise, double Variance)
{
    public static Step Unknown { get; } = new(0, double.PositiveInfinity);

    public bool IsKnown => double.IsFinite(Variance);

    public double Sigma => Math.Sqrt(Variance);

    /// <summary>The best estimate from this and another of the same rise.</summary>
    public Step With(Step other) =>
        !IsKnown ? other
        : !other.IsKnown ? this
        : new Step(((Rise * other.Variance) + (other.Rise * Variance)) / (Variance + other.Variance), Variance * other.Variance / (Variance + other.Variance));
}

/// <summary>The rises into a channel at its two edges.</summary>
internal readonly record struct Edges(Step Lower, Step Upper)
{
    // An edge that falls by more than this is in a neighbour's skirt, and says nothing.
    private const double DeepestFall = 0.03;

    public static Edges Unknown { get; } = new(Step.Unknown, Step.Unknown);

    public bool AreBothUsable => IsUsable(Lower) && IsUsable(Upper);

    /// <summary>A slope in the floor raises one edge as much as it lowers the other, so their plain mean is free of it.</summary>
    public Step Mean =>
        AreBothUsable ? new Step((Lower.Rise + Upper.Rise) / 2, (Lower.Variance + Upper.Variance) / 4)
        : IsUsable(Lower) ? Lower
        : IsUsable(Upper) ? Upper
        : Step.Unknown;

    public Edges With(Edges other) => new(Lower.With(other.Lower), Upper.With(other.Upper));

    private static bool IsUsable(Step edge) => edge.IsKnown && edge.Rise > -Math.Max(DeepestFall, 4 * edge.Sigma);
}
