namespace SdrSensor.Sensing.Find;

/// <summary>FM by a note or a chord comes out of the scans as lines and scraps of continuum. Neighbouring pieces are guessed to be one transmitter.</summary>
internal static class ClusterScan
{
    // The lines of the highest note are this far apart, where the one between them is missing.
    private const double GapHz = 31_000;
    private const double WeakestShare = 0.005;

    public static List<Hump> Find(Survey survey, HumpCutter cutter, IEnumerable<Candidate> pieces, double weakestDbHz)
    {
        List<Candidate> ordered = [.. pieces.OrderBy(piece => piece.Bin)];
        HashSet<Candidate> taken = [];
        List<Hump> clusters = [];
        foreach ((int index, Candidate seed) in ordered.Index().OrderByDescending(entry => entry.Item.Power))
        {
            if (seed.Cn0DbHz < weakestDbHz || !taken.Add(seed))
            {
                continue;
            }

            int low = seed.Low;
            int high = seed.High;
            foreach (int direction in (ReadOnlySpan<int>)[-1, 1])
            {
                for (int i = index + direction; i >= 0 && i < ordered.Count && IsInReach(survey, ordered[i], seed); i += direction)
                {
                    Candidate piece = ordered[i];
                    double gapBins = Math.Max(low - piece.High, piece.Low - high);
                    if (piece.Power > WeakestShare * seed.Power && gapBins * survey.BinHz < GapHz && taken.Add(piece))
                    {
                        low = Math.Min(low, piece.Low);
                        high = Math.Max(high, piece.High);
                    }
                }
            }

            if (high - low > seed.Width && cutter.CutWhole(low - 2, high + 2, seed.Noise) is { } cluster)
            {
                clusters.Add(cluster);
            }
        }

        return clusters;
    }

    private static bool IsInReach(Survey survey, Candidate piece, Candidate seed) =>
        Math.Abs(piece.Bin - seed.Bin) * survey.BinHz < Emitter.MicrophoneChannelHz;
}
