namespace SdrSensor.Sensing.Find;

/// <summary>
/// FM by a steady tone is a comb of lines that is symmetric about its carrier, which may itself be missing. This finds such sets among
/// stray lines.
/// </summary>
internal sealed class CombScan(Survey survey, LineSet lines, HashSet<Line> leakage)
{
    // With less than this in its sidebands a signal is a carrier, and is measured as one.
    private const double LeastSidebandShare = 0.1;
    private const int PartnersTried = 16;

    // Room for two more lines, too weak for the peak scan.
    private const double OuterLinesHz = 28_000;

    private double Reach => survey.BinsIn(Emitter.MicrophoneChannelHz / 2);

    public List<Hump> Find(double weakestDbHz)
    {
        HashSet<Line> taken = [.. leakage];
        List<Hump> combs = [];
        foreach (Line seed in lines.All.OrderByDescending(line => line.Power))
        {
            if (!taken.Contains(seed) && Best(seed) is var (centre, members) && members.Count > 0)
            {
                taken.UnionWith(members);
                combs.Add(Describe(centre, members));
            }
        }

        return combs.FindAll(comb => comb.Cn0DbHz > weakestDbHz);
    }

    /// <summary>Of the centres halfway between a line and each of its like, the one about which most power is symmetric.</summary>
    private (double Centre, List<Line> Members) Best(Line seed)
    {
        (double Centre, List<Line> Members, double Power) best = (0, [], 0);
        foreach (Line partner in lines.Within(2 * Reach, seed.Bin).OrderBy(line => Math.Abs(Math.Log(line.Power / seed.Power))).Take(PartnersTried))
        {
            double centre = (seed.Bin + partner.Bin) / 2;
            if (partner != seed && !lines.IsMirrored(seed, centre))
            {
                continue;
            }

            List<Line> members = [.. lines.Within(Reach, centre).Where(line => IsMember(line, centre))];
            double power = members.Sum(line => line.Power);
            if (power > best.Power && IsComb(members, centre, power))
            {
                best = (centre, members, power);
            }
        }

        return (best.Centre, best.Members);
    }

    private bool IsMember(Line line, double centre) =>
        !leakage.Contains(line) && (Math.Abs(line.Bin - centre) < LineSet.MirrorBins || lines.HasEnergyOpposite(line, centre));

    private bool IsComb(List<Line> members, double centre, double power) =>
        members.Count >= 3
        && members.Exists(line => lines.IsMirrored(line, centre))
        && (members.Count >= 5 || members.Where(line => Math.Abs(line.Bin - centre) >= LineSet.MirrorBins).Sum(line => line.Power) > LeastSidebandShare * power);

    private Hump Describe(double centre, List<Line> members)
    {
        double half = Math.Min(1.1 * Reach, members.Max(line => Math.Abs(line.Bin - centre)) + survey.BinsIn(OuterLinesHz));
        return new Hump(
            centre,
            Math.Max(0, (int)Math.Round(centre - half)),
            Math.Min(survey.Bins - 1, (int)Math.Round(centre + half)),
            members.Sum(line => line.Power),
            members[0].Noise
        )
        {
            Lines = [.. members.OrderByDescending(line => line.Power)],
            Strangers = [.. lines.Within(half + 2, centre).Except(members)],
            Kind = HumpKind.Comb,
        };
    }
}
