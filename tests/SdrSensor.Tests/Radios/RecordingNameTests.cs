using SdrSensor.Radios.Recordings;
using static SdrSensor.Tests.Radios.RecordingForms;

namespace SdrSensor.Tests.Radios;

public sealed class RecordingNameTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("HackRF-20260131_180405-515MHz-1MSps-1_750MHz.complex16s", "ci8")]
    [InlineData("USRP-20260131_180405-515MHz-1MSps-56MHz.complex32s", "ci16_le")]
    [InlineData("2026-01-31_18-04-05_1000000SPS_515000000Hz.f32", "cf32_le")]
    [InlineData("sigdigger_20260131_180405Z_1000000_515000000_float32_iq.raw", "cf32_le")]
    [InlineData("name-f5.150000e+08-s1.000000e+06-t20260131180405.cfile", "cf32_le")]
    public Task Each_programs_file_needs_no_flags(string name, string datatype) => AssertSceneAsync(_scratch.Write(name, Encode(datatype)));

    [Theory]
    [InlineData("BBD_0001.C16", "ci16_le")]
    [InlineData("BBD_0001.C8", "ci8")]
    public Task A_PortaPack_capture_is_described_by_its_note(string name, string datatype)
    {
        _scratch.Write("BBD_0001.TXT", "center_frequency=515000000\r\nsample_rate=1000000\r\nlatitude=51.5\r\n");
        return AssertSceneAsync(_scratch.Write(name, Encode(datatype)));
    }

    [Theory]
    [InlineData("RTL-SDR-20260131_180405-515_125MHz-2_400MSps-2MHz.complex16u", 515.125e6, 2.4e6, "cu8")]
    [InlineData("HackRF-20260131512-1_090GHz-250KSps-200KHz.complex", 1090e6, 250e3, "cf32")]
    [InlineData("LimeSDR-515,500MHz-2MSps-100MHz.complex32u.gz", 515.5e6, 2e6, "cu16")]
    [InlineData("2026-01-31_18-04-05-120_6000000SPS_515500000Hz.s16", 515.5e6, 6e6, "cs16")]
    [InlineData("2026-01-31_18-04-05_6000000SPS_515500000.000000Hz.cs8.zst", 515.5e6, 6e6, "cs8")]
    [InlineData("sigdigger_2400000_515500000_float32_iq.raw", 515.5e6, 2.4e6, "cf32")]
    [InlineData("stage-f5,155000e+08-s2,400000e+06-t20260131180405.cfile", 515.5e6, 2.4e6, "cf32")]
    [InlineData("gqrx_20260131_180405_515500000_2400000_fc.cs16", 515.5e6, 2.4e6, "cs16")]
    [InlineData("BBD_20260131T1845_515500000Hz.C16", 515.5e6, null, "cs16")]
    [InlineData("baseband_515500000Hz_18-04-05_31-01-2026.wav", 515.5e6, null, null)]
    [InlineData("g001_515M_2400k.s16", 515e6, 2.4e6, null)]
    [InlineData("mic 515,125 MHz 2,4 Msps.cu8", 515.125e6, 2.4e6, "cu8")]
    [InlineData("mic_515_5MHz_2,400k.cu8", 515.5e6, 2.4e6, "cu8")]
    [InlineData("mic_515,500,000Hz_250k.cu8", 515.5e6, 250e3, "cu8")]
    [InlineData("take_2_515M_take_12_250k.cu8", 515e6, 250e3, "cu8")]
    [InlineData("2026-01-31_18-04-55_515M_20M.cs8", 515e6, 20e6, "cs8")]
    [InlineData("20260131_180405_515MHz_8MHz_10Msps.cs8", 515e6, 10e6, "cs8")]
    [InlineData("capture_099_515M.data", 515e6, null, "cu8")]
    [InlineData("forty_metres_7.1MHz.cu8", 7.1e6, null, "cu8")]
    public void A_name_is_read_by_its_pattern(string name, double centreHz, double? rateHz, string? format)
    {
        Recording named = FileNames.Describe(name);
        Assert.Equal((centreHz, rateHz, format), (named.Segments[0].CentreHz, named.SampleRateHz, named.Encoding?.Name));
    }

    [Theory]
    [InlineData("515MHz_to_521MHz_1000k.cu8", "515.000 MHz or 521.000 MHz; give --frequency")]
    [InlineData("mic_515_125MHz_1000k.cu8", "515.125 MHz or 125.000 MHz; give --frequency")]
    [InlineData("mic_515MHz_2_4Msps.cu8", "2.400 MHz or 4.000 MHz; give --rate")]
    public void A_name_with_two_readings_asks_for_the_flag_and_opens_with_it(string name, string question)
    {
        string path = _scratch.Write(name, Encode("cu8"));
        Assert.Contains(question, Refusal(path));
        Assert.Equal(Encode("cu8"), ReadAll(path, new RadioSettings { FrequencyHz = 515e6, SampleRateHz = 1e6 }));
    }

    [Fact]
    public Task A_header_settles_a_doubtful_name() => AssertSceneAsync(_scratch.Write("512MHz-518MHz.wav", Wav("cu8", false, 515_000_000)));

    [Fact]
    public async Task The_log_says_what_was_used_and_where_it_came_from()
    {
        Outcome outcome = await Outcome.Of("analyze", _scratch.Write("x_515MHz.wav", Wav("ci16_le", false, 0)), "--rate", "2.4M");
        Assert.Contains(
            "x_515MHz.wav: rate 2.4 MS/s from --rate or its setting, frequency 515.000 MHz from the file name, format cs16 from the WAV header",
            outcome.Error
        );
    }
}
