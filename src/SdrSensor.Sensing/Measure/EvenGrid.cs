namespace SdrSensor.Sensing.Measure;

/// <summary>Places at <c>First + n Spacing</c>, on which the lines of one note lie.</summary>
internal readonly record struct EvenGrid(double First, double Spacing)
{
    // Of a dozen lines at random, five seldom fall within this many cells of one grid.
    private const int FewestLines = 5;
    private const double SlackCells = 1;
    private const double NarrowestCells = 12;

    /// <summary>The grid through two of some lines that holds most of them, with few places left empty; null if none holds enough.</summary>
    public static EvenGrid? Through(IReadOnlyList<double> lines)
    {
        List<double[]> runs =
        [
            .. from first in lines
            from second in lines
            where second - first >= NarrowestCells
            let grid = new EvenGrid(first, second - first)
            let held = lines.Where(line => grid.DistanceTo(line) < SlackCells).Order().ToArray()
            where held.Length >= FewestLines && (held[^1] - held[0]) / grid.Spacing < 1.5 * held.Length
            select held.Prepend(grid.Spacing).ToArray(),
        ];
        return runs.MaxBy(run => run.Length) is [var spacing, var lowest, .., var highest]
            ? new EvenGrid(lowest, (highest - lowest) / Math.Round((highest - lowest) / spacing))
            : null;
    }

    public double DistanceTo(double cell) => Math.Abs(Math.IEEERemainder(cell - First, Spacing));
}
