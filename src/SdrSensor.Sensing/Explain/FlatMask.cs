using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>
/// A digital microphone with no symbol rate to find, such as offset QPSK or narrow OFDM. Width alone is no evidence:
/// the top is flat and steady, and either the envelope is steadier than noise or the sides fall steeply to the floor.
/// </summary>
internal static class FlatMask
{
    private const double NarrowestHz = 65_000;
    private const double WidestHz = 215_000;
    private const double MostUneven = 1.5;
    private const double LongestTails = 1.25;
    private const double SteepTails = 1.12;
    private const double HighestFlanks = 0.35;
    private const double SteepFlanks = 0.1;

    // Any wider, and it may be noise through the receiver's own filter.
    private const double WidestShareOfView = 0.6;

    // 16QAM gives 1.5, noise and OFDM 2, and anything sent in time slots more.
    private const double SteadyKurtosis = 1.55;
    private const double NoiseKurtosis = 2.1;

    // With more power than this, it is what is left of a spur on top that steadies the envelope.
    private const double MostOverContinuum = 2;

    public static Explanation? Explain(MeasuredHump hump)
    {
        double power = hump.Hump.ContinuumPower;
        double cn0DbHz = Statistics.ToDb(power / hump.Candidate.Noise);
        if (
            hump.Hump.Kind == HumpKind.Comb
            || hump.WidthHz is < NarrowestHz or > Hump.WidestHz
            || cn0DbHz < hump.Settings.MinimumCn0DbHz
            || hump.Mask is not { WidthHz: > NarrowestHz and < WidestHz, Unevenness: < MostUneven, Tails: < LongestTails, Flanks: < HighestFlanks } mask
            || mask.WidthHz > WidestShareOfView * hump.Survey.RateHz
            || hump.IsKeyed
        )
        {
            return null;
        }

        Kurtosis envelope = hump.Bare.Kurtosis;
        bool isSteep = cn0DbHz > Levels.StrongDbHz && mask is { Tails: < SteepTails, Flanks: < SteepFlanks };
        if (envelope.Value > (isSteep ? NoiseKurtosis : SteadyKurtosis) + (2 * envelope.Sigma) || (!isSteep && envelope.Power > MostOverContinuum * power))
        {
            return null;
        }

        var microphone = new Emitter(hump.Survey.FrequencyOf(mask.CentreBin), EmitterClass.Microphone, hump.WidthHz, cn0DbHz, Statistics.ToDb(power))
        {
            DecidedBy = [Evidence.Spread],
            Borderline = IsNearTheEnd(hump),
        };
        return new Explanation(microphone, power) { Clues = isSteep ? [] : [Clue.OfSigmas(hump.Bare.Sigmas)], Lines = [] };
    }

    /// <summary>There it may be the first ripple of a station that the next tuning holds.</summary>
    private static bool IsNearTheEnd(MeasuredHump hump) =>
        Math.Min(hump.Hump.Low, hump.Survey.Bins - hump.Hump.High) < hump.Survey.OuterBins + hump.Survey.BinsIn(Emitter.MicrophoneChannelHz);
}
