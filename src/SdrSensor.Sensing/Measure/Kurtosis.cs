using System.Numerics.Tensors;

namespace SdrSensor.Sensing.Measure;

/// <summary>
/// How steady an envelope is, slow fading aside. With signal power S in noise N, and S[b] its mean over 5 ms,
///   kurtosis = (E|y|^4 - 4 S N - 2 N^2) / E(S[b]^2)
/// is 1 for FM, 1.2 to 1.5 for single-carrier digital modulation, 1.5 or more for unrelated lines, and 2 for noise.
/// </summary>
/// <param name="Value">The kurtosis.</param>
/// <param name="Power">S.</param>
/// <param name="Sigma">The standard error of the kurtosis.</param>
/// <param name="Fading">E(S[b]^2) / S^2: 1 for a still signal, and 2 on average in Rayleigh fading.</param>
internal sealed record Kurtosis(double Value, double Power, double Sigma, double Fading)
{
    // Real noise is not quite Gaussian, however long one listens.
    private const double NoiseKurtosisError = 0.004;

    // Fading at a runner's 10 Hz adds under 0.01 to the kurtosis within this.
    private const double FadingBlockMs = 5;

    /// <summary>No signal has less than 1. A reading well under that says only that the noise is not what it was taken for.</summary>
    public bool IsPossible => Value > 0.9 - (3 * Sigma);

    /// <param name="band">The signal.</param>
    /// <param name="noiseDensity">The density of the noise in it.</param>
    /// <param name="noiseHz">The noise bandwidth.</param>
    public static Kurtosis Of(Baseband band, double noiseDensity, double noiseHz)
    {
        int block = Math.Clamp(band.SegmentLength(FadingBlockMs), 1, 4096);
        double second = 0;
        double fourth = 0;
        double slow = 0;
        double blocks = 0;
        Span<float> power = stackalloc float[block];

        // The ends ring where a narrow filter has been applied.
        for (int start = band.Length / 40; start + block <= band.Length - (band.Length / 40); start += block)
        {
            if (band.IsClean(start, block))
            {
                double mean = Statistics.Mean(IqMath.Power(band.Samples.Slice(start, block), power));
                second += mean;
                slow += mean * mean;
                fourth += TensorPrimitives.SumOfSquares<float>(power) / block;
                blocks++;
            }
        }

        double noise = noiseDensity * noiseHz;
        double signal = (second / blocks) - noise;
        if (!(signal > 0))
        {
            return new Kurtosis(2, double.Epsilon, double.PositiveInfinity, 1);
        }

        double r = noise / signal;
        double inBlock = Math.Max(1, noiseHz * block / band.RateHz);
        double fading = 1 + Math.Max(0, (((slow / blocks) - Math.Pow(second / blocks, 2)) / (signal * signal)) - (r * (2 + r) / inBlock));

        // The higher powers of band-limited noise lose their correlation sooner, which takes the last two terms from 16 and 4.
        double variance = 0.1 + (r * (4 + (r * (16 + (r * (12 + (8 / 3.0 * r)))))));
        return new Kurtosis(
            ((fourth / blocks / (signal * signal)) - (r * (4 + (2 * r)))) / fading,
            signal,
            (NoiseKurtosisError * r * r) + Math.Sqrt(variance / (inBlock * blocks)),
            fading
        );
    }
}
