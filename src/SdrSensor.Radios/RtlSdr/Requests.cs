using System.Text.RegularExpressions;

namespace SdrSensor.Radios.RtlSdr;

/// <summary>
/// Repeats a call of librtlsdr until all of its USB requests have gone through. The library never repeats one, and on some
/// hosts they fail now and then. Each call opens the I2C repeater, writes whole registers and closes the repeater, so one that
/// goes through mends what another left half done.
/// </summary>
internal static partial class Requests
{
    // Where one call in five fails, a round of two fails 36% of the time, and this many tries all fail once in 20 million.
    public const int MostTries = 16;
    public const int UsbTimeout = -7;

    private const int UsbNoDevice = -4;

    // A call can wait 0.3 s for each of its requests, and a radio that has hung has to be given up before the watchdog acts.
    private const int TriesForTimeout = 6;

    /// <param name="action">What the call does, for the error.</param>
    /// <param name="call">The call.</param>
    /// <param name="detour">
    /// Goes through before each repeat, and sets something else. The library notes some settings before it writes them, as with an
    /// R828D's input, and would not write the same one again.
    /// </param>
    /// <returns>False if the tuner did not lock.</returns>
    /// <exception cref="RadioException">It keeps failing.</exception>
    public static bool Make(string action, Func<int> call, Func<int>? detour = null)
    {
        (int error, bool isLocked) = Try(call);
        for (int tries = 1; error != 0; tries += error == UsbTimeout ? TriesForTimeout : 1)
        {
            if (tries >= MostTries || error == UsbNoDevice)
            {
                throw new RadioException($"the RTL-SDR could not {action} (error {error})");
            }

            error = detour is null ? 0 : Try(detour).Error;
            (error, isLocked) = error == 0 ? Try(call) : (error, false);
        }

        return isLocked;
    }

    /// <summary>The error of a request that failed, or 0. Those for the repeater, the filter, the bias tee and the opening are only printed.</summary>
    public static int ErrorIn(string printed) =>
        Failure().Match(printed) is { Success: true } found ? int.Parse(found.Groups[1].Value, provider: null) : 0;

    private static (int Error, bool IsLocked) Try(Func<int> call)
    {
        // An E4000 returns an error when it does not lock, and no request has failed then.
        (int result, string printed) = DriverMessages.During(call);
        bool isLocked = !printed.Contains("PLL not locked", StringComparison.OrdinalIgnoreCase);
        return (ErrorIn(printed) is not 0 and var error ? error : isLocked ? result : 0, isLocked);
    }

    /// <summary>Two do no harm: the read that follows each write to the demodulator, and the trial write that leads to a reset.</summary>
    [GeneratedRegex(@"(?<!demod_read_reg )failed(?: with |=)(-?\d+)(?!\d|\s+Resetting device)")]
    private static partial Regex Failure();
}
