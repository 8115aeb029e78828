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
    private const int MostChunks = 1000;

    /// <summary>What is wrong with the size in the header, if <see cref="Data"/> had to depart from it.</summary>
    public string? Damage { get; init; }

    public static bool Starts(ReadOnlySpan<byte> head) =>
        head.Length >= 12 && Tag(head, 0) is "RIFF" or "RF64" or "BW64" && Tag(head, 8) == "WAVE";

    /// <summary>Reads up to the samples, and then finds their real end unless the stream is a pipe.</summary>
    public static WavHeader Read(Stream file)
    {
        if (Take(file, 12) is var riff && !Starts(riff))
        {
            throw new InvalidDataException(riff.Length == 0 ? "the file is empty" : "not a WAV file: it does not start with RIFF or RF64");
        }

        Dictionary<string, byte[]> chunks = [];
        long statedBytes = ReadChunks(file, chunks) ?? throw new InvalidDataException("it has no data chunk");
        if (statedBytes is uint.MaxValue or 0 && chunks.GetValueOrDefault("ds64") is { Length: >= 16 } sizes)
        {
            statedBytes = (long)Math.Min(BinaryPrimitives.ReadUInt64LittleEndian(sizes.AsSpan(8)), long.MaxValue / 2);
        }

        long start = file.Position;
        long? length = file.CanSeek ? WavEnd.Find(file, start, statedBytes) : null;
        if (length is { } bytes)
        {
            file.Position = start + bytes + (bytes & 1);
            ReadChunks(file, chunks);
        }

        double? centreHz = chunks.TryGetValue("auxi", out byte[]? auxi) ? CentreOf(auxi) : null;
        var data = new Segment(start, length, centreHz) { StatedLength = length is null ? statedBytes : null };
        return Finish(chunks.GetValueOrDefault("fmt "), data) with
        {
            Damage = length is { } found && found != statedBytes ? WavEnd.Mismatch(statedBytes, found) : null,
        };
    }

    /// <returns>The size that the data chunk states, with the stream at its samples; null if the stream ends first.</returns>
    private static long? ReadChunks(Stream file, Dictionary<string, byte[]> kept)
    {
        for (int count = 0; count < MostChunks && Take(file, 8) is { Length: 8 } chunk; count++)
        {
            long size = BinaryPrimitives.ReadUInt32LittleEndian(chunk.AsSpan(4));
            long start = file.Position;
            string tag = Tag(chunk, 0);
            if (tag == "data")
            {
                return size;
            }

            if (tag is "fmt " or "ds64" or "auxi")
            {
                kept[tag] = Take(file, (int)Math.Min(size, LargestHeaderChunk));
            }

            file.Position = start + size + (size & 1);
        }

        return null;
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

    private static string Tag(ReadOnlySpan<byte> bytes, int at) => System.Text.Encoding.ASCII.GetString(bytes.Slice(at, 4));

    [GeneratedRegex("RadioCenterFreq=\"([0-9]+)\"")]
    private static partial Regex XmlCentre();
}
