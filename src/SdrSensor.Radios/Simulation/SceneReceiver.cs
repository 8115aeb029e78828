using System.ComponentModel.DataAnnotations;

namespace SdrSensor.Radios.Simulation;

/// <summary>The simulated receiver and its faults.</summary>
public sealed record SceneReceiver
{
    [Range(RadioSettings.LowestRateHz, 40e6)]
    public double SampleRateHz { get; set; } = 12e6;

    public SampleFormat Format { get; set; } = SampleFormat.Cs8;

    /// <summary>The power of the noise across the whole sample rate.</summary>
    [Range(-120, 20)]
    public double NoiseDbfs { get; set; } = -28;

    /// <summary>The loss at the edges of the passband.</summary>
    [Range(0, 40)]
    public double DroopDb { get; set; } = 3;

    /// <summary>The peak of a ripple with a period of 1 MHz.</summary>
    [Range(0, 6)]
    public double RippleDb { get; set; }

    /// <summary>The height of an RTL-SDR's shoulders, a third of the sample rate out on each side.</summary>
    [Range(0, 6)]
    public double ShoulderDb { get; set; }

    /// <summary>How many times a second a burst of wideband noise comes, as from a dimmer; 0 for never.</summary>
    [Range(0, 2000)]
    public double SparksHz { get; set; }

    [Range(0.1, 1000)]
    public double SparkMicroseconds { get; set; } = 20;

    /// <summary>The power during a spark, over the noise.</summary>
    [Range(0, 80)]
    public double SparkDb { get; set; } = 25;

    [Range(0, 120)]
    public double DcCn0DbHz { get; set; } = 55;

    /// <summary>The height of the 1/f hump around DC, over the noise.</summary>
    [Range(0, 60)]
    public double DcHumpDb { get; set; }

    /// <summary>How far an IQ image is under its source; null for none.</summary>
    [Range(10, 120)]
    public double? ImageRejectionDb { get; set; }

    /// <summary>The C/N0 at which two equal signals would make third-order products as strong as themselves; null for a linear tuner.</summary>
    [Range(80, 200)]
    public double? InterceptDbHz { get; set; }

    /// <summary>How fast the tuner's crystal runs.</summary>
    [Range(-500, 500)]
    public double Ppm { get; set; }

    /// <summary>The gain at which the scene's levels hold, so that another <see cref="RadioSettings.GainDb"/> changes them; null if it does not.</summary>
    [Range(-20, 120)]
    public double? GainDb { get; set; }

    /// <summary>How far a change of gain may be from its label. The error differs with the step and with the frequency.</summary>
    [Range(0, 4)]
    public double GainErrorDb { get; set; }

    /// <summary>The power of the converter's own noise, which is flat and does not follow the gain; null for none but rounding.</summary>
    [Range(-120, 20)]
    public double? ConverterNoiseDbfs { get; set; }

    /// <summary>The filter's gain by offset from the tuning, in place of <see cref="DroopDb"/>.</summary>
    public List<ScenePoint> Passband { get; set; } = [];

    /// <summary>The tuner's gain by tuning: a tilt, or a step between two close points.</summary>
    public List<ScenePoint> Response { get; set; } = [];

    /// <summary>How far down an alias is when its source is 0.6 of the sample rate from the tuning; null for no aliases.</summary>
    [Range(10, 120)]
    public double? AliasRejectionDb { get; set; }

    /// <summary>The same from 0.7 of the sample rate on. Null takes 25 dB more.</summary>
    [Range(10, 150)]
    public double? FarAliasRejectionDb { get; set; }

    /// <summary>How far down the image of a tuner with an IF is; null for none.</summary>
    [Range(10, 120)]
    public double? MixerImageRejectionDb { get; set; }

    [Range(1e3, 100e6)]
    public double IfHz { get; set; } = 1.815e6;

    /// <summary>How far down the copies one crystal to each side of a signal are; null for none.</summary>
    [Range(10, 120)]
    public double? CrystalSidebandRejectionDb { get; set; }

    [Range(1e6, 100e6)]
    public double CrystalHz { get; set; } = 28.8e6;

    /// <summary>How far down the baseband's second and third harmonics are for a signal at full scale; null for none.</summary>
    [Range(25, 120)]
    public double? HarmonicRejectionDb { get; set; }

    /// <summary>Whether <see cref="InterceptDbHz"/> makes a + b - c too, and every product fades and switches with its sources.</summary>
    public bool TripleBeats { get; set; }

    /// <summary>The local oscillator's phase noise, flat out to 30 kHz.</summary>
    [Range(-160, -60)]
    public double? PhaseNoiseDbcHz { get; set; }

    /// <summary>The level at which signals within 10 MHz of the tuning cost 6 dB of gain; null for a tuner that never blocks.</summary>
    [Range(80, 200)]
    public double? BlockingDbHz { get; set; }

    /// <summary>How far over full scale a signal outside the view, but within 4 MHz, clips the converter unseen; null if it never does.</summary>
    [Range(0, 80)]
    public double? HiddenClippingDb { get; set; }
}

/// <summary>One point of a curve. Between points the decibels are interpolated, and beyond the ends they stay level.</summary>
public sealed record ScenePoint
{
    [Range(-1e12, 1e12)]
    public double FrequencyHz { get; set; }

    [Range(-100, 40)]
    public double GainDb { get; set; }
}
