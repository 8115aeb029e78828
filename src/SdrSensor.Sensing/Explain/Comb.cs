using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>Lines too close together for the peak scan to part. They are steady, hold the hump's power, and add up to no constant envelope.</summary>
internal static class Comb
{
    private const double LeastKurtosis = 1.15;

    // The lines at its two ends may have been cut out of it.
    private const int OuterBins = 8;

    // A window's sidelobes hide this much of even perfect lines.
    private const double WholeShare = 0.95;
    private const double LeastShare = 0.7;

    public static Explanation? Explain(MeasuredHump hump)
    {
        double cn0DbHz = Statistics.ToDb(hump.Hump.ContinuumPower / hump.Candidate.Noise);
        if (hump.Hump.Kind != HumpKind.Raised || cn0DbHz < Levels.StrongDbHz || hump.Lines.Share < LeastShare || IsNearlyConstant(hump))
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

    private static bool IsNearlyConstant(MeasuredHump hump) =>
        hump.Own.Kurtosis.Value < LeastKurtosis && !hump.Lines.IsLevel;
}
