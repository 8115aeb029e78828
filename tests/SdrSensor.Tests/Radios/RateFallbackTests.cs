using Microsoft.Extensions.Time.Testing;
using SdrSensor.Radios.Streaming;

namespace SdrSensor.Tests.Radios;

/// <summary>A radio on a host or a link that cannot carry its default rate.</summary>
public class RateFallbackTests
{
    private static readonly double[] HackRfRatesHz = [16e6, 12e6, 10e6, 8e6];

    [SkippableFact]
    public void The_daemon_goes_on_at_a_lower_rate_and_says_so_once()
    {
        using var radio = new FakeRadio("hackrf", Soak.Microphone) { CarriedHz = 14e6 };
        using Child daemon = radio.Start("run", "--json", "--channels", "21", "--sweeps", "2");
        Outcome outcome = daemon.Finish();
        Assert.Equal((0, "21:microphone"), (outcome.ExitCode, outcome.Reports[^1].Channels()));
        Assert.Equal((1, 1), (daemon.TimesLogged("samples arrive"), daemon.TimesLogged("it goes on at 10 MS/s")));
    }

    [SkippableFact]
    public void So_does_a_scan()
    {
        using var radio = new FakeRadio("rtlsdr", Soak.Microphone) { CarriedHz = 1.5e6 };
        using Child scan = radio.StartOnTwoChannels("scan", "--format", "json");
        Outcome outcome = scan.Finish();
        Assert.Equal((0, Soak.Healthy), (outcome.ExitCode, outcome.Reports.Single().Channels()));
        Assert.Equal((1, 1), (scan.TimesLogged("samples arrive"), scan.TimesLogged("it goes on at 1.024 MS/s")));
    }

    [Theory]
    [InlineData(null, 17.5e6, 1, 12e6)]
    [InlineData(null, 9e6, 1, 8e6)]
    [InlineData(null, 7e6, 1, null)]
    [InlineData(null, 17.5e6, 11, null)]
    [InlineData(20e6, 17.5e6, 1, null)]
    public void Only_a_default_that_never_worked_is_lowered_and_only_to_a_rate_that_may(double? givenHz, double carriedHz, int minutes, double? loweredHz)
    {
        var fallback = new RateFallback(new RadioSettings { SampleRateHz = givenHz });
        Assert.Equal(loweredHz, fallback.Lower(HackRfRatesHz, carriedHz, TimeSpan.FromMinutes(minutes)));
        Assert.Equal(loweredHz ?? givenHz, fallback.Settings.SampleRateHz);
    }

    [Fact]
    public void A_lasting_fault_keeps_its_figure_so_that_it_is_logged_once()
    {
        var fallback = new RateFallback(new());
        double[] measured = [0.874, 0.877, 0.87, 0.5];
        Assert.Equal([0.874, 0.874, 0.874, 0.5], measured.Select(fallback.Steadied));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_trickle_is_an_overrun_and_silence_is_not(bool trickles)
    {
        var time = new FakeTimeProvider();
        var gate = new SampleGate(new RadioInfo("test", 1000, SampleFormat.Cu8, 800), hasLongQueue: true, time);
        gate.Push(new byte[2]);
        time.Advance(TimeSpan.FromSeconds(6));
        gate.Push(new byte[trickles ? 2 : 0]);
        gate.Open(new byte[20], 0);
        Assert.Throws<RadioException>(() => gate.Wait(2, default));
        Assert.Equal(trickles, gate.IsOverrun);
    }
}
