namespace SdrSensor.Reporting;

internal enum ReportCause
{
    Sweep,
    Occupied,
    RadioLost,
    Stopped,
}

/// <summary>The state of the band at one moment: what every output is given.</summary>
internal sealed record Report(
    DateTimeOffset Time,
    string Node,
    string Source,
    ReportCause Cause,
    IReadOnlyList<ChannelStatus> Channels,
    IReadOnlyList<Emitter> Emitters
)
{
    /// <summary>The fraction of samples on a rail in the worst dwell of this sweep.</summary>
    public double ClippedFraction { get; init; }

    /// <summary>What to add to dBFS to get dBm, on a calibrated node.</summary>
    public double? DbmOffset { get; init; }

    public Tally Tally { get; init; } = new();

    public ShowState Show { get; init; } = new();

    /// <summary>The spectrum of the sweep that has just ended, in order of frequency and without overlaps; otherwise empty.</summary>
    public IReadOnlyList<Trace> Spectrum { get; init; } = [];

    /// <summary>What a live node has learned of its site, at the end of a sweep.</summary>
    public SiteMemory? Site { get; init; }

    /// <summary>What has been learned of the radio, at the end of a sweep.</summary>
    public ReceiverSummary? Receiver { get; init; }

    /// <summary>A copy of the dwell that turned a channel occupied, where evidence is kept.</summary>
    public Dwell? Samples { get; init; }
}
