using System.Numerics.Tensors;

namespace SdrSensor.Sensing.Occupancy;

/// <summary>
/// Finds dwells in which the tuning changed: what the last look ended with is there at first and then stops, or
/// everything in view changes at one instant. Bursts do that by chance, so the same retune is made again to see.
/// </summary>
internal sealed class TornLooks
{
    private const int Strikes = 3;

    // A signal has this many times the power of its cell without it, and noise stays within this many times of itself.
    private const float OnOverOff = 3;
    private const float Steady = 2.2f;

    // A transmitter that changes channel makes two.
    private const int FewestSignals = 3;

    private readonly List<LookRequest> _refused = [];
    private DwellResult? _last;
    private (LookRequest From, LookRequest To)? _trial;
    private int _strikes;
    private bool _wasTornThisSweep;

    public List<LookRequest> Requests { get; } = [];

    public bool WantsLongerSettling { get; private set; }

    public bool IsIncurable { get; private set; }

    public bool IsInDoubt => _trial is not null || WantsLongerSettling;

    public bool Accepts(DwellResult look)
    {
        (DwellResult? last, _last) = (_last, look);
        bool isTorn = look.Snapshots is { } now && ((last is not null && IsLate(last, look)) || ChangesAtOnce(now));
        _wasTornThisSweep |= isTorn;
        if (IsIncurable || WantsLongerSettling)
        {
            return false;
        }

        var request = new LookRequest(look.CentreHz, look.AttenuationDb);
        if (_trial is var (from, to) && to.CentreHz == look.CentreHz && from.CentreHz == last?.CentreHz)
        {
            Conclude(isTorn);
        }
        else if (isTorn && _trial is null)
        {
            _trial = (last is null ? request : new LookRequest(last.CentreHz, last.AttenuationDb), request);
            _strikes = 0;
            Conclude(isTorn);
        }
        else if (isTorn && !_refused.Contains(request))
        {
            _refused.Add(request);
        }

        return !isTorn;
    }

    /// <summary>A trial's looks may have been lost, or parted by others.</summary>
    public void Review()
    {
        if (_trial is var (from, to) && Requests.Count == 0)
        {
            Requests.AddRange([from, to]);
        }
    }

    public void EndSweep()
    {
        IsIncurable &= _wasTornThisSweep;
        _wasTornThisSweep = false;
    }

    public void Resettle(bool isLonger)
    {
        WantsLongerSettling = false;
        IsIncurable = !isLonger;
        _wasTornThisSweep = !isLonger;
    }

    private static bool IsLate(DwellResult last, DwellResult look)
    {
        if (last.Snapshots is not { } before || look.Snapshots is not { } now || before.Count != now.Count || Math.Abs(look.CentreHz - last.CentreHz) < 2 * now.CellHz)
        {
            return false;
        }

        for (int c = 0; c < now.Count && look.AttenuationDb == last.AttenuationDb; c++)
        {
            // The first moment may hold only a little of it.
            if (StopOf(now[c]) is not null && before[c][^1] > Math.Max(now[c][0] / Steady, OnOverOff * now[c][^1]))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether signals stop and others start at one moment, and few go on through it.</summary>
    private static bool ChangesAtOnce(Snapshots now)
    {
        Span<int> stops = stackalloc int[Snapshots.Moments + 1];
        Span<int> starts = stackalloc int[Snapshots.Moments + 1];
        Span<float> reversed = stackalloc float[Snapshots.Moments];
        float floor = Statistics.Quantile(now.Cells, 0.25);
        int apart = (int)Math.Ceiling(Emitter.MicrophoneChannelHz / now.CellHz);
        int lasting = 0;
        for (int c = 0; c < now.Count; c++)
        {
            now[c].CopyTo(reversed);
            reversed.Reverse();
            int? stop = StopOf(now[c]);
            int? start = Snapshots.Moments - StopOf(reversed);
            bool lasts = Math.Abs(c - (now.Count / 2)) > 1 && TensorPrimitives.Min(now[c]) > OnOverOff * floor;
            if (stop is not null || start is not null || lasts)
            {
                (stop is null ? starts : stops)[stop ?? start ?? 0]++;
                lasting += stop is null && start is null ? 1 : 0;
                c += apart;
            }
        }

        for (int k = 1; k < Snapshots.Moments - 1; k++)
        {
            (int stopped, int started) = (stops[k] + stops[k + 1], starts[k] + starts[k + 1]);
            if (stopped > 0 && started > 0 && stopped + started >= Math.Max(FewestSignals, 2 * lasting))
            {
                return true;
            }
        }

        return false;
    }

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

    private void Conclude(bool isTorn)
    {
        if (isTorn && ++_strikes < Strikes)
        {
            Requests.AddRange([_trial!.Value.From, _trial.Value.To]);
            return;
        }

        WantsLongerSettling = isTorn;
        Requests.AddRange(isTorn ? [] : _refused);
        _refused.Clear();
        _trial = null;
    }
}
