namespace SdrSensor.Pipeline;

/// <summary>The pipeline's signs of life. The decision stage writes them, being last in line, and any thread may read them.</summary>
internal sealed class Progress(TimeProvider time)
{
    private const long Never = long.MaxValue;
    private long _steps;
    private long _lastStep = time.GetTimestamp();

    public long Steps => Interlocked.Read(ref _steps);

    /// <summary>The time since the last step.</summary>
    public TimeSpan Idle => Interlocked.Read(ref _lastStep) is var last and not Never ? time.GetElapsedTime(last) : TimeSpan.Zero;

    public string Status { get; set; } = "Starting";

    /// <param name="mayWait">Whether a long wait for the next step is no fault, as with a recording on a pipe.</param>
    public void Step(bool mayWait)
    {
        Interlocked.Exchange(ref _lastStep, mayWait ? Never : time.GetTimestamp());
        Interlocked.Increment(ref _steps);
    }
}
