namespace SdrSensor.Radios.Recordings;

/// <summary>Reads one segment's samples, in the format that they are handed on in. The stream stays its caller's.</summary>
internal sealed class SampleReader(RecordingStream stream, SampleEncoding encoding, Action<string> warn)
{
    private byte[] _stored = [];
    private Segment _segment = new(0, 0, null);

    private int StoredSize => 2 * encoding.Bytes;

    private long ReadBytes => stream.Position - _segment.Offset;

    public void Start(Segment segment)
    {
        _segment = segment;
        stream.Position = segment.Offset;
    }

    /// <summary>Whether enough is known to be left to fill so many bytes.</summary>
    public bool HasAtLeast(int bytes) =>
        ((_segment.Length ?? (stream.KnownLength - _segment.Offset)) - ReadBytes) / StoredSize >= bytes / encoding.Format.BytesPerSample();

    /// <returns>How many bytes were filled, which is fewer than asked only at the segment's end.</returns>
    public int Read(Span<byte> into)
    {
        int size = encoding.Format.BytesPerSample();
        int wanted = into.Length / size * StoredSize;
        _stored = encoding.NeedsConversion && _stored.Length < wanted ? new byte[wanted] : _stored;
        Span<byte> stored = (encoding.NeedsConversion ? _stored : into)[..wanted];
        int read = _segment.StatedLength is { } statedBytes ? ReadDoubting(stored, statedBytes) : ReadUpTo(stored, _segment.Length);
        if (read < wanted && ReadBytes < _segment.Length)
        {
            throw new InvalidDataException($"it is cut short: it ends {_segment.Length - ReadBytes} bytes before its samples should");
        }

        if (read % StoredSize != 0)
        {
            warn($"it is cut off in the middle of a sample; the last {read % StoredSize} byte(s) were left out");
        }

        int samples = read / StoredSize;
        if (encoding.NeedsConversion)
        {
            encoding.Convert(stored[..(samples * StoredSize)], into);
        }

        return samples * size;
    }

    private int ReadUpTo(Span<byte> stored, long? length)
    {
        int wanted = (int)Math.Clamp((length ?? long.MaxValue / 2) - ReadBytes, 0, stored.Length);
        return stream.ReadAtLeast(stored[..wanted], wanted, throwOnEndOfStream: false);
    }

    /// <summary>Reads a WAV on a pipe, going on past the size in its header unless only metadata follows.</summary>
    private int ReadDoubting(Span<byte> stored, long statedBytes)
    {
        int read = ReadUpTo(stored, statedBytes);
        if (read < stored.Length && !(ReadBytes == statedBytes && WavEnd.IsTrailer(stream.Peek(WavEnd.TrailerBytes), statedBytes)))
        {
            read += ReadUpTo(stored[read..], null);
        }

        if (read < stored.Length)
        {
            _segment = _segment with { Length = ReadBytes, StatedLength = null };
            if (ReadBytes != statedBytes)
            {
                warn(WavEnd.Mismatch(statedBytes, ReadBytes));
            }
        }

        return read;
    }
}
