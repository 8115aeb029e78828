using System.ComponentModel.DataAnnotations;

namespace SdrSensor.Radios.Simulation;

public enum SignalKind
{
    /// <summary>A plain carrier: a spur.</summary>
    Cw,

    /// <summary>The paper's microphone: FM by Brownian motion.</summary>
    Paper,

    /// <summary>IEEE 802.22: a 32 kHz tone at 5 kHz deviation.</summary>
    Silent,

    /// <summary>IEEE 802.22: a 3.9 kHz tone at 15 kHz deviation.</summary>
    Soft,

    /// <summary>IEEE 802.22: a 13.4 kHz tone at 32.6 kHz deviation.</summary>
    Loud,

    /// <summary>FM by companded speech with pauses, and a tone key.</summary>
    Speech,

    /// <summary>A digital microphone: QPSK with a flat top.</summary>
    Digital,

    /// <summary>The spectrum of ATSC 1.0, flat noise and a pilot, centred on its channel.</summary>
    Atsc,

    /// <summary>OFDM with a cyclic prefix; DVB-T 8K unless told otherwise.</summary>
    Ofdm,

    /// <summary>A flat band of noise, such as DTMB or LTE.</summary>
    Noise,
}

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

    [Range(0, 140)]
    public double? Cn0DbHz { get; set; }

    /// <summary>The paper's beta: the frequency is a random walk of 100 beta Hz per root second.</summary>
    [Range(0, 100)]
    public double Beta { get; set; } = 2;

    /// <summary>The width of a digital, OFDM or noise signal.</summary>
    [Range(1000, 20e6)]
    public double? BandwidthHz { get; set; }

    /// <summary>The peak deviation of speech.</summary>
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

    /// <summary>The width that the signal nominally occupies.</summary>
    public double WidthHz =>
        Kind switch
        {
            SignalKind.Cw => AmDepth > 0 ? 2 * AmHz : 0,
            SignalKind.Paper => 400 * Beta,
            SignalKind.Silent => 74_000,
            SignalKind.Soft => 37_800,
            SignalKind.Loud => 92_000,
            SignalKind.Speech => Math.Max(2 * (DeviationHz + 4000), 70_000),
            SignalKind.Digital => BandwidthHz ?? 180_000,
            SignalKind.Atsc => 6e6,
            _ => BandwidthHz ?? 7.61e6,
        };
}
