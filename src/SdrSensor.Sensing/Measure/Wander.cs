using System.Numerics;

namespace SdrSensor.Sensing.Measure;

/// <summary>
/// How a carrier moves slowly: ln(z[i+1] / z[i]) / (2 pi T) over sums z of T = 5 ms. The imaginary part is its
/// frequency. The real part is the same for its amplitude, and fading or a beat moves that as much.
/// T_p and T_a say that a carrier is not a pure CW, and no strong real spur is one. This says by how much.
/// </summary>
/// <param name="RmsHz">The rms wander of its frequency.</param>
/// <param name="OffTrendHz">The part of that which a steady drift does not explain.</param>
/// <param name="AmplitudeHz">The rms rate of change of its amplitude.</param>
internal sealed record Wander(double RmsHz, double OffTrendHz, double AmplitudeHz)
{
    private const double BlockMs = 5;
    private const int MedianBlocks = 5;
    private const int MeanBlocks = 4;
    private const int OutlierSteps = 3;

    public static Wander Of(Baseband carrier)
    {
        int block = carrier.SegmentLength(BlockMs);
        int count = 0;
        double hertzPerRadian = carrier.RateHz / block / Math.Tau;
        Span<float> frequency = stackalloc float[carrier.Length / block];
        Span<float> growth = stackalloc float[frequency.Length];
        for (int start = 0; start + (2 * block) <= carrier.Length; start += block)
        {
            if (carrier.IsClean(start, 2 * block))
            {
                Complex before = IqMath.Sum(carrier.Samples.Slice(start, block));
                Complex after = IqMath.Sum(carrier.Samples.Slice(start + block, block));
                frequency[count] = (float)((after * Complex.Conjugate(before)).Phase * hertzPerRadian);
                growth[count++] = (float)(2 * (after.Magnitude - before.Magnitude) / (after.Magnitude + before.Magnitude + double.Epsilon) * hertzPerRadian);
            }
        }

        if (count < MedianBlocks + MeanBlocks)
        {
            return new Wander(0, 0, 0);
        }

        (double rms, double offTrend) = Spread(WithoutJumps(frequency[..count]));
        return new Wander(rms, offTrend, Spread(growth[..count]).Rms);
    }

    /// <summary>Outliers from the running median are jumps in phase.</summary>
    private static float[] WithoutJumps(ReadOnlySpan<float> track)
    {
        float[] kept = new float[track.Length];
        for (int i = 1; i < track.Length; i++)
        {
            kept[i] = Math.Abs(track[i] - track[i - 1]);
        }

        double outlierHz = OutlierSteps * Statistics.Median(kept.AsSpan(1));
        for (int i = 0; i < track.Length; i++)
        {
            float median = Statistics.Median(track.Slice(Math.Clamp(i - (MedianBlocks / 2), 0, track.Length - MedianBlocks), MedianBlocks));
            kept[i] = Math.Abs(track[i] - median) > outlierHz ? median : track[i];
        }

        return kept;
    }

    /// <summary>About the mean and about a straight line, after a running mean of 20 ms that drops hum.</summary>
    private static (double Rms, double OffTrend) Spread(ReadOnlySpan<float> track)
    {
        int count = track.Length - MeanBlocks + 1;
        double mean = Statistics.Mean(track);
        double squares = 0;
        double moment = 0;
        for (int i = 0; i < count; i++)
        {
            double value = Statistics.Mean(track.Slice(i, MeanBlocks)) - mean;
            squares += value * value;
            moment += value * (i - ((count - 1) / 2.0));
        }

        double trend = 12 * moment * moment / (count * ((count * count) - 1.0));
        return (Math.Sqrt(squares / count), Math.Sqrt(Math.Max(0, squares - trend) / count));
    }
}
