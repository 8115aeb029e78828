using System.Numerics;

namespace SdrSensor.Sensing.Detectors;

/// <summary>
/// The rms wander of a carrier's frequency, f[i] = arg(z[i+1] conj(z[i])) / (2 pi T) over sums z of T = 5 ms.
/// T_p and T_a say that a carrier is not a pure CW, and no strong real spur is one. This says by how much.
/// Outliers from the running median are phase jumps and are dropped; a running mean then drops hum.
/// </summary>
internal static class Wander
{
    private const double BlockMs = 5;
    private const int MedianBlocks = 5;
    private const int MeanBlocks = 4;
    private const int OutlierSteps = 3;

    public static double RmsHz(Baseband carrier)
    {
        int block = carrier.SegmentLength(BlockMs);
        int count = 0;
        Span<float> track = stackalloc float[carrier.Length / block];
        for (int start = 0; start + (2 * block) <= carrier.Length; start += block)
        {
            if (carrier.IsClean(start, 2 * block))
            {
                Complex turn =
                    IqMath.Sum(carrier.Samples.Slice(start + block, block))
                    * Complex.Conjugate(IqMath.Sum(carrier.Samples.Slice(start, block)));
                track[count++] = (float)(turn.Phase * carrier.RateHz / block / Math.Tau);
            }
        }

        if (count < MedianBlocks + MeanBlocks)
        {
            return 0;
        }

        Span<float> smooth = stackalloc float[count];
        for (int i = 1; i < count; i++)
        {
            smooth[i] = Math.Abs(track[i] - track[i - 1]);
        }

        double outlierHz = OutlierSteps * Statistics.Median(smooth[1..]);
        for (int i = 0; i < count; i++)
        {
            float median = Statistics.Median(track.Slice(Math.Clamp(i - (MedianBlocks / 2), 0, count - MedianBlocks), MedianBlocks));
            smooth[i] = Math.Abs(track[i] - median) > outlierHz ? median : track[i];
        }

        double mean = Statistics.Mean(smooth);
        double sum = 0;
        for (int i = 0; i + MeanBlocks <= count; i++)
        {
            sum += Math.Pow(Statistics.Mean(smooth.Slice(i, MeanBlocks)) - mean, 2);
        }

        return Math.Sqrt(sum / (count - MeanBlocks + 1));
    }
}
