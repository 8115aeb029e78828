using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace SdrSensor.Sensing.Measure;

/// <summary>Frequency modulation that noise does not explain.</summary>
/// <param name="RmsHz">The rms deviation.</param>
/// <param name="Sigmas">Its square, in standard errors.</param>
internal sealed record Movement(double RmsHz, double Sigmas)
{
    public static Movement None { get; } = new(0, 0);
}

/// <summary>
/// Sound on a carrier. From one short mean y to the next, the phase moves by turn = Im(y[n] conj(y[n-1])) and the
/// amplitude by growth = (|y[n]|^2 - |y[n-1]|^2) / 2. Noise and neighbouring lines move both alike and AM moves only the
/// amplitude, so mean(turn^2 - growth^2) = (2 pi T deviation P)^2 is FM alone, for a carrier of power P and means over T.
/// </summary>
internal sealed class Deviation
{
    public const double HighestPitchHz = 600;

    // The standard error of the statistic, over mean(growth^2) / sqrt(count).
    private const double Scatter = 2.5;

    // Long means hear less noise, and short ones follow more deviation. Hum of 0.5 rad makes 40 Hz in any of them;
    // phase noise at -70 dBc/Hz makes 90 Hz in the shortest.
    private static readonly (double Ms, double SpurHz)[] Scales = [(1, 80), (0.5, 80), (0.25, 110), (0.11, 150)];

    private readonly IqBuffer _means = new();
    private readonly IqBuffer _turns = new();
    private readonly FloatBuffer _spectrum = new();

    /// <summary>The clearest movement at any time scale at which it is more than an oscillator's own, with the largest sure deviation.</summary>
    public Movement OfCarrier(Baseband carrier, double noiseDensity)
    {
        const double SureSigmas = 4;
        Movement best = Movement.None;
        foreach ((double ms, double spurHz) in Scales)
        {
            Baseband means = carrier.Averaged(ms, _means);
            if (Of(means, noiseDensity * means.RateHz) is var found && found.RmsHz >= spurHz)
            {
                bool isBetter = found.Sigmas > best.Sigmas || (found.Sigmas > SureSigmas && found.RmsHz > best.RmsHz);
                best = new Movement(isBetter ? found.RmsHz : best.RmsHz, Math.Max(found.Sigmas, best.Sigmas));
            }
        }

        return best;
    }

    /// <summary>
    /// Whether the frequency swings with one sharp tone, above the pitch of a voice and steadier than any, as with a switching
    /// supply's ripple. Gaps in the samples give the tone sidelobes, so the spectrum is read a little further off.
    /// </summary>
    public bool Whines(Baseband carrier, bool hasGaps)
    {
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
            (int)(HighestPitchHz * fft.Length / means.RateHz),
            fft.Length / 2
        );
        int peak = TensorPrimitives.IndexOfMax(spectrum);
        int lobe = (hasGaps ? 6 : 2) * fft.Length / Math.Max(1, y.Length);
        float sides = Math.Max(
            TensorPrimitives.Max(spectrum.Between(peak - (3 * lobe), peak - lobe)),
            TensorPrimitives.Max(spectrum.Between(peak + lobe, peak + (3 * lobe)))
        );
        return spectrum[peak] > OverMedian * Statistics.Median(spectrum) && spectrum[peak] > OverSides * sides;
    }

    /// <param name="band">The signal, at the time scale wanted.</param>
    /// <param name="noisePower">The noise in each of its samples.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Movement Of(Baseband band, double noisePower)
    {
        IqSpan y = band.Samples;
        if (y.Length < 16)
        {
            return Movement.None;
        }

        // The mean turn is only the carrier's offset.
        Complex offset = IqMath.Correlate(y.Slice(1, y.Length - 1), y);
        Complex back = Complex.Conjugate(offset) / Math.Max(offset.Magnitude, double.Epsilon);
        double turns = 0;
        double growths = double.Epsilon;
        for (int n = 1; n < y.Length; n++)
        {
            double turn = (y[n] * Complex.Conjugate(y[n - 1]) * back).Imaginary;
            double growth = (y[n].Norm() - y[n - 1].Norm()) / 2;
            turns += turn * turn;
            growths += growth * growth;
        }

        double excess = Math.Max(0, turns - growths) / y.Length;
        double power = (IqMath.Energy(y) / y.Length) - noisePower;
        return power > 0
            ? new Movement(Math.Sqrt(excess) / power * band.RateHz / Math.Tau, excess * Math.Pow(y.Length, 1.5) / (Scatter * growths))
            : Movement.None;
    }
}
