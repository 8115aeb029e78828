using System.Runtime.CompilerServices;

namespace SdrSensor.Sensing.Detectors;

/// <summary>
/// Quiet sound on a strong carrier. Between samples, ln(y[n] / y[n-1]) has the change of amplitude as its real part and
/// the change of phase as its imaginary part. Noise and neighbouring lines move both alike; only FM moves the phase more.
/// </summary>
internal static class Deviation
{
    /// <summary>Hum of 0.3 rad makes 20 Hz, and phase noise at -80 dBc/Hz makes 60.</summary>
    public const double QuietestSoundHz = 150;

    private const double BlockMs = 5, SteadyKurtosis = 1.08;

    // A quarter of the dwell has to show it, which a few phase jumps cannot do.
    private const double LoudQuantile = 0.75;

    /// <summary>The rms frequency deviation; 0 where noise hides it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double RmsHz(Baseband carrier)
    {
        int block = carrier.SegmentLength(BlockMs), count = 0;
        Span<float> excess = stackalloc float[carrier.Length / block], powers = stackalloc float[block];
        ReadOnlySpan<float> re = carrier.Samples.Re, im = carrier.Samples.Im;
        for (int start = 0; start + block <= carrier.Length; start += block)
        {
            // Noise alone gives a kurtosis that rules FM out, so most spurs need nothing more.
            Span<float> power = IqMath.Power(carrier.Samples.Slice(start, block), powers);
            double mean = Statistics.Mean(power), squares = 0, growths = 0, turns = 0, drift = 0;
            foreach (float value in power)
            {
                squares += value * (double)value;
            }

            bool isSteady = squares < SteadyKurtosis * block * mean * mean;
            for (int n = 1; isSteady && n < block; n++)
            {
                double turn = (im[start + n] * re[start + n - 1]) - (re[start + n] * im[start + n - 1]), growth = (power[n] - power[n - 1]) / 2;
                (growths, turns, drift) = (growths + (growth * growth), turns + (turn * turn), drift + turn);
            }

            if (carrier.IsClean(start, block))
            {
                turns -= drift * drift / (block - 1);
                excess[count++] = turns > 3 * growths ? (float)((turns - growths) / squares) : 0;
            }
        }

        return count == 0 ? 0 : Math.Sqrt(Statistics.Quantile(excess[..count], LoudQuantile)) * carrier.RateHz / Math.Tau;
    }
}
