namespace SdrSensor.Outputs;

internal enum ReportCause
{
    Sweep,
    Occupied,
    RadioLost,
}

/// <summary>The state of the band at one moment: what every output is given.</summary>
internal sealed record Report(DateTimeOffset Time, string Node, string Source, ReportCause Cause, IReadOnlyList<ChannelStatus> Channels, IReadOnlyList<Emitter> Emitters)
{
    /// <summary>The fraction of samples on a rail in the worst dwell of this sweep.</summary>
    public double ClippedFraction { get; init; }

    /// <summary>What to add to dBFS to get dBm, on a calibrated node.</summary>
    public double? DbmOffset { get; init; }
}
