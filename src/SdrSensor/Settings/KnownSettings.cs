using System.ComponentModel.DataAnnotations;

namespace SdrSensor.Settings;

internal sealed record KnownSettings
{
    /// <summary>The list of transmitters; null for none.</summary>
    public string? Path { get; set; }

    /// <summary>The code page of a list that is not Unicode.</summary>
    public string? Encoding { get; set; }

    /// <summary>The FCC allows a microphone 50 ppm, and an uncalibrated dongle may be off by as much again.</summary>
    [Range(0, 500)]
    public double TolerancePpm { get; set; } = 100;

    /// <summary>A stranger that is weaker than this raises no event. It is still listed, and still occupies.</summary>
    [Range(0, 160)]
    public double WeakestStrangerDbHz { get; set; }

    /// <summary>The spacing of the receiver's own lines. Null takes the radio's.</summary>
    [Range(1e6, 1e9)]
    public double? CrystalLinesHz { get; set; }
}
