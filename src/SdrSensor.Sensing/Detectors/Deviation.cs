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
        Span<float> excess = stackalloc float[carrier.Length / block];
        ReadOnlySpan<float> re = carrier.Samples.Re, im = carrier.Samples.Im;
        for (int start = 0; start + block <= carrier.Length; start += block)
        {
            double growths = 0, turns = 0, drift = 0, power = 0, squares = 0;
            for (int n = start + 1; n < start + block; n++)
            {
                double before = (re[n - 1] * re[n - 1]) + (im[n - 1] * im[n - 1]), now = (re[n] * re[n]) + (im[n] * im[n]);
                double turn = (im[n] * re[n - 1]) - (re[n] * im[n - 1]), growth = (now - before) / 2;
                (growths, turns, drift) = (growths + (growth * growth), turns + (turn * turn), drift + turn);
                (power, squares) = (power + now, squares + (now * now));
            }

            if (carrier.IsClean(start, block))
            {
                turns -= drift * drift / (block - 1);
                bool isFm = turns > 3 * growths && squares * (block - 1) < SteadyKurtosis * power * power;
                excess[count++] = isFm ? (float)((turns - growths) / squares) : 0;
            }
        }

        return count == 0 ? 0 : Math.Sqrt(Statistics.Quantile(excess[..count], LoudQuantile)) * carrier.RateHz / Math.Tau;
    }
}
