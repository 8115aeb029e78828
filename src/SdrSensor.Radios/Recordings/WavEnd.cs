using System.Buffers;
using System.Buffers.Binary;
using System.Text;

namespace SdrSensor.Radios.Recordings;

/// <summary>
/// Finds where a WAV's samples really end. A recorder that streams, crashes or passes 4 GB leaves the size in the header at
/// zero, at its maximum, stale or wrapped, so that size is believed only if nothing but metadata follows it.
/// </summary>
internal static class WavEnd
{
    /// <summary>How much is looked at to tell metadata from samples.</summary>
    public const int TrailerBytes = 1 << 16;

    private static readonly SearchValues<byte> TagBytes = SearchValues.Create(
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789 _"u8
    );

    /// <returns>How many bytes of samples follow <paramref name="start"/>.</returns>
    public static long Find(Stream file, long start, long statedBytes)
    {
        // The last stated byte is read too, to show that the file reaches it.
        byte[] window = new byte[1 + TrailerBytes];
        file.Position = start + statedBytes - 1;
        int read = file.ReadAtLeast(window, window.Length, throwOnEndOfStream: false);
        if (read > 0 && IsTrailer(window.AsSpan(1, read - 1), statedBytes))
        {
            return statedBytes;
        }

        long tailStart = Math.Max(start, file.Length - TrailerBytes);
        file.Position = tailStart;
        ReadOnlySpan<byte> tail = window.AsSpan(0, file.ReadAtLeast(window, window.Length, throwOnEndOfStream: false));
        int samplesEnd = 0;
        while (samplesEnd < tail.Length && !AreChunks(tail[samplesEnd..], mayRunOn: false))
        {
            samplesEnd++;
        }

        return tailStart + samplesEnd - start;
    }

    /// <summary>Whether the <see cref="TrailerBytes"/> after the stated samples, or all that there are, hold no more samples.</summary>
    public static bool IsTrailer(ReadOnlySpan<byte> after, long statedBytes)
    {
        after = after[Math.Min(after.Length, (int)(statedBytes & 1))..];
        bool isPadding = after.Length < TrailerBytes - 1 && !after.ContainsAnyExcept((byte)0);
        bool isBareTag = after is [(byte)'I', (byte)'D', (byte)'3', <= 4, 0, ..] || (after.Length == 128 && after.StartsWith("TAG"u8));
        return isPadding || isBareTag || AreChunks(after, mayRunOn: true);
    }

    public static string Mismatch(long statedBytes, long realBytes) =>
        $"its header gives {statedBytes} bytes of samples, but it holds {realBytes}; it is read to its real end";

    /// <summary>Whether chunks fill the bytes. With <paramref name="mayRunOn"/>, one of a well-known kind may go on beyond them.</summary>
    private static bool AreChunks(ReadOnlySpan<byte> bytes, bool mayRunOn)
    {
        while (bytes.Length >= 8 && !bytes[..4].ContainsAnyExcept(TagBytes))
        {
            string tag = Encoding.ASCII.GetString(bytes[..4]);
            long size = BinaryPrimitives.ReadUInt32LittleEndian(bytes[4..]);
            if (tag is "data" or "RIFF" or "RF64")
            {
                return false;
            }

            if (8 + size > bytes.Length)
            {
                return mayRunOn && tag is "LIST" or "id3 " or "ID3 " or "auxi" or "JUNK" or "bext" or "iXML" or "axml" or "_PMX" or "cue ";
            }

            bytes = bytes[(int)Math.Min(bytes.Length, 8 + size + (size & 1))..];
            if (bytes.IsEmpty || (mayRunOn && !bytes.ContainsAnyExcept((byte)0)))
            {
                return true;
            }
        }

        return false;
    }
}
