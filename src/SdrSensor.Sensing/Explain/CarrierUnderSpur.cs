using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>
/// A microphone within a few bins of a stronger spur. Taking the steady line away leaves a second carrier, with a
/// constant envelope and a tone key or a wander of its own. What drift, hum, fading or AM leave behind has none.
/// </summary>
internal static class CarrierUnderSpur
{
    private const double SteadyKurtosis = 1.2;
    private const double StillFading = 1.1;

    // The spur's own flaws leave up to this much of it, close in and further out.
    private const double LeastShare = 0.02;
    private const double LeastDistantShare = 0.002;
    private const double DistantHz = 500;

    // A neighbouring line leaks into the band with a steady envelope too, but not into the middle of it.
    private const double LeastNearShare = 0.7;

    public static Explanation? Explain(MeasuredLine spur)
    {
        if (spur.Cn0DbHz < spur.Settings.MinimumCn0DbHz || spur.IsPureCw || spur.Grid is not null || spur.Survey.BlankedFrames > 0)
        {
            return null;
        }

        // What is stronger than the spur, and bins away, is a line with a verdict of its own.
        Remainder rest = spur.Beneath;
        Emitter second = spur.As(EmitterClass.Microphone, spur.Paper.RejectedCwBy) with
        {
            FrequencyHz = spur.Paper.FrequencyHz + rest.OffsetHz,
            BandwidthHz = Math.Max(200, 4 * rest.Wander.RmsHz),
            Cn0DbHz = Statistics.ToDb(rest.Kurtosis.Power / spur.Candidate.Noise),
            PowerDbfs = Statistics.ToDb(rest.Kurtosis.Power),
        };
        if (
            rest is not { Kurtosis: { Value: < SteadyKurtosis, Fading: < StillFading }, NearShare: > LeastNearShare }
            || rest.Share < (Math.Abs(rest.OffsetHz) > DistantHz ? LeastDistantShare : LeastShare)
            || (rest.Share > 1 && Math.Abs(rest.OffsetHz) > 2 * spur.Survey.BinHz)
            || second.Cn0DbHz < spur.Settings.MinimumCn0DbHz
        )
        {
            return null;
        }

        if (spur.SidebandsBeneath is { Rivals: < 2, Pairs: [{ ToneHz: > Sidebands.AudioTopHz, Quadrature: > SidebandPair.Sure } key, ..] }
            && key.Quadrature > 4 * key.InPhase)
        {
            return new Explanation(second with { BandwidthHz = 2 * key.ToneHz, DecidedBy = [Evidence.Sidebands] }, rest.Kurtosis.Power) { Lines = [] };
        }

        // What is left of the spur adds wander of its own.
        double limitHz = 2 * spur.Settings.SpurWanderHz;
        return rest.Wander.RmsHz > limitHz && second.Cn0DbHz > spur.Settings.MinimumCn0DbHz + Levels.WanderMarginDb
            ? new Explanation(second with { Borderline = rest.Wander.RmsHz < 2 * limitHz }, rest.Kurtosis.Power) { Lines = [] }
            : null;
    }
}
