using System.Text;
using SdrSensor.Radios.Streaming;

namespace SdrSensor.Radios.RtlSdr;

/// <summary>
/// The RTL-SDR Blog's sticks that a library has to know: the V4 for its tuner's clock, and the V4L for its VCO reference.
/// A library that does not runs them without complaint and hears nothing. It has no version call, but it tells these
/// sticks by their USB product string, so one that knows a model holds its name.
/// </summary>
internal static class BlogModels
{
    // The longer name comes first, since it starts with the other.
    private static readonly (string Product, string Fix)[] Models =
    [
        ("Blog V4L", "install the RTL-SDR Blog's current library, or a librtlsdr later than 2.0.2"),
        ("Blog V4", "install librtlsdr 2.0.0 or later"),
    ];

    /// <exception cref="RadioException">The loaded library does not know this model.</exception>
    public static void RequireSupport(string product)
    {
        if (
            Array.Find(Models, model => product.StartsWith(model.Product, StringComparison.Ordinal)) is ({ } name, { } fix)
            && NativeLibraries.PathOf(NativeLibraries.RtlSdr) is { } library
            && File.ReadAllBytes(library).AsSpan().IndexOf(Encoding.ASCII.GetBytes(name)) < 0
        )
        {
            throw new RadioException($"this RTL-SDR {name} would hear nothing with {library}; {fix}") { IsMissingLibrary = true };
        }
    }
}
