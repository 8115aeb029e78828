using System.Runtime.InteropServices;
using SdrSensor.Radios.Soapy;

namespace SdrSensor.Tests.Radios;

/// <summary>Other radios, as stand-in modules under the real SoapySDR.</summary>
public class SoapyTests
{
    [SkippableFact]
    public void An_SDRplay_is_swept_by_its_filter_with_little_gain_reduction()
    {
        double[] frequenciesHz = [512.4e6, 513.55e6, 515.2e6, 517.6e6];
        using var radio = new FakeRadio("sdrplay", [.. frequenciesHz.Select(hertz => Soak.Microphone with { FrequencyHz = hertz })]) { Source = "auto" };
        radio.Environment["Radio__BiasTee"] = "true";
        using Child daemon = radio.Start("run", "--json", "--channels", "21", "--sweeps", "1");
        Outcome outcome = daemon.Finish();
        Assert.Contains("at 2.048 MS/s, 1.536 MHz usable", outcome.Error);
        Assert.Equal(frequenciesHz, outcome.Reports[^1].Frequencies("microphone"), (a, b) => Math.Abs(a - b) < 500);
        Assert.Equal(["rate 2048000", "IFGR 36", "RFGR 0", "bias 1"], Settings(radio));
    }

    [SkippableFact]
    public void More_overall_gain_is_less_reduction()
    {
        using var radio = new FakeRadio("sdrplay", Soak.Microphone);
        radio.Environment["Radio__GainDb"] = "30";
        Assert.Equal(Soak.Healthy, radio.Scan().Reports[0].Channels());
        Assert.Equal(["rate 2048000", "IFGR 29", "RFGR 0", "bias 0"], Settings(radio));
    }

    [SkippableFact]
    public void An_Airspy_gets_a_rate_that_it_lists_and_some_gain()
    {
        using var radio = new FakeRadio("airspy", Soak.Microphone);
        radio.Environment["Radio__SampleRateHz"] = "2.4M";
        Outcome outcome = radio.Scan();
        Assert.Contains("does not list the Radio:SampleRateHz of 2400000, so it runs at 2500000", outcome.Error);
        Assert.Equal(Soak.Microphone.FrequencyHz, outcome.Reports[0].Frequencies("microphone").Single(), 100.0);
        Assert.Equal(["rate 2500000", "VGA 9", "MIX 9", "LNA 9", "bias 0"], Settings(radio));
    }

    [SkippableTheory]
    [InlineData("auto", "no radio was found")]
    [InlineData("soapy:", "finds no radio")]
    public void Unless_it_is_named_a_remote_radio_is_not_even_looked_for(string source, string expected)
    {
        using var radio = new FakeRadio("remote", Soak.Microphone) { Source = source };
        Assert.Contains(expected, radio.Scan().Error);
        Assert.Contains("searched airspy", radio.Journal);
        Assert.DoesNotContain("searched remote", radio.Journal);
    }

    [SkippableFact]
    public void A_remote_HackRF_that_is_named_keeps_its_amplifier_off()
    {
        using var radio = new FakeRadio("remote", Soak.Microphone);
        radio.Environment["Radio__SampleRateHz"] = "8M";
        Assert.Equal(Soak.Healthy, radio.Scan().Reports[0].Channels());
        Assert.Equal(["rate 8000000", "VGA 24", "LNA 32", "AMP 0", "bias 0"], Settings(radio));
        Assert.Equal(["AMP 0"], radio.Journal.Where(line => line.StartsWith("AMP", StringComparison.Ordinal)).Distinct());
    }

    [SkippableTheory]
    [InlineData("soapy:driver=lime", "", "antenna LNAW")]
    [InlineData("soapy:driver=lime,usb=1", "", "antenna LNAL")]
    [InlineData("soapy:driver=lime,usb=1", "lnaw", "antenna LNAW")]
    public void A_LimeSDR_listens_on_an_input_for_the_TV_bands_or_on_the_one_that_is_named(string source, string antenna, string expected)
    {
        using var radio = new FakeRadio("lime", Soak.Microphone) { Source = source };
        radio.Environment["Radio__Antenna"] = antenna;
        Assert.Equal(Soak.Healthy, radio.Scan().Reports[0].Channels());
        Assert.Equal([expected], radio.Journal.Where(line => line.StartsWith("antenna", StringComparison.Ordinal)));
    }

    [SkippableFact]
    public void An_antenna_that_the_radio_lacks_is_refused_with_those_that_it_has()
    {
        using var radio = new FakeRadio("lime");
        radio.Environment["Radio__Antenna"] = "RX2";
        Outcome outcome = radio.Scan();
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("Radio:Antenna is 'RX2'; allowed on this radio: NONE, LNAH, LNAL_NC, LNAW, Auto", outcome.Error);
    }

    [SkippableFact]
    public void A_Pluto_that_leaves_USB_ends_the_process_so_that_a_new_one_can_search_again()
    {
        using var radio = new FakeRadio("plutosdr", Soak.Microphone);
        radio.Set("unplug");
        using Child daemon = radio.StartOnTwoChannels();
        daemon.UntilLogged("finds no radio");
        radio.Set("ok");
        daemon.UntilSweep(Soak.Healthy);
        radio.Set("unplug");
        Outcome outcome = daemon.Finish();
        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("SoapyPlutoSDR searches only once", outcome.Error);
    }

    [Theory]
    [InlineData(2048, 2047, -2048)]
    [InlineData(512, 511, -512)]
    [InlineData(32767, 32767, -32768)]
    [InlineData(65536, 32752, -32768)]
    public void A_converters_rails_count_as_clipping_whatever_its_full_scale(double fullScale, short highest, short lowest)
    {
        SoapyFormat format = SoapyFormat.For("CS16", fullScale);
        Span<byte> block = MemoryMarshal.AsBytes<short>(new short[] { highest, 0, 0, lowest, (short)(lowest / 2), 0 }.AsSpan());
        format.Rescale(block);
        IqSpan decoded = new IqBuffer().Take(3);
        Assert.Equal(2, SampleCodec.Decode(block, format.Format, [1, 1, 1], decoded));
        Assert.Equal(-0.5, decoded.Re[2], 0.002);
    }

    /// <summary>What it was set to on opening, which ends with the bias tee. The sweep then moves the gain.</summary>
    private static string[] Settings(FakeRadio radio)
    {
        string[] lines = [.. radio.Journal.Where(line => !line.StartsWith("searched", StringComparison.Ordinal))];
        return lines[..(Array.FindIndex(lines, line => line.StartsWith("bias", StringComparison.Ordinal)) + 1)];
    }
}
