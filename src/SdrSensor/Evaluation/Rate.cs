namespace SdrSensor.Evaluation;

/// <summary>A measured probability with its 95% Wilson interval.</summary>
internal readonly record struct Rate(int Hits, int Trials)
{
    private const double Z = 1.959964;

    public double Value => (double)Hits / Trials;

    public double Low => Math.Max(0, Bound(-1));

    public double High => Math.Min(1, Bound(1));

    public static Rate Of<T>(IReadOnlyCollection<T> trials, Func<T, bool> isHit) => new(trials.Count(isHit), trials.Count);

    /// <summary>The detection rate with the threshold set so that <paramref name="falseAlarmRate"/> of <paramref name="underNull"/> exceed it.</summary>
    public static Rate Detection(IReadOnlyCollection<double> statistics, IEnumerable<double> underNull, double falseAlarmRate)
    {
        double[] descending = [.. underNull.OrderDescending()];
        double threshold = descending[Math.Min(descending.Length - 1, (int)((falseAlarmRate * descending.Length) + 1e-9))];
        return Of(statistics, statistic => statistic > threshold);
    }

    public override string ToString() => $"{100 * Value:0.0} ({100 * Low:0.0}-{100 * High:0.0})";

    private double Bound(int side) =>
        (Hits + (Z * Z / 2) + (side * Z * Math.Sqrt((Hits * (1 - Value)) + (Z * Z / 4)))) / (Trials + (Z * Z));
}
