using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace SdrSensor.Radios.Streaming;

/// <summary>Loads a driver's library when it is first needed, under whichever name this system gives it.</summary>
internal static class NativeLibraries
{
    public const string RtlSdr = "librtlsdr";
    public const string HackRf = "libhackrf";
    public const string Soapy = "libSoapySDR";

    private static readonly ConcurrentDictionary<string, nint> Loaded = new();
    private static readonly Dictionary<string, (string[] Sonames, string Package)> Known = new()
    {
        [RtlSdr] = (["librtlsdr.so.0", "librtlsdr.so.2"], "librtlsdr0 (librtlsdr2 on Ubuntu 24.04)"),
        [HackRf] = (["libhackrf.so.0"], "libhackrf0"),
        [Soapy] = (
            ["libSoapySDR.so.0.8", "libSoapySDR.so.0.8-3", "libSoapySDR.so.0.8-2"],
            "libsoapysdr0.8 and the radio's module"
        ),
    };

    static NativeLibraries() =>
        NativeLibrary.SetDllImportResolver(typeof(NativeLibraries).Assembly, (name, _, _) => Loaded.GetValueOrDefault(name));

    /// <exception cref="RadioException">It is not installed.</exception>
    public static void Require(string library) =>
        Loaded.GetOrAdd(library, name =>
            Known[name]
                .Sonames.Select(soname => NativeLibrary.TryLoad(soname, out nint handle) ? handle : 0)
                .FirstOrDefault(handle => handle != 0)
                is not 0
                    and var found
                ? found
                : throw new RadioException($"{name} is not installed; install the package {Known[name].Package}")
                {
                    IsMissingLibrary = true,
                }
        );

    /// <summary>The file that a loaded library came from.</summary>
    public static string? PathOf(string library) =>
        File.ReadLines("/proc/self/maps")
            .Where(line => line.Contains($"/{library}.so", StringComparison.Ordinal))
            .Select(line => line[line.IndexOf('/', StringComparison.Ordinal)..])
            .FirstOrDefault(File.Exists);
}
