using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>
/// A converter that clips I and Q copies a signal at f to -3f, 5f, -7f and, with an offset, to -f and +-2f, each folded
/// into the passband. Two signals also make 2a - b. The copies are as good FM as their source, so only their place tells.
/// </summary>
internal static class ClippingProduct
{
    // A square wave's third harmonic is 9.5 dB down.
    private const double SourceOverProduct = 8;
    private const double PlaceErrorBins = 3;
    private static readonly int[] Orders = [-1, 2, -2, -3, 5, -7];

    public static Explanation? Explain(Measured measured)
    {
        if (!measured.Dwell.Findings.IsClipped || measured.Candidate is not (Line or Hump))
        {
            return null;
        }

        Candidate product = measured.Candidate;
        Survey survey = measured.Survey;
        IEnumerable<Candidate> stronger = measured
            .Dwell.StrongestFirst.Select(record => record.Candidate)
            .TakeWhile(other => other.Power > SourceOverProduct * product.Power)
            .Where(other => other is Line or Hump);
        if (stronger.FirstOrDefault() is not { } first || first.Contains(product.Bin))
        {
            return null;
        }

        bool IsAt(double bin, int order) =>
            Math.Abs(Math.IEEERemainder(product.Bin - bin, survey.Bins)) < PlaceErrorBins + (Math.Abs(order) * Math.Min(first.Width, product.Width) / 4.0);
        Candidate? second = stronger.FirstOrDefault(other => !first.Contains(other.Bin));
        bool isProduct =
            Orders.Any(order => order * order * product.Power < 2 * first.Power && IsAt(survey.DcBin + (order * (first.Bin - survey.DcBin)), order))
            || (second is not null && (IsAt((2 * first.Bin) - second.Bin, 3) || IsAt((2 * second.Bin) - first.Bin, 3)));
        return isProduct ? new Explanation(measured.As(EmitterClass.Spur, Evidence.Clipping), product.Power) : null;
    }
}
