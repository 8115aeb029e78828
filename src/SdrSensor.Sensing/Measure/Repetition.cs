using System.Numerics.Tensors;

namespace SdrSensor.Sensing.Measure;

/// <summary>
/// How a carrier's changes repeat, as a picture repeats on every line that a display leaks. With r the carrier less its
/// steady part, |sum r[n + lag] conj(r[n])| is all of r's power at the frame's period, and little of it between.
/// </summary>
/// <param name="Returns">The lags at which it has come back, having fallen. Fading only falls.</param>
internal sealed record Repetition(int[] Returns)
{
    public const double MeanMs = 0.25;

    // Frame rates of 27 to 150 Hz.
    private const double ShortestSeconds = 0.0065;
    private const double LongestSeconds = 0.037;
    private const int FewestFrames = 3;

    // Hum and beats come back as fully, but are never far from doing so.
    private const double LeastShare = 0.65;
    private const double LeastOverUsual = 0.35;
    private const double Sigmas = 4.5;

    // One strong line of the picture's own lifts every lag alike. Above that base, hum stands half way up or more.
    private const double LeastOfRange = 0.6;
    private const double LeastOverBase = 0.1;

    // Fading tilts the whole curve, so a return is set beside the lags this near to it too.
    private const double AroundSeconds = 0.005;

    public static Repetition Never { get; } = new([]);

    /// <param name="means">The carrier at 0 Hz, in means over <see cref="MeanMs"/>. They are changed.</param>
    /// <param name="noiseDensity">The noise under it.</param>
    public static Repetition Of(Baseband means, double noiseDensity)
    {
        IqSpan r = means.Samples;
        int shortest = (int)(ShortestSeconds * means.RateHz);
        int longest = Math.Min((int)(LongestSeconds * means.RateHz), r.Length / FewestFrames);
        IqMath.RemoveMean(r);
        double all = IqMath.Energy(r) / r.Length;
        double power = all - (noiseDensity * means.RateHz);
        double chance = Sigmas * all / Math.Sqrt(r.Length);
        if (longest <= shortest || !(LeastShare * power > chance))
        {
            return Never;
        }

        float[] shares = new float[longest - shortest];
        for (int i = 0, lag = shortest; i < shares.Length; i++, lag++)
        {
            shares[i] = (float)(IqMath.Correlate(r.Slice(lag, r.Length - lag), r).Magnitude / (r.Length - lag) / power);
        }

        int best = TensorPrimitives.IndexOfMax<float>(shares);
        int reach = (int)(AroundSeconds * means.RateHz);
        ReadOnlySpan<float> around = Statistics.Between(shares, best - reach, best + reach + 1);
        (float top, float usual) = (shares[best], Math.Max(Statistics.Median(shares), Statistics.Median(around)));
        double leastOnBase = Math.Max(Math.Max(LeastOverBase, chance / power), LeastOfRange * (top - TensorPrimitives.Min(around)));
        int[] returns = top - usual > Math.Min(LeastOverUsual, leastOnBase) ? ReturnsOf(shares, Math.Max(LeastShare, (top + usual) / 2), usual) : [];
        return returns.Length > 0 ? new Repetition(returns) : Never;
    }

    public bool IsInStepWith(Repetition other) => Returns.Intersect(other.Returns).Any();

    private static int[] ReturnsOf(float[] shares, double level, float usual) =>
        [.. Enumerable.Range(0, shares.Length).SkipWhile(i => shares[i] > usual).Where(i => shares[i] > level)];
}
