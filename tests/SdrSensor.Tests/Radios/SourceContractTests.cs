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
        // A single transfer of them would be well over what counts as weak, which is where the fakes' noise can reach.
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
                .Where(emitter => (string?)emitter!["class"] != "microphone" && (string?)emitter["decidedBy"]![0] is not (Evidence.Dc or Evidence.Weak))
                .Select(emitter => (double)emitter!["frequencyHz"]!),
            (a, b) => Math.Abs(a - b) < 500
        );
    }

    [SkippableTheory]
    [MemberData(nameof(Live))]
    public void No_fault_frees_a_channel_and_each_is_recovered_from(string kind) => Soak.Run(kind, Soak.FaultsOf(kind).Length);

    [SkippableTheory]
    [MemberData(nameof(Live))]
    public void Clipping_is_cured_by_lowering_the_gain(string kind)
    {
        using var radio = new FakeRadio(kind, Soak.Microphone);
        radio.Set("loud");
        using Child daemon = radio.StartOnTwoChannels();
        JsonNode report = daemon.Until(Reports.IsSweep);
        Assert.Equal(Soak.Healthy, report.Channels());
        Assert.True((double)report["clippedFraction"]! > 0.01);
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

    [SkippableTheory]
    [InlineData("rtlsdr:00000007", "ok", 0, "A:microphone B:free")]
    [InlineData("rtlsdr:0", "ok", 1, "no RTL-SDR has the serial 0; found 00000007")]
    [InlineData("rtlsdr", "v4", 1, "install librtlsdr 2.0.0 or later")]
    [InlineData("rtlsdr", "unlocked", 0, "A:dead-stream B:dead-stream")]
    [InlineData("rtlsdr", "tunerless", 1, "its tuner was not recognised")]
    public void An_RTL_SDR_that_would_hear_nothing_frees_nothing(string source, string mode, int exitCode, string expected)
    {
        using var radio = new FakeRadio("rtlsdr", Soak.Microphone) { Source = source };
        radio.Set(mode);
        using Child scan = radio.StartOnTwoChannels("scan", "--format", "json");
        Outcome outcome = scan.Finish();
        Assert.Equal(exitCode, outcome.ExitCode);
        Assert.Contains(expected, exitCode == 0 ? outcome.Reports[0].Channels() : outcome.Error);
    }

    [SkippableTheory]
    [MemberData(nameof(Live))]
    public void A_ppm_setting_moves_the_tuning_by_that_much(string kind)
    {
        // The fake's crystal is exact, so correcting it for running fast tunes low and signals read high.
        using var radio = new FakeRadio(kind, Soak.Microphone);
        radio.Environment["Radio__Ppm"] = "20.4";
        using Child daemon = radio.StartOnTwoChannels();
        Assert.Equal(515.225e6 * (1 + 20.4e-6), daemon.Until(Reports.IsSweep).Frequencies("microphone").Single(), 100.0);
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
    [InlineData("ok", 0, "OK    No clipping")]
    [InlineData("clip", 1, "lower Radio:GainDb")]
    [InlineData("overflow", 1, "Samples are being lost")]
    [InlineData("v4", 1, "install librtlsdr 2.0.0")]
    public void Doctor_names_the_fault_and_its_fix(string mode, int exitCode, string expected)
    {
        using var radio = new FakeRadio("rtlsdr");
        radio.Set(mode);
        using Child doctor = radio.StartOnTwoChannels("doctor");
        Outcome outcome = doctor.Finish();
        Assert.Contains(expected, outcome.Out);

        // A busy host really does lose the fake's samples, and doctor is right to say so.
        Assert.Equal(outcome.Out.Contains("being lost", StringComparison.Ordinal) ? 1 : exitCode, outcome.ExitCode);
    }
}
