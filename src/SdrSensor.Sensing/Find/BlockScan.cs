using System.Numerics.Tensors;

namespace SdrSensor.Sensing.Find;

/// <summary>
/// Finds signals too wide to stand above the local floor, because the floor follows them. A receiver's own shape is
/// smooth and about the same on both sides of its centre. A transmission has a sharp edge, or is on one side only, or
/// fills the view with something that is not noise.
/// </summary>
internal sealed class BlockScan(Survey survey, NoiseFloor floor)
{
    private const double EdgeDb = 1.2;
    private const double EdgeWidthHz = 120_000;
    private const double LopsidedDb = 4;

    // The most that a receiver's own filter falls in one edge's width, and for a narrow one, across its sample rate.
    private const double FilterEdgeDb = 4;
    private const double FilterSlopeDb = 70;

    // The same beyond the usable band. An RTL-SDR's has been measured at 150.
    private const double OuterFilterSlopeDb = 250;
    private const double NotchHz = 200_000;
    private const double SkirtDb = 10;
    private const double SkirtHz = 2_000_000;

    private readonly FullView _fullView = new(survey, floor);
    private readonly FloatBuffer _levels = new();
    private readonly FloatBuffer _marks = new();

    private double CellHz => floor.CellBins * survey.BinHz;

    private int EdgeCells => (int)Math.Ceiling(EdgeWidthHz / CellHz);

    private int OuterCells => survey.OuterBins / floor.CellBins;

    public List<Block> Find(ReadOnlySpan<float> continuum, bool isFloorKnown)
    {
        int count = floor.WideCells.Length;
        if (count * CellHz < 8 * EdgeWidthHz)
        {
            return [];
        }

        ReadOnlySpan<float> db = Levels();
        ReadOnlySpan<float> marks = Mark(db);
        List<Block> found = [];
        for (int low = 0, high; low < count; low = high + 1)
        {
            for (high = low; high < count && marks[high] > 0;)
            {
                high++;
            }

            // A slice of a wide signal may be cut short by the end of the usable band.
            bool isCut = low <= OuterCells || high >= count - OuterCells;
            if ((high - low) * CellHz > (isCut ? EdgeWidthHz : Hump.WidestHz) && high > OuterCells && low < count - OuterCells && !IsPeakOnDc(low, high))
            {
                found.Add(Describe(continuum, TrimSkirt(db, low, high - 1, 1), TrimSkirt(db, high - 1, low, -1), NoiseBeside(low, high)));
            }
        }

        return !isFloorKnown && _fullView.Find(continuum, found) is { } whole ? [whole] : [.. found, .. FoldedBack(continuum, db, marks)];
    }

    private Span<float> Levels()
    {
        int count = floor.WideCells.Length;
        Span<float> db = _levels.Take(count);
        for (int c = 0; c < count; c++)
        {
            db[c] = (float)Statistics.ToDb(floor.WideCells[c]);
        }

        // A receiver that blocks DC has a notch there, far narrower than the gap between two channels.
        int notch = (int)Math.Ceiling(NotchHz / 2 / CellHz);
        float beside = Math.Min(db[(count / 2) - 1 - notch], db[(count / 2) + notch]);
        TensorPrimitives.Max(db.Slice((count / 2) - notch, 2 * notch), beside, db.Slice((count / 2) - notch, 2 * notch));
        return db;
    }

    private Span<float> Mark(ReadOnlySpan<float> db)
    {
        Span<float> marks = _marks.Take(db.Length);
        marks.Clear();
        for (int c = 0; c < db.Length; c++)
        {
            marks[c] = c >= OuterCells && c < db.Length - OuterCells && db[c] > db[^(c + 1)] + LopsidedDb ? 1 : marks[c];
            MarkFromEdge(db, marks, c, 1);
            MarkFromEdge(db, marks, c, -1);
        }

        // A signal that is cut off by the end of the usable band runs on while it stays lopsided.
        for (int c = OuterCells - 1; c >= 0; c--)
        {
            marks[c] = marks[c + 1] > 0 && db[c] > db[^(c + 1)] + LopsidedDb ? 1 : marks[c];
            marks[^(c + 1)] = marks[^(c + 2)] > 0 && db[^(c + 1)] > db[c] + LopsidedDb ? 1 : marks[^(c + 1)];
        }

        return marks;
    }

    /// <summary>If the floor steps up here in the given direction, marks cells until it comes down again.</summary>
    private void MarkFromEdge(ReadOnlySpan<float> db, Span<float> marks, int foot, int direction)
    {
        int top = foot + (direction * EdgeCells);
        int last = db.Length - 1;
        if (top < 0 || top > last || marks[top] > 0 || !IsEdge(db, foot, top))
        {
            return;
        }

        for (int c = foot; c >= 0 && c <= last; c += direction)
        {
            bool above = db[c] > db[foot] + (EdgeDb / 2);
            bool pastTop = (c - top) * direction > 0;
            if (pastTop && (!above || (db[c - (direction * EdgeCells)] - db[c] > EdgeDb && db[c] < db[foot] + 3)))
            {
                return;
            }

            marks[c] = above ? 1 : marks[c];
        }
    }

    /// <summary>
    /// A filter's edge is well out and goes on falling, and the floor falls away at the other end of the view too. A signal's
    /// edge is steeper, and beyond it the floor is level.
    /// </summary>
    private bool IsEdge(ReadOnlySpan<float> db, int foot, int top)
    {
        int last = db.Length - 1;
        float step = db[top] - db[foot];
        float beyond = db[foot] - db[Math.Clamp(foot - (2 * (top - foot)), 0, last)];
        bool IsSteeperThan(double slopeDb) => step > Math.Max(FilterEdgeDb, slopeDb * EdgeCells / (last + 1));
        if (Math.Min(foot, top) < OuterCells || Math.Max(foot, top) > last - OuterCells)
        {
            return IsSteeperThan(OuterFilterSlopeDb) && beyond < step / 2 && Math.Min(foot, last - foot) >= EdgeCells / 2;
        }

        float otherEnd = foot < top ? TensorPrimitives.Max(db[(last - top)..]) - db[last] : TensorPrimitives.Max(db[..(last - top + 1)]) - db[0];
        bool isFilter = Math.Abs((2 * foot) - last) > 0.35 * last && !IsSteeperThan(FilterSlopeDb) && otherEnd > step / 3 && beyond > step / 3;
        return step >= EdgeDb && !isFilter;
    }

    /// <summary>The lowest floor in the usable band, or just outside a block that covers all of it.</summary>
    private double NoiseBeside(int lowCell, int endCell) =>
        TensorPrimitives.Min(
            floor.WideCells.Between(Math.Min(OuterCells, Math.Max(0, lowCell - 1)), Math.Max(floor.WideCells.Length - OuterCells, endCell + 1))
        );

    /// <summary>A signal that runs off one end of the spectrum comes back in at the other, at the same level, and dies away as the filter takes hold.</summary>
    private List<Block> FoldedBack(ReadOnlySpan<float> continuum, ReadOnlySpan<float> db, ReadOnlySpan<float> marks)
    {
        if (marks[0] == marks[^1] || Math.Abs(db[0] - db[^1]) > LopsidedDb)
        {
            return [];
        }

        int count = db.Length;
        int length = 0;
        bool atLowEnd = marks[0] == 0;
        double noise = TensorPrimitives.Min(floor.WideCells);
        while (length < count / 4 && (atLowEnd ? length : count - 1 - length) is var c && marks[c] == 0 && db[c] > Statistics.ToDb(noise) + (EdgeDb / 4))
        {
            length++;
        }

        return length * CellHz > Hump.WidestHz
            ? [Describe(continuum, atLowEnd ? 0 : count - length, atLowEnd ? length - 1 : count - 1, noise, isFoldedBack: true)]
            : [];
    }

    /// <summary>The skirts of a receiver's 1/f noise fall all the way out from its centre. A transmission there is flat.</summary>
    private bool IsPeakOnDc(int lowCell, int endCell)
    {
        int dc = survey.DcBin;
        int below = dc - (lowCell * floor.CellBins);
        int above = (endCell * floor.CellBins) - dc;
        int step = Math.Min(below, above) / 8;
        double Level(int steps) =>
            Statistics.Median(survey.Psd.Between(dc + (steps * step) - (step / 2), dc + (steps * step) + (step / 2) + 1));
        bool Falls(int side) => Level(side) > 1.3 * Level(3 * side) && Level(3 * side) > 1.15 * Level(6 * side);
        return 2 * Math.Min(below, above) > Math.Max(below, above) && Falls(1) && Falls(-1);
    }

    /// <summary>A strong transmitter's skirts reach into the next channel. They raise its floor but do not occupy it.</summary>
    private int TrimSkirt(ReadOnlySpan<float> db, int end, int otherEnd, int inward)
    {
        for (int c = end; (otherEnd - c) * inward > 2 * EdgeCells && Math.Abs(c - end) * CellHz < SkirtHz; c += inward)
        {
            float top = db[c + (inward * 2 * EdgeCells)];
            if (
                top - db[c] > SkirtDb
                && top - db[c + inward] <= SkirtDb
                && db[Math.Clamp(c + (inward * 4 * EdgeCells), 0, db.Length - 1)] < top + 3
            )
            {
                return c + inward;
            }
        }

        return end;
    }

    private Block Describe(ReadOnlySpan<float> continuum, int lowCell, int highCell, double noise, bool isFoldedBack = false)
    {
        int low = lowCell * floor.CellBins;
        int end = (highCell + 1) * floor.CellBins;
        double level = isFoldedBack ? Statistics.Median(continuum[low..end]) : Statistics.Mean(continuum[low..end]);
        double power = Math.Max(0.1 * noise, level - noise) * (end - low) * survey.BinHz;
        return new Block(low, end - 1, power, noise) { IsFoldedBack = isFoldedBack };
    }
}
