using ZstdSharp;

namespace SdrSensor.Radios.Recordings;

/// <summary>
/// The bytes of a file or pipe, unpacked if they are compressed, with a look ahead. Nothing but that look is held in memory,
/// so a compressed file seeks by unpacking up to the place, from its start if the place is behind.
/// </summary>
internal sealed class RecordingStream : Stream
{
    // Noise of a single bit, stored as doubles, packs 64 to 1. Whatever packs far better is not a receiver's samples,
    // and is let through only while it costs no more than a second or two.
    private const long LargestRatio = 200;
    private const long UnquestionedBytes = 256 << 20;

    private readonly RecordingStream? _packed;
    private Stream _source;
    private ReadOnlyMemory<byte> _peeked;
    private long _sourcePosition;
    private long? _unpackedLength;

    private RecordingStream(Stream source) => _source = source;

    private RecordingStream(RecordingStream packed, Packing packing)
    {
        _packed = packed;
        _source = packing.Unpack(packed);
        Packing = packing;
    }

    public Packing? Packing { get; }

    public override bool CanRead => true;

    public override bool CanWrite => false;

    /// <summary>False for a pipe, which can only be moved forward.</summary>
    public override bool CanSeek => _packed?.CanSeek ?? _source.CanSeek;

    /// <summary>The length, if it can be had without reading.</summary>
    public long? KnownLength => IsPlainFile ? _source.Length : _unpackedLength;

    /// <summary>How much has been read, from 0 to 1; 0 for a pipe.</summary>
    public double Progress => _packed?.Progress ?? (CanSeek ? Position / Math.Max(1.0, Length) : 0);

    public override long Length
    {
        get
        {
            if (KnownLength is null)
            {
                long position = Position;
                Position = long.MaxValue;
                Position = position;
            }

            return KnownLength!.Value;
        }
    }

    /// <summary>Set beyond the end, it stops there.</summary>
    public override long Position
    {
        get => _sourcePosition - _peeked.Length;
        set
        {
            if (IsPlainFile)
            {
                _sourcePosition = _source.Seek(Math.Min(value, _source.Length), SeekOrigin.Begin);
                _peeked = default;
                return;
            }

            if (value < Position)
            {
                Rewind();
            }

            Span<byte> passed = stackalloc byte[1 << 14];
            while (Position < value && Read(passed[..(int)Math.Min(passed.Length, value - Position)]) > 0) { }
        }
    }

    private bool IsPlainFile => _packed is null && _source.CanSeek;

    /// <param name="path">A file, or "-" for standard input.</param>
    public static RecordingStream Open(string path)
    {
        var stream = new RecordingStream(
            path == "-"
                ? Console.OpenStandardInput()
                : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 0, FileOptions.SequentialScan)
        );
        try
        {
            return Packing.Of(stream.Peek(4)) is { } packing ? new RecordingStream(stream, packing) : stream;
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>The next bytes, which stay to be read; fewer only at the end.</summary>
    public ReadOnlySpan<byte> Peek(int count)
    {
        if (_peeked.Length < count)
        {
            byte[] bytes = new byte[count];
            int read = ReadAtLeast(bytes, count, throwOnEndOfStream: false);
            _peeked = bytes.AsMemory(0, read);
        }

        return _peeked.Span[..Math.Min(count, _peeked.Length)];
    }

    public override int Read(Span<byte> buffer)
    {
        if (!_peeked.IsEmpty || buffer.IsEmpty)
        {
            int count = Math.Min(buffer.Length, _peeked.Length);
            _peeked.Span[..count].CopyTo(buffer);
            _peeked = _peeked[count..];
            return count;
        }

        int read = _packed is null ? _source.Read(buffer) : Unpack(buffer, _packed);
        _sourcePosition += read;
        _unpackedLength = read == 0 ? _sourcePosition : _unpackedLength;
        return read;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin)
    {
        Position = offset + origin switch { SeekOrigin.Current => Position, SeekOrigin.End => Length, _ => 0 };
        return Position;
    }

    /// <summary>Unpacks whatever is left, because a compressed file's checksum comes last.</summary>
    public void Verify()
    {
        if (_packed is not null && _unpackedLength is null)
        {
            Position = long.MaxValue;
        }
    }

    public override void Flush() { }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            _source.Dispose();
            _packed?.Dispose();
        }

        base.Dispose(disposing);
    }

    private void Rewind()
    {
        if (_packed is not { CanSeek: true })
        {
            throw new InvalidDataException("it has to be read out of order, which a pipe does not allow; name a file");
        }

        _source.Dispose();
        _packed.Position = 0;
        _source = Packing!.Unpack(_packed);
        _sourcePosition = 0;
        _peeked = default;
    }

    private int Unpack(Span<byte> buffer, RecordingStream packed)
    {
        if (_sourcePosition > Math.Max(UnquestionedBytes, LargestRatio * packed.Position))
        {
            throw new InvalidDataException(
                $"it unpacks to over {LargestRatio} times its size, which a receiver's noise does not allow; if it is a recording, unpack it first"
            );
        }

        try
        {
            return _source.Read(buffer);
        }
        catch (Exception e) when (e is InvalidDataException or EndOfStreamException or ZstdException)
        {
            // The runtime blames every gzip fault on an unsupported method, so only zstd's own reason is passed on.
            string reason = e is ZstdException ? $" ({e.Message})" : "";
            throw new InvalidDataException($"its {Packing!.Name} data cannot be unpacked{reason}: it is damaged or cut short", e);
        }
    }
}
