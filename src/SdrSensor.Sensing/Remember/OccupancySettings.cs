using System.ComponentModel.DataAnnotations;

namespace SdrSensor.Sensing.Occupancy;

/// <summary>The "Occupancy" section of the settings.</summary>
public sealed record OccupancySettings
{
    /// <summary>How long a channel stays occupied after its emitter was last seen.</summary>
    [Range(0, 86_400)]
    public double HoldSeconds { get; set; } = 30;

    /// <summary>How long a look counts as recent. The FCC asks for one every 60 s.</summary>
    [Range(1, 86_400)]
    public double StaleSeconds { get; set; } = 60;

    [Range(0, 86_400)]
    public double AvailableAfterSeconds { get; set; } = 30;
}
