using SdrSensor.Radios.HackRf;
using SdrSensor.Radios.RtlSdr;
using SdrSensor.Radios.Soapy;
using SdrSensor.Radios.Streaming;

namespace SdrSensor.Tests.Radios;

/// <summary>The cuts that each radio's stages make, against what its hardware does with their values.</summary>
public class GainTests
{
    private static readonly RadioInfo Blank = new("test", 1000, SampleFormat.Cu8, 800);
    private static readonly int[] RspStatesDb = [0, 7, 13, 19, 20, 27, 33, 39, 45, 64];

    [Theory]
    [InlineData("one", 56, 56, 0)]
    [InlineData("amplified", 67, 67, 11)]
    [InlineData("off-step", 18, 18, 0)]
    [InlineData("pro", 56, 57, 0)]
    [InlineData("sdrplay", 23, 62, 39)]
    [InlineData("rsp2", 23, 23, 0)]
    [InlineData("airspy", 60.3, 60.3, 19.8)]
    [InlineData("lime", 34, 46, 18)]
    public void In_either_order_the_hardware_makes_the_cut_that_is_declared(string radio, double gainDb, double deepestDb, double frontEndDb)
    {
        GainChain chain = ChainOf(radio);
        RadioInfo info = chain.Describe(Blank);
        Assert.Equal((gainDb, deepestDb, frontEndDb), (info.GainDb, info.MaxAttenuationDb, info.FrontEndAttenuationDb));
        for (double askedDb = 0; askedDb < 80; askedDb += 0.7)
        {
            double cutDb = chain.AttenuationOf(askedDb);
            Assert.InRange(cutDb, Math.Min(askedDb, deepestDb) - 1e-5, Math.Min(askedDb + 11, deepestDb));
            Assert.Equal(cutDb, chain.AttenuationOf(cutDb));
            foreach (bool cutsFrontEnd in new[] { false, true })
            {
                Assert.Equal(gainDb - cutDb, chain.Attenuated(askedDb, cutsFrontEnd).Sum(step => HardwareDb(radio, step)), 1e-5);
            }
        }
    }

    [Theory]
    [InlineData("one", 10, false, "VGA 22 LNA 24 AMP 0")]
    [InlineData("one", 30, false, "VGA 10 LNA 16 AMP 0")]
    [InlineData("one", 30, true, "VGA 18 LNA 8 AMP 0")]
    [InlineData("amplified", 10, true, "VGA 24 LNA 32 AMP 0")]
    [InlineData("pro", 10, false, "VGA 14 LNA 32 AMP 0")]
    [InlineData("pro", 20, true, "VGA 20 LNA 24 AMP 0")]
    [InlineData("sdrplay", 13, false, "IFGR 42 RFGR 1")]
    [InlineData("sdrplay", 13, true, "IFGR 36 RFGR 2")]
    [InlineData("airspy", 10, true, "VGA 9 MIX 9 LNA 4")]
    [InlineData("lime", 9, true, "PGA 7 TIA 9 LNA 11")]
    public void A_cut_reaches_the_early_stages(string radio, double askedDb, bool cutsFrontEnd, string expected) =>
        Assert.Equal(expected, string.Join(' ', ChainOf(radio).Attenuated(askedDb, cutsFrontEnd).Select(step => $"{step.Name} {step.Value}")));

    [Fact]
    public void An_overall_gain_is_met_on_a_Pro_whose_LNA_lacks_the_step() =>
        Assert.Equal(40, HackRfGains.For(new RadioSettings { GainDb = 40 }, isPro: true).Describe(Blank).GainDb);

    [Fact]
    public void An_RTL_SDR_is_cut_from_the_step_that_is_set_to_the_nearest_that_it_has()
    {
        var gains = new TunerGains(TunerGains.StepsOf(5), new RadioSettings { GainDb = 31 });
        Assert.Equal((29.7, 29.7), (gains.GainDb, gains.MaxAttenuationDb));
        double[] cutsDb = [gains.AttenuationOf(0), gains.AttenuationOf(10), gains.AttenuationOf(20), gains.AttenuationOf(99)];
        Assert.Equal([0, 10, 21, 29.7], cutsDb);
        Assert.Equal(cutsDb, cutsDb.Select(gains.AttenuationOf));
    }

    private static GainChain ChainOf(string radio) =>
        radio switch
        {
            "one" or "pro" => HackRfGains.For(new RadioSettings(), isPro: radio == "pro"),
            "amplified" => HackRfGains.For(new RadioSettings { Gains = { ["AMP"] = 14 } }, isPro: false),
            "off-step" => HackRfGains.For(new RadioSettings { Gains = { ["LNA"] = 20, ["VGA"] = 3 } }, isPro: false),
            "sdrplay" or "rsp2" => Soapy("sdrplay", ("IFGR", new(20, 59, 0)), ("RFGR", new(0, radio == "rsp2" ? 8 : 9, 0))),
            "airspy" => Soapy(radio, ("LNA", new(0, 15, 0)), ("MIX", new(0, 15, 0)), ("VGA", new(0, 15, 0))),
            _ => Soapy(radio, ("TIA", new(0, 12, 0)), ("LNA", new(0, 30, 0)), ("PGA", new(-12, 19, 0))),
        };

    private static GainChain Soapy(string driver, params (string, LibSoapy.Range)[] listed) =>
        new(SoapyGains.Describe(driver, listed), new Dictionary<string, double>());

    private static double HardwareDb(string radio, GainStep step) =>
        (radio, step.Name, (int)step.Value) switch
        {
            ("airspy", var name, var steps) => steps * (name == "LNA" ? 2.2 : name == "VGA" ? 3.5 : 1),
            ("pro", "LNA", var db) => db switch { 40 or 32 => 32, 24 or 16 => 16, _ => -1 },
            ("lime", "LNA", var db) => db - (db < 24 ? db % 3 : 0),
            (_, "TIA", var db) => db < 9 ? 0 : db - (db % 3),
            (_, "IFGR", var db) => 59 - db,
            (_, "RFGR", var state) => -RspStatesDb[state],
            (_, "AMP", var db) => db > 0 ? 11 : 0,
            (_, "LNA", var db) => db & ~7,
            (_, "VGA", var db) => db & ~1,
            (_, _, var db) => db,
        };
}
