namespace SdrSensor.Tests.Radios;

/// <summary>The HackRF's own habits, under the real libhackrf.</summary>
public class HackRfTests
{
    [SkippableFact]
    public void Its_settings_reach_the_idle_board_and_its_stream_is_started_once()
    {
        using var radio = new FakeRadio("hackrf", Soak.Microphone) { Source = "auto", Bus = $"hackrf:{1:x32}:busy {FakeRadio.HackRf}" };
        radio.Environment["Radio__Gains__lna"] = "16";
        radio.Environment["Radio__Gains__AMP"] = "14";
        radio.Environment["Radio__BiasTee"] = "true";
        using Child daemon = radio.StartOnTwoChannels("run", "--json", "--sweeps", "3");
        Outcome outcome = daemon.Finish();
        Assert.Equal(("hackrf:badcafe", Soak.Healthy), ((string?)outcome.Reports[^1]["source"], outcome.Reports[^1].Channels()));
        Assert.Equal(["claimed 1", "VGA 24", "LNA 16", "AMP 11", "bias 1", "receiving 1"], radio.Journal.Where(line => line != "receiving 0").Take(6));
        Assert.Single(radio.Journal, "receiving 1");

        // The converter's noise is measured with the least gain, which is then put back.
        Assert.Equal(
            ["VGA 0", "LNA 0", "AMP 0", "VGA 24", "LNA 16", "AMP 11"],
            radio.Journal.Where(line => line[..3] is "VGA" or "LNA" or "AMP").Skip(3).Take(6));
    }

    [SkippableFact]
    public void One_that_is_named_through_Soapy_has_neither_of_SoapyHackRFs_faults()
    {
        // That module would now and then bring the microphone back on channel 22, a hop above it, and would never report the retune.
        using var radio = new FakeRadio("hackrf", Scenes.At(-6.7e6, SignalKind.Loud, 5)) { Source = "soapy:driver=hackrf" };
        radio.Environment["SOAPY_SDR_PLUGIN_PATH"] = FakeDrivers.RequireLibrary("SoapySDR/modules0.8/libHackRFSupport.so");
        using Child daemon = radio.Start("run", "--json", "--channels", "20-22");
        for (int sweep = 0; sweep < 4; sweep++)
        {
            Assert.Equal("20:microphone 21:free 22:free", daemon.Until(Reports.IsSweep).Channels());
        }

        Assert.Equal("hackrf:badcafe", (string?)daemon.Seen[^1]["source"]);
        radio.Set("refuse");
        Assert.Contains("No radio", daemon.UntilLogged("the HackRF could not tune"));
    }

    [SkippableFact]
    public void A_Pro_is_known_by_its_board_id_and_its_LNA_is_not_given_a_step_that_it_lacks()
    {
        // A One would take 8 dB of the first cut of 10 from its LNA, and on a Pro that step is 16.
        using var radio = new FakeRadio("hackrf", Soak.Microphone) { Bus = $"pro:{1:x32}" };
        radio.Set("loud");
        Assert.Equal(Soak.Healthy, radio.Scan().Reports[0].Channels());
        IEnumerable<string> gains = radio.Journal.Where(line => line[..3] is "VGA" or "LNA");
        Assert.Equal(["VGA 24", "LNA 32", "VGA 14", "LNA 32"], gains.Take(4));
    }

    [Theory]
    [InlineData("\"Gains\": { \"LNA\": 48 }", "Radio:Gains:LNA is '48'; allowed: 0 to 40")]
    [InlineData("\"Gains\": { \"IF\": 8 }", "Radio:Gains:IF is not a gain stage of this radio; allowed: VGA, LNA, AMP")]
    [InlineData("\"SampleRateHz\": \"25M\"", "allowed on a HackRF: 2000000 to 20000000")]
    public async Task A_setting_that_it_cannot_have_is_refused_before_it_is_looked_for(string setting, string expected)
    {
        using var scratch = new Scratch();
        Outcome outcome = await Outcome.Of("scan", "--source", "hackrf", "--config", scratch.Write("s.json", $$"""{ "Radio": { {{setting}} } }"""));
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(expected, outcome.Error);
    }
}
