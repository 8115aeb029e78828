using System.ComponentModel.DataAnnotations;

namespace SdrSensor.Radios.Simulation;

/// <summary>One signal of a scene. Any kind may have any of the impairments.</summary>
public sealed record SceneSignal
{
    /// <summary>C/N0 less the paper's SNR, which is over the noise in 8 MHz.</summary>
    public const double ReferenceBandwidthDbHz = 69.0309;

    public SignalKind Kind { get; set; }

    [Range(1, 1e12)]
    public double FrequencyHz { get; set; }

    /// <summary>Power over the noise in 8 MHz. <see cref="Cn0DbHz"/> overrides it.</summary>
    [Range(-70, 70)]
    public double SnrDb { get; set; } = -15;

    [Range(0, 160)]
    public double? Cn0DbHz { get; set; }

    /// <summary>The paper's beta: the frequency is a random walk of 100 beta Hz per root second.</summary>
    [Range(0, 100)]
    public double Beta { get; set; } = 2;

    /// <summary>The width of a digital, OFDM or noise signal, or of leakage.</summary>
    [Range(1000, 20e6)]
    public double? BandwidthHz { get; set; }

    public Modulation Modulation { get; set; }

    /// <summary>The excess bandwidth of a digital microphone's root-raised-cosine pulse.</summary>
    [Range(0.1, 1)]
    public double RollOff { get; set; } = 0.25;

    public List<SceneTone> Tones { get; set; } = [];

    /// <summary>Null takes the kind's own: 32 kHz for silent, 32.768 for speech, 19 for stereo, and none for the rest.</summary>
    [Range(15_000, 60_000)]
    public double? ToneKeyHz { get; set; }

    /// <summary>0 leaves the tone key out.</summary>
    [Range(0, 20_000)]
    public double ToneKeyDeviationHz { get; set; } = 5000;

    /// <summary>The spacing of the lines of leakage. Null takes 67.5 kHz for a display and 8 kHz for USB.</summary>
    [Range(500, 500_000)]
    public double? SpacingHz { get; set; }

    /// <summary>The highest Doppler shift of the scattered paths, which is how fast it fades; 0 for a signal that is still.</summary>
    [Range(0, 100)]
    public double FadingHz { get; set; }

    /// <summary>The part of a fading signal's power that comes by a steady path; 0 is Rayleigh fading.</summary>
    [Range(0, 1)]
    public double SteadyShare { get; set; }

    /// <summary>Echoes share the signal's power with the direct path.</summary>
    public List<SceneEcho> Echoes { get; set; } = [];

    /// <summary>The peak deviation of speech, in mono or stereo.</summary>
    [Range(100, 100_000)]
    public double DeviationHz { get; set; } = 40_000;

    /// <summary>A WAV file of speech, in place of the synthetic voice.</summary>
    public string? Audio { get; set; }

    [Range(50, 5000)]
    public double SymbolMicroseconds { get; set; } = 896;

    [Range(0, 0.25)]
    public double GuardFraction { get; set; } = 0.125;

    [Range(-10_000, 10_000)]
    public double DriftHzPerSecond { get; set; }

    /// <summary>Phase noise, flat out to 10 kHz.</summary>
    [Range(-160, -40)]
    public double? PhaseNoiseDbcHz { get; set; }

    /// <summary>The peak phase deviation of 100 Hz hum.</summary>
    [Range(0, 10)]
    public double HumRadians { get; set; }

    [Range(0, 100_000)]
    public double AmHz { get; set; } = 1000;

    [Range(0, 1)]
    public double AmDepth { get; set; }

    /// <summary>The time between jumps in phase, as dropped samples cause.</summary>
    [Range(0.001, 1e6)]
    public double? PhaseJumpSeconds { get; set; }

    /// <summary>The period of on-off keying.</summary>
    [Range(0.0001, 1e6)]
    public double? KeySeconds { get; set; }

    [Range(0, 1)]
    public double Duty { get; set; } = 0.5;

    public double? StartSeconds { get; set; }

    public double? StopSeconds { get; set; }

    /// <summary>From this time on the modulation stops and the bare carrier stays.</summary>
    public double? MuteSeconds { get; set; }

    public double Level => Cn0DbHz ?? SnrDb + ReferenceBandwidthDbHz;

    /// <summary>The tone key's frequency, or 0 if there is none.</summary>
    internal double KeyHz =>
        ToneKeyHz
        ?? Kind switch
        {
            SignalKind.Silent => 32_000,
            SignalKind.Speech => 32_768,
            SignalKind.Stereo => 19_000,
            _ => 0,
        };

    /// <summary>The width that the signal nominally occupies.</summary>
    public double WidthHz =>
        Kind switch
        {
            SignalKind.Cw => AmDepth > 0 ? 2 * AmHz : 0,
            SignalKind.Paper => 400 * Beta,
            SignalKind.Silent => 2 * (KeyHz + ToneKeyDeviationHz),
            SignalKind.Soft => 37_800,
            SignalKind.Loud => 92_000,
            SignalKind.Speech => Math.Max(2 * (DeviationHz + 4000), 70_000),
            SignalKind.Stereo => Math.Max(2 * (DeviationHz + 4000), 100_000),
            SignalKind.Tones => 2 * Math.Max(Tones.Sum(tone => tone.DeviationHz) + Tones.Select(tone => tone.FrequencyHz).Append(0).Max(), KeyHz),
            SignalKind.Display => BandwidthHz ?? 2e6,
            SignalKind.Usb => BandwidthHz ?? 400_000,
            SignalKind.Digital => BandwidthHz ?? 180_000,
            SignalKind.Atsc => 6e6,
            _ => BandwidthHz ?? 7.61e6,
        };
}

/// <summary>One note of a <see cref="SignalKind.Tones"/> signal.</summary>
public sealed record SceneTone
{
    [Range(10, 60_000)]
    public double FrequencyHz { get; set; }

    /// <summary>The peak deviation that it causes.</summary>
    [Range(1, 100_000)]
    public double DeviationHz { get; set; } = 15_000;
}

/// <summary>A delayed copy of a signal.</summary>
public sealed record SceneEcho
{
    [Range(0.001, 300)]
    public double DelayMicroseconds { get; set; }

    /// <summary>Its power over the direct path's.</summary>
    [Range(-60, 0)]
    public double GainDb { get; set; } = -6;

    [Range(-360, 360)]
    public double PhaseDegrees { get; set; }
}
