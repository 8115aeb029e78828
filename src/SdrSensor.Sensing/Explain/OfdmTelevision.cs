using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>OFDM television: a correlation at exactly a mode's symbol length that comes in exactly its guard's rhythm, in steady power.
/// LTE and keying pulse, and correlate off that length and rhythm as well.</summary>
internal static class OfdmTelevision
{
    // An echo 6 dB down, at just the control's lag, gives a sixth.
    private const double OverControl = 3;

    // The control is the best of some 500 windows, so noise alone gives it about 7.
    private const double ControlInNoise = 12;

    // Television is as steady as noise, which gives 0 to within 0.01.
    private const double MostPulsing = 0.05;

    public static Explanation? Explain(MeasuredSlice slice)
    {
        PrefixReading prefix = slice.Prefix;
        if (prefix.Statistic < CyclicPrefix.Threshold
            || prefix.Pulsing > MostPulsing
            || (prefix.Control > ControlInNoise && prefix.Statistic < OverControl * prefix.Control))
        {
            return null;
        }

        // Clipping crosses a keyed signal with itself at every lag, so there is no room for doubt.
        bool isBorderline = prefix.Statistic < 2 * CyclicPrefix.Threshold;
        double share = Math.Min(0.99, prefix.Coefficient);
        double widthHz = slice.Channel.WidthHz - (2 * CyclicPrefix.EdgeHz);
        double power = share * slice.Candidate.Power / slice.WidthHz * widthHz;
        if ((isBorderline && slice.Dwell.Findings.IsClipped) || slice.WideImagePower > share * slice.Candidate.Power / 2)
        {
            return null;
        }

        double cn0DbHz = Statistics.ToDb(share / (1 - share) * widthHz);

        // Where the signal shows as a block, the noise beside it shows too, and gives the level better.
        if (slice.Block is { } block && block.Width * slice.Survey.BinHz < 1.1 * slice.Channel.WidthHz && block.Cn0DbHz > cn0DbHz)
        {
            power = block.Power;
            cn0DbHz = block.Cn0DbHz;
        }

        var station = new Emitter(slice.Channel.CentreHz, EmitterClass.Tv, widthHz, cn0DbHz, Statistics.ToDb(power))
        {
            DecidedBy = [Evidence.CyclicPrefix],
            Borderline = isBorderline,
        };
        return new Explanation(station, slice.Candidate.Power) { Lines = [] };
    }
}
