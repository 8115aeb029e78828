using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace SdrSensor.Dsp;

/// <summary>Order statistics and level conversions that allocate nothing.</summary>
public static class Statistics
{
    public static double ToDb(double powerRatio) => 10 * Math.Log10(Math.Max(powerRatio, 1e-30));

    public static double FromDb(double db) => Math.Pow(10, db / 10);

    public static double Mean(ReadOnlySpan<float> values) => Sum(values) / values.Length;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Sum(ReadOnlySpan<float> values)
    {
        Vector<float> sums = Vector<float>.Zero;
        for (; values.Length >= Vector<float>.Count; values = values[Vector<float>.Count..])
        {
            sums += new Vector<float>(values);
        }

        double sum = Vector.Sum(sums);
        foreach (float value in values)
        {
            sum += value;
        }

        return sum;
    }

    public static float Median(ReadOnlySpan<float> values) => Quantile(values, 0.5);

    /// <summary>Interpolates between the two nearest order statistics.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Quantile(ReadOnlySpan<float> values, double fraction)
    {
        float[]? rented = values.Length > 512 ? ArrayPool<float>.Shared.Rent(values.Length) : null;
        Span<float> copy = rented is null ? stackalloc float[values.Length] : rented.AsSpan(0, values.Length);
        values.CopyTo(copy);
        double position = fraction * (values.Length - 1);
        int rank = (int)position;
        float quantile = Select(copy, rank), above = float.PositiveInfinity;
        if (position > rank)
        {
            foreach (float value in copy[(rank + 1)..])
            {
                above = value < above ? value : above;
            }

            quantile = float.Lerp(quantile, above, (float)(position - rank));
        }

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

    /// <summary>Quickselect, without branches on the data. It leaves nothing smaller after the value of that rank.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Select(Span<float> values, int rank)
    {
        while (values.Length > 1)
        {
            float pivot = values[values.Length / 2];
            int below = MoveToFront(values, pivot);

            // Values equal to the pivot are only set apart when nothing else would shorten the search.
            int settled = below > 0 ? below : MoveToFront(values, MathF.BitIncrement(pivot));
            if (settled == 0 || (below == 0 && rank < settled))
            {
                return pivot;
            }

            values = rank < settled ? values[..settled] : values[settled..];
            rank -= rank < settled ? 0 : settled;
        }

        return values[0];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int MoveToFront(Span<float> values, float limit)
    {
        int count = 0;
        for (int i = 0; i < values.Length; i++)
        {
            float value = values[i];
            (values[i], values[count]) = (values[count], value);
            count += value < limit ? 1 : 0;
        }

        return count;
    }
}
