using System.Numerics.Tensors;
using SdrSensor.Sensing.Scan;

namespace SdrSensor.Sensing.Television;

/// <summary>
/// Finds signals too wide to stand above the local floor, because the floor follows them. A receiver's own shape is
/// smooth and about the same on both sides of its centre; a transmission has a sharp edge, or is on one side only.
/// </summary>
internal sealed class WideSignals(Survey survey, NoiseFloor floor)
{
    private const double EdgeDb = 1.2;
    private const double EdgeWidthHz = 120_000;
    private const double LopsidedDb = 4;

    // The most that a receiver's own filter falls in one edge's width, and for a narrow one, across its sample rate.
    private const double FilterEdgeDb = 4;
    private const double FilterSlopeDb = 70;
    private const double NotchHz = 200_000;
    private const double SkirtDb = 10;
    private const double SkirtHz = 2_000_000;

    private readonly FloatBuffer _levels = new();
    private readonly FloatBuffer _marks = new();

    private double CellHz => floor.CellBins * survey.BinHz;

    private int EdgeCells => (int)Math.Ceiling(EdgeWidthHz / CellHz);

    private bool HasRoom => floor.WideCells.Length * CellHz >= 8 * EdgeWidthHz;

    public List<Emitter> Find()
    {
        int count = floor.WideCells.Length;
        int outside = (int)((count - (survey.UsableHz / CellHz)) / 2);
        Span<float> db = _levels.Take(count);
        Span<float> marks = _marks.Take(count);
        List<Emitter> found = [];
        if (!HasRoom)
        {
            return found;
        }

        for (int c = 0; c < count; c++)
        {
            db[c] = (float)Statistics.ToDb(floor.WideCells[c]);
        }

        // A receiver that blocks DC has a notch there, far narrower than the gap between two channels.
        int notch = (int)Math.Ceiling(NotchHz / 2 / CellHz);
        float beside = Math.Min(db[(count / 2) - 1 - notch], db[(count / 2) + notch]);
        TensorPrimitives.Max(db.Slice((count / 2) - notch, 2 * notch), beside, db.Slice((count / 2) - notch, 2 * notch));

        marks.Clear();
        for (int c = outside; c < count - outside; c++)
        {
            marks[c] = db[c] > db[count - 1 - c] + LopsidedDb ? 1 : marks[c];
            MarkFromEdge(db, marks, c, 1, outside);
            MarkFromEdge(db, marks, c, -1, outside);
        }

        // Outside the usable band nothing starts a signal, but one that is cut off there runs on while it stays lopsided.
        for (int c = outside - 1; c >= 0; c--)
        {
            marks[c] = marks[c + 1] > 0 && db[c] > db[^(c + 1)] + LopsidedDb ? 1 : marks[c];
            marks[^(c + 1)] = marks[^(c + 2)] > 0 && db[^(c + 1)] > db[c] + LopsidedDb ? 1 : marks[^(c + 1)];
        }

        double noise = TensorPrimitives.Min(floor.WideCells[outside..(count - outside)]);
        for (int low = 0, high; low < count; low = high + 1)
        {
            for (high = low; high < count && marks[high] > 0;)
            {
                high++;
            }

            // A slice of a wide signal may be cut short by the end of the usable band.
            bool isCut = low <= outside || high >= count - outside;
            if ((high - low) * CellHz > (isCut ? EdgeWidthHz : HumpScan.WidestHz) && !IsPeakOnDc(low, high))
            {
                found.Add(Describe(TrimSkirt(db, low, high - 1, 1), TrimSkirt(db, high - 1, low, -1), noise));
            }
        }

        return found;
    }

    /// <summary>
    /// After <see cref="Find"/>: a signal that runs off one end of the spectrum comes back in at the other, at the same
    /// level, and dies away as the receiver's filter takes hold.
    /// </summary>
    public Emitter? FindAlias()
    {
        int count = floor.WideCells.Length;
        int length = 0;
        ReadOnlySpan<float> db = _levels.Take(count);
        ReadOnlySpan<float> marks = _marks.Take(count);
        if (!HasRoom || marks[0] == marks[^1] || Math.Abs(db[0] - db[^1]) > LopsidedDb)
        {
            return null;
        }

        bool atLowEnd = marks[0] == 0;
        double noise = TensorPrimitives.Min(floor.WideCells);
        while (
            length < count / 4
            && (atLowEnd ? length : count - 1 - length) is var c
            && marks[c] == 0
            && db[c] > Statistics.ToDb(noise) + (EdgeDb / 4)
        )
        {
            length++;
        }

        return length * CellHz > HumpScan.WidestHz
            ? Describe(atLowEnd ? 0 : count - length, atLowEnd ? length - 1 : count - 1, noise) with
            {
                Class = EmitterClass.Spur,
                DecidedBy = [Evidence.Alias],
            }
            : null;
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

    /// <summary>If the floor steps up here in the given direction, marks cells until it comes down again.</summary>
    private void MarkFromEdge(ReadOnlySpan<float> db, Span<float> marks, int foot, int direction, int outside)
    {
        int top = foot + (direction * EdgeCells);
        int last = db.Length - 1;
        if (top < outside || top > last - outside || marks[top] > 0)
        {
            return;
        }

        float step = db[top] - db[foot];
        float mirrored = db[last - top] - db[last - foot];

        // A filter's edge is well out, on both sides, and goes on falling. Beyond a signal's edge the floor is level.
        float beyond = db[foot] - db[Math.Clamp(foot - (2 * direction * EdgeCells), 0, last)];
        bool isFilter =
            Math.Abs((2 * foot) - last) > 0.35 * last
            && step < Math.Max(FilterEdgeDb, FilterSlopeDb * EdgeCells / db.Length)
            && mirrored > step / 3
            && beyond > step / 3;
        if (step < EdgeDb || isFilter)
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

    private Emitter Describe(int lowCell, int highCell, double noise)
    {
        int low = lowCell * floor.CellBins;
        int high = (highCell + 1) * floor.CellBins;
        double widthHz = (high - low) * survey.BinHz;
        double power = Math.Max(0.1 * noise, Statistics.Mean(survey.Psd[low..high]) - noise) * widthHz;
        return new Emitter(
            survey.FrequencyOf((low + high) / 2.0),
            EmitterClass.Other,
            widthHz,
            Statistics.ToDb(power / noise),
            Statistics.ToDb(power)
        )
        {
            DecidedBy = [Evidence.Energy],
        };
    }
}
