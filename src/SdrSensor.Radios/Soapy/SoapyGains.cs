using System.Runtime.InteropServices;
using static SdrSensor.Radios.Soapy.LibSoapy;

namespace SdrSensor.Radios.Soapy;

/// <summary>A Soapy radio's gain stages. They are set by name, because the overall gain ignores the HackRF's 8 dB steps.</summary>
internal sealed unsafe class SoapyGains
{
    // Most modules start at no gain at all, where every channel would read free.
    private const double DefaultShare = 0.6;

    private static readonly Dictionary<string, double> HackRfDefaults = new()
    {
        ["AMP"] = 0,
        ["LNA"] = 32,
        ["VGA"] = 24,
    };

    private readonly nint _device;
    private readonly List<(string Name, double Db, LibSoapy.Range Range)> _stages = [];

    public SoapyGains(nint device, bool isHackRf, RadioSettings settings)
    {
        _device = device;
        nint* list = ListGains(device, Rx, 0, out nuint count);
        string[] names = [.. new Span<nint>(list, (int)count).ToArray().Select(name => Marshal.PtrToStringUTF8(name)!)];
        ClearStrings(&list, count);
        if (settings.Gains.Keys.Except(names, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
        {
            throw new InputException($"Radio:Gains:{unknown} is not a gain stage of this radio; allowed: {string.Join(", ", names)}");
        }

        _ = SetGainMode(device, Rx, 0, 0); // Fails harmlessly where there is no AGC.
        if (settings.GainDb is { } overallDb && !isHackRf)
        {
            SoapyDevice.Check(SetGain(device, Rx, 0, overallDb), "set the gain");
        }

        // The last stage comes first, as turning it down costs the least sensitivity.
        foreach (string name in isHackRf ? names.OrderDescending() : names.Reverse())
        {
            LibSoapy.Range range = GetGainElementRange(device, Rx, 0, name);
            double db =
                settings.Gains.TryGetValue(name, out double given) ? given
                : isHackRf ? HackRfDefaults.GetValueOrDefault(name)
                : settings.GainDb is null ? Math.Round(double.Lerp(range.Minimum, range.Maximum, DefaultShare))
                : GetGainElement(device, Rx, 0, name);
            if (settings.Gains.ContainsKey(name) && (db < range.Minimum || db > range.Maximum))
            {
                throw new InputException($"Radio:Gains:{name} is '{db}'; allowed: {range.Minimum} to {range.Maximum}");
            }

            _stages.Add((name, db, range));
        }

        Attenuate(0);
    }

    public double MaxAttenuationDb => _stages.Sum(stage => Math.Max(0, stage.Db - stage.Range.Minimum));

    public void Attenuate(double db)
    {
        foreach ((string name, double configuredDb, LibSoapy.Range range) in _stages)
        {
            double cutDb = Math.Min(configuredDb - range.Minimum, range.Step > 0 ? Math.Ceiling(db / range.Step) * range.Step : db);
            SoapyDevice.Check(SetGainElement(_device, Rx, 0, name, configuredDb - cutDb), $"set the gain of {name}");
            db = Math.Max(0, db - cutDb);
        }
    }
}
