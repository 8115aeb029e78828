namespace SdrSensor.Radios.Streaming;

/// <summary>
/// Measures the rate at which samples really come, as a multiple of the rate that we believe.
/// A block can arrive late but never early, so arrival time against samples received lies on or above a line whose
/// slope gives the rate. That line is the lower convex hull of each window, and a late reader does not move it.
/// Lost samples do, but they leave steps, where a wrong rate keeps most arrivals close to the line.
/// </summary>
/// <param name="hasLongQueue">Whether the path queues samples rather than lose them, and so may spend seconds catching up.</param>
internal sealed class RateMeter(bool hasLongQueue)
{
    // Under the gap between the closest rates that radios mistake for each other, 2.4 and 2.5 MS/s.
    private const double Tolerance = 0.02;
    private const double WindowSeconds = 0.5;
    private const int FewestBursts = 8;
    private const double BurstSeconds = 0.002;
    private const int PatienceWindows = 4;

    // A stream is steady if half its arrivals are within this share of the time that it gains or loses in a window.
    private const double SteadyShare = 0.05;

    private readonly List<Arrival> _window = [];
    private readonly List<Arrival> _hull = [];
    private double _burstStart = double.NegativeInfinity;
    private double _leastDelay;
    private double? _suspect;
    private int _windows;
    private bool _wasEverRight;

    /// <summary>Whether samples may be used: the rate has been seen to be right, or to be short only through losses.</summary>
    public bool IsTrusted => _suspect is null && WrongFactor is null && (_wasEverRight || _windows >= PatienceWindows);

    /// <summary>The true rate over the believed one, once they are known to differ.</summary>
    public double? WrongFactor { get; private set; }

    /// <param name="nowSeconds">The time since the stream was started.</param>
    /// <param name="streamSeconds">All the samples received, at the believed rate.</param>
    public void Add(double nowSeconds, double streamSeconds)
    {
        // Of blocks that come back to back, only the last can be on time.
        if (nowSeconds - _burstStart < BurstSeconds)
        {
            _window[^1] = new Arrival(streamSeconds, nowSeconds);
            return;
        }

        if (_window.Count >= FewestBursts && _window[^1].Seconds - _window[0].Seconds >= WindowSeconds)
        {
            Judge();
            _window.Clear();
        }

        _burstStart = nowSeconds;
        _window.Add(new Arrival(streamSeconds, nowSeconds));
    }

    private void Judge()
    {
        (Arrival from, Arrival to) = HullAtMiddle();
        double slope = (to.Seconds - from.Seconds) / (to.StreamSeconds - from.StreamSeconds);
        double factor = 1 / slope;
        double spanSeconds = _window[^1].StreamSeconds - _window[0].StreamSeconds;
        double nearSeconds = SteadyShare * Math.Abs(slope - 1) * spanSeconds;
        int near = _window.Count(arrival => arrival.Seconds - from.Seconds - (slope * (arrival.StreamSeconds - from.StreamSeconds)) <= nearSeconds);
        bool isSteady = 2 * near > _window.Count;

        // A queue that drains makes up for lost time, and no more. Only a faster clock gets ahead of the best that was ever seen.
        double delay = _window.Min(arrival => arrival.Seconds - arrival.StreamSeconds);
        bool isAhead = delay < _leastDelay - (Tolerance * spanSeconds);
        _leastDelay = Math.Min(delay, _leastDelay + (SampleGate.ClockError * spanSeconds));

        bool isFast = factor > 1 + Tolerance;
        bool isSlow = factor < 1 - Tolerance;
        bool isSuspect = isFast ? isAhead || (isSteady && !hasLongQueue) : isSlow && isSteady;
        bool isRepeated = isSuspect && _suspect is { } before && (isFast ? before > 1 : Math.Abs(factor - before) < Tolerance / 2);
        _suspect = isSuspect ? factor : null;
        _wasEverRight |= !isFast && !isSlow;
        _windows++;

        // Losses can excuse a slow stream only where there is no queue to prevent them.
        if (isRepeated || (!_wasEverRight && _windows >= PatienceWindows && hasLongQueue))
        {
            WrongFactor ??= factor;
        }
    }

    private (Arrival From, Arrival To) HullAtMiddle()
    {
        _hull.Clear();
        foreach (Arrival next in _window)
        {
            while (_hull is [.., var first, var second] && !second.IsUnder(first, next))
            {
                _hull.RemoveAt(_hull.Count - 1);
            }

            _hull.Add(next);
        }

        double middle = (_window[0].StreamSeconds + _window[^1].StreamSeconds) / 2;
        int after = _hull.FindIndex(arrival => arrival.StreamSeconds > middle);
        return (_hull[after - 1], _hull[after]);
    }

    private readonly record struct Arrival(double StreamSeconds, double Seconds)
    {
        public bool IsUnder(Arrival from, Arrival to) =>
            (Seconds - from.Seconds) * (to.StreamSeconds - from.StreamSeconds) < (to.Seconds - from.Seconds) * (StreamSeconds - from.StreamSeconds);
    }
}
