using System.Numerics.Tensors;

namespace SdrSensor.Sensing.Measure;

/// <summary>How much a band is one moving tone.</summary>
/// <param name="Cumulant">The weighted mean of c(a, b), which is near S^2 for speech.</param>
/// <param name="Sigmas">The same in standard errors.</param>
internal sealed record Sweep(double Cumulant, double Sigmas);

/// <summary>
/// Speech spreads a carrier over tens of kHz, but slowly: for a tenth of a millisecond it is still one tone. With the
/// discriminator u[n] = y[n + a] conj(y[n]), the cumulant
///   c(a, b) = mean(u[n + b] conj(u[n])) - |R(a)|^2 - |R(b)|^2
/// is then S^2 at every short pair of lags. It is 0 for noise of any shape, sparks included, and negative for steady
/// lines. The kurtosis is only c(0, 0), so the sum of these finds speech about 3 dB weaker.
/// </summary>
internal sealed class Sweeping
{
    // Speech turns the frequency by about a radian in a b, and its pitch and formants have moved on after the longest b.
    private const double TurnSquareSeconds = 3500e-12;
    private const double LongestLagSeconds = 170e-6;

    // The harmonic of a jittery clock is FM too, but has forgotten its frequency by this time.
    private const double ShortestLagSeconds = 55e-6;

    // R(a) is taken afresh from each pair of blocks, so that drift and hopping, which are slower than any sound, count for nothing.
    private const double BlockMs = 2;

    private readonly IqBuffer _products = new();
    private readonly IqBuffer _sums = new();
    private readonly FloatBuffer _scores = new();

    /// <param name="band">The signal.</param>
    /// <param name="widthHz">How much of the band is passed.</param>
    public Sweep Measure(Baseband band, double widthHz)
    {
        IqSpan y = band.Samples;
        int unit = Math.Max(1, (int)Math.Round(1.1 * band.RateHz / widthHz));
        int shortest = (int)Math.Ceiling(ShortestLagSeconds * band.RateHz);
        int longest = (int)(LongestLagSeconds * band.RateHz);
        int block = Math.Max(1, (int)(BlockMs * band.RateHz / 1000));
        int blocks = (y.Length - (2 * longest) - 1) / block;
        if (blocks < 16 || longest < unit)
        {
            return new Sweep(0, 0);
        }

        Span<float> scores = _scores.Take(blocks - 1);
        scores.Clear();
        double allWeights = 0;
        for (int a = unit; Weight(a, a, band.RateHz) > 0.2 && a <= longest; a += unit)
        {
            IqSpan u = _products.Take(y.Length - a);
            y.Slice(0, u.Length).CopyTo(u);
            TensorPrimitives.Negate(u.Im, u.Im);
            IqMath.Multiply(u, y.Slice(a, u.Length));
            double weights = 0;
            for (int b = Math.Max(a, shortest); b <= longest && Weight(a, b, band.RateHz) is var weight and > 0.2; b += unit)
            {
                IqSpan sums = _sums.Take(scores.Length);
                IqMath.CorrelateBlocks(u.Slice(b, u.Length - b), u, block, sums);
                double gaussian = block * (IqMath.Correlate(y.Slice(b, y.Length - b), y) / (y.Length - b)).Norm();
                for (int i = 0; i < scores.Length; i++)
                {
                    scores[i] += (float)(weight * (sums.Re[i] - gaussian));
                }

                weights += weight;
            }

            allWeights += weights;
            for (int i = 0; i < scores.Length; i++)
            {
                scores[i] -= (float)(weights * u.TurnAfter(i * block, block).Real / block);
            }
        }

        double mean = Statistics.Mean(scores);
        double variance = scores.ToArray().Average(score => (score - mean) * (score - mean));
        return variance > 0 && allWeights > 0 ? new Sweep(mean / allWeights / block, mean / Math.Sqrt(variance / (scores.Length - 1))) : new Sweep(0, 0);
    }

    private static double Weight(int a, int b, double rateHz) =>
        Math.Exp(-Math.Pow(a / rateHz * b / rateHz / TurnSquareSeconds, 2) / 2) * (a == b ? 0.5 : 1);
}
