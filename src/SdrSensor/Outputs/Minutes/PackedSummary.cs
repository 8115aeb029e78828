namespace SdrSensor.Outputs.Minutes;

/// <summary>A <see cref="BandSummary"/> as it is stored, with its levels in dBFS. <see cref="SummaryCodec"/> makes and reads the bytes.</summary>
internal sealed record PackedSummary(long FromMs, long ToMs, double? DbmOffset, byte[] Bytes)
{
    public bool Overlaps(long fromMs, long toMs) => FromMs < toMs && ToMs > fromMs;
}
