using SdrSensor.Sensing.Find;
using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>
/// A tone key with a spur on its carrier or on one of its sidebands, too close for one dwell to part them. Its phase then says nothing. What
/// is left to see is a line at a key's level and distance, with a mirror that cannot be the other sideband of the carrier's AM. That is a doubt.
/// </summary>
internal static class SpoiltKey
{
    private const double StrongestSideband = 0.05;
    private const double SpurOverSideband = 5;
    private const double Sigmas = 4;

    // AM's sidebands mirror each other to within this. Lines that are further from doing so than the next are resolved, in a dwell and in a long look.
    private const double ExactHz = 3;
    private const double UnresolvedHz = 50;
    private const double UnresolvedInLongHz = 10;
    private const double LongSeconds = 0.25;

    public static Explanation? Explain(MeasuredTile tile)
    {
        List<FineLine> lines = tile.Resolution.Lines;
        bool isLong = tile.Survey.GoodFrames * tile.Survey.FrameSeconds > LongSeconds;
        (FineLine Carrier, double ToneHz)[] keys =
        [
            .. from carrier in lines
            where Statistics.ToDb(carrier.Power / tile.Candidate.Noise) > Levels.StrongDbHz + Levels.OverCopyDb
            where Math.Abs(carrier.FrequencyHz - tile.Survey.CentreHz) > ExactHz
            from line in lines
            where MayBeKey(line, carrier, tile.Resolution, isLong ? UnresolvedInLongHz : UnresolvedHz)
            select (carrier, Math.Abs(line.FrequencyHz - carrier.FrequencyHz)),
        ];

        // Among the lines of a raster or a cable, there is one about every carrier.
        return keys is [var (first, toneHz), ..]
            && Array.TrueForAll(keys, key => Math.Abs(key.ToneHz - toneHz) < Resolver.SkirtHz)
            && tile.AsMicrophone(first.FrequencyHz, 2 * toneHz, first.Power, Evidence.Sidebands) is { } microphone
            ? new Explanation(microphone with { Borderline = true, NeedsLongLook = !isLong }, first.Power)
            : null;
    }

    private static bool MayBeKey(FineLine line, FineLine carrier, Resolution band, double unresolvedHz)
    {
        (double toneHz, double share) = (Math.Abs(line.FrequencyHz - carrier.FrequencyHz), line.Power / carrier.Power);
        if (toneHz is < Sidebands.AudioTopHz or > Sidebands.HighestSearchedHz
            || share > StrongestSideband
            || 2 * toneHz * Math.Sqrt(share) < Levels.LeastKeyDeviationHz
            || band.Leakage.Exists(grid => grid.Has(line.FrequencyHz) || grid.Has(carrier.FrequencyHz)))
        {
            return false;
        }

        double ErrorHz(FineLine other, FineLine middle) => Math.Abs(line.FrequencyHz + other.FrequencyHz - (2 * middle.FrequencyHz));
        bool IsLevel(FineLine other) => Math.Max(other.Power, line.Power) < LineSet.MirrorImbalance * Math.Min(other.Power, line.Power);
        List<FineLine> mirrors = band.Lines.FindAll(other => ErrorHz(other, carrier) < unresolvedHz);

        // Ripple's sidebands may be uneven, but far less than a spur makes them.
        bool isSpoilt = mirrors.Exists(other => IsLevel(other) || other.Power > SpurOverSideband * line.Power);

        // One that has an exact mirror about any carrier is that carrier's sideband, and is judged by its phase.
        bool HasExactMirror() =>
            band.Lines.FindAll(middle => StrongestSideband * middle.Power > line.Power)
                .Exists(middle => band.Lines.Exists(other => IsLevel(other) && ErrorHz(other, middle) < ExactHz));

        // Real noise is full of faint lines that mirror each other by chance. A sideband reads as part of something strong.
        bool IsTied(Component part) =>
            part.IsLine && Math.Abs(part.FrequencyHz - line.FrequencyHz) < Resolver.SameLineHz && Math.Abs(part.SourcePower) > Sigmas * part.Sigma;
        return isSpoilt && band.Parts.Exists(IsTied) && !HasExactMirror();
    }
}
