using System.Numerics.Tensors;

namespace SdrSensor.Sensing.Measure;

/// <summary>
/// How a carrier's changes repeat, as a picture repeats on every line that a display leaks. With r the carrier less its
/// steady part, |sum r[n + lag] conj(r[n])| is all of r's power at the frame's period, and little of it between.
/// </summary>
/// <param name="Shares">That sum at each lag, over the power.</param>
internal sealed record Repetition(float[] Shares)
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
        if (longest <= shortest || !(LeastShare * power > Sigmas * all / Math.Sqrt(r.Length)))
        {
            return Never;
        }

        float[] shares = new float[longest - shortest];
        for (int i = 0, lag = shortest; i < shares.Length; i++, lag++)
        {
            shares[i] = (float)(IqMath.Correlate(r.Slice(lag, r.Length - lag), r).Magnitude / (r.Length - lag) / power);
        }

        return TensorPrimitives.Max<float>(shares) > Math.Max(LeastShare, Statistics.Median(shares) + LeastOverUsual) ? new Repetition(shares) : Never;
    }

    public bool IsInStepWith(Repetition other) => Shares.Zip(other.Shares).Any(both => Math.Min(both.First, both.Second) > LeastShare);
}
