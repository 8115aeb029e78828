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

    // AM's sidebands mirror each other to within this, and lines that are further from doing so than the next are resolved.
    private const double ExactHz = 3;
    private const double UnresolvedHz = 50;

    public static Explanation? Explain(MeasuredTile tile)
    {
        List<FineLine> lines = tile.Resolution.Lines;
        (FineLine Carrier, double ToneHz)[] keys =
        [
            .. from carrier in lines
            where Statistics.ToDb(carrier.Power / tile.Candidate.Noise) > Levels.StrongDbHz + Levels.OverCopyDb
            where Math.Abs(carrier.FrequencyHz - tile.Survey.CentreHz) > ExactHz
            from line in lines.OrderByDescending(line => line.Power)
            where MayBeKey(line, carrier, tile.Resolution)
            select (carrier, Math.Abs(line.FrequencyHz - carrier.FrequencyHz)),
        ];

        // Among the lines of a raster or a cable, there is one about every carrier. Listening between packets echoes a single one.
        bool IsSame(double apartHz) =>
            Math.Abs(apartHz) < Resolver.SkirtHz || tile.Resolution.Leakage.Exists(grid => grid.HasPackets && grid.IsEchoOfGate(apartHz));
        return keys is [var (first, toneHz), ..]
            && Array.TrueForAll(keys, key => IsSame(key.ToneHz - toneHz))
            && tile.AsMicrophone(first.FrequencyHz, 2 * toneHz, first.Power, Evidence.Sidebands) is { } microphone
            ? new Explanation(microphone with { Borderline = true }, first.Power)
            : null;
    }

    private static bool MayBeKey(FineLine line, FineLine carrier, Resolution band)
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
        bool IsLevel(FineLine other) => other.Power < LineSet.MirrorImbalance * line.Power;
        List<FineLine> mirrors = band.Lines.FindAll(other => ErrorHz(other, carrier) < UnresolvedHz && LineSet.MirrorImbalance * other.Power > line.Power);

        // Ripple's sidebands may be uneven, but far less than a spur makes them.
        bool isSpoilt = mirrors.Exists(IsLevel)
            ? !mirrors.Exists(other => band.Lines.Exists(middle => ErrorHz(other, middle) < ExactHz))
            : mirrors.Exists(other => other.Power > SpurOverSideband * line.Power);

        // Real noise is full of faint lines that mirror each other by chance. A sideband reads as part of something strong.
        bool IsTied(Component part) =>
            part.IsLine && Math.Abs(part.FrequencyHz - line.FrequencyHz) < Resolver.SameLineHz && Math.Abs(part.SourcePower) > Sigmas * part.Sigma;
        return isSpoilt && band.Parts.Exists(IsTied);
    }
}
