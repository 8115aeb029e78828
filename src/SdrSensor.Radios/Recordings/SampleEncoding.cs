using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace SdrSensor.Radios.Recordings;

/// <summary>How a file stores I and Q.</summary>
/// <param name="Kind">'i' for signed, 'u' for unsigned, 'f' for floating point.</param>
/// <param name="Bytes">The size of I or of Q.</param>
/// <param name="BigEndian">The byte order.</param>
internal sealed partial record SampleEncoding(char Kind, int Bytes, bool BigEndian = false)
{
    public const string Examples = "cu8, cs8, cs16, cf32, or a complex SigMF datatype such as ci16_be";

    /// <summary>How many of a 32-bit integer's top bits lie above full scale: 8 for a 24-bit sample that is not shifted up.</summary>
    public int SpareBits { get; init; }

    /// <summary>Its name, as <c>--sample-format</c> spells it.</summary>
    public string Name =>
        $"c{(Kind == 'i' ? 's' : Kind)}{8 * Bytes}{(BigEndian ? "_be" : "")}{(SpareBits > 0 ? $" of {(8 * Bytes) - SpareBits} bits" : "")}";

    /// <summary>The format that it is handed on in.</summary>
    public SampleFormat Format =>
        (Kind, Bytes) switch
        {
            ('u', 1) => SampleFormat.Cu8,
            ('i', 1) => SampleFormat.Cs8,
            (_, 2) => SampleFormat.Cs16,
            _ => SampleFormat.Cf32,
        };

    public bool NeedsConversion => Bytes > 1 && (BigEndian || (Kind, Bytes) is not (('i', 2) or ('f', 4)));

    /// <summary>Reads a SigMF datatype, or one of the names that rtl_433, URH and the PortaPack use.</summary>
    public static SampleEncoding? Parse(string name)
    {
        Match match = Datatype()
            .Match(
                name.Trim().ToLowerInvariant() switch
                {
                    "data" or "complex16u" => "cu8",
                    "complex16s" or "c8" => "cs8",
                    "complex32u" => "cu16",
                    "complex32s" or "c16" => "cs16",
                    "cfile" or "complex" => "cf32",
                    var other => other,
                }
            );
        return match.Success
            ? new SampleEncoding(
                match.Groups[1].Value[0] is 's' ? 'i' : match.Groups[1].Value[0],
                int.Parse(match.Groups[1].ValueSpan[1..], provider: null) / 8,
                match.Groups[2].Value == "_be"
            )
            : null;
    }

    public void Convert(Span<byte> stored, Span<byte> converted)
    {
        Span<short> shorts = MemoryMarshal.Cast<byte, short>(converted);
        Span<float> floats = MemoryMarshal.Cast<byte, float>(converted);
        for (int n = 0; n < stored.Length / Bytes; n++)
        {
            Span<byte> value = stored.Slice(n * Bytes, Bytes);
            if (BigEndian)
            {
                value.Reverse();
            }

            value[^1] ^= Kind == 'u' ? (byte)0x80 : (byte)0;
            if (Bytes == 2)
            {
                shorts[n] = BinaryPrimitives.ReadInt16LittleEndian(value);
                continue;
            }

            floats[n] = (Kind, Bytes) switch
            {
                ('f', 4) => BinaryPrimitives.ReadSingleLittleEndian(value),
                ('f', _) => (float)BinaryPrimitives.ReadDoubleLittleEndian(value),
                (_, 3) => ((value[0] << 8) | (value[1] << 16) | (value[2] << 24)) / 2147483648f,
                _ => BinaryPrimitives.ReadInt32LittleEndian(value) / (float)(2147483648u >> SpareBits),
            };
        }
    }

    [GeneratedRegex("^c(f32|f64|[isu]8|[isu]16|[isu]32)(_le|_be)?$")]
    private static partial Regex Datatype();
}
