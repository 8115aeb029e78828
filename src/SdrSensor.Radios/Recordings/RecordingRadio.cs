using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace SdrSensor.Radios.Recordings;

/// <summary>Plays a recording as a radio that cannot be tuned. Every sample lands in exactly one dwell.</summary>
public sealed class RecordingRadio : IRadio
{
    private readonly string _path;
    private readonly Stream _stream;
    private readonly SampleEncoding _encoding;
    private readonly IReadOnlyList<Segment> _segments;
    private readonly Action<string> _warn;
    private byte[] _carry = [];
    private byte[] _stored = [];
    private int _segment;
    private int _carried;
    private long _readInSegment;
    private bool _anySamples;

    private RecordingRadio(string path, Recording recording, RadioSettings settings, Action<string> warn)
    {
        (_path, _warn) = (path, warn);
        _encoding = settings.SampleFormat is { } name
            ? SampleEncoding.Parse(name)
                ?? throw new InvalidDataException($"the sample format '{name}' is not one of {SampleEncoding.Examples}")
            : recording.Encoding
                ?? throw new InvalidDataException($"its sample format is not known; give --sample-format ({SampleEncoding.Examples})");
        double rateHz = settings.SampleRateHz
            ?? recording.SampleRateHz
            ?? throw new InvalidDataException("its sample rate is not known; give --rate");
        if (rateHz is not (>= RadioSettings.LowestRateHz and <= RadioSettings.HighestRateHz))
        {
            throw new InvalidDataException(
                $"its sample rate is {rateHz} Hz; {RadioSettings.LowestRateHz} to {RadioSettings.HighestRateHz} Hz can be analysed"
            );
        }

        _segments =
        [
            .. recording.Segments.Select(segment =>
                segment with
                {
                    CentreHz = settings.FrequencyHz
                        ?? segment.CentreHz
                        ?? throw new InvalidDataException("its centre frequency is not known; give --frequency"),
                }
            ),
        ];
        Info = new RadioInfo($"file:{path}", rateHz, _encoding.Format, rateHz * (settings.UsableFraction ?? 0.8))
        {
            IsRecording = true,
            IsRealTime = false,
        };
        _stream =
            path == "-"
                ? Console.OpenStandardInput()
                : new FileStream(recording.DataPath, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 0, FileOptions.SequentialScan);
    }

    public RadioInfo Info { get; }

    /// <summary>How much has been read, from 0 to 1; 0 where the length is not known.</summary>
    public double Progress { get; private set; }

    /// <param name="path">A file, or "-" for standard input.</param>
    /// <param name="settings">Its rate, frequency and format override the file's.</param>
    /// <param name="warn">Told of damage that does not stop the file being read.</param>
    /// <exception cref="InputException">The file cannot be read as IQ.</exception>
    public static RecordingRadio Open(string path, RadioSettings settings, Action<string> warn) =>
        Guard(path, () => new RecordingRadio(path, Describe(path), settings, warn));

    public Dwell? Capture(Tuning tuning, Memory<byte> buffer, CancellationToken cancellation) =>
        Guard(_path, () => Next(Info.BytesIn(tuning.Seconds), buffer[..Info.BufferBytes(tuning.Seconds)]));

    public void Dispose() => _stream.Dispose();

    private static T Guard<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception e) when (e is IOException or InvalidDataException or UnauthorizedAccessException or FormatException)
        {
            throw new InputException($"{path}: {JsonText.Describe(e)}", e);
        }
    }

    private static Recording Describe(string path)
    {
        if (path != "-" && !File.Exists(path))
        {
            throw new InvalidDataException(Directory.Exists(path) ? "it is a folder, not a file" : "no such file");
        }

        Recording named = FileNames.Describe(path);
        Recording described = named;
        if (SigMfReader.Handles(path))
        {
            described = SigMfReader.Describe(path);
        }
        else if (Path.GetExtension(path).ToLowerInvariant() is ".wav" or ".rf64")
        {
            using FileStream file = File.OpenRead(path);
            var wav = WavHeader.Read(file);
            described =
                wav.Channels == 2
                    ? new Recording(path, wav.Encoding, wav.SampleRateHz, [wav.Data])
                    : throw new InvalidDataException($"it has {wav.Channels} channels, and IQ needs two");
        }

        return described with
        {
            Encoding = described.Encoding ?? (path == "-" ? new SampleEncoding('u', 1) : null), // What rtl_sdr writes.
            SampleRateHz = described.SampleRateHz ?? named.SampleRateHz,
            Segments =
            [
                .. described.Segments.Select(segment => segment with { CentreHz = segment.CentreHz ?? named.Segments[0].CentreHz }),
            ],
        };
    }

    /// <summary>A short remainder joins the last dwell instead of being judged alone. On a pipe that takes reading half a dwell ahead.</summary>
    private Dwell? Next(int dwellBytes, Memory<byte> buffer)
    {
        for (; _segment < _segments.Count; _segment++, _readInSegment = 0)
        {
            _carry.AsSpan(0, _carried).CopyTo(buffer.Span);
            int filled = _carried + Read(buffer.Span[_carried..(HasAtLeast(buffer.Length) ? dwellBytes : buffer.Length)]);
            int length = filled == buffer.Length ? dwellBytes : filled;
            _carried = filled - length;
            _carry = _carry.Length < _carried ? new byte[_carried] : _carry;
            buffer.Span[length..filled].CopyTo(_carry);
            if (length > 0)
            {
                Check(buffer.Span[..length]);
                return new Dwell(buffer[..length], Info.Format, Info.SampleRateHz, _segments[_segment].CentreHz!.Value)
                {
                    UsableHz = Info.UsableHz,
                };
            }
        }

        return _anySamples ? null : throw new InvalidDataException("it is empty: there are no samples in it");
    }

    private bool HasAtLeast(int bytes) =>
        _stream.CanSeek
        && _segments[_segment] is var segment
        && ((segment.Length ?? (_stream.Length - segment.Offset)) - _readInSegment) / (2 * _encoding.Bytes)
            >= bytes / Info.Format.BytesPerSample();

    private int Read(Span<byte> into)
    {
        Segment segment = _segments[_segment];
        int storedSize = 2 * _encoding.Bytes;
        int size = Info.Format.BytesPerSample();
        int wanted = (int)Math.Min(into.Length / size * (long)storedSize, (segment.Length ?? long.MaxValue) - _readInSegment);
        if (_readInSegment == 0 && _stream.CanSeek)
        {
            _stream.Position = segment.Offset;
        }

        _stored = _encoding.NeedsConversion && _stored.Length < wanted ? new byte[wanted] : _stored;
        Span<byte> stored = (_encoding.NeedsConversion ? _stored : into)[..wanted];
        int read = _stream.ReadAtLeast(stored, wanted, throwOnEndOfStream: false);
        int samples = read / storedSize;
        _readInSegment += read;
        Progress = _stream.CanSeek ? _stream.Position / Math.Max(1.0, _stream.Length) : 0;
        if (read % storedSize != 0)
        {
            _warn($"{_path}: it is cut off in the middle of a sample; the last {read % storedSize} byte(s) were left out");
        }

        if (_encoding.NeedsConversion)
        {
            _encoding.Convert(stored[..(samples * storedSize)], into);
        }

        return samples * size;
    }

    private void Check(ReadOnlySpan<byte> samples)
    {
        if (Info.Format == SampleFormat.Cf32 && !TensorPrimitives.IsFiniteAll(MemoryMarshal.Cast<byte, float>(samples)))
        {
            throw new InvalidDataException("it holds non-finite samples (NaN or infinity); it is damaged, or not floating point");
        }

        if (!_anySamples && Info.Format != SampleFormat.Cf32 && Signedness.IsWrong(samples, Info.Format))
        {
            (string actual, string assumed, char letter) =
                _encoding.Kind == 'u' ? ("signed", "unsigned", 's') : ("unsigned", "signed", 'u');
            throw new InvalidDataException(
                $"its samples look {actual} but were read as {assumed}; give --sample-format c{letter}{8 * _encoding.Bytes}"
            );
        }

        _anySamples = true;
    }
}
