using static SdrSensor.Radios.Soapy.LibSoapy;

namespace SdrSensor.Radios.Soapy;

/// <summary>Chooses among a Soapy radio's inputs.</summary>
internal static unsafe class SoapyAntenna
{
    /// <exception cref="InputException">The radio has no such input. Many modules would ignore the name.</exception>
    public static void Select(nint device, string driver, string? given)
    {
        string[] listed = SoapyDevice.Take(ListAntennas(device, Rx, 0, out nuint count), count);
        string? name = string.IsNullOrEmpty(given)
            ? DefaultOf(driver, listed)
            : Array.Find(listed, antenna => antenna.Equals(given, StringComparison.OrdinalIgnoreCase))
                ?? throw new InputException($"Radio:Antenna is '{given}'; allowed on this radio: {string.Join(", ", listed.DefaultIfEmpty("no value"))}");
        if (name is not null)
        {
            SoapyDevice.Check(SetAntenna(device, Rx, 0, name), $"select the antenna {name}");
        }
    }

    /// <summary>A LimeSDR that lists Auto chooses its input as it is tuned. One that does not is given the input for the TV bands.</summary>
    private static string? DefaultOf(string driver, string[] listed) =>
        driver == "lime" && !listed.Contains("Auto") && listed.Contains("LNAL") ? "LNAL" : null;
}
