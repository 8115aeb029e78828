using System.Runtime.InteropServices;

namespace SdrSensor.Pipeline;

/// <summary>Linux's monotonic clock stops in a suspend and its boot clock does not, so their difference is the time spent asleep.</summary>
internal static class Suspension
{
    private const int MonotonicClock = 1;
    private const int BootClock = 7;

    public static TimeSpan SinceBoot() => Read(BootClock) - Read(MonotonicClock);

    private static TimeSpan Read(int clock) =>
        GetTime(clock, out Timespec time) == 0 ? TimeSpan.FromSeconds(time.Seconds + (time.Nanoseconds / 1e9)) : TimeSpan.Zero;

    [DllImport("libc", EntryPoint = "clock_gettime")]
    private static extern int GetTime(int clock, out Timespec time);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Timespec(nint Seconds, nint Nanoseconds);
}
