namespace SdrSensor.Sensing.Find;

/// <summary>
/// Among hundreds of unrelated spurs, any two mirror each other about something, and each has neighbours. A guess that is
/// no more than that is dropped before it is measured. FM's lines mirror exactly, and about one centre more than once.
/// </summary>
internal static class ChanceGroups
{
    // From this level up, the centres of two lines are known to a quarter of a bin between them.
    private const double SharpDbHz = 40;
    private const double SharpBins = 0.25;

    // A chord has more lines than this, or lines so close that they merge into continuum.
    private const int MostLines = 14;
    private const double MostContinuum = 0.25;

    public static void Drop(List<Hump> humps)
    {
        humps.RemoveAll(hump => hump.Kind == HumpKind.Comb && !MirrorsTwice(hump));
        var combs = new SpanIndex<Hump>(bucketWidth: 128);
        humps.FindAll(hump => hump.Kind == HumpKind.Comb).ForEach(comb => combs.Add(comb, comb.Bin, comb.Bin));
        humps.RemoveAll(hump =>
            hump is { Kind: HumpKind.Cluster, Lines.Count: <= MostLines }
            && hump.ContinuumPower < MostContinuum * hump.Power
            && combs.Find(hump.Low, hump.High, comb => hump.Contains(comb.Bin) && comb.Power > hump.Power / 2) is null
        );
    }

    private static bool MirrorsTwice(Hump comb)
    {
        // A line in the centre is its own mirror.
        IEnumerable<Line> upper = comb.Lines.Where(line => line.Bin > comb.Bin - LineSet.MirrorBins);
        return upper.Count(line => comb.Lines.Any(other => Math.Abs(line.Bin + other.Bin - (2 * comb.Bin)) < SlackOf(line, other))) > 1;
    }

    private static double SlackOf(Line line, Line other) => Math.Min(line.Cn0DbHz, other.Cn0DbHz) > SharpDbHz ? SharpBins : 2 * LineSet.MirrorBins;
}
