namespace SdrSensor.Radios.Recordings;

/// <summary>What a file's name or metadata says of it. Flags fill in or override any of it.</summary>
/// <param name="DataPath">The file that holds the samples; "-" for standard input.</param>
/// <param name="Encoding">How they are stored.</param>
/// <param name="SampleRateHz">Their rate.</param>
/// <param name="Segments">The runs of samples, in file order.</param>
internal sealed record Recording(string DataPath, SampleEncoding? Encoding, double? SampleRateHz, IReadOnlyList<Segment> Segments);

/// <summary>An unbroken run of samples at one tuning. A null length runs to the end of the file.</summary>
internal sealed record Segment(long Offset, long? Length, double? CentreHz);
