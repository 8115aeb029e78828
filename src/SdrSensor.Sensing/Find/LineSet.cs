namespace SdrSensor.Sensing.Find;

/// <summary>A dwell's lines in order of frequency, so that a line's neighbours cost the same however many others there are.</summary>
internal sealed class LineSet(Survey survey, IEnumerable<Line> lines, FloatBuffer continuum)
{
    /// <summary>How far from exact symmetry two mirror lines may be, in bins.</summary>
    public const double MirrorBins = 0.6;

    /// <summary>How much stronger than its mirror a transmitter's line may be, through noise, echoes and the passband's slope.</summary>
    public const double MirrorImbalance = 2.5;

    private readonly Line[] _lines = [.. lines.OrderBy(line => line.Bin)];

    public IReadOnlyList<Line> All => _lines;

    /// <summary>The spectrum with the lines cut out.</summary>
    public ReadOnlySpan<float> Continuum => continuum.Take(survey.Bins);

    public ArraySegment<Line> Between(double lowBin, double highBin)
    {
        int first = FirstFrom(lowBin);
        return new ArraySegment<Line>(_lines, first, Math.Max(0, FirstFrom(highBin) - first));
    }

    public ArraySegment<Line> Within(double bins, double ofBin) => Between(ofBin - bins, ofBin + bins);

    /// <summary>Whether another line of about the same strength lies opposite this one.</summary>
    public bool IsMirrored(Line line, double centreBin) =>
        Within(2 * MirrorBins, (2 * centreBin) - line.Bin)
            .Any(other => other != line && other.Power < MirrorImbalance * line.Power && line.Power < MirrorImbalance * other.Power);

    /// <summary>Whether the spectrum opposite a line holds as much as a mirror line would, found by the peak scan or not.</summary>
    public bool HasEnergyOpposite(Line line, double centreBin)
    {
        int opposite = (int)Math.Round((2 * centreBin) - line.Bin);
        double there = Statistics.Mean(survey.Psd.Between(opposite - 1, opposite + 2));
        double here = Statistics.Mean(survey.Psd.Between(line.NearestBin - 1, line.NearestBin + 2));
        return there - line.Noise > (here - line.Noise) / MirrorImbalance;
    }

    private int FirstFrom(double bin)
    {
        int low = 0;
        int high = _lines.Length;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = _lines[middle].Bin < bin ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
