using System.Numerics.Tensors;

namespace SdrSensor.Sensing.Occupancy;

/// <summary>The marks that a change of tuning leaves in <see cref="Snapshots"/>.</summary>
internal static class Tears
{
    // A signal has this many times the power of its cell without it, and noise stays within this many times of itself.
    private const float OnOverOff = 3;
    private const float Steady = 2.2f;

    // A transmitter that changes channel makes two.
    private const int FewestSignals = 3;

    /// <summary>Whether what one look ended with is there at the start of the next, and then stops.</summary>
    public static bool IsLate(DwellResult? last, DwellResult look) =>
        Across(last, look) is var (before, now)
        && Enumerable.Range(0, now.Count).Any(c => StopOf(now[c]) is not null && before[c][^1] > Math.Max(now[c][0] / Steady, OnOverOff * now[c][^1]));

    /// <summary>Whether it lasts through the whole of the next, and is gone from a second look at the same tuning.</summary>
    public static bool WasBehind(DwellResult? earlier, DwellResult? first, DwellResult second) =>
        first?.Snapshots is { } between
        && first.AttenuationDb == second.AttenuationDb
        && Across(earlier, second) is var (before, now)
        && Enumerable.Range(0, now.Count).Any(c =>
            Math.Abs(MathF.Log(between[c][0] / before[c][^1])) < MathF.Log(Steady)
            && Around(now, c).Append(c).All(near => Math.Min(before[c][^1], TensorPrimitives.Min(between[c])) > OnOverOff * now[near][^1]));

    /// <summary>Whether signals stop and others start at one moment, and few go on through it.</summary>
    public static bool ChangesAtOnce(DwellResult look)
    {
        if (look.Snapshots is not { } now)
        {
            return false;
        }

        int[] stops = new int[Snapshots.Moments];
        int[] starts = new int[Snapshots.Moments];
        Span<float> reversed = stackalloc float[Snapshots.Moments];
        float floor = FloorOf(now);
        int lasting = 0;
        for (int c = 0; c < now.Count; c++)
        {
            now[c].CopyTo(reversed);
            reversed.Reverse();
            if (StopOf(now[c]) is { } stop)
            {
                stops[stop]++;
            }
            else if (StopOf(reversed) is { } fromEnd)
            {
                starts[^fromEnd]++;
            }
            else if (Lasts(now, c, floor))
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

        float floor = FloorOf(now);
        return [.. Enumerable.Range(0, now.Count).Where(c => Lasts(now, c, floor) && TensorPrimitives.Max(now[c]) < Steady * TensorPrimitives.Min(now[c]))];
    }

    /// <summary>Whether a look starts with most of another's steady signals. Sound may have moved one to the next cell.</summary>
    public static bool Shows(DwellResult look, DwellResult other)
    {
        if (look.Snapshots is not { } now)
        {
            return true;
        }

        float floor = FloorOf(now);
        int[] cells = SteadyCells(other);
        return 2 * cells.Count(cell => Around(now, cell).Any(c => now[c][0] > Steady * floor)) >= cells.Length;
    }

    /// <summary>
    /// Whether a look that seemed to be at a tuning was somewhere else: a sound look there has signals that it lacked, or
    /// its own are at the tuning before. A signal that has merely gone off gives neither.
    /// </summary>
    public static bool WasElsewhere(DwellResult look, DwellResult before, DwellResult there) => !Shows(there, look) && (Shows(before, look) || !Shows(look, there));

    private static IEnumerable<int> Around(Snapshots now, int cell) => Enumerable.Range(cell - 1, 3).Where(c => c >= 0 && c < now.Count && !IsAtDc(now, c));

    private static float FloorOf(Snapshots now) => Statistics.Quantile(now.Cells, 0.25);

    /// <summary>The receiver's own line, in the middle, is no signal.</summary>
    private static bool IsAtDc(Snapshots now, int cell) => Math.Abs(cell - (now.Count / 2)) <= 1;

    private static bool Lasts(Snapshots now, int cell, float floor) => !IsAtDc(now, cell) && TensorPrimitives.Min(now[cell]) > OnOverOff * floor;

    /// <summary>Two looks' snapshots, if they can be compared and are at different tunings.</summary>
    private static (Snapshots Before, Snapshots Now)? Across(DwellResult? earlier, DwellResult look) =>
        earlier?.Snapshots is { } before
        && look.Snapshots is { } now
        && before.Count == now.Count
        && earlier.AttenuationDb == look.AttenuationDb
        && Math.Abs(look.CentreHz - earlier.CentreHz) > 2 * now.CellHz
            ? (before, now)
            : null;

    /// <summary>The first moment from which a cell is steadily off, having been on at every one before; null if there is none.</summary>
    private static int? StopOf(ReadOnlySpan<float> cell)
    {
        float off = cell[^1];
        int stop = 0;
        while (cell[stop] > OnOverOff * off)
        {
            stop++;
        }

        // The moment of the change may hold some of each.
        ReadOnlySpan<float> rest = cell[Math.Min(stop + 1, cell.Length - 1)..];
        return stop > 0 && off > 0 && TensorPrimitives.Max(rest) < Steady * TensorPrimitives.Min(rest) ? stop : null;
    }
}
