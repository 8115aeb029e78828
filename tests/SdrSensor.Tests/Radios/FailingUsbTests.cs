using SdrSensor.Radios.RtlSdr;

namespace SdrSensor.Tests.Radios;

/// <summary>An RTL-SDR whose USB requests fail now and then, under the real librtlsdr and the real rtl_tcp.</summary>
public class FailingUsbTests
{
    [SkippableTheory]
    [InlineData("rtlsdr")]
    [InlineData("rtl_tcp")]
    public void With_one_retune_in_five_failing_a_scan_gives_the_right_channels_and_no_ghost(string kind)
    {
        FlakyScan scan = FlakyScan.Run(kind, seed: 1, lastChannel: 21);
        Assert.Equal(("20:microphone 21:free", 0), (scan.Channels, scan.Ghosts));
        Assert.InRange(scan.Failures, 3, int.MaxValue);
    }

    [SkippableFact]
    public void Requests_that_fail_at_the_opening_leave_the_stick_set_up_as_a_sound_one_is()
    {
        static string[] Open(int failOneIn, int seed)
        {
            using var radio = new FakeRadio("rtlsdr") { RequestsFailOneIn = failOneIn };
            radio.Environment["FAKE_SDR_SEED"] = $"{seed}";
            radio.Environment["Radio__Ppm"] = "30";
            using Child daemon = radio.StartOnTwoChannels();
            daemon.UntilLogged("MS/s");
            Assert.Equal(0, daemon.TimesLogged("No radio"));
            return radio.Journal;
        }

        static bool IsReady(string line) => line.StartsWith("ready", StringComparison.Ordinal);
        string sound = Open(0, 1).Single(IsReady);
        for (int seed = 1; seed <= 3; seed++)
        {
            string[] journal = Open(100, seed);
            Assert.Contains("failed", journal.TakeWhile(line => !IsReady(line)));
            Assert.Equal(sound, journal.Last(IsReady));
        }
    }

    [Theory]
    [InlineData("rtlsdr_demod_write_reg failed with -9\n", -9)]
    [InlineData("r82xx_read: i2c rd failed=-7 reg=00 len=3\n", -7)]
    [InlineData("rtlsdr_demod_read_reg failed with -9\n", 0)]
    [InlineData("rtlsdr_write_reg failed with -99\nResetting device...\nFound Rafael Micro R820T tuner\n", 0)]
    [InlineData("Failed to allocate zero-copy buffer for transfer 3\n", 0)]
    public void A_printed_failure_counts_unless_it_changes_nothing(string printed, int error) => Assert.Equal(error, Requests.ErrorIn(printed));

    [Theory]
    [InlineData(-9, 16)]
    [InlineData(-7, 4)]
    [InlineData(-4, 1)]
    public void A_call_that_keeps_failing_loses_the_radio_and_sooner_if_it_hangs_or_has_gone(int error, int expectedCalls)
    {
        int calls = 0;
        int Fail()
        {
            calls++;
            return error;
        }

        RadioException lost = Assert.Throws<RadioException>(() => Requests.Make("tune", Fail));
        Assert.Equal(($"the RTL-SDR could not tune (error {error})", expectedCalls), (lost.Message, calls));
    }

    [Fact]
    public void A_repeat_waits_for_its_detour_to_go_through()
    {
        var results = new Queue<int>([-9, -9, 0, 0]);
        List<string> made = [];
        int Call(string name)
        {
            made.Add(name);
            return results.Dequeue();
        }

        Assert.True(Requests.Make("tune", () => Call("call"), () => Call("detour")));
        Assert.Equal(["call", "detour", "detour", "call"], made);
    }
}
