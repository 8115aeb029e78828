using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace SdrSensor.Sensing.Detectors;

/// <summary>
/// Quiet sound on a carrier. From one short mean y to the next, the phase moves by turn = Im(y[n] conj(y[n-1])) and the
/// amplitude by growth = (|y[n]|^2 - |y[n-1]|^2) / 2. Noise and neighbouring lines move both alike and AM moves only the
/// amplitude, so mean(turn^2 - growth^2) = (2 pi T deviation P)^2 is FM alone, for a carrier of power P and means over T.
/// </summary>
internal sealed class Deviation
{
    private const double Sigmas = 6;
    private const double FlawlessKurtosis = 1.04;

    // The standard error of the statistic, over mean(growth^2) / sqrt(count).
    private const double Scatter = 2.5;

    // Long means hear less noise, and short ones follow more deviation. Hum of 0.5 rad makes 40 Hz in any of them;
    // phase noise at -70 dBc/Hz makes 90 Hz in the shortest.
    private static readonly (double Ms, double LeastHz)[] Scales = [(1, 80), (0.5, 80), (0.25, 110), (0.11, 150)];

    private readonly IqBuffer _means = new();
    private readonly IqBuffer _turns = new();
    private readonly FloatBuffer _spectrum = new();

    /// <param name="RmsHz">The rms frequency deviation.</param>
    /// <param name="Margin">How far the evidence exceeds its threshold, as a ratio.</param>
    public readonly record struct Finding(double RmsHz, double Margin);

    public Finding? Find(Baseband carrier, double noiseDensity)
    {
        Finding? best = null;
        foreach ((double ms, double leastHz) in Scales)
        {
            if (Measure(carrier.Averaged(ms, _means), noiseDensity) is { Margin: > 1 } found && found.RmsHz >= leastHz)
            {
                best = new Finding(Math.Max(found.RmsHz, best?.RmsHz ?? 0), Math.Max(found.Margin, best?.Margin ?? 0));
            }
        }

        // Supply ripple and evenly spaced neighbours swing the phase with one tone. So does a held vowel, which only a flawless envelope tells from them.
        return best is null || (Whines(carrier) && !IsFlawless(Kurtosis.Of(carrier, noiseDensity, carrier.NoiseHz))) ? null : best;
    }

    private static bool IsFlawless(Kurtosis envelope) => envelope.Value + (2 * envelope.Sigma) < FlawlessKurtosis;

    /// <summary>Whether the frequency swings with one sharp tone, above the pitch of a voice and steadier than any, as with a switching supply's ripple.</summary>
    private bool Whines(Baseband carrier)
    {
        const double LowestHz = 600;
        const double OverMedian = 16;
        const double OverSides = 6;
        Baseband means = carrier.Averaged(Scales[^1].Ms, _means);
        IqSpan y = means.Samples;
        var fft = Fft.AtLeast(2 * y.Length);
        IqSpan turns = _turns.Take(fft.Length);
        turns.Clear();
        for (int n = 1; n < y.Length; n++)
        {
            turns[n] = (y[n] * Complex.Conjugate(y[n - 1])).Imaginary;
        }

        fft.Forward(turns);
        ReadOnlySpan<float> spectrum = Statistics.Between(
            IqMath.Power(turns, _spectrum.Take(fft.Length)),
            (int)(LowestHz * fft.Length / means.RateHz),
            fft.Length / 2
        );
        int peak = TensorPrimitives.IndexOfMax(spectrum);
        int lobe = 2 * fft.Length / y.Length;
        return spectrum[peak] > OverMedian * Statistics.Median(spectrum)
            && spectrum[peak]
                > OverSides
                    * Math.Max(
                        TensorPrimitives.Max(spectrum.Between(peak - (3 * lobe), peak - lobe)),
                        TensorPrimitives.Max(spectrum.Between(peak + lobe, peak + (3 * lobe)))
                    );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Finding Measure(Baseband means, double noiseDensity)
    {
        IqSpan y = means.Samples;
        if (y.Length < 16)
        {
            return default;
        }

        // The mean turn is only the carrier's offset.
        Complex offset = IqMath.Correlate(y.Slice(1, y.Length - 1), y);
        Complex back = Complex.Conjugate(offset) / Math.Max(offset.Magnitude, double.Epsilon);
        double turns = 0;
        double growths = 0;
        double rateHz = means.RateHz;
        for (int n = 1; n < y.Length; n++)
        {
            double turn = (y[n] * Complex.Conjugate(y[n - 1]) * back).Imaginary;
            double growth = (y[n].Norm() - y[n - 1].Norm()) / 2;
            (turns, growths) = (turns + (turn * turn), growths + (growth * growth));
        }

        double excess = Math.Max(0, turns - growths) / y.Length;
        double power = (IqMath.Energy(y) / y.Length) - (noiseDensity * rateHz);
        return power > 0
            ? new Finding(Math.Sqrt(excess) / power * rateHz / Math.Tau, excess * Math.Pow(y.Length, 1.5) / (Sigmas * Scatter * growths))
            : default;
    }
}
