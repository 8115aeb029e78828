using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SdrSensor.Dsp;

/// <summary>Converts between a radio's interleaved samples and floats with full scale at 1.</summary>
public static class SampleCodec
{
    public static int BytesPerSample(this SampleFormat format) => format switch
    {
        SampleFormat.Cs16 => 4,
        SampleFormat.Cf32 => 8,
        _ => 2,
    };

    /// <summary>Fills <paramref name="output"/> with the samples times <paramref name="window"/>.</summary>
    /// <returns>How many samples have I or Q on one of the format's own rails.</returns>
    public static int Decode(ReadOnlySpan<byte> raw, SampleFormat format, ReadOnlySpan<float> window, IqSpan output) =>
        Decode(raw, format, (Rails.Of(format), Rails.Of(format)), window, output);

    /// <returns>How many samples have I or Q on one of <paramref name="rails"/>.</returns>
    internal static int Decode(ReadOnlySpan<byte> raw, SampleFormat format, (Rails I, Rails Q) rails, ReadOnlySpan<float> window, IqSpan output)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(raw.Length, output.Length * format.BytesPerSample());
        ArgumentOutOfRangeException.ThrowIfLessThan(window.Length, output.Length);
        int n = output.Length - (output.Length % Vector<ushort>.Count);
        int clipped = format.BytesPerSample() == 2
            ? DecodeBytes(raw, format, rails, window, output.Slice(0, n))
            : DecodeWords(raw, format, rails, window, output.Slice(0, n));
        for (; n < output.Length; n++)
        {
            float i = Component(raw, format, 2 * n), q = Component(raw, format, (2 * n) + 1);
            clipped += rails.I.Clip(i) || rails.Q.Clip(q) ? 1 : 0;
            (output.Re[n], output.Im[n]) = (i * window[n], q * window[n]);
        }

        return clipped;
    }

    /// <summary>Rounds and saturates as a converter does.</summary>
    public static void Encode(IqSpan input, SampleFormat format, Span<byte> raw)
    {
        int done = format is SampleFormat.Cu8 or SampleFormat.Cs8 ? EncodeBytes(input, format == SampleFormat.Cs8, raw) : 0;
        EncodePart(input.Re[done..], format, raw[(2 * done)..], 0);
        EncodePart(input.Im[done..], format, raw[(2 * done)..], 1);
    }

    /// <returns>How many samples it has done, which is a whole number of pairs of vectors.</returns>
    private static int EncodeBytes(IqSpan input, bool isSigned, Span<byte> raw)
    {
        int lanes = Vector<float>.Count;
        Span<short> pairs = MemoryMarshal.Cast<byte, short>(raw);
        Vector<int> Counts(ReadOnlySpan<float> part) =>
            Vector.Clamp(
                Vector.ConvertToInt32((new Vector<float>(part) * 128) + new Vector<float>(isSigned ? 128.5f : 128)),
                Vector<int>.Zero,
                new Vector<int>(255));
        int n = 0;
        for (; n + (2 * lanes) <= input.Length; n += 2 * lanes)
        {
            Vector<int> first = Counts(input.Re[n..]) | (Counts(input.Im[n..]) << 8);
            Vector<int> second = Counts(input.Re[(n + lanes)..]) | (Counts(input.Im[(n + lanes)..]) << 8);
            (Vector.Narrow(first, second) ^ new Vector<short>(isSigned ? unchecked((short)0x8080) : (short)0)).CopyTo(pairs[n..]);
        }

        return n;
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe int DecodeBytes(ReadOnlySpan<byte> raw, SampleFormat format, (Rails I, Rails Q) rails, ReadOnlySpan<float> window, IqSpan output)
    {
        // Signed bytes are made unsigned. Counted up from the high rail, and wrapping, the clipped codes of both rails come first.
        bool isSigned = format == SampleFormat.Cs8;
        Vector<byte> flip = new(isSigned ? (byte)0x80 : (byte)0);
        float zero = isSigned ? 128 : 127.5f;
        Vector<byte> highRail = Codes(rails.I.High, rails.Q.High, zero);
        Vector<byte> railCodes = Codes(rails.I.Low, rails.Q.Low, zero) - highRail + Vector<byte>.One;
        Vector<float> step = new(1f / 128), offset = new(-zero / 128);
        Vector<int> lowByte = new(0xFF);
        int clipped = 0;
        fixed (byte* source = raw)
        fixed (float* re = output.Re, im = output.Im, w = window)
        {
            for (nint n = 0, next = Vector<float>.Count; n < output.Length; n += Vector<ushort>.Count, next += Vector<ushort>.Count)
            {
                Vector<byte> codes = Vector.Load(source + (2 * n)) ^ flip, onRail = Vector.LessThan(codes - highRail, railCodes);
                if (onRail != Vector<byte>.Zero)
                {
                    clipped += Vector<ushort>.Count - Vector.Count(Vector.AsVectorUInt16(onRail), (ushort)0);
                }

                Vector<int> first = Vector.AsVectorInt32(
                    Vector.WidenLower(Vector.AsVectorUInt16(codes))), second = Vector.AsVectorInt32(Vector.WidenUpper(Vector.AsVectorUInt16(codes)));
                Vector<float> w0 = Vector.Load(w + n), w1 = Vector.Load(w + next);
                (Vector.MultiplyAddEstimate(Vector.ConvertToSingle(first & lowByte), step, offset) * w0).Store(re + n);
                (Vector.MultiplyAddEstimate(Vector.ConvertToSingle(second & lowByte), step, offset) * w1).Store(re + next);
                (Vector.MultiplyAddEstimate(Vector.ConvertToSingle(first >> 8), step, offset) * w0).Store(im + n);
                (Vector.MultiplyAddEstimate(Vector.ConvertToSingle(second >> 8), step, offset) * w1).Store(im + next);
            }
        }

        return clipped;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe int DecodeWords(ReadOnlySpan<byte> raw, SampleFormat format, (Rails I, Rails Q) rails, ReadOnlySpan<float> window, IqSpan output)
    {
        Vector<int> clipped = Vector<int>.Zero;
        Vector<float> lowI = new(rails.I.Low), highI = new(rails.I.High), lowQ = new(rails.Q.Low), highQ = new(rails.Q.High);
        fixed (byte* source = raw)
        fixed (float* re = output.Re, im = output.Im, w = window)
        {
            for (nint n = 0; n < output.Length; n += Vector<float>.Count)
            {
                (Vector<float> i, Vector<float> q) = format == SampleFormat.Cs16 ? Split16(Vector.Load((int*)source + n)) : Split32((ulong*)source + n);
                clipped -= Vector.LessThanOrEqual(i, lowI) | Vector.GreaterThanOrEqual(i, highI) | Vector.LessThanOrEqual(q, lowQ) | Vector.GreaterThanOrEqual(q, highQ);
                (i * Vector.Load(w + n)).Store(re + n);
                (q * Vector.Load(w + n)).Store(im + n);
            }
        }

        return Vector.Sum(clipped);
    }

    /// <summary>The unsigned 8-bit codes of a level of I and one of Q, interleaved as samples are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<byte> Codes(float i, float q, float zero) =>
        Vector.AsVectorByte(new Vector<ushort>((ushort)((int)((i * 128) + zero) | ((int)((q * 128) + zero) << 8))));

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
