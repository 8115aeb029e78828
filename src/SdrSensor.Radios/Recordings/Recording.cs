namespace SdrSensor.Radios.Recordings;

/// <summary>What a file's header, metadata or name says of it. Flags fill in or override it.</summary>
/// <param name="DataPath">The file that holds the samples; "-" for standard input.</param>
/// <param name="Encoding">How they are stored.</param>
/// <param name="SampleRateHz">Their rate.</param>
/// <param name="Segments">The runs of samples, in file order.</param>
/// <param name="Origin">Who says so, as the log puts it: "the WAV header".</param>
internal sealed record Recording(
    string DataPath,
    SampleEncoding? Encoding,
    double? SampleRateHz,
    IReadOnlyList<Segment> Segments,
    string Origin
)
{
    public string EncodingOrigin { get; init; } = Origin;

    public string RateOrigin { get; init; } = Origin;

    public string CentreOrigin { get; init; } = Origin;

    /// <summary>Whether the encoding comes from a header in front of the samples, which was written with them.</summary>
    public bool HasHeader { get; init; }

    /// <summary>The rates that the name could mean, where it could mean several.</summary>
    public IReadOnlyList<double> RivalRatesHz { get; init; } = [];

    /// <summary>The centre frequencies that the name could mean, where it could mean several.</summary>
    public IReadOnlyList<double> RivalCentresHz { get; init; } = [];

    /// <summary>Whether any segment has a centre frequency. One that has none among others that do could be tuned anywhere.</summary>
    public bool HasCentre => Segments.Any(segment => segment.CentreHz is not null);

    /// <summary>Samples that fill a file, at one tuning.</summary>
    public static Recording Whole(string path, SampleEncoding? encoding, double? rateHz, double? centreHz, string origin) =>
        new(path, encoding, rateHz, [new Segment(0, null, centreHz)], origin);

    /// <summary>This, with its gaps filled from a less trusted account.</summary>
    public Recording Or(Recording other) =>
        this with
        {
            Encoding = Encoding ?? other.Encoding,
            EncodingOrigin = Encoding is null ? other.EncodingOrigin : EncodingOrigin,
            SampleRateHz = SampleRateHz ?? other.SampleRateHz,
            RateOrigin = SampleRateHz is null ? other.RateOrigin : RateOrigin,
            Segments = HasCentre ? Segments : [.. Segments.Select(segment => segment with { CentreHz = other.Segments[0].CentreHz })],
            CentreOrigin = HasCentre ? CentreOrigin : other.CentreOrigin,
            RivalRatesHz = [.. RivalRatesHz, .. other.RivalRatesHz],
            RivalCentresHz = [.. RivalCentresHz, .. other.RivalCentresHz],
        };
}

/// <summary>An unbroken run of samples at one tuning. A null length runs to the end of the file.</summary>
internal sealed record Segment(long Offset, long? Length, double? CentreHz)
{
    /// <summary>The length in the header of a WAV on a pipe, which cannot be checked until it has been read.</summary>
    public long? StatedLength { get; init; }
}
