namespace SdrSensor.Radios.Streaming;

/// <summary>
/// Cuts dwells out of a stream that never stops. The driver's thread pushes every block and is never made to wait;
/// what no capture has asked for is dropped here. No driver marks a retune in its stream, so a capture skips all that
/// was still queued when it began, reckoned from how late the stream is running, and a settling time on top.
/// </summary>
/// <param name="info">The stream's rate and format.</param>
/// <param name="hasLongQueue">Whether a lasting delay may be a queue. Otherwise it is put down to lost samples, and forgotten.</param>
/// <param name="time">The clock.</param>
internal sealed class SampleGate(RadioInfo info, bool hasLongQueue, TimeProvider time)
{
    /// <summary>How far the radio's clock and ours may drift apart.</summary>
    public const double ClockError = 500e-6;

    private const double LongestBacklogSeconds = 5;
    private const double StandingBacklogSeconds = 0.25;
    private const int PollMs = 50;

    private readonly object _lock = new();
    private readonly long _origin = time.GetTimestamp();
    private readonly int _sampleBytes = info.Format.BytesPerSample();
    private Memory<byte> _target;
    private long _received;
    private long _start;
    private long _gaps;
    private int _filled;
    private (string Reason, bool IsOverrun)? _failure;
    private double _lastPush;
    private double _windowStart;
    private double _leastInWindow = double.PositiveInfinity;
    private double _emptyQueueDelay = double.PositiveInfinity;

    public long Gaps => Interlocked.Read(ref _gaps);

    /// <summary>Whether the stream has failed because its samples come too slowly. It is settled once <see cref="Wait"/> has thrown.</summary>
    public bool IsOverrun => _failure is { IsOverrun: true };

    /// <summary>Told of each block's arrival, under the gate's lock.</summary>
    public RateMeter? Meter { get; init; }

    private double Now => time.GetElapsedTime(_origin).TotalSeconds;

    private double StreamSeconds => _received / (info.SampleRateHz * _sampleBytes);

    private double Delay => Now - StreamSeconds;

    /// <summary>Takes a block, which may end in the middle of a sample.</summary>
    public void Push(ReadOnlySpan<byte> block)
    {
        lock (_lock)
        {
            long skip = _start + _filled - _received;
            if (_filled < _target.Length && skip < block.Length)
            {
                ReadOnlySpan<byte> wanted = block.Slice((int)skip, Math.Min(block.Length - (int)skip, _target.Length - _filled));
                wanted.CopyTo(_target.Span[_filled..]);
                _filled += wanted.Length;
                if (_filled == _target.Length)
                {
                    Monitor.PulseAll(_lock);
                }
            }

            if (!block.IsEmpty)
            {
                _received += block.Length;
                FollowDelay();
            }
        }
    }

    /// <summary>The driver lost samples, so a dwell under way starts over.</summary>
    public void MarkGap()
    {
        lock (_lock)
        {
            if (_filled < _target.Length)
            {
                _gaps++;
                _start = Math.Max(_start, Align(_received));
                _filled = 0;
            }
        }
    }

    /// <summary>The stream has ended. The first reason given is kept.</summary>
    public void Fail(string reason)
    {
        lock (_lock)
        {
            _failure ??= (reason, false);
            Monitor.PulseAll(_lock);
        }
    }

    /// <summary>Starts a dwell. The gate owns <paramref name="target"/> until <see cref="Wait"/> returns or throws.</summary>
    public void Open(Memory<byte> target, double settleSeconds)
    {
        lock (_lock)
        {
            double backlog = _received == 0 ? Now : Math.Max(0, Delay - _emptyQueueDelay);
            if (backlog > LongestBacklogSeconds && Now - _lastPush < 1)
            {
                _failure ??= ($"its samples arrive {backlog:0} s late; the link is too slow for this sample rate", true);
            }

            _target = target;
            _filled = 0;
            _start = Align(_received + info.BytesIn(Math.Min(backlog, LongestBacklogSeconds) + settleSeconds));
        }
    }

    /// <summary>Returns once the dwell is full and the <see cref="Meter"/> has no doubt left, or at once when it finds the rate wrong.</summary>
    /// <returns>Null for a good dwell; otherwise the true rate over the believed one.</returns>
    /// <exception cref="RadioException">The stream failed or stalled.</exception>
    public double? Wait(double stallSeconds, CancellationToken cancellation)
    {
        lock (_lock)
        {
            try
            {
                // A trickle, or a gap in every dwell, is as useless as silence.
                double deadline = Now + stallSeconds + (2 * (_start - _received + _target.Length) / (info.SampleRateHz * _sampleBytes));
                while (Meter?.WrongFactor is null && (_filled < _target.Length || _failure is not null || Meter is { IsTrusted: false }))
                {
                    cancellation.ThrowIfCancellationRequested();
                    _failure ??=
                        Now - _lastPush > stallSeconds ? ($"no samples for {stallSeconds} s", false)
                        : Now > deadline && _filled < _target.Length ? ("it loses too many samples to fill a dwell", true)
                        : null;
                    if (_failure is not null)
                    {
                        throw new RadioException($"{info.Name}: {_failure.Value.Reason}");
                    }

                    Monitor.Wait(_lock, PollMs);
                }

                return Meter?.WrongFactor;
            }
            finally
            {
                _target = default;
            }
        }
    }

    /// <summary>The least delay ever seen is that of an empty queue, give or take the drift between the two clocks.</summary>
    private void FollowDelay()
    {
        double now = Now;
        double delay = Delay;
        double sincePush = now - _lastPush;
        _lastPush = now;
        Meter?.Add(now, StreamSeconds);
        _emptyQueueDelay = Math.Min(_emptyQueueDelay + (ClockError * sincePush), delay);
        _leastInWindow = Math.Min(_leastInWindow, delay);
        if (now - _windowStart < (hasLongQueue ? 10 : 1))
        {
            return;
        }

        if (!hasLongQueue)
        {
            _emptyQueueDelay = _leastInWindow;
        }
        else if (_leastInWindow - _emptyQueueDelay > StandingBacklogSeconds)
        {
            // Only a new connection tells a queue that never drains from samples that were lost.
            double lateSeconds = _leastInWindow - _emptyQueueDelay;
            _failure ??= ($"its samples stay {lateSeconds:0.0} s late; the link or the server is too slow for this sample rate", true);
        }

        _windowStart = now;
        _leastInWindow = double.PositiveInfinity;
    }

    private long Align(long position) => (position + _sampleBytes - 1) / _sampleBytes * _sampleBytes;
}
