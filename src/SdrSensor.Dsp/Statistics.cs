using System.Buffers;
using System.Numerics.Tensors;

namespace SdrSensor.Dsp;

/// <summary>Order statistics and level conversions that allocate nothing.</summary>
public static class Statistics
{
    public static double ToDb(double powerRatio) => 10 * Math.Log10(Math.Max(powerRatio, 1e-30));

    public static double FromDb(double db) => Math.Pow(10, db / 10);

    public static double Mean(ReadOnlySpan<float> values) => TensorPrimitives.Sum(values) / values.Length;

    public static float Median(ReadOnlySpan<float> values) => Quantile(values, 0.5);

    /// <summary>Interpolates between the two nearest order statistics.</summary>
    public static float Quantile(ReadOnlySpan<float> values, double fraction)
    {
        float[]? rented = values.Length > 512 ? ArrayPool<float>.Shared.Rent(values.Length) : null;
        Span<float> sorted = rented is null ? stackalloc float[values.Length] : rented.AsSpan(0, values.Length);
        values.CopyTo(sorted);
        sorted.Sort();
        double position = fraction * (values.Length - 1);
        float quantile = float.Lerp(sorted[(int)position], sorted[(int)Math.Ceiling(position)], (float)(position % 1));
        if (rented is not null)
        {
            ArrayPool<float>.Shared.Return(rented);
        }

        return quantile;
    }

    /// <summary>The values from <paramref name="start"/> up to <paramref name="end"/>, cut to those that exist. Never empty.</summary>
    public static ReadOnlySpan<float> Between(this ReadOnlySpan<float> values, int start, int end)
    {
        start = Math.Clamp(start, 0, values.Length - 1);
        return values[start..Math.Clamp(end, start + 1, values.Length)];
    }

    /// <summary>How far from the middle of three samples the parabola through them peaks, in samples.</summary>
    public static double PeakOffset(double before, double at, double after)
    {
        double curvature = before - (2 * at) + after;
        return curvature < 0 ? Math.Clamp((before - after) / (2 * curvature), -1, 1) : 0;
    }
}
