namespace SdrSensor.Reporting;

/// <summary>How the node itself is doing. The counts run from its start.</summary>
internal sealed record Tally
{
    public long Sweeps { get; init; }

    /// <summary>Whether the last sweep left some hops still waiting for their full look.</summary>
    public bool IsMidRound { get; init; }

    public long Dwells { get; init; }

    public long ClippedDwells { get; init; }

    public long DroppedDwells { get; init; }

    public long RadioLosses { get; init; }

    public bool IsRadioLost { get; init; }

    /// <summary>Why the radio is lost, while it is.</summary>
    public string? LossReason { get; init; }

    /// <summary>Why the whole node is deaf; null if it is not.</summary>
    public string? Deafness { get; init; }

    /// <summary>How long the last whole sweep took.</summary>
    public double SweepSeconds { get; init; } = double.NaN;

    /// <summary>The noise on the last whole sweep's noisiest hop, at the configured gain.</summary>
    public double NoiseDbfsPerHz { get; init; } = double.NaN;

    /// <summary>Every loss has ended in a reconnection, but for one that is still going on.</summary>
    public long Reconnects => RadioLosses - (IsRadioLost ? 1 : 0);
}
