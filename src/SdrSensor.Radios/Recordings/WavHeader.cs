using System.Buffers.Binary;
using System.Text.RegularExpressions;

namespace SdrSensor.Radios.Recordings;

/// <summary>The header of a WAV or RF64 file.</summary>
/// <param name="Channels">2 for IQ.</param>
/// <param name="Encoding">How one channel's values are stored.</param>
/// <param name="SampleRateHz">The rate.</param>
/// <param name="Data">Where the samples are, with the centre frequency if an <c>auxi</c> chunk gives one.</param>
internal sealed partial record WavHeader(int Channels, SampleEncoding Encoding, double SampleRateHz, Segment Data)
{
    private const int LargestHeaderChunk = 1 << 20;

    public static WavHeader Read(Stream file)
    {
        if (Take(file, 12) is not { Length: 12 } riff || Tag(riff, 0) is not ("RIFF" or "RF64" or "BW64") || Tag(riff, 8) != "WAVE")
        {
            throw new InvalidDataException(file.Length == 0 ? "the file is empty" : "not a WAV file: it does not start with RIFF or RF64");
        }

        byte[]? format = null;
        long? longSize = null;
        double? centreHz = null;
        Segment? data = null;
        while (Take(file, 8) is { Length: 8 } chunk)
        {
            long size = BinaryPrimitives.ReadUInt32LittleEndian(chunk.AsSpan(4));
            long start = file.Position;
            long left = file.Length - start;
            string tag = Tag(chunk, 0);
            if (tag == "data")
            {
                // Recorders that stream, or pass 4 GB, leave this size at zero, at its maximum or wrapped.
                size =
                    size == uint.MaxValue ? longSize ?? left
                    : size == 0 || left > uint.MaxValue ? left
                    : size;
                data = new Segment(start, size, null);
            }

            if (size < 0 || size > left)
            {
                return data is not null && tag != "data"
                    ? Finish(format, data with { CentreHz = centreHz })
                    : throw new InvalidDataException($"its header gives the '{tag}' chunk {size} bytes, but only {left} follow");
            }

            byte[] body = tag is "fmt " or "ds64" or "auxi" ? Take(file, (int)Math.Min(size, LargestHeaderChunk)) : [];
            format = tag == "fmt " ? body : format;
            longSize = tag == "ds64" && body.Length >= 16 ? BinaryPrimitives.ReadInt64LittleEndian(body.AsSpan(8)) : longSize;
            centreHz = tag == "auxi" ? CentreOf(body) : centreHz;
            file.Position = start + size + (size & 1);
        }

        return Finish(format, data is null ? throw new InvalidDataException("it has no data chunk") : data with { CentreHz = centreHz });
    }

    private static WavHeader Finish(byte[]? format, Segment data)
    {
        const int Pcm = 1;
        const int Float = 3;
        const int Extensible = 0xFFFE;
        int Word(int at) =>
            format?.Length >= at + 2
                ? BinaryPrimitives.ReadUInt16LittleEndian(format.AsSpan(at))
                : throw new InvalidDataException("its fmt chunk is missing or cut short");
        int bits = Word(14);
        int type = Word(0) == Extensible ? Word(24) : Word(0);
        char kind = (type, bits) switch
        {
            (Pcm, 8) => 'u',
            (Pcm, 16 or 24 or 32) => 'i',
            (Float, 32 or 64) => 'f',
            _ => throw new InvalidDataException(
                $"it holds {bits}-bit samples of WAV type {type}; PCM of 8 to 32 bits and float can be read"
            ),
        };
        return new WavHeader(Word(2), new SampleEncoding(kind, bits / 8), BinaryPrimitives.ReadUInt32LittleEndian(format.AsSpan(4)), data);
    }

    /// <summary>Most programs write a binary <c>auxi</c>; SDR Console writes UTF-16 XML.</summary>
    private static double? CentreOf(byte[] auxi) =>
        XmlCentre().Match(System.Text.Encoding.Unicode.GetString(auxi)) is { Success: true } xml ? Hertz.Scale(xml.Groups[1].Value, "")
        : auxi is not [(byte)'<', 0, ..]
        && auxi.Length >= 36
        && BinaryPrimitives.ReadUInt32LittleEndian(auxi.AsSpan(32)) is > 0 and var hertz
            ? hertz
        : null;

    private static byte[] Take(Stream file, int count)
    {
        byte[] bytes = new byte[count];
        return bytes[..file.ReadAtLeast(bytes, count, throwOnEndOfStream: false)];
    }

    private static string Tag(byte[] bytes, int at) => System.Text.Encoding.ASCII.GetString(bytes, at, 4);

    [GeneratedRegex("RadioCenterFreq=\"([0-9]+)\"")]
    private static partial Regex XmlCentre();
}
