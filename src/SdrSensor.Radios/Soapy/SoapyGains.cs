using System.Runtime.InteropServices;
using SdrSensor.Radios.HackRf;
using SdrSensor.Radios.Streaming;
using static SdrSensor.Radios.Soapy.LibSoapy;

namespace SdrSensor.Radios.Soapy;

/// <summary>A Soapy radio's gain stages. The API calls every one a gain in dB, and some are reductions, or the numbers of steps.</summary>
internal static unsafe class SoapyGains
{
    // Most modules start at no gain at all, where every channel would read free.
    private const double DefaultShare = 0.6;

    /// <param name="device">The open radio.</param>
    /// <param name="driver">The module that drives it, at the far end if it is remote.</param>
    /// <param name="settings">The overall gain and the stages' own.</param>
    public static GainChain Read(nint device, string driver, RadioSettings settings)
    {
        _ = SetGainMode(device, Rx, 0, 0); // Fails harmlessly where there is no AGC.
        if (driver == "hackrf")
        {
            return HackRfDevice.GainsFor(settings);
        }

        nint* list = ListGains(device, Rx, 0, out nuint count);
        string[] names = [.. new Span<nint>(list, (int)count).ToArray().Select(name => Marshal.PtrToStringUTF8(name)!)];
        ClearStrings(&list, count);
        GainStage[] stages = [.. names.Reverse().Select(name => Describe(driver, name, GetGainElementRange(device, Rx, 0, name)))];
        return new GainChain(settings.GainDb is { } overallDb ? Share(device, stages, overallDb) : stages, settings.Gains);
    }

    private static GainStage Describe(string driver, string name, LibSoapy.Range range)
    {
        var stage = new GainStage(name, range.Minimum, range.Maximum, range.Step);
        var reduction = new GainStage(name, range.Maximum, range.Minimum, 1);
        return (driver, name) switch
        {
            ("sdrplay", "IFGR") => WithDefault(reduction),

            // The number of a state of the LNA, worth 1 to 20 dB by model and band. The first is the most sensitive.
            ("sdrplay", "RFGR") => reduction with { Value = reduction.Most, DbPerUnit = 0 },

            // The R820T's steps, at their average size.
            ("airspy", "LNA") => WithDefault(stage with { Step = 1, DbPerUnit = 2.2 }),
            ("airspy", "MIX") => WithDefault(stage with { Step = 1 }),
            ("airspy", "VGA") => WithDefault(stage with { Step = 1, DbPerUnit = 3.5 }),
            _ => WithDefault(stage),
        };
    }

    private static GainStage WithDefault(GainStage stage) => stage with { Value = Math.Round(double.Lerp(stage.Least, stage.Most, DefaultShare)) };

    /// <summary>The module shares out an overall gain. It would add to a reduction, so there the gain counts up from the least.</summary>
    private static GainStage[] Share(nint device, GainStage[] stages, double overallDb)
    {
        if (stages.Any(stage => stage.Least > stage.Most))
        {
            return Array.ConvertAll(stages, stage =>
                stage.DbPerUnit == 0 ? stage : stage with { Value = Math.Clamp(Math.Round(stage.Least - overallDb), stage.Most, stage.Least) }
            );
        }

        SoapyDevice.Check(SetGain(device, Rx, 0, overallDb), "set the gain");
        return Array.ConvertAll(stages, stage => stage with { Value = GetGainElement(device, Rx, 0, stage.Name) });
    }
}
