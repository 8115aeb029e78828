using SdrSensor.Radios.Streaming;

namespace SdrSensor.Radios.HackRf;

/// <summary>A HackRF's gain stages and their defaults. Only the amplifier comes before the first mixer.</summary>
internal static class HackRfGains
{
    // libhackrf rounds a value down to a step. The amplifier is named 14 dB, and gives about 11.
    private static readonly GainStage Vga = new("VGA", 0, 62, 2) { Value = 24, DbOf = value => 2 * Math.Floor(value / 2) };
    private static readonly GainStage Lna = new("LNA", 0, 40, 8) { Value = 32, DbOf = value => 8 * Math.Floor(value / 8) };
    private static readonly GainStage Amplifier = new("AMP", 0, 14, 14) { DbOf = value => value > 0 ? 11 : 0, IsFrontEnd = true };

    // The Pro takes the same six values, but its MAX2831 has only full gain, 16 dB less and 33 dB less.
    private static readonly GainStage ProLna = Lna with { DbOf = value => 32 - (value >= 32 ? 0 : value >= 16 ? 16 : 33) };

    /// <summary>An overall gain is shared between the LNA and the VGA as the defaults are. A stage that is given by name keeps that value.</summary>
    /// <exception cref="InputException">A gain does not suit the radio.</exception>
    public static GainChain For(RadioSettings settings, bool isPro)
    {
        GainStage lna = isPro ? ProLna : Lna;
        if (settings.GainDb is not { } overallDb)
        {
            return new GainChain([Vga, lna, Amplifier], settings.Gains);
        }

        if (overallDb < 0 || overallDb > lna.Most + Vga.Most)
        {
            throw new InputException($"Radio:GainDb is '{overallDb}'; allowed on a HackRF: 0 to {lna.Most + Vga.Most}");
        }

        double lnaValue = Math.Min(lna.Most, lna.Step * Math.Round(overallDb * lna.Value / (lna.Value + Vga.Value) / lna.Step));
        double vgaValue = Math.Clamp(Vga.Step * Math.Round((overallDb - lna.DbOf(lnaValue)) / Vga.Step), Vga.Least, Vga.Most);
        return new GainChain([Vga with { Value = vgaValue }, lna with { Value = lnaValue }, Amplifier], settings.Gains);
    }
}
