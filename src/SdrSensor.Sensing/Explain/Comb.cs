using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>Lines too close together for the peak scan to part. They are steady, hold the hump's power, and add up to no constant envelope.</summary>
internal static class Comb
{
    private const double LeastKurtosis = 1.15;

    // A note with its tails cut off, or with a spur among its lines, comes this far towards the kurtosis of unrelated lines.
    private const double LeastOfUnrelated = 0.3;

    // The lines at its two ends may have been cut out of it.
    private const int OuterBins = 8;

    // A window's sidelobes hide this much of even perfect lines.
    private const double WholeShare = 0.95;
    private const double LeastShare = 0.7;

    public static Explanation? Explain(MeasuredHump hump)
    {
        double cn0DbHz = Statistics.ToDb(hump.Hump.ContinuumPower / hump.Candidate.Noise);
        if (hump.Hump.Kind != HumpKind.Raised
            || cn0DbHz < Levels.StrongDbHz
            || hump.Lines.Share < LeastShare
            || IsNearlyConstant(hump)
            || MayBeNoteInLeakage(hump))
        {
            return null;
        }

        double leftDbHz = hump.Cn0DbHz + Statistics.ToDb(1 - hump.Lines.Share);
        return (hump.Lines.Share > WholeShare && leftDbHz < cn0DbHz - 3) || leftDbHz < Levels.StrongDbHz
            ? new Explanation(hump.As(EmitterClass.Spur, Evidence.Comb), hump.Hump.ContinuumPower)
            {
                Lines = [],
                Skirt = new Skirt(hump.Hump.Low - OuterBins, hump.Hump.High + OuterBins, hump.Candidate.Power),
            }
            : null;
    }

    /// <summary>A grid's lines spoil the envelope of a note among them, so only lines as level as the grid's own are then put down to it.</summary>
    private static bool MayBeNoteInLeakage(MeasuredHump hump) =>
        !hump.Lines.IsLevel
        && hump.Hump.Lines.Concat(hump.Hump.Strangers).Any(line =>
            hump.Dwell.Of(line).Grid is { } grid && hump.Hump.ContinuumPower > grid.MostIn(hump.Hump.Low, hump.Hump.High, hump.Survey.BinHz));

    private static bool IsNearlyConstant(MeasuredHump hump) =>
        hump.Own.Kurtosis.Value < Math.Max(LeastKurtosis, 1 + (LeastOfUnrelated * (hump.Own.Unrelated - 1))) && !hump.Lines.IsLevel;
}
