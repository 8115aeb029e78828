namespace SdrSensor.Dsp;

/// <summary>Interleaved little-endian IQ, I first.</summary>
public enum SampleFormat
{
    /// <summary>Unsigned 8-bit with zero at 127.5, as from an RTL-SDR.</summary>
    Cu8,

    /// <summary>Signed 8-bit, as from a HackRF.</summary>
    Cs8,

    /// <summary>Signed 16-bit.</summary>
    Cs16,

    /// <summary>32-bit float with full scale at 1. It has no rail of its own, so it is clipped only where its samples pile up.</summary>
    Cf32,
}
