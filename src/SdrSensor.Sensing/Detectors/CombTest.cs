using SdrSensor.Sensing.Scan;

namespace SdrSensor.Sensing.Detectors;

/// <summary>
/// FM by a steady tone is a comb of lines, each a perfect CW. Unlike a comb of spurs it is symmetric about its carrier
/// (which may itself be missing), and its lines add up to a constant envelope.
/// </summary>
internal sealed class CombTest(Survey survey, Envelope envelope, SensingSettings settings)
{
    private const double MirrorBins = 0.6;
    private const double MirrorImbalance = 2.5;

    // With less than this in its sidebands a signal is a carrier, and FmSidebands is the better test.
    private const double LeastSidebandShare = 0.15;
    private const int LevelLines = 7;

    // Ripple from a switching supply is true FM. In the off-air recordings such spurs reach 44 dB-Hz.
    private const double StrongestWhineDbHz = 46.5;
    private const double HornsHz = 6000;
    private const double WidestSwingHz = 65_000;
    private const double OuterLinesHz = 28_000; // Room for two more lines, too weak for the peak scan.

    /// <summary>Whether another of <paramref name="lines"/> mirrors this one about <paramref name="centreBin"/>.</summary>
    public static bool IsMirrored(Candidate line, double centreBin, IEnumerable<Candidate> lines, double toleranceBins = MirrorBins) =>
        lines.Any(other =>
            !ReferenceEquals(other, line)
            && Math.Abs(line.Bin + other.Bin - (2 * centreBin)) < 2 * toleranceBins
            && other.Power < MirrorImbalance * line.Power
            && line.Power < MirrorImbalance * other.Power
        );

    /// <summary>Tests the best comb that has <paramref name="seed"/> as a line.</summary>
    /// <returns>The comb, if it is FM; and its lines, whether or not.</returns>
    public (Envelope.Shape? Fm, List<Candidate> Members) Find(Candidate seed, List<Candidate> lines)
    {
        double reach = survey.BinsIn(Emitter.MicrophoneChannelHz / 2);
        double weakest = 0.7 * seed.Noise * Statistics.FromDb(settings.MinimumCn0DbHz);
        double bestPower = 0;
        double bestCentre = 0;
        List<Candidate> near = lines.FindAll(line => !line.Claimed && Math.Abs(line.Bin - seed.Bin) <= 2 * reach);
        List<Candidate> best = [];
        foreach (Candidate other in near.Count < 2 ? [] : near.Take(24))
        {
            double centre = (seed.Bin + other.Bin) / 2;
            List<Candidate> members = near.FindAll(line =>
                Math.Abs(line.Bin - centre) <= reach && (Math.Abs(line.Bin - centre) < MirrorBins || HasEnergyOpposite(line, centre))
            );
            if (
                members.Sum(line => line.Power) is var power
                && power > bestPower
                && members.Contains(seed)
                && CouldBeFm(members, centre, weakest)
            )
            {
                (best, bestPower, bestCentre) = (members, power, centre);
            }
        }

        if (best.Count > 0 && IsLevel(best, near.FindAll(line => Math.Abs(line.Bin - bestCentre) <= 1.4 * reach)))
        {
            return (null, best);
        }

        if (bestPower < weakest)
        {
            return (null, []);
        }

        double half = Math.Min(reach, best.Max(line => Math.Abs(line.Bin - bestCentre)) + survey.BinsIn(OuterLinesHz));

        // Symmetry removes a stray line without harming its neighbours, but not the sidelobes of a strong one.
        IEnumerable<Candidate> strangers = near.Where(line => !best.Contains(line) && line.Power > 5 * bestPower);
        Envelope.Shape shape = envelope.ExamineComb(
            (int)Math.Round(bestCentre - half),
            (int)Math.Round(bestCentre + half),
            seed.Noise,
            strangers,
            survey.FrequencyOf(bestCentre)
        );
        return (shape.IsFm && shape.Power > weakest / 2 ? shape with { CentreHz = Snap(shape.CentreHz, survey.FrequencyOf(bestCentre)) } : null, best);
    }

    /// <summary>Whether the spectrum opposite a line holds as much as a mirror line would, found by the peak scan or not.</summary>
    public bool HasEnergyOpposite(Candidate line, double centreBin)
    {
        int opposite = (int)Math.Round((2 * centreBin) - line.Bin);
        ReadOnlySpan<float> there = survey.Psd.Between(opposite - 1, opposite + 2);
        ReadOnlySpan<float> here = survey.Psd.Between(line.NearestBin - 1, line.NearestBin + 2);
        return Statistics.Mean(there) - line.Noise > (Statistics.Mean(here) - line.Noise) / MirrorImbalance;
    }

    /// <summary>
    /// Whether many lines on the members' own grid are equally strong. No Bessel series is, and now and then the phases
    /// in part of a level comb flatten its envelope by chance.
    /// </summary>
    private static bool IsLevel(List<Candidate> members, List<Candidate> around)
    {
        Candidate typical = members[1];
        double spacing = members.Where(line => !ReferenceEquals(line, typical)).Min(line => Math.Abs(line.Bin - typical.Bin));
        return around.Count(line =>
                line.Power > typical.Power / 1.5
                && (members.Contains(line) || Math.Abs(Math.IEEERemainder(line.Bin - typical.Bin, spacing)) < 0.02 * spacing)
            ) >= LevelLines;
    }

    private bool CouldBeFm(List<Candidate> members, double centre, double weakest)
    {
        double PowerBeyond(double hertz) =>
            members.Where(line => Math.Abs(line.Bin - centre) * survey.BinHz >= hertz).Sum(line => line.Power);
        double power = PowerBeyond(0);
        double sidebands = PowerBeyond(MirrorBins * survey.BinHz);

        // Two pairs of sidebands or more may be a whole signal under a spur, however small their share.
        bool hasSidebands = sidebands > LeastSidebandShare * power || (members.Count >= 5 && sidebands > weakest);

        // The lines of a low tone run together, and leave only a horn at each end of the swing.
        bool hasLines =
            members.Count >= 3 || (PowerBeyond(HornsHz) == 0 && Statistics.ToDb(power / members[0].Noise) > StrongestWhineDbHz);
        return hasSidebands
            && hasLines
            && PowerBeyond(WidestSwingHz) < LeastSidebandShare * power
            && members.Exists(line => IsMirrored(line, centre, members));
    }

    /// <summary>Symmetry places a weak carrier better than its mean frequency does, where the two agree.</summary>
    private static double Snap(double meanHz, double symmetricHz) => Math.Abs(meanHz - symmetricHz) < 5000 ? symmetricHz : meanHz;
}
