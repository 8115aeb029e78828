namespace SdrSensor.Radios.Recordings;

/// <summary>Works out what a file is: by its first bytes, then by any description beside it, and last by its name.</summary>
internal static class RecordingFile
{
    /// <returns>What is known of the recording, and the stream of its samples, which the caller then owns.</returns>
    public static (Recording Recording, RecordingStream Stream) Open(string path, Action<string> warn)
    {
        if (path != "-" && !File.Exists(path))
        {
            throw new InvalidDataException(Directory.Exists(path) ? "it is a folder, not a file" : "no such file");
        }

        Recording named = path == "-"
            ? Recording.Whole(path, new SampleEncoding('u', 1), null, null, "the default for standard input") // What rtl_sdr writes.
            : FileNames.Describe(path);
        Recording? beside = SigMfReader.NamesPair(path) ? SigMfReader.DescribePair(path, warn) : PortaPackNote.Describe(path);
        Recording outside = beside?.Or(named) ?? named;
        var stream = RecordingStream.Open(outside.DataPath);
        try
        {
            // SigMF can describe samples inside another format, by saying how long a header to pass over.
            Recording? inside = outside.Segments[0].Offset > 0 ? null : DescribeContents(stream, outside.DataPath, warn);
            return (inside?.Or(outside) ?? outside, stream);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <returns>Null for raw samples.</returns>
    private static Recording? DescribeContents(RecordingStream stream, string path, Action<string> warn)
    {
        ReadOnlySpan<byte> head = stream.Peek(Signatures.Bytes);
        if (WavHeader.Starts(head))
        {
            return DescribeWav(stream, path, warn);
        }

        if (SdrIqHeader.Describe(head, path) is { } sdrIq)
        {
            return sdrIq;
        }

        if (Signatures.IsTar(head))
        {
            return SigMfReader.DescribeArchive(stream, path, warn);
        }

        Signatures.RefuseForeign(head, "it is");
        return FileNames.ExtensionOf(path) switch
        {
            _ when head.IsEmpty => throw new InvalidDataException("it is empty: there are no samples in it"),
            ".wav" or ".rf64" => throw new InvalidDataException("not a WAV file: it does not start with RIFF or RF64"),
            ".sdriq" => throw new InvalidDataException("its .sdriq header fails its checksum: it is damaged, or from an early SDRangel"),
            _ when SigMfReader.NamesArchive(path) => SigMfReader.DescribeArchive(stream, path, warn), // The oldest tar has no mark.
            _ => null,
        };
    }

    private static Recording DescribeWav(RecordingStream stream, string path, Action<string> warn)
    {
        var wav = WavHeader.Read(stream);
        if (wav.Channels != 2)
        {
            throw new InvalidDataException($"it has {wav.Channels} channels, and IQ needs two");
        }

        if (wav.Damage is { } damage)
        {
            warn(damage);
        }

        return new Recording(path, wav.Encoding, wav.SampleRateHz, [wav.Data], "the WAV header") { HasHeader = true };
    }
}
