namespace SdrSensor.Dsp;

/// <summary>Where I or Q saturates, with full scale at 1. A value at or beyond either end is clipped.</summary>
internal readonly record struct Rails(float Low, float High)
{
    // Low enough for a 12-bit converter shifted up to 16.
    private const float Rail16 = 32_751f / 32_768;

    /// <summary>The rails of a converter that fills the format.</summary>
    public static Rails Of(SampleFormat format) => format switch
    {
        SampleFormat.Cu8 => new(-127.5f / 128, 127.5f / 128),
        SampleFormat.Cs8 => new(-127f / 128, 127f / 128),
        SampleFormat.Cs16 => new(-Rail16, Rail16),
        _ => new(float.NegativeInfinity, float.PositiveInfinity),
    };

    public bool Clip(float value) => value <= Low || value >= High;
}
