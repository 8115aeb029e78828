using System.Numerics.Tensors;

namespace SdrSensor.Sensing.Inquiries;

/// <summary>
/// The marks that a change of tuning leaves in <see cref="Snapshots"/>. Each is a signal that goes from well above the floor right
/// down to it, at once and for good, in looks that did not clip. A fade is gradual and leaves a strong signal far above the floor.
/// </summary>
internal static class RetuneMarks
{
    // A signal has this many times the power of its cell without it, and noise stays within this many times of itself.
    private const float OnOverOff = 5;
    private const float Steady = 2.2f;
    private const float Plain = 20;
    private const float Unmistakable = 3000;

    // Where a show's skirts lie over the floor, a signal has gone if it is this far down.
    private const float GoneUnder = 100;

    // A transmitter that changes channel makes two.
    private const int FewestSignals = 3;

    /// <summary>Whether what one look ended with is there at the start of the next, and then stops.</summary>
    public static bool IsLate(DwellResult last, DwellResult look)
    {
        if (Across(last, look) is not var (before, now))
        {
            return false;
        }

        // Of the signals that have not ended up under one at the new tuning, most have to stop, and at the same moment.
        int?[] stops =
        [
            .. from c in Enumerable.Range(0, now.Count)
            where !IsAtDc(now, c) && before[c][^1] > OnOverOff * before.Floor && now[c][^1] < Steady * now.Floor
            select IsLike(before[c][^1], now[c][0]) ? StopOf(now[c], now.Floor) : null,
        ];
        return stops.Any(moment => 2 * stops.Count(stop => stop - moment is 0 or 1) > stops.Length);
    }

    /// <summary>Whether it lasts through the whole of the next, and is gone from a second look at the same tuning.</summary>
    public static bool WasBehind(DwellResult earlier, DwellResult first, DwellResult second)
    {
        if (Across(earlier, first) is not var (before, between) || Across(earlier, second) is not var (_, now))
        {
            return false;
        }

        // The further a signal has fallen, the more it may have faded on the way and still be the same.
        float Fall(int c) => TensorPrimitives.Min(between[c]) / TensorPrimitives.Max(now[c]);
        bool IsGone(int c) => Lasts(between, c) && (TensorPrimitives.Max(now[c]) < Steady * now.Floor || Fall(c) > GoneUnder);
        int[] gone = [.. Enumerable.Range(0, now.Count).Where(IsGone)];
        int leftBehind = gone.Count(c => Lasts(before, c) && IsLike(before[c][^1], between[c][0], Math.Max(Steady, MathF.Cbrt(Fall(c)))));

        // A look that has the signals of both tunings has only products that fade.
        int arrived = Enumerable.Range(0, now.Count).Count(c => Lasts(between, c) && Lasts(now, c) && TensorPrimitives.Max(before[c]) < Steady * before.Floor);
        return gone.Length < 2 * leftBehind && arrived < leftBehind;
    }

    /// <summary>Whether a look has a strong signal that stops short, and the look before it cannot say if that was left behind.</summary>
    public static bool MayBeLate(DwellResult last, DwellResult look) =>
        Across(last, look) is null
        && look is { Quality: DwellQuality.Good, Snapshots: { } now }
        && Enumerable.Range(0, now.Count).Any(c =>
            !IsAtDc(now, c)
            && now[c][0] > Plain * now.Floor
            && StopOf(now[c], now.Floor) is { } stop
            && IsLike(now[c][0], now[c][Math.Max(0, stop - 2)])
            && Around(now, c).All(near => now[near][^1] < Steady * now.Floor));

    /// <summary>Whether signals stop and others start at one moment, and few go on through it.</summary>
    public static bool ChangesAtOnce(DwellResult look)
    {
        if (look is not { Quality: DwellQuality.Good, Snapshots: { } now })
        {
            return false;
        }

        int[] stops = new int[Snapshots.Moments];
        int[] starts = new int[Snapshots.Moments];
        Span<float> reversed = stackalloc float[Snapshots.Moments];
        int lasting = 0;
        for (int c = 0; c < now.Count; c++)
        {
            now[c].CopyTo(reversed);
            reversed.Reverse();
            if (StopOf(now[c], now.Floor) is { } stop)
            {
                stops[stop]++;
            }
            else if (StopOf(reversed, now.Floor) is { } fromEnd)
            {
                starts[^fromEnd]++;
            }
            else if (Lasts(now, c))
            {
                lasting++;
            }
            else
            {
                continue;
            }

            c += (int)Math.Ceiling(Emitter.MicrophoneChannelHz / now.CellHz);
        }

        return Enumerable
            .Range(1, Snapshots.Moments - 2)
            .Select(k => (Stopped: stops[k] + stops[k + 1], Started: starts[k] + starts[k + 1]))
            .Any(at => at.Stopped > 0 && at.Started > 0 && at.Stopped + at.Started >= Math.Max(FewestSignals, 2 * lasting));
    }

    /// <summary>The cells that hold a steady signal throughout.</summary>
    public static int[] SteadyCells(DwellResult look)
    {
        if (look is not { Quality: DwellQuality.Good, Snapshots: { } now })
        {
            return [];
        }

        return [.. Enumerable.Range(0, now.Count).Where(c => Lasts(now, c) && TensorPrimitives.Max(now[c]) < Steady * TensorPrimitives.Min(now[c]))];
    }

    /// <summary>Whether a look holds something so far over its floor that no fade takes it down to there.</summary>
    public static bool IsUnmistakable(DwellResult look) => SteadyCells(look).Any(c => look.Snapshots![c][0] > Unmistakable * look.Snapshots.Floor);

    /// <summary>Whether a look starts with most of another's steady signals. Sound may have moved one to the next cell.</summary>
    public static bool Shows(DwellResult look, DwellResult other)
    {
        if (look.Snapshots is not { } now)
        {
            return true;
        }

        int[] cells = SteadyCells(other);
        cells = IsUnmistakable(other) ? Array.FindAll(cells, c => other.Snapshots![c][0] > Unmistakable * other.Snapshots.Floor) : cells;
        return 2 * cells.Count(cell => Around(now, cell).Any(c => now[c][0] > Steady * now.Floor)) >= cells.Length;
    }

    /// <summary>
    /// Whether a look that seemed to be at a tuning was somewhere else: a sound look there has signals that it lacked, or
    /// its own are at the tuning before. A signal that has merely gone off gives neither.
    /// </summary>
    public static bool WasElsewhere(DwellResult look, DwellResult before, DwellResult there) =>
        !Shows(there, look) && (Shows(before, look) || !Shows(look, there));

    private static IEnumerable<int> Around(Snapshots now, int cell) => Enumerable.Range(cell - 1, 3).Where(c => c >= 0 && c < now.Count && !IsAtDc(now, c));

    private static bool IsLike(float first, float second, float ratio = Steady) => first < ratio * second && second < ratio * first;

    /// <summary>The receiver's own line, in the middle, is no signal.</summary>
    private static bool IsAtDc(Snapshots now, int cell) => Math.Abs(cell - (now.Count / 2)) <= 1;

    private static bool Lasts(Snapshots now, int cell) => !IsAtDc(now, cell) && TensorPrimitives.Min(now[cell]) > OnOverOff * now.Floor;

    /// <summary>Two looks' snapshots, if they can be compared and are at different tunings.</summary>
    private static (Snapshots Before, Snapshots Now)? Across(DwellResult earlier, DwellResult look) =>
        earlier is { Quality: DwellQuality.Good, Snapshots: { } before }
        && look is { Quality: DwellQuality.Good, Snapshots: { } now }
        && before.Count == now.Count
        && earlier.AttenuationDb == look.AttenuationDb
        && Math.Abs(look.CentreHz - earlier.CentreHz) > 2 * now.CellHz
            ? (before, now)
            : null;

    /// <summary>The first moment from which a cell is on the floor, having been on at every one before; null if there is none.</summary>
    private static int? StopOf(ReadOnlySpan<float> cell, float floor)
    {
        int stop = 0;
        while (stop < cell.Length && cell[stop] > OnOverOff * floor)
        {
            stop++;
        }

        // The moment of the change may hold some of each.
        bool isOff = stop < cell.Length && TensorPrimitives.Max(cell[Math.Min(stop + 1, cell.Length - 1)..]) < Steady * floor;
        return stop > 0 && isOff ? stop : null;
    }
}
