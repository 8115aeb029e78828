using System.Runtime.InteropServices;

namespace SdrSensor.Radios.Soapy;

/// <summary>The format to ask a module for, and the factor that puts its converter's rails where the format's are, so that clipping shows.</summary>
internal sealed record SoapyFormat(SampleFormat Format, float Scale)
{
    public string Name => Format.ToString().ToUpperInvariant();

    /// <param name="native">The module's native format.</param>
    /// <param name="fullScale">What it says full scale is. A 12-bit radio may say 2048, and SoapyAirspy says more than 16 bits can hold.</param>
    public static SoapyFormat For(string? native, double fullScale) =>
        native switch
        {
            "CS8" => new(SampleFormat.Cs8, 1),
            "CS16" when fullScale is > 1 and < short.MaxValue => new(SampleFormat.Cs16, (float)(short.MaxValue / (fullScale - 1))),
            "CS16" => new(SampleFormat.Cs16, 1),
            "CF32" when fullScale > 0 => new(SampleFormat.Cf32, (float)(1 / fullScale)),
            _ => new(SampleFormat.Cf32, 1),
        };

    public void Rescale(Span<byte> block)
    {
        if (Scale == 1)
        {
            return;
        }

        if (Format == SampleFormat.Cs16)
        {
            foreach (ref short value in MemoryMarshal.Cast<byte, short>(block))
            {
                value = (short)Math.Clamp((int)(value * Scale), short.MinValue, short.MaxValue);
            }
        }
        else
        {
            foreach (ref float value in MemoryMarshal.Cast<byte, float>(block))
            {
                value *= Scale;
            }
        }
    }
}
