namespace SdrSensor.Sensing.Scan;

/// <summary>
/// Finds a digital microphone by its shape alone: a step up, a flat top and a step down. It needs no floor, so it works
/// where the floor follows the signal: on a steep passband, or in a capture hardly wider than the microphone.
/// </summary>
internal sealed class PlateauScan(Survey survey, PeakScan peaks)
{
    // A step is measured between the second cell before its own and the second after, each with its outer neighbour.
    private const double CellHz = 10_000;
    private const double NarrowestHz = 80_000;
    private const double WidestHz = 210_000;
    private const int EdgeCells = 3;
    private const double LeastStep = 0.15;
    private const double Sigmas = 6;
    private const double HighestDome = 5;

    // A receiver's own filter makes such steps too, but further from the centre than this part of the sample rate.
    private const double FurthestEdge = 0.36;

    private readonly FloatBuffer _cells = new();

    public List<Candidate> Find()
    {
        int size = Math.Max(1, survey.BinsIn(CellHz));
        int count = survey.Bins / size;
        Span<float> cells = _cells.Take(count);
        for (int c = 0; c < count; c++)
        {
            cells[c] = (float)Statistics.Mean(peaks.Continuum.Slice(c * size, size));
        }

        double cellHz = size * survey.BinHz;
        double least = 1 + Math.Max(LeastStep, Sigmas * survey.RelativeSigma * Math.Sqrt(FilterBank.BinCorrelation / size));
        int first = Math.Max(EdgeCells, (int)((0.5 - FurthestEdge) * count));
        int last = count - 1 - first;
        List<Candidate> found = [];
        for (int up = first; up <= last; up++)
        {
            for (
                int down = up + (int)(NarrowestHz / cellHz);
                IsStep(cells, up, 1, least) && down <= Math.Min(last, up + (WidestHz / cellHz));
                down++
            )
            {
                if (IsStep(cells, down, -1, least) && Describe(cells, up, down, size, least) is { } plateau)
                {
                    found.Add(plateau);
                    up = down;
                    break;
                }
            }
        }

        return found;
    }

    private static double Beside(ReadOnlySpan<float> cells, int cell, int direction) =>
        Statistics.Mean(direction > 0 ? cells.Between(cell + 2, cell + 4) : cells.Between(cell - 3, cell - 1));

    private static double Rise(ReadOnlySpan<float> cells, int cell, int inward) =>
        Beside(cells, cell, inward) / Beside(cells, cell, -inward);

    private static bool IsStep(ReadOnlySpan<float> cells, int cell, int inward, double least) =>
        Rise(cells, cell, inward) is var rise && rise > least && rise > Rise(cells, cell + inward, inward);

    private Candidate? Describe(ReadOnlySpan<float> cells, int up, int down, int size, double least)
    {
        double left = Beside(cells, up, -1);
        double right = Beside(cells, down, 1);
        double noise = (left + right) / 2;
        double excess = 0;
        for (int c = up - 1; c <= down + 1; c++)
        {
            double under = double.Lerp(left, right, (c - up + 2.5) / (down - up + 5));
            if (c >= up + 2 && c <= down - 2 && Statistics.Mean(cells.Between(c - 1, c + 2)) < least * under)
            {
                return null;
            }

            excess += cells[c] - under;
        }

        var plateau = new Candidate(
            (up + down + 1) * size / 2.0,
            (up - 1) * size,
            ((down + 2) * size) - 1,
            excess * size * survey.BinHz,
            noise
        );

        // The sides of a filter's dome go on falling. Where there is no room to see that, only a height that no dome has will do.
        bool isLevel =
            up > 2 * EdgeCells
            && down < cells.Length - 1 - (2 * EdgeCells)
            && Beside(cells, up - 2, -1) > left / least
            && Beside(cells, down + 2, 1) > right / least;
        return excess > 0 && (isLevel || excess > HighestDome * noise * (down - up)) ? plateau : null;
    }
}
