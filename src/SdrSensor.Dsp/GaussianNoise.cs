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
        Span<float> tail = stackalloc float[lanes];
        for (int n = 0; n < x.Length; n += lanes)
        {
            Vector<uint> counter = Hash(Vector<uint>.Indices + new Vector<uint>((uint)n));
            Vector<float> radius = Vector.SquareRoot(Vector.Log(Uniform(counter ^ radiusKey)) * (float)-power);
            (Vector<float> sin, Vector<float> cos) = Vector.SinCos(Uniform(counter + angleKey) * MathF.Tau);
            int count = Math.Min(lanes, x.Length - n);
            (radius * cos).CopyTo(tail);
            tail[..count].CopyTo(x.Re[n..]);
            (radius * sin).CopyTo(tail);
            tail[..count].CopyTo(x.Im[n..]);
        }
    }

    /// <summary>One real value of unit variance.</summary>
    public double Next() => Math.Sqrt(-2 * Math.Log(1 - _keys.NextDouble())) * Math.Cos(Math.Tau * _keys.NextDouble());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Uniform(Vector<uint> key) =>
        (Vector.ConvertToSingle(Vector.AsVectorInt32(Hash(key) >> 9)) + new Vector<float>(0.5f)) * (1f / (1 << 23));

    /// <summary>The MurmurHash3 finaliser.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<uint> Hash(Vector<uint> h)
    {
        h = (h ^ (h >> 16)) * 0x85EBCA6B;
        h = (h ^ (h >> 13)) * 0xC2B2AE35;
        return h ^ (h >> 16);
    }
}
