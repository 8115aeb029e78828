namespace SdrSensor.Sensing.Measure;

/// <summary>One reading of a band's envelope.</summary>
/// <param name="Kurtosis">What was measured.</param>
/// <param name="Unrelated">What it would be if the band's lines and continuum had nothing to do with each other: 2 - sum(share^2) over its lines.</param>
/// <param name="CentreBin">The centre of what was read.</param>
internal sealed record Envelope(Kurtosis Kurtosis, double Unrelated, double CentreBin)
{
    public static Envelope Unreadable { get; } = new(new Kurtosis(2, double.Epsilon, double.PositiveInfinity, 1), 2, 0);

    /// <summary>
    /// By how many standard errors it is steadier than unrelated parts would be. A reading under 1 fits a constant envelope no better
    /// than 1 does.
    /// </summary>
    public double Sigmas =>
        (Kurtosis.Value >= 1 ? Unrelated - Kurtosis.Value : Math.Sqrt((Unrelated - 1) * (Unrelated + 1 - (2 * Kurtosis.Value)))) / Kurtosis.Sigma;

    public static Envelope Of(Kurtosis kurtosis, IEnumerable<double> linePowers, double totalPower, double centreBin) =>
        new(kurtosis, 2 - Math.Min(1, linePowers.Sum(power => Math.Pow(power / totalPower, 2))), centreBin);
}

/// <summary>How much of a band's power is in narrow lines.</summary>
/// <param name="Share">The share of all of them.</param>
/// <param name="StrongestShare">That of the strongest.</param>
/// <param name="IsLevel">Whether most of it is in many lines of one strength, as no Bessel series is.</param>
internal sealed record LineContent(double Share, double StrongestShare, bool IsLevel)
{
    /// <summary>Whether seven of some powers, strongest first, are much the same. The first may be a clock's own line, and stronger.</summary>
    public static bool AreLevel(IReadOnlyList<double> powers) => powers.Zip(powers.Skip(6)).Take(2).Any(ends => ends.Second > 0.7 * ends.First);
}
