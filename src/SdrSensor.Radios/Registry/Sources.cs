using SdrSensor.Radios.HackRf;
using SdrSensor.Radios.Recordings;
using SdrSensor.Radios.RtlSdr;
using SdrSensor.Radios.RtlTcp;
using SdrSensor.Radios.Simulation;
using SdrSensor.Radios.Soapy;
using SdrSensor.Radios.Streaming;

namespace SdrSensor.Radios;

/// <summary>A source to open. <paramref name="Argument"/> is what follows the first colon of its name.</summary>
internal sealed record SourceRequest(string Argument, RadioSettings Settings, SourceContext Context)
{
    /// <summary>By kind of radio, since <c>auto</c> may find another at the next opening.</summary>
    public Dictionary<string, RateFallback> Fallbacks { get; } = [];
}

/// <summary>The register of sources. A new radio is one more line here.</summary>
public static class Sources
{
    public const string Forms = "auto, rtlsdr[:SERIAL], hackrf[:SERIAL], soapy:ARGS, rtl_tcp://HOST:PORT, file:PATH or sim[:SCENE_FILE]";

    private static readonly Dictionary<string, Func<SourceRequest, IRadio>> Schemes = new(StringComparer.OrdinalIgnoreCase)
    {
        ["auto"] = request => Schemes![FirstAttached()](request),
        ["rtlsdr"] = request => Stream("rtlsdr", request, settings => RtlSdrDevice.Open(request.Argument, settings)),
        ["hackrf"] = request => Stream("hackrf", request, settings => HackRfDevice.Open(request.Argument, settings)),
        ["soapy"] = request => Stream("soapy", request, settings => SoapySearch.Open(request.Argument, settings, request.Context.Warn)),
        ["rtl_tcp"] = request => Stream("rtl_tcp", request, settings => RtlTcpDevice.Open(request.Argument, settings, request.Context.Time)),
        ["file"] = request => RecordingRadio.Open(request.Argument, request.Settings, request.Context.Warn),
        ["sim"] = request => new SimulatedRadio(
            request.Settings.Source,
            request.Argument.Length == 0 ? Scene.BuiltIn() : request.Context.ReadScene(request.Argument),
            request.Settings,
            request.Context.Time
        ),
    };

    /// <summary>
    /// The drivers that can look for local radios, each with a function that names what it finds or throws if its library is
    /// missing.
    /// </summary>
    public static IReadOnlyList<(string Scheme, Func<IEnumerable<string>> Find)> Drivers { get; } =
    [
        ("rtlsdr", () => RtlSdrDevice.List().Select(stick => $"rtlsdr:{stick.Serial} {stick.Product}")),
        ("hackrf", () => HackRfDevice.List().Select(serial => $"hackrf:{serial.TrimStart('0')}")),
        ("soapy", () => SoapySearch.Local().Select(radio => $"soapy:driver={radio["driver"]} {radio.GetValueOrDefault("label")}")),
    ];

    /// <summary>Checks the source's name now, and returns a function that opens it, at a lower rate once its default has proved too much.</summary>
    /// <exception cref="InputException">There is no such kind of source.</exception>
    public static Func<IRadio> Resolve(RadioSettings settings, SourceContext context)
    {
        string[] parts = settings.Source.Trim().Split(':', 2);
        var request = new SourceRequest(parts.ElementAtOrDefault(1) ?? "", settings, context);
        return Schemes.TryGetValue(parts[0], out Func<SourceRequest, IRadio>? open)
            ? () => open(request)
            : throw new InputException($"Radio:Source is '{settings.Source}'; allowed: {Forms}");
    }

    private static IRadio Stream(string kind, SourceRequest request, Func<RadioSettings, IDevice> open)
    {
        request.Fallbacks.TryAdd(kind, new RateFallback(request.Settings));
        RateFallback fallback = request.Fallbacks[kind];
        return StreamingRadio.Start(open(fallback.Settings), fallback, request.Context.Time);
    }

    private static string FirstAttached()
    {
        List<string> missing = [];
        foreach ((string scheme, Func<IEnumerable<string>> find) in Drivers)
        {
            try
            {
                if (find().Any())
                {
                    return scheme;
                }
            }
            catch (RadioException e)
            {
                missing.Add(e.Message);
            }
        }

        throw new RadioException(string.Join("; ", ["no radio was found", .. missing]))
        {
            IsMissingLibrary = missing.Count == Drivers.Count,
        };
    }
}
