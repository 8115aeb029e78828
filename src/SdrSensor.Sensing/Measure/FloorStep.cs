namespace SdrSensor.Sensing.Measure;

/// <summary>How the floor rises at a line, as ATSC's data make it rise at the pilot.</summary>
/// <param name="Below">The density below the line.</param>
/// <param name="Step">How much higher it is above, with the receiver's shape taken out where that can be seen.</param>
/// <param name="Sigma">The standard error of the step.</param>
internal sealed record FloorStep(double Below, double Step, double Sigma)
{
    /// <summary>The most that a receiver's own shape changes the floor between the two sides of a pilot.</summary>
    public const double SteepestShape = 1.4;

    /// <summary>Within this of the centre, a narrow radio sees enough of the floor on each side.</summary>
    public const double CentralHz = 450_000;

    /// <summary>How far below and above the line the floor is read.</summary>
    public const double BelowHz = 550_000;
    public const double AboveHz = 1_500_000;

    private const double SlopeSigmas = 3;
    private const double RollOffHz = 100_000;
    private const double NarrowestSideHz = 30_000;

    /// <returns>Null where too little of the floor on each side is in view.</returns>
    public static FloorStep? At(int pilot, Survey survey, LineSet lines)
    {
        int dc = survey.DcBin;
        int edge = survey.BinsIn(survey.UsableHz / 2);
        int skip = survey.BinsIn(RollOffHz);
        double offsetHz = (pilot - dc) * survey.BinHz;
        bool isCentral = Math.Abs(offsetHz) < CentralHz;
        (int From, int To) lower = (Math.Max(dc - edge, pilot - survey.BinsIn(BelowHz)), pilot - skip);
        (int From, int To) upper = (pilot + skip, Math.Min(dc + edge, pilot + survey.BinsIn(AboveHz)));

        // The same parts on the other side of the centre show the receiver's shape, if no edge of this signal is among them.
        bool hasMirror = Math.Abs((2 * offsetHz) + TvChannel.AtscDataWidthHz) > AboveHz + BelowHz;
        upper =
            isCentral ? (dc + Math.Abs(pilot - dc) + skip, upper.To)
            : hasMirror && offsetHz < 0 ? (upper.From, Math.Min(upper.To, (2 * dc) - pilot - (3 * skip)))
            : upper;
        if (Math.Min(upper.To - upper.From, lower.To - lower.From) < survey.BinsIn(NarrowestSideHz))
        {
            return null;
        }

        double Level(int low, int high) => LevelOf(lines.Continuum.Between(low, high), survey.RelativeSigma);
        double Mirrored((int From, int To) part) => Level((2 * dc) - part.To, (2 * dc) - part.From);
        double below = Level(lower.From, lower.To);
        double sigma =
            below
            * survey.RelativeSigma
            * Math.Sqrt(FilterBank.BinCorrelation * ((1.0 / (upper.To - upper.From)) + (1.0 / (lower.To - lower.From))));
        double shape =
            isCentral ? Math.Min(1, Mirrored(upper) / below)
            : hasMirror ? Mirrored(upper) / Mirrored(lower)
            : Curving(pilot, survey, lines, (upper.From + upper.To - lower.From - lower.To) / 2.0);

        // Taking out the shape adds noise, which is not worth it where there is none to speak of.
        bool corrects = Math.Abs(shape - 1) * below > 2 * sigma && shape is > 1 / SteepestShape and < SteepestShape;
        return new FloorStep(
            below,
            (Level(upper.From, upper.To) / (corrects ? shape : 1)) - below,
            corrects && !isCentral ? Math.Sqrt(2) * sigma : sigma
        );
    }

    /// <summary>
    /// The rise over some bins that the slopes on the two sides of a pilot's roll-off account for. The passband rises on both, and ATSC
    /// on neither.
    /// </summary>
    private static double Curving(int pilot, Survey survey, LineSet lines, double bins)
    {
        int part = survey.BinsIn(BelowHz / 2);
        double Slope(int from) =>
            Math.Log(
                LevelOf(
                    lines.Continuum.Between(from + part, from + (2 * part)),
                    survey.RelativeSigma) / LevelOf(lines.Continuum.Between(from, from + part), survey.RelativeSigma)) / part;
        int rollOff = survey.BinsIn(TvChannel.AtscPilotOffsetHz);
        double below = Slope(pilot - rollOff - (2 * part));
        double above = Slope(pilot + rollOff);

        // Carried across the pilot, the noise in two slopes is as large as a weak station's whole step.
        double sigma = survey.RelativeSigma * Math.Sqrt(2 * FilterBank.BinCorrelation / part) / part;
        return below > 0 && above > 0 && below + above > SlopeSigmas * Math.Sqrt(2) * sigma ? Math.Exp(Math.Sqrt(below * above) * bins) : 1;
    }

    /// <summary>The mean of the continuum, less the cells that have any microphone in them.</summary>
    private static double LevelOf(ReadOnlySpan<float> part, double relativeSigma)
    {
        const int CellBins = 12;
        float[] cells = new float[Math.Max(1, part.Length / CellBins)];
        for (int c = 0; c < cells.Length; c++)
        {
            cells[c] = (float)Statistics.Mean(part.Between(c * CellBins, (c + 1) * CellBins));
        }

        double spread = Math.Max(
            3 * relativeSigma * Math.Sqrt(FilterBank.BinCorrelation / CellBins),
            2 * ((Statistics.Median(cells) / Statistics.Quantile(cells, 0.15)) - 1));
        double ceiling = Statistics.Median(cells) * (1 + spread);
        return cells.Where(cell => cell <= ceiling).Average();
    }
}
