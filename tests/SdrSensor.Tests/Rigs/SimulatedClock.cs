namespace SdrSensor.Tests.Rigs;

/// <summary>Time that passes only when the radio's thread spends it, with a wall clock that can be wrong.</summary>
internal sealed class SimulatedClock : TimeProvider
{
    private readonly Microsoft.Extensions.Time.Testing.FakeTimeProvider _monotonic = new(new DateTimeOffset(2026, 1, 1, 0, 0, 0, TimeSpan.Zero));
    private int _owner;

    public TimeSpan WallClockError { get; set; }

    /// <summary>Time that the monotonic clock has slept through.</summary>
    public TimeSpan Suspended { get; set; }

    public double Seconds => (_monotonic.GetUtcNow() - _monotonic.Start).TotalSeconds;

    public override long TimestampFrequency => _monotonic.TimestampFrequency;

    public void Spend(double seconds)
    {
        _owner = Environment.CurrentManagedThreadId;
        _monotonic.Advance(TimeSpan.FromSeconds(seconds));
    }

    public override long GetTimestamp() => _monotonic.GetTimestamp();

    public override DateTimeOffset GetUtcNow() => _monotonic.GetUtcNow() + WallClockError + Suspended;

    /// <summary>When the radio's thread waits, nobody else would move the clock.</summary>
    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        ITimer timer = _monotonic.CreateTimer(callback, state, dueTime, period);
        if (Environment.CurrentManagedThreadId == _owner && !Thread.CurrentThread.IsThreadPoolThread && state is Task)
        {
            _monotonic.Advance(dueTime);
        }

        return timer;
    }
}
