using System.Diagnostics;

namespace SdrSensor.Tests.Rigs;

/// <summary>Waits for another process. The limit only stops a broken test from hanging; it is no measure of speed.</summary>
internal static class Eventually
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);

    public static async Task<T> Gets<T>(Func<Task<T>> read, Func<T, bool> wanted)
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(50))
        {
            T value = await read();
            if (wanted(value))
            {
                return value;
            }

            if (waited.Elapsed > Patience)
            {
                throw new TimeoutException(
                    $"It never came. The last value was {(value is IEnumerable<KeyValuePair<string, string>> pairs ? string.Join('\n', pairs) : value)}"
                );
            }
        }
    }

    public static T Gets<T>(Func<T> read, Func<T, bool> wanted) => Gets(() => Task.FromResult(read()), wanted).GetAwaiter().GetResult();
}
