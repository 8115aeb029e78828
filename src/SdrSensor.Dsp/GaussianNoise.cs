using System.Numerics;
using System.Runtime.CompilerServices;

namespace SdrSensor.Dsp;

/// <summary>Seeded complex white Gaussian noise: Box-Muller on a counter hash, so a seed means the same at any vector width.</summary>
public sealed class GaussianNoise(int seed)
{
    private readonly Random _keys = new(seed);

    /// <summary>Overwrites <paramref name="x"/> with noise of total variance <paramref name="power"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(IqSpan x, double power)
    {
        Vector<uint> radiusKey = new((uint)_keys.Next()), angleKey = new((uint)_keys.Next());
        int lanes = Vector<float>.Count;
        Span<float> tail = stackalloc float[2 * lanes];
        for (int n = 0; n < x.Length; n += lanes)
        {
            Vector<uint> counter = Hash(Vector<uint>.Indices + new Vector<uint>((uint)n));
            Vector<float> radius = Vector.SquareRoot(Vector.Log(Uniform(counter ^ radiusKey)) * (float)-power);
            (Vector<float> sin, Vector<float> cos) = SinCosOf(Uniform(counter + angleKey));
            int count = Math.Min(lanes, x.Length - n);
            (radius * cos).CopyTo(count == lanes ? x.Re[n..] : tail[..lanes]);
            (radius * sin).CopyTo(count == lanes ? x.Im[n..] : tail[lanes..]);
            if (count < lanes)
            {
                tail[..count].CopyTo(x.Re[n..]);
                tail.Slice(lanes, count).CopyTo(x.Im[n..]);
            }
        }
    }

    /// <summary>One real value of unit variance.</summary>
    public double Next() => Math.Sqrt(-2 * Math.Log(1 - _keys.NextDouble())) * Math.Cos(Math.Tau * _keys.NextDouble());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Uniform(Vector<uint> key) =>
        (Vector.ConvertToSingle(Vector.AsVectorInt32(Hash(key) >> 9)) + new Vector<float>(0.5f)) * (1f / (1 << 23));

    /// <summary>
    /// Of a part of one turn, from the series of half the angle. <see cref="Vector.SinCos(Vector{float})"/> works in doubles, and would
    /// take most of the time.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<float> Sin, Vector<float> Cos) SinCosOf(Vector<float> turns)
    {
        Vector<float> one = Vector<float>.One, h = (turns - new Vector<float>(0.5f)) * MathF.PI, x = h * h;
        Vector<float> sin = h * (one - (x * (1f / 6) * (one - (x * (1f / 20) * (one - (x * (1f / 42) * (one - (x * (1f / 72) * (one - (x * (1f / 110)))))))))));
        Vector<float> cos = one - (x * 0.5f * (one - (x * (1f / 12) * (one - (x * (1f / 30) * (one - (x * (1f / 56) * (one - (x * (1f / 90))))))))));
        return (-2 * sin * cos, (sin * sin) - (cos * cos));
    }

    /// <summary>The MurmurHash3 finaliser.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<uint> Hash(Vector<uint> h)
    {
        h = (h ^ (h >> 16)) * 0x85EBCA6B;
        h = (h ^ (h >> 13)) * 0xC2B2AE35;
        return h ^ (h >> 16);
    }
}
