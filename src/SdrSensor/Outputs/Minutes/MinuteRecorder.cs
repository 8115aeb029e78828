namespace SdrSensor.Outputs.Minutes;

/// <summary>
/// Sums sweeps by the minute, and keeps the last hour of those. One thread adds, and any may read.
/// A node finds that it is deaf only at the end of a round of full looks, and perhaps not the round in which its antenna came off.
/// So a round is believed only if the node could hear at the end of the one before it and the one after.
/// </summary>
/// <param name="staleSeconds">The longest time that one sweep may stand for.</param>
internal sealed class MinuteRecorder(double staleSeconds)
{
    public const int MinutesKept = 61;

    private const long MinuteMs = 60_000;

    private readonly Lock _lock = new();
    private readonly Queue<PackedSummary> _closed = [];
    private readonly List<WatchedSweep> _unvouched = [];

    // What has been vouched for of the current minute; never more than one between calls.
    private readonly List<BandSummary> _open = [];
    private WatchedSweep? _previous;
    private DateTimeOffset _lastSweep;
    private int _inEndedRounds;
    private int _roundsToDistrust;

    /// <returns>The minutes that this report closes.</returns>
    public List<PackedSummary> Add(Report report)
    {
        lock (_lock)
        {
            if (report.Cause is ReportCause.RadioLost or ReportCause.Stopped)
            {
                return Finish();
            }

            if (report.Cause != ReportCause.Sweep || report.Spectrum.Count == 0)
            {
                return [];
            }

            if (report.Tally.Deafness is not null)
            {
                _unvouched.Clear();
                _roundsToDistrust = 2;
                return Finish();
            }

            bool endsRound = !report.Tally.IsMidRound;
            _roundsToDistrust = Math.Max(0, _roundsToDistrust - (endsRound ? 1 : 0));
            if (_roundsToDistrust == 0)
            {
                _unvouched.AddRange(CutAtMinutes(report));
            }

            return endsRound ? EndRound() : [];
        }
    }

    /// <summary>Closes all that is open, as when no report is going to follow.</summary>
    public List<PackedSummary> Finish()
    {
        lock (_lock)
        {
            Sum(_open, _unvouched);
            _unvouched.Clear();
            (_previous, _inEndedRounds) = (null, 0);
            return Close(_open.Count);
        }
    }

    /// <summary>The last hour, up to the last sweep.</summary>
    public List<PackedSummary> Recent()
    {
        lock (_lock)
        {
            List<BandSummary> open = _open.ConvertAll(minute =>
            {
                var copy = new BandSummary();
                copy.Add(minute);
                return copy;
            });
            Sum(open, _unvouched);
            return [.. _closed, .. open.Select(SummaryCodec.Pack)];
        }
    }

    /// <summary>The start of the minute in which some time ends.</summary>
    private static DateTimeOffset MinuteBefore(DateTimeOffset end) =>
        DateTimeOffset.FromUnixTimeMilliseconds((long)Math.Floor((end.ToUnixTimeMilliseconds() - 1.0) / MinuteMs) * MinuteMs);

    private static void Sum(List<BandSummary> minutes, IEnumerable<WatchedSweep> sweeps)
    {
        foreach (WatchedSweep sweep in sweeps)
        {
            if (minutes.Count == 0 || MinuteBefore(minutes[^1].To) != MinuteBefore(sweep.To))
            {
                minutes.Add(new BandSummary());
            }

            minutes[^1].Add(sweep);
        }
    }

    /// <summary>
    /// A sweep stands for the time since the one before it. Where that reaches into an earlier minute, the earlier sweep fills it,
    /// with those who had been heard by then. So nothing shows in a minute before it came on, or is missing from its first.
    /// </summary>
    private List<WatchedSweep> CutAtMinutes(Report report)
    {
        double apartSeconds = report.Time >= _lastSweep ? (report.Time - _lastSweep).TotalSeconds : double.PositiveInfinity;
        WatchedSweep? previous = apartSeconds <= staleSeconds ? _previous : null;

        // After a break it stands only for the time that it took.
        double tookSeconds = Math.Min(double.MaxNumber(report.Tally.SweepSeconds, 1), Math.Min(apartSeconds, staleSeconds));
        WatchedSweep sweep = WatchedSweep.Of(report, previous?.To ?? report.Time.AddSeconds(-tookSeconds));
        (_previous, _lastSweep) = (sweep, report.Time);
        List<WatchedSweep> parts = [];
        DateTimeOffset start = sweep.From;
        for (DateTimeOffset end; (end = MinuteBefore(start.AddMilliseconds(1)).AddMinutes(1)) <= MinuteBefore(sweep.To); start = end)
        {
            parts.Add((previous ?? sweep) with { From = start, To = end });
            parts.AddRange(
                from arrival in previous is null ? [] : sweep.Receptions
                let since = arrival.Stay.Since
                where since > sweep.From && since < end
                select sweep.Only(arrival) with { From = since > start ? since : start, To = end }
            );
        }

        parts.Add(sweep with { From = start });
        return parts.FindAll(part => part.To.ToUnixTimeMilliseconds() > part.From.ToUnixTimeMilliseconds());
    }

    private List<PackedSummary> EndRound()
    {
        Sum(_open, _unvouched.Take(_inEndedRounds));
        _unvouched.RemoveRange(0, _inEndedRounds);
        _inEndedRounds = _unvouched.Count;
        return Close(Math.Max(0, _open.Count - 1));
    }

    private List<PackedSummary> Close(int count)
    {
        List<PackedSummary> closed = _open[..count].ConvertAll(SummaryCodec.Pack);
        _open.RemoveRange(0, count);
        closed.ForEach(_closed.Enqueue);
        while (_closed.Count > MinutesKept)
        {
            _closed.Dequeue();
        }

        return closed;
    }
}
