namespace SdrSensor.Dsp;

/// <summary>An unbroken run of samples at one tuning. It borrows its bytes from whoever captured them.</summary>
public sealed record Dwell(ReadOnlyMemory<byte> Samples, SampleFormat Format, double SampleRateHz, double CentreHz)
{
    /// <summary>The width, about the centre, in which the receiver is flat enough to count as having looked.</summary>
    public double UsableHz { get; init; } = 0.8 * SampleRateHz;

    public double Seconds => Samples.Length / Format.BytesPerSample() / SampleRateHz;
}
