namespace SdrSensor.Sensing.Occupancy;

public enum ChannelState
{
    Unknown,
    Free,
    Occupied,
}

/// <summary>The decision for one channel.</summary>
/// <param name="Channel">The channel.</param>
/// <param name="State">The decision.</param>
/// <param name="Reason">The occupant's class, or why the state is unknown; null when free.</param>
/// <param name="Coverage">The fraction of the channel seen recently in good samples.</param>
/// <param name="ClearFor">How long it has been free without a break.</param>
/// <param name="Available">Whether a white-space device may use it.</param>
/// <param name="Occupant">The emitter behind an occupied state.</param>
public sealed record ChannelStatus(
    TvChannel Channel,
    ChannelState State,
    string? Reason,
    double Coverage,
    TimeSpan ClearFor,
    bool Available,
    Emitter? Occupant
)
{
    /// <summary>The weakest microphone that its recent looks would have found, at the configured gain; null if it has had none.</summary>
    public double? SensitivityDbfs { get; init; }

    /// <summary>The strong signal that makes it <c>deaf</c> or <c>clipped</c>, if one does.</summary>
    public Emitter? DeafenedBy { get; init; }
}
