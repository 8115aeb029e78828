using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using SdrSensor.Radios.HackRf;
using SdrSensor.Radios.Streaming;
using static SdrSensor.Radios.Soapy.LibSoapy;

namespace SdrSensor.Radios.Soapy;

/// <summary>Finds the radio that some Soapy arguments mean.</summary>
internal static unsafe partial class SoapySearch
{
    private const int LogCritical = 2;

    // A search with no driver runs every module's, and some of those call out on the network and offer other people's radios.
    private static readonly string[] LocalSearches =
    [
        "driver=airspy",
        "driver=airspyhf",
        "driver=bladerf",
        "driver=fobos",
        "driver=hackrf",
        "driver=hydrasdr",
        "driver=lime",
        "driver=miri",
        "driver=rtlsdr",
        "driver=sdrplay",
        "driver=soapyMiri",
        "driver=uhd,type=b200",
    ];

    /// <summary>The radios on this machine's own USB, each as the arguments that identify it.</summary>
    public static IEnumerable<Dictionary<string, string>> Local() => LocalSearches.SelectMany(Enumerate);

    /// <param name="args">Soapy's arguments. Empty takes the first local radio.</param>
    /// <param name="settings">The rate, gains and bias tee.</param>
    /// <param name="warn">Told of a setting that the radio cannot follow.</param>
    public static IDevice Open(string args, RadioSettings settings, Action<string> warn)
    {
        IEnumerable<Dictionary<string, string>> found =
            args.Length == 0
                ? Local()
                : Enumerate(args).Where(radio => radio["driver"] != "remote" || args.Contains("remote", StringComparison.Ordinal));
        return Candidates.OpenFirstIdle<Dictionary<string, string>, IDevice>(found, radio =>
                radio["driver"] == "hackrf"
                    ? HackRfDevice.Open(radio.GetValueOrDefault("serial", ""), settings)
                    : SoapyDevice.Open(args, radio, settings, warn)
            )
            ?? throw new RadioException($"SoapySDR finds no radio for '{Passwords().Replace(args, "***")}'; check that its module is installed");
    }

    private static List<Dictionary<string, string>> Enumerate(string args)
    {
        NativeLibraries.Require(NativeLibraries.Soapy);

        // Modules log an error for each radio that they do not find, and some crash while formatting one.
        SetLogLevel(LogCritical);
        Kwargs* list = LibSoapy.Enumerate(args, out nuint count);
        List<Dictionary<string, string>> found = [.. new Span<Kwargs>(list, (int)count).ToArray().Select(ToDictionary)];
        ClearKwargsList(list, count);
        return found;
    }

    private static Dictionary<string, string> ToDictionary(Kwargs entry) =>
        Enumerable
            .Range(0, (int)entry.Size)
            .ToDictionary(i => Marshal.PtrToStringUTF8(((nint*)entry.Keys)[i])!, i => Marshal.PtrToStringUTF8(((nint*)entry.Values)[i])!);

    [GeneratedRegex("(?<=://).*(?=@)|(?<=pass(word)?=)[^,]*", RegexOptions.IgnoreCase | RegexOptions.Singleline)]
    private static partial Regex Passwords();
}
