using System.ComponentModel.DataAnnotations;

namespace SdrSensor.Sensing;

/// <summary>The paper's parameters. The thresholds depend on these and on the dwell, and on nothing else.</summary>
public sealed record PaperSettings
{
    /// <summary>The rate at which each of T_p and T_a rejects a pure CW.</summary>
    [Range(0.001, 0.5)]
    public double FalseAlarmRate { get; set; } = 0.01;

    [Range(2, 20)]
    public double TpSegmentMs { get; set; } = 10;

    /// <summary>M for T_p. 0 takes as many as the dwell holds.</summary>
    [Range(0, 500)]
    public int TpSegments { get; set; }

    /// <summary>L.</summary>
    [Range(3, 31), Odd]
    public int TpWindow { get; set; } = 11;

    [Range(2, 20)]
    public double TaSegmentMs { get; set; } = 5;

    /// <summary>0 takes as many as the dwell holds; the paper takes 5.</summary>
    [Range(0, 500)]
    public int TaSegments { get; set; }

    /// <summary>M of the SCF.</summary>
    [Range(1, 21), Odd]
    public int TaSmoothing { get; set; } = 11;

    /// <summary>The size of the window Psi.</summary>
    [Range(1, 21), Odd]
    public int TaFrequencyWindow { get; set; } = 5;

    /// <summary>The size of the window Omega.</summary>
    [Range(1, 20)]
    public int TaCycleWindow { get; set; } = 10;

    [Range(0.001, 1000)]
    public double Kappa1 { get; set; } = 0.1;

    [Range(0.001, 1000)]
    public double Kappa2 { get; set; } = 1;

    [Range(200, 1_000_000)]
    public int MonteCarloTrials { get; set; } = 4000;

    [Range(0, int.MaxValue)]
    public int MonteCarloSeed { get; set; } = 1;

    /// <summary>The highest bin that T_a reads.</summary>
    internal int TaReach => (TaSmoothing / 2) + Math.Max(TaFrequencyWindow / 2, (TaCycleWindow + 1) / 2);

    /// <summary>The highest offset from the carrier that either statistic reads.</summary>
    internal double ReachHz => 1000 * Math.Max((TpWindow + 1) / 2 / TpSegmentMs, TaReach / TaSegmentMs);

    [AttributeUsage(AttributeTargets.Property)]
    private sealed class OddAttribute() : ValidationAttribute("an odd number")
    {
        public override bool IsValid(object? value) => value is int number && number % 2 == 1;
    }
}
