using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SdrSensor.Dsp;

/// <summary>Converts between a radio's interleaved samples and floats with full scale at 1.</summary>
public static class SampleCodec
{
    private const float Rail8 = 126.9f / 128;
    private const float Rail16 = 32_750f / 32_768; // Low enough for a 12-bit converter shifted up to 16.

    public static int BytesPerSample(this SampleFormat format) => format switch
    {
        SampleFormat.Cs16 => 4,
        SampleFormat.Cf32 => 8,
        _ => 2,
    };

    /// <summary>Fills <paramref name="output"/> with the samples times <paramref name="window"/>.</summary>
    /// <returns>How many samples have I or Q on a rail.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe int Decode(ReadOnlySpan<byte> raw, SampleFormat format, ReadOnlySpan<float> window, IqSpan output)
    {
        int size = format.BytesPerSample(), lanes = Vector<float>.Count, n = 0;
        ArgumentOutOfRangeException.ThrowIfLessThan(raw.Length, output.Length * size);
        ArgumentOutOfRangeException.ThrowIfLessThan(window.Length, output.Length);
        float rail = format switch { SampleFormat.Cf32 => float.PositiveInfinity, SampleFormat.Cs16 => Rail16, _ => Rail8 };
        var rails = new Vector<float>(rail);
        var flip = new Vector<ushort>(format == SampleFormat.Cs8 ? (ushort)0x8080 : (ushort)0);
        var zero = new Vector<float>(format == SampleFormat.Cs8 ? 1f : 127.5f / 128);
        var hits = Vector<int>.Zero;
        fixed (byte* source = raw)
        fixed (float* re = output.Re, im = output.Im, w = window)
        {
            for (; n + (2 * lanes) <= output.Length; n += 2 * lanes)
            {
                byte* p = source + (n * size);
                Vector<float> i0, q0, i1, q1;
                if (size == 2)
                {
                    Vector.Widen(Vector.Load((ushort*)p) ^ flip, out Vector<uint> low, out Vector<uint> high);
                    (i0, q0) = Split8(Vector.AsVectorInt32(low), zero);
                    (i1, q1) = Split8(Vector.AsVectorInt32(high), zero);
                }
                else if (size == 4)
                {
                    (i0, q0) = Split16(Vector.Load((int*)p));
                    (i1, q1) = Split16(Vector.Load((int*)p + lanes));
                }
                else
                {
                    (i0, q0) = Split32((ulong*)p);
                    (i1, q1) = Split32((ulong*)p + lanes);
                }

                hits -= Vector.GreaterThan(Vector.MaxNative(Vector.Abs(i0), Vector.Abs(q0)), rails);
                hits -= Vector.GreaterThan(Vector.MaxNative(Vector.Abs(i1), Vector.Abs(q1)), rails);
                Vector<float> w0 = Vector.Load(w + n), w1 = Vector.Load(w + n + lanes);
                (i0 * w0).Store(re + n);
                (q0 * w0).Store(im + n);
                (i1 * w1).Store(re + n + lanes);
                (q1 * w1).Store(im + n + lanes);
            }
        }

        int clipped = Vector.Sum(hits);
        for (; n < output.Length; n++)
        {
            float i = Component(raw, format, 2 * n), q = Component(raw, format, (2 * n) + 1);
            clipped += Math.Max(Math.Abs(i), Math.Abs(q)) > rail ? 1 : 0;
            (output.Re[n], output.Im[n]) = (i * window[n], q * window[n]);
        }

        return clipped;
    }

    /// <summary>Rounds and saturates as a converter does.</summary>
    public static void Encode(IqSpan input, SampleFormat format, Span<byte> raw)
    {
        EncodePart(input.Re, format, raw, 0);
        EncodePart(input.Im, format, raw, 1);
    }

    private static void EncodePart(ReadOnlySpan<float> part, SampleFormat format, Span<byte> raw, int offset)
    {
        Span<short> shorts = MemoryMarshal.Cast<byte, short>(raw);
        Span<float> floats = MemoryMarshal.Cast<byte, float>(raw);
        for (int n = 0, at = offset; n < part.Length; n++, at += 2)
        {
            switch (format)
            {
                case SampleFormat.Cu8: raw[at] = (byte)Math.Clamp((int)((part[n] * 128) + 128), 0, 255); break;
                case SampleFormat.Cs8: raw[at] = (byte)(Math.Clamp((int)((part[n] * 128) + 128.5f), 0, 255) - 128); break;
                case SampleFormat.Cs16: shorts[at] = (short)Math.Clamp(MathF.Round(part[n] * 32_768), short.MinValue, short.MaxValue); break;
                default: floats[at] = part[n]; break;
            }
        }
    }

    private static float Component(ReadOnlySpan<byte> raw, SampleFormat format, int index) => format switch
    {
        SampleFormat.Cu8 => (raw[index] - 127.5f) / 128,
        SampleFormat.Cs8 => (sbyte)raw[index] / 128f,
        SampleFormat.Cs16 => MemoryMarshal.Cast<byte, short>(raw)[index] / 32_768f,
        _ => MemoryMarshal.Cast<byte, float>(raw)[index],
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<float> I, Vector<float> Q) Split8(Vector<int> pairs, Vector<float> zero) =>
        ((Vector.ConvertToSingle(pairs & new Vector<int>(0xFF)) * (1f / 128)) - zero, (Vector.ConvertToSingle(pairs >> 8) * (1f / 128)) - zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<float> I, Vector<float> Q) Split16(Vector<int> pairs) =>
        (Vector.ConvertToSingle((pairs << 16) >> 16) * (1f / 32_768), Vector.ConvertToSingle(pairs >> 16) * (1f / 32_768));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe (Vector<float> I, Vector<float> Q) Split32(ulong* pairs)
    {
        Vector<ulong> low = Vector.Load(pairs), high = Vector.Load(pairs + Vector<ulong>.Count);
        return (Vector.AsVectorSingle(Vector.Narrow(low, high)), Vector.AsVectorSingle(Vector.Narrow(low >> 32, high >> 32)));
    }
}
