namespace SdrSensor.Retrying;

/// <summary>The waits between tries at a radio or a broker: doubling from 0.1 s up to 5 s, for as long as it takes.</summary>
internal sealed class Backoff
{
    private static readonly TimeSpan First = TimeSpan.FromSeconds(0.1);
    private static readonly TimeSpan Longest = TimeSpan.FromSeconds(5);
    private TimeSpan _next = First;

    public TimeSpan Next()
    {
        TimeSpan wait = _next;
        _next = 2 * wait < Longest ? 2 * wait : Longest;
        return wait;
    }

    public void Reset() => _next = First;
}
