using SdrSensor.Radios.Streaming;
using static SdrSensor.Radios.Soapy.LibSoapy;

namespace SdrSensor.Radios.Soapy;

/// <summary>A Soapy radio's gain stages. The API calls every one a gain in dB, and some are reductions, or the numbers of steps.</summary>
internal static unsafe class SoapyGains
{
    // Most modules start at no gain at all, where every channel would read free.
    private const double DefaultShare = 0.6;

    private static readonly string[] FrontEndNames = ["AMP", "LNA", "RF", "RFGR", "TUNER"];

    // The states of the LNA in an RSP1A, 1B or duo, from 420 to 1000 MHz. Down to 60 MHz these are within 1 dB, and the last two are not.
    private static readonly double[] RspReductionsDb = [0, 7, 13, 19, 20, 27, 33, 39];

    /// <param name="device">The open radio.</param>
    /// <param name="driver">The module that drives it, at the far end if it is remote.</param>
    /// <param name="settings">The overall gain and the stages' own.</param>
    public static GainChain Read(nint device, string driver, RadioSettings settings)
    {
        string[] names = SoapyDevice.Take(ListGains(device, Rx, 0, out nuint count), count);
        GainStage[] stages = Describe(driver, Array.ConvertAll(names, name => (name, GetGainElementRange(device, Rx, 0, name))));
        return new GainChain(settings.GainDb is { } overallDb ? Share(device, stages, overallDb) : stages, settings.Gains);
    }

    /// <summary>The stages from the converter back. The API lists them from the antenna on, but LimeSuite puts its LNA second.</summary>
    public static GainStage[] Describe(string driver, (string Name, LibSoapy.Range Range)[] listed) =>
        [
            .. listed
                .Select(stage => Describe(driver, stage.Name, stage.Range))
                .Select(stage => stage with { IsFrontEnd = listed.Length == 1 || FrontEndNames.Contains(stage.Name.ToUpperInvariant()) })
                .Reverse()
                .OrderBy(stage => stage.IsFrontEnd),
        ];

    private static GainStage Describe(string driver, string name, LibSoapy.Range range)
    {
        var stage = new GainStage(name, range.Minimum, range.Maximum, range.Step);
        var reduction = new GainStage(name, range.Maximum, range.Minimum, 1);
        return (driver, name) switch
        {
            ("sdrplay", "IFGR") => WithDefault(reduction with { DbOf = value => reduction.Least - value }),

            // The number of a state of the LNA. The first is the most sensitive, and the number of states tells the model.
            ("sdrplay", "RFGR") => reduction with { Value = reduction.Most, DbOf = state => RspLnaDb((int)state, lastState: range.Maximum) },

            // The R820T's steps, at their average size.
            ("airspy", "LNA") => WithDefault(stage with { Step = 1, DbOf = step => 2.2 * step }),
            ("airspy", "MIX") => WithDefault(stage with { Step = 1 }),
            ("airspy", "VGA") => WithDefault(stage with { Step = 1, DbOf = step => 3.5 * step }),

            // LimeSuite lists no steps, and rounds down to the LMS7002M's.
            ("lime", "LNA") => WithDefault(stage with { DbOf = db => db >= 24 ? Math.Floor(db) : 3 * Math.Floor(db / 3) }),
            ("lime", "TIA") => stage with { Value = 9, DbOf = db => db >= 12 ? 12 : db >= 9 ? 9 : 0 },
            _ => WithDefault(stage),
        };
    }

    /// <summary>On the other models a state's worth changes too much with the band to be known here.</summary>
    private static double RspLnaDb(int state, double lastState) =>
        state == 0 || (lastState == 9 && state < RspReductionsDb.Length) ? -RspReductionsDb[state] : double.NaN;

    private static GainStage WithDefault(GainStage stage) => stage with { Value = Math.Round(double.Lerp(stage.Least, stage.Most, DefaultShare)) };

    /// <summary>The module shares out an overall gain. It would add to a reduction, so there the gain counts up from the least.</summary>
    private static GainStage[] Share(nint device, GainStage[] stages, double overallDb)
    {
        if (stages.Any(stage => stage.Least > stage.Most))
        {
            return Array.ConvertAll(stages, stage =>
                stage.IsFrontEnd ? stage : stage with { Value = Math.Clamp(Math.Round(stage.Least - overallDb), stage.Most, stage.Least) }
            );
        }

        SoapyDevice.Check(SetGain(device, Rx, 0, overallDb), "set the gain");
        return Array.ConvertAll(stages, stage => stage with { Value = GetGainElement(device, Rx, 0, stage.Name) });
    }
}
