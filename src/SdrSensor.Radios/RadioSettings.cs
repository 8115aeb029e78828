using System.ComponentModel.DataAnnotations;

namespace SdrSensor.Radios;

/// <summary>The "Radio" section of the settings. A null takes the value that suits the radio.</summary>
public sealed record RadioSettings
{
    public const double LowestRateHz = 8_000;
    public const double HighestRateHz = 125e6;

    public string Source { get; set; } = "auto";

    [Range(LowestRateHz, HighestRateHz)]
    public double? SampleRateHz { get; set; }

    /// <summary>The centre frequency of a recording, in place of what its name or metadata say.</summary>
    [Range(0, 1e12)]
    public double? FrequencyHz { get; set; }

    /// <summary>The format of a raw recording, in place of what its name says.</summary>
    public string? SampleFormat { get; set; }

    /// <summary>The part of the sample rate that is flat enough to count as covered.</summary>
    [Range(0.3, 1)]
    public double? UsableFraction { get; set; }

    /// <summary>The tuner gain of an RTL-SDR, or the overall gain of a Soapy radio with no <see cref="Gains"/>.</summary>
    [Range(-20, 120)]
    public double? GainDb { get; set; }

    /// <summary>Gain stages by name, in the driver's own units: LNA, VGA and AMP on a HackRF, or a Soapy radio's.</summary>
    public Dictionary<string, double> Gains { get; set; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Which input of a Soapy radio to use, by its module's name for it.</summary>
    public string? Antenna { get; set; }

    /// <summary>How fast the radio's crystal runs, in parts per million.</summary>
    [Range(-500, 500)]
    public double Ppm { get; set; }

    public bool BiasTee { get; set; }

    /// <summary>How much to throw away after a retune, beyond what is known to be queued.</summary>
    [Range(0, 5000)]
    public double? SettleMs { get; set; }

    /// <summary>How long without samples means that the radio is lost.</summary>
    [Range(0.1, 60)]
    public double StallSeconds { get; set; } = 2;

    /// <summary>Whether the simulator takes as long over a dwell as a radio would.</summary>
    public bool SimulateRealTime { get; set; } = true;
}
