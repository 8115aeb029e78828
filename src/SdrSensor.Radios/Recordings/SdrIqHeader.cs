using System.Buffers.Binary;

namespace SdrSensor.Radios.Recordings;

/// <summary>
/// The header of SDRangel's <c>.sdriq</c>, packed and little-endian: rate (u32), centre (u64), time (u64), sample bits (u32),
/// filler (u32), and a CRC-32 of all that. It has no mark, so the checksum is what makes it known.
/// </summary>
internal static class SdrIqHeader
{
    private const int Bytes = 32;

    /// <returns>Null if <paramref name="head"/> does not start with such a header.</returns>
    public static Recording? Describe(ReadOnlySpan<byte> head, string path)
    {
        if (head.Length < Bytes || Crc32(head[..28]) != BinaryPrimitives.ReadUInt32LittleEndian(head[28..]))
        {
            return null;
        }

        SampleEncoding encoding = BinaryPrimitives.ReadUInt32LittleEndian(head[20..]) switch
        {
            16 => new SampleEncoding('i', 2),
            24 => new SampleEncoding('i', 4) { SpareBits = 8 },
            var bits => throw new InvalidDataException($"its .sdriq header gives {bits}-bit samples; SDRangel writes 16 or 24"),
        };
        uint rateHz = BinaryPrimitives.ReadUInt32LittleEndian(head);
        ulong centreHz = BinaryPrimitives.ReadUInt64LittleEndian(head[4..]);
        var samples = new Segment(Bytes, null, centreHz > 0 ? centreHz : null);
        return new Recording(path, encoding, rateHz > 0 ? rateHz : null, [samples], "the .sdriq header") { HasHeader = true };
    }

    private static uint Crc32(ReadOnlySpan<byte> bytes)
    {
        const uint ReflectedPolynomial = 0xEDB88320;
        uint crc = uint.MaxValue;
        foreach (byte value in bytes)
        {
            crc ^= value;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc >> 1) ^ ((crc & 1) * ReflectedPolynomial);
            }
        }

        return ~crc;
    }
}
