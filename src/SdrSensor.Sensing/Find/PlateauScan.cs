namespace SdrSensor.Sensing.Find;

/// <summary>
/// Guesses at a weak digital microphone from its shape alone: a step up, a flat top and a step down. It needs no floor, so
/// it works on a sloping passband, where the floor follows the signal.
/// </summary>
internal sealed class PlateauScan(Survey survey)
{
    // A step is measured between the second cell before its own and the second after, each with its outer neighbour.
    private const double CellHz = 10_000;
    private const double NarrowestHz = 80_000;
    private const double WidestHz = 210_000;
    private const int EdgeCells = 3;
    private const double LeastStep = 0.08;
    private const double Sigmas = 3.5;

    private readonly FloatBuffer _cells = new();

    public List<Hump> Find(HumpCutter cutter)
    {
        int size = Math.Max(1, survey.BinsIn(CellHz));
        int count = survey.Bins / size;
        Span<float> cells = _cells.Take(count);
        for (int c = 0; c < count; c++)
        {
            cells[c] = (float)Statistics.Mean(cutter.Continuum.Slice(c * size, size));
        }

        double cellHz = size * survey.BinHz;
        double least = 1 + Math.Max(LeastStep, Sigmas * survey.RelativeSigmaOver(size));
        int first = EdgeCells;
        int last = count - 1 - first;
        List<Hump> found = [];
        for (int up = first; up <= last; up++)
        {
            for (
                int down = up + (int)(NarrowestHz / cellHz);
                IsStep(cells, up, 1, least) && down <= Math.Min(last, up + (WidestHz / cellHz));
                down++
            )
            {
                if (IsStep(cells, down, -1, least) && Describe(cutter, cells, up, down, least) is { } plateau)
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

    private Hump? Describe(HumpCutter cutter, ReadOnlySpan<float> cells, int up, int down, double least)
    {
        int size = Math.Max(1, survey.BinsIn(CellHz));
        double left = Beside(cells, up, -1);
        double right = Beside(cells, down, 1);
        for (int c = up + 2; c <= down - 2; c++)
        {
            if (Statistics.Mean(cells.Between(c - 1, c + 2)) < least * double.Lerp(left, right, (c - up + 2.5) / (down - up + 5)))
            {
                return null;
            }
        }

        return cutter.Cut((up - 1) * size, ((down + 2) * size) - 1, (left + right) / 2, HumpKind.Guess);
    }
}
