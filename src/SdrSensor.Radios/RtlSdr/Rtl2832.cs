namespace SdrSensor.Radios.RtlSdr;

/// <summary>Facts about the RTL2832U and its tuners, which hold whether it is reached by USB or through rtl_tcp.</summary>
internal static class Rtl2832
{
    public const int UnknownTuner = 0;

    /// <summary>
    /// Where to tune before anything else is set. Setting the rate retunes, and under 24 MHz, as when just opened, the
    /// RTL-SDR Blog's library goes over to direct sampling and forgets the gain on its way back.
    /// </summary>
    public const double FirstTuningHz = 500e6;

    private const double DefaultRateHz = 2.4e6;
    private const double CrystalHz = 28.8e6;

    // The chip's own filter is down 1.5 dB here.
    private const double UsableFraction = 0.8;

    public static IEnumerable<double> LowerRatesHz => [1.8e6, 1.44e6, 1.024e6];

    public static uint RequestedRate(RadioSettings settings) =>
        (settings.SampleRateHz ?? DefaultRateHz) is var rate and ((> 225e3 and <= 300e3) or (> 900e3 and <= 3.2e6))
            ? (uint)Math.Round(rate)
            : throw new InputException(
                $"Radio:SampleRateHz is '{settings.SampleRateHz}'; allowed on an RTL-SDR: 225001 to 300000, or 900001 to 3200000"
            );

    /// <summary>The rate that the resampler really makes. rtl_tcp cannot be asked.</summary>
    public static double ActualRate(uint requestedHz)
    {
        const double Scale = CrystalHz * (1 << 22);
        uint ratio = (uint)(Scale / requestedHz) & 0x0FFFFFFC;
        return Scale / (ratio | ((ratio & 0x08000000) << 1));
    }

    public static RadioInfo Describe(string name, double rateHz, int tunerType, TunerGains gains)
    {
        (double lowestHz, double highestHz) = tunerType switch
        {
            // The library then samples the bare converter, and accepts every tuning.
            UnknownTuner => throw new RadioException($"{name}: its tuner was not recognised, so it would hear nothing; plug it in again"),
            1 => (52e6, 2200e6), // E4000
            2 => (22e6, 948e6), // FC0012
            3 => (22e6, 1100e6), // FC0013
            4 => (146e6, 924e6), // FC2580
            _ => (24e6, 1764e6), // R820T, R828D
        };
        return new RadioInfo(name, rateHz, SampleFormat.Cu8, UsableFraction * rateHz)
        {
            LowestHz = lowestHz,
            HighestHz = highestHz,
            GainDb = gains.GainDb,
            MaxAttenuationDb = gains.MaxAttenuationDb,
            FrontEndAttenuationDb = gains.MaxAttenuationDb,
        };
    }
}
