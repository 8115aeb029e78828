using System.Text.Json.Nodes;

// The fake radios run in real time, and would starve beside a Monte Carlo on a small machine.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace SdrSensor.Tests.Radios;

/// <summary>What every source owes the pipeline, checked through the real program.</summary>
public class SourceContractTests
{
    public static TheoryData<string> Live => ["rtlsdr", "hackrf", "rtl_tcp"];

    [SkippableTheory]
    [MemberData(nameof(Live))]
    [InlineData("sim")]
    [InlineData("file")]
    public void One_band_gives_the_same_decisions_with_no_ghosts(string kind)
    {
        // The strong ones would show up a hop away if any sample from before a retune were kept.
        SceneSignal[] microphones =
        [
            Scenes.At(-6.7e6, SignalKind.Loud, 5),
            Scenes.At(-4.2e6, SignalKind.Silent, -18),
            Scenes.At(4.1e6, SignalKind.Soft, -20),
        ];
        SceneSignal[] spurs = [Scenes.At(-0.9e6, SignalKind.Cw, 0), Scenes.At(1.7e6, SignalKind.Cw, -22)];
        using var radio = new FakeRadio(kind, [.. microphones, .. spurs]);
        using Child daemon = radio.Start("run", "--json", "--channels", "20-22", "--sweeps", "1");
        Outcome outcome = daemon.Finish();

        Assert.Equal(0, outcome.ExitCode);
        JsonNode report = outcome.Reports[^1];
        Assert.Equal("20:microphone 21:free 22:microphone", report.Channels());
        Assert.Equal(microphones.Select(signal => signal.FrequencyHz), report.Frequencies("microphone"), (a, b) => Math.Abs(a - b) < 500);
        Assert.Equal(
            spurs.Select(signal => signal.FrequencyHz),
            report["emitters"]!
                .AsArray()
                .Where(emitter => (string?)emitter!["class"] != "microphone" && (string?)emitter["decidedBy"]![0] != Evidence.Dc)
                .Select(emitter => (double)emitter!["frequencyHz"]!),
            (a, b) => Math.Abs(a - b) < 500
        );
    }

    /// <summary>Side by side, since each spends most of its time waiting for a stall to be noticed.</summary>
    [SkippableFact]
    public Task No_fault_frees_a_channel_and_each_is_recovered_from() =>
        Task.WhenAll(
            Soak.Kinds.Select(kind => Task.Factory.StartNew(() => Soak.Run(kind, Soak.FaultsOf(kind).Length), TaskCreationOptions.LongRunning))
        );

    [SkippableTheory]
    [MemberData(nameof(Live))]
    [InlineData("sdrplay")]
    [InlineData("airspy")]
    [InlineData("bladerf")]
    public void Clipping_is_cured_by_lowering_the_gain(string kind)
    {
        using var radio = new FakeRadio(kind, Soak.Microphone);
        radio.Set("loud");
        using Child daemon = radio.StartOnTwoChannels();
        JsonNode report = daemon.Until(Reports.IsSweep);
        Assert.Equal(Soak.Healthy, report.Channels());
        Assert.True((double)report["clippedFraction"]! > 0.01);

        // At the configured gain the noise would be 5 counts of 128 in I and in Q, times 16. The level has to be put back to that.
        double noiseDbfs = 10 * Math.Log10(2 * Math.Pow(16 * 5 / 128.0, 2));
        double rateHz = kind switch { "hackrf" => 8e6, "sdrplay" => 2.048e6, "airspy" => 2.5e6, _ => 2.4e6 };
        JsonNode microphone = report["emitters"]!.AsArray().Single(emitter => (string?)emitter!["class"] == "microphone")!;
        Assert.Equal(noiseDbfs - (10 * Math.Log10(rateHz)) + Soak.Microphone.Level, (double)microphone["powerDbfs"]!, 1.5);
    }

    [SkippableTheory]
    [InlineData("auto", "rtlsdr")]
    [InlineData("hackrf:badcafe", "hackrf")]
    public void A_radio_absent_at_start_is_waited_for(string source, string kind)
    {
        using var radio = new FakeRadio(kind, Soak.Microphone) { Source = source };
        radio.Set("unplug");
        using Child daemon = radio.StartOnTwoChannels();
        Assert.Equal("A:radio-lost B:radio-lost", daemon.Until(_ => true).Channels());
        radio.Set("ok");
        daemon.UntilSweep(Soak.Healthy);
    }

    /// <summary>
    /// Before 2.0.2, librtlsdr works out an R820T's synthesiser in whole kHz, and lands up to 500 Hz off. That would hide
    /// the 0.4 ppm that the library cannot take, so the stick here has an E4000, whose steps are 73 Hz.
    /// </summary>
    [SkippableTheory]
    [MemberData(nameof(Live))]
    public void A_ppm_setting_moves_the_tuning_by_that_much(string kind)
    {
        // The fake's crystal is exact, so correcting it for running fast tunes low and signals read high.
        using var radio = new FakeRadio(kind, Soak.Microphone) { Bus = $"e4000:00000007 {FakeRadio.HackRf}" };
        radio.Environment["Radio__Ppm"] = "20.4";
        using Child daemon = radio.StartOnTwoChannels();
        Assert.Equal(515.225e6 * (1 + 20.4e-6), daemon.Until(Reports.IsSweep).Frequencies("microphone").Single(), 100.0);
    }

    [SkippableTheory]
    [InlineData("rtlsdr", 4 / 3.0, "arrive at about 3.2 MS/s, not the 2.4 that was set")]
    [InlineData("rtl_tcp", 0.75, "set Radio:SampleRateHz to its rate")]
    [InlineData("airspy", 0.8, "arrive at about 2 MS/s, not the 2.5 that was set")]
    public void A_wrong_sample_rate_fails_a_scan_with_its_cause(string kind, double factor, string expected)
    {
        using var radio = new FakeRadio(kind, Soak.Microphone) { RateFactor = factor };
        if (kind == "rtl_tcp")
        {
            // Only a rate that was asked for is kept to when the samples come too slowly.
            radio.Environment["Radio__SampleRateHz"] = "2.4M";
        }

        Outcome outcome = radio.Scan();
        Assert.Equal((1, ""), (outcome.ExitCode, outcome.Out));
        Assert.Contains(expected, outcome.Error);
    }

    [SkippableFact]
    public void A_sample_rate_that_goes_wrong_frees_nothing_until_it_is_right_again()
    {
        using var radio = new FakeRadio("hackrf", Soak.Microphone);
        using Child daemon = radio.StartOnTwoChannels();
        daemon.UntilSweep(Soak.Healthy);
        radio.RateFactor = 1.25;
        daemon.UntilLogged("arrive at about 10 MS/s, not the 8");
        daemon.Until(report => report.Channels().EndsWith("B:radio-lost", StringComparison.Ordinal));

        // The third opening shows that a whole second try has been refused.
        Eventually.Gets(() => radio.Journal.Count(line => line == "receiving 1"), openings => openings >= 3);
        DateTimeOffset mended = DateTimeOffset.UtcNow;
        radio.RateFactor = 1;
        Assert.True((DateTimeOffset)daemon.Until(Reports.IsSweep)["time"]! > mended);
        daemon.UntilSweep(Soak.Healthy);
    }

    [SkippableTheory]
    [InlineData("rtlsdr", "the RTL-SDR could not tune")]
    [InlineData("hackrf", "the HackRF could not tune")]
    public void A_retune_that_fails_while_the_stream_runs_on_is_noticed(string kind, string expected)
    {
        using var radio = new FakeRadio(kind, Soak.Microphone);
        using Child daemon = radio.StartOnTwoChannels();
        daemon.UntilSweep(Soak.Healthy);
        radio.Set("refuse");
        daemon.Until(report => report.Channels().EndsWith("B:radio-lost", StringComparison.Ordinal));
        Assert.Contains("No radio", daemon.UntilLogged(expected));
    }

    [SkippableFact]
    public void A_driver_call_that_never_returns_loses_the_radio_and_then_ends_the_process()
    {
        using var radio = new FakeRadio("rtlsdr", Soak.Microphone);
        radio.Environment["Sweep__HungSeconds"] = "4";
        using Child daemon = radio.StartOnTwoChannels();
        daemon.UntilSweep(Soak.Healthy);
        radio.Set("hang");
        daemon.Until(report => report.Channels().EndsWith("B:radio-lost", StringComparison.Ordinal));
        Outcome outcome = daemon.Finish();
        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("No progress", outcome.Error);
    }

    [SkippableTheory]
    [InlineData("scan", 515.6e6, "same offsets whatever the tuning")]
    [InlineData("doctor", 515.6e6, "FAULT rtl_tcp")]
    public void Scan_and_doctor_check_the_tuning_through_the_real_rtl_tcp(string command, double stuckAtHz, string expected)
    {
        using var radio = new FakeRadio("rtl_tcp", Air.Spur(515.2e6, 60), Air.Spur(515.9e6, 60)) { StuckAtHz = stuckAtHz };
        using Child child = radio.StartOnTwoChannels(command);
        Outcome outcome = child.Finish();
        Assert.Contains(expected, outcome.Out + outcome.Error);
        Assert.DoesNotContain(" free ", outcome.Out);
    }

    [SkippableTheory]
    [InlineData("ok", 0, "OK    No clipping")]
    [InlineData("clip", 1, "no lower gain clears it")]
    [InlineData("overflow", 1, "Samples are being lost")]
    [InlineData("v4", 1, "install librtlsdr 2.0.0")]
    [InlineData("fast", 1, "set Radio:SampleRateHz")]
    public void Doctor_names_the_fault_and_its_fix(string mode, int exitCode, string expected)
    {
        using var radio = new FakeRadio("rtlsdr") { Bus = mode == "v4" ? "v4:1" : "r820t:1", RateFactor = mode == "fast" ? 4 / 3.0 : 1 };
        radio.Set(mode is "v4" or "fast" ? "ok" : mode);
        using Child doctor = radio.StartOnTwoChannels("doctor");
        Outcome outcome = doctor.Finish();
        Assert.Contains(expected, outcome.Out);

        // A busy host really does lose the fake's samples, and doctor is right to say so.
        Assert.Equal(outcome.Out.Contains("being lost", StringComparison.Ordinal) ? 1 : exitCode, outcome.ExitCode);
    }
}
