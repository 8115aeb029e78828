using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace SdrSensor.Radios.Recordings;

/// <summary>
/// Notices bytes that cannot be a receiver's samples in the format that they are read in. Most such bytes have the flat
/// spectrum of an empty band, so it is their distribution that gives them away.
/// </summary>
internal static class Plausibility
{
    private const int ExaminedSamples = 4096;
    private const int FewestSamples = 1024;
    private const string OrAnotherFormat = "or in another sample format; check --sample-format";

    /// <returns>Why a dwell cannot be samples, from a look at its start; null if it can.</returns>
    public static string? Objection(ReadOnlySpan<byte> samples, SampleEncoding encoding)
    {
        int size = encoding.Format.BytesPerSample();
        ReadOnlySpan<byte> start = samples[..Math.Min(samples.Length, ExaminedSamples * size)];
        bool isJudged = start.Length >= FewestSamples * size;
        if (isJudged && !encoding.NeedsConversion && IsText(start))
        {
            return "it holds text, not samples";
        }

        if (encoding.Kind == 'f')
        {
            return !TensorPrimitives.IsFiniteAll(MemoryMarshal.Cast<byte, float>(samples))
                ? "it holds non-finite samples (NaN or infinity); it is damaged, or not floating point"
                : isJudged && !AreLevels(MemoryMarshal.Cast<byte, float>(start))
                ? $"as {encoding.Name} its values are far too large or small for a receiver's: it is damaged, {OrAnotherFormat}"
                : null;
        }

        return isJudged ? ObjectionToIntegers(start, encoding) : null;
    }

    private static string? ObjectionToIntegers(ReadOnlySpan<byte> start, SampleEncoding encoding)
    {
        if (!encoding.NeedsConversion && AreFloats(start))
        {
            return $"its samples look like floats but were read as {encoding.Name}; give --sample-format cf32";
        }

        if (encoding.Bytes == 1 && AreWords(start))
        {
            return $"its samples look 16-bit but were read as {encoding.Name}; give --sample-format cs16";
        }

        if (encoding is { Bytes: 2, Kind: 'i' } && (AreBytePairs(start, 0) || AreBytePairs(start, 128)))
        {
            return $"its samples look 8-bit but were read as {encoding.Name}; give --sample-format {(AreBytePairs(start, 0) ? "cs8" : "cu8")}";
        }

        return IsRandom(start, encoding.Format, 0) || IsRandom(start, encoding.Format, 1)
            ? $"as {encoding.Name} its values are scattered over their whole range, as no receiver's are: it is compressed, encrypted, {OrAnotherFormat}"
            : null;
    }

    /// <summary>Quiet unsigned samples lie among the last printable codes, so those do not count. UTF-16 is known by its mark.</summary>
    private static bool IsText(ReadOnlySpan<byte> bytes)
    {
        bytes = bytes[..1024];
        int printable = 0;
        int common = 0;
        foreach (byte value in bytes)
        {
            printable += value is (>= 32 and < 127) or 9 or 10 or 13 ? 1 : 0;
            common += value is >= 32 and < 112 ? 1 : 0;
        }

        int characters = bytes is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] ? Math.Max(bytes.Length / 2, bytes.Length - bytes.Count((byte)0)) : bytes.Length;
        return printable > 0.97 * characters && common > characters / 2 && bytes.ContainsAnyExcept(bytes[0], bytes[1]);
    }

    /// <summary>Floats may be in volts or in the counts of a 32-bit converter. Other bytes read as floats span 76 powers of ten.</summary>
    private static bool AreLevels(ReadOnlySpan<float> values)
    {
        int huge = 0;
        int tiny = 0;
        foreach (float value in values)
        {
            huge += Math.Abs(value) > 1e12f ? 1 : 0;
            tiny += Math.Abs(value) is > 0 and < 1e-30f ? 1 : 0;
        }

        return huge < values.Length / 100 && tiny < values.Length / 4;
    }

    /// <summary>The top byte of a float holds its sign, which varies, and most of its exponent, which hardly does.</summary>
    private static bool AreFloats(ReadOnlySpan<byte> bytes)
    {
        ReadOnlySpan<float> values = MemoryMarshal.Cast<byte, float>(bytes[..2048]);
        int positive = 0;
        int negative = 0;
        foreach (float value in values)
        {
            if (Math.Abs(value) is not (0 or (> 1e-10f and < 1e5f)))
            {
                return false;
            }

            positive += value > 0 ? 1 : 0;
            negative += value < 0 ? 1 : 0;
        }

        // A carrier at a quarter of the rate can hold every fourth byte as still, but it cannot also cross zero at random.
        int crossings = 0;
        for (int n = 4; n < values.Length; n++)
        {
            crossings += values[n] * values[n - 4] < 0 ? 1 : 0;
        }

        return Math.Min(positive, negative) > values.Length / 10 && crossings > values.Length / 50;
    }

    /// <summary>Read as bytes, 16-bit samples have a lively I beside a Q that is only their sign, or a lively Q beside an unused I.</summary>
    private static bool AreWords(ReadOnlySpan<byte> bytes)
    {
        int samples = bytes.Length / 2;
        int signs = 0;
        int above = 0;
        int below = 0;
        int unused = 0;
        for (int n = 0; n < bytes.Length; n += 2)
        {
            signs += bytes[n + 1] is 0 or 255 ? 1 : 0;
            above += (sbyte)bytes[n] is >= 2 and < 126 ? 1 : 0;
            below += (sbyte)bytes[n] is < -2 and > -127 ? 1 : 0;
            unused += bytes[n] == 0 ? 1 : 0;
        }

        return unused == samples
            ? signs < samples / 2
            : signs > 0.98 * samples && Math.Min(above, below) > samples / 8;
    }

    /// <summary>
    /// Read as words, 8-bit samples have low bytes that are as small as the high ones and unrelated to them. A real low byte
    /// is spread evenly, follows from the high one where 8 bits were scaled up, or is all but zero on a rail. That last can match
    /// the high byte's power, but not how its sizes are distributed.
    /// </summary>
    private static bool AreBytePairs(ReadOnlySpan<byte> bytes, int zero)
    {
        const double EvenSpread = 256 * 256 / 12.0;
        const double MostUnlike = 0.3;
        Span<int> surplus = stackalloc int[129];
        double lowPower = 0;
        double highPower = 0;
        double product = 0;
        for (int n = 0; n < bytes.Length; n += 2)
        {
            int low = (sbyte)(bytes[n] - zero);
            int high = (sbyte)(bytes[n + 1] - zero);
            lowPower += low * low;
            highPower += high * high;
            product += low * high;
            surplus[Math.Abs(low)]++;
            surplus[Math.Abs(high)]--;
        }

        // Kolmogorov's distance between the two distributions.
        int ahead = 0;
        int mostAhead = 0;
        foreach (int count in surplus)
        {
            ahead += count;
            mostAhead = Math.Max(mostAhead, Math.Abs(ahead));
        }

        return mostAhead < MostUnlike * bytes.Length / 2
            && highPower / (bytes.Length / 2) is > 2 and < EvenSpread / 2
            && lowPower / highPower is > 0.7 and < 1.4
            && Math.Abs(product) < 0.3 * highPower;
    }

    /// <summary>
    /// Whether I (part 0) or Q is white, and dense right up to both rails without piling on them. Noise that loud would clip,
    /// and a carrier that loud is not white.
    /// </summary>
    private static bool IsRandom(ReadOnlySpan<byte> samples, SampleFormat format, int part)
    {
        // The shoulders hold 25% of evenly spread values, and under 15% of Gaussian noise at any level.
        const int EndCodes = 4;
        const int ShoulderCodes = 32;
        const double FullShoulders = 0.17;

        // Ten times what chance gives in the samples examined.
        const double WhiteCorrelation = 0.15;
        int count = samples.Length / format.BytesPerSample();
        Span<int> histogram = stackalloc int[256];
        Span<float> levels = stackalloc float[count];
        for (int n = 0; n < count; n++)
        {
            int code = TopBits(samples, format, (2 * n) + part);
            histogram[code]++;
            levels[n] = code - 127.5f;
        }

        int lowEnd = TensorPrimitives.Sum<int>(histogram[..EndCodes]);
        int highEnd = TensorPrimitives.Sum<int>(histogram[^EndCodes..]);
        int shoulders = TensorPrimitives.Sum<int>(histogram.Slice(EndCodes, ShoulderCodes))
            + TensorPrimitives.Sum<int>(histogram[^(EndCodes + ShoulderCodes)..^EndCodes]);
        if (shoulders < FullShoulders * count || Math.Min(lowEnd, highEnd) == 0 || lowEnd + highEnd > shoulders / 2)
        {
            return false;
        }

        TensorPrimitives.Subtract(levels, TensorPrimitives.Average<float>(levels), levels);
        for (int lag = 1; lag <= 4; lag++)
        {
            if (Math.Abs(TensorPrimitives.CosineSimilarity(levels[lag..], levels[..^lag])) > WhiteCorrelation)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>A value as an unsigned 8-bit code.</summary>
    private static int TopBits(ReadOnlySpan<byte> samples, SampleFormat format, int index) =>
        format switch
        {
            SampleFormat.Cu8 => samples[index],
            SampleFormat.Cs8 => samples[index] ^ 0x80,
            SampleFormat.Cs16 => samples[(2 * index) + 1] ^ 0x80,
            _ => (int)Math.Clamp(128 * (1 + MemoryMarshal.Cast<byte, float>(samples)[index]), 0, 255),
        };
}
