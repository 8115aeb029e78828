namespace SdrSensor.Radios.Recordings;

/// <summary>Plays a recording as a radio that cannot be tuned. Every sample lands in exactly one dwell.</summary>
public sealed class RecordingRadio : IRadio
{
    private readonly string _path;
    private readonly RecordingStream _stream;
    private readonly Playback _playback;
    private readonly SampleReader _reader;
    private byte[] _carry = [];
    private int _segment;
    private int _carried;
    private bool _anySamples;

    private RecordingRadio(string path, RecordingStream stream, Playback playback, RadioSettings settings, Action<string> warn)
    {
        _path = path;
        _stream = stream;
        _playback = playback;
        _reader = new SampleReader(stream, playback.Encoding, warn);
        _reader.Start(playback.Segments[0]);
        double rateHz = playback.SampleRateHz;
        Info = new RadioInfo($"file:{path}", rateHz, playback.Encoding.Format, rateHz * (settings.UsableFraction ?? 0.8))
        {
            IsRecording = true,
            IsRealTime = false,
        };
    }

    public RadioInfo Info { get; }

    /// <summary>How much has been read, from 0 to 1; 0 where the length is not known.</summary>
    public double Progress { get; private set; }

    /// <summary>The rate, frequency and format in use and where each came from, as a line for the log.</summary>
    public string Provenance => _playback.Provenance + (_stream.Packing is { } packing ? $", unpacked from {packing.Name}" : "");

    /// <param name="path">A file, or "-" for standard input.</param>
    /// <param name="settings">Its rate, frequency and format override the file's, except that a header fixes the size of a sample.</param>
    /// <param name="warn">Told of damage that does not stop the file being read.</param>
    /// <exception cref="InputException">The file cannot be read as IQ.</exception>
    public static RecordingRadio Open(string path, RadioSettings settings, Action<string> warn) =>
        Guard(path, () =>
        {
            void Warn(string message) => warn($"{path}: {message}");
            (Recording recording, RecordingStream stream) = RecordingFile.Open(path, Warn);
            try
            {
                return new RecordingRadio(path, stream, Playback.Settle(recording, settings, Warn), settings, Warn);
            }
            catch
            {
                stream.Dispose();
                throw;
            }
        });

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

    /// <summary>
    /// A short remainder joins the last dwell instead of being judged alone. Where the length is not known, that takes reading half a
    /// dwell ahead.
    /// </summary>
    private Dwell? Next(int dwellBytes, Memory<byte> buffer)
    {
        int length = Fill(dwellBytes, buffer.Span);
        while (length == 0 && _segment + 1 < _playback.Segments.Count)
        {
            _reader.Start(_playback.Segments[++_segment]);
            length = Fill(dwellBytes, buffer.Span);
        }

        Progress = _stream.Progress;
        if (length == 0)
        {
            _stream.Verify();
            return _anySamples ? null : throw new InvalidDataException("it is empty: there are no samples in it");
        }

        Check(buffer.Span[..length]);
        return new Dwell(buffer[..length], Info.Format, Info.SampleRateHz, _playback.Segments[_segment].CentreHz!.Value)
        {
            UsableHz = Info.UsableHz,
        };
    }

    private int Fill(int dwellBytes, Span<byte> buffer)
    {
        _carry.AsSpan(0, _carried).CopyTo(buffer);
        int filled = _carried + _reader.Read(buffer[_carried..(_reader.HasAtLeast(buffer.Length) ? dwellBytes : buffer.Length)]);
        int length = filled == buffer.Length ? dwellBytes : filled;
        _carried = filled - length;
        _carry = _carry.Length < _carried ? new byte[_carried] : _carry;
        buffer[length..filled].CopyTo(_carry);
        return length;
    }

    private void Check(ReadOnlySpan<byte> samples)
    {
        SampleEncoding encoding = _playback.Encoding;
        if (Plausibility.Objection(samples, encoding) is { } objection)
        {
            throw new InvalidDataException(objection);
        }

        if (!_anySamples && Info.Format != SampleFormat.Cf32 && Signedness.IsWrong(samples, Info.Format))
        {
            (string actual, string assumed, char letter) = encoding.Kind == 'u' ? ("signed", "unsigned", 's') : ("unsigned", "signed", 'u');
            throw new InvalidDataException(
                $"its samples look {actual} but were read as {assumed}; give --sample-format c{letter}{8 * encoding.Bytes}"
            );
        }

        _anySamples = true;
    }
}
