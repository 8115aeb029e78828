using System.ComponentModel.DataAnnotations;

namespace SdrSensor.Sensing;

/// <summary>The "Sensing" section of the settings.</summary>
public sealed record SensingSettings
{
    [Range(20, 1000)]
    public double DwellMs { get; set; } = 150;

    /// <summary>The chance that noise in one bin of the scan becomes a candidate.</summary>
    [Range(1e-12, 1e-2)]
    public double PeakFalseAlarmRate { get; set; } = 1e-8;

    /// <summary>
    /// Nothing weaker occupies a channel. 40 dB-Hz is -29 dB in 8 MHz, 19 dB under the FCC's level at an 8 dB noise
    /// figure; below it real spurs wander as much as microphones do.
    /// </summary>
    [Range(30, 90)]
    public double MinimumCn0DbHz { get; set; } = 40;

    /// <summary>The rms frequency wander allowed to a spur. Drift of 100 Hz/s makes 4 Hz; the paper's beta 2 makes about 30.</summary>
    [Range(0, 50)]
    public double SpurWanderHz { get; set; } = 5.5;

    /// <summary>The chance that noise beside one spur passes for a tone key.</summary>
    [Range(1e-12, 1e-2)]
    public double SidebandFalseAlarmRate { get; set; } = 1e-4;

    /// <summary>The fraction of samples on a rail above which a dwell cannot free a channel.</summary>
    [Range(0, 0.5)]
    public double ClippingLimit { get; set; } = 0.001;

    [Range(1, 100_000)]
    public int MaxCandidates { get; set; } = 2000;

    public PaperSettings Paper { get; set; } = new();
}
