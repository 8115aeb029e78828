using System.Globalization;
using System.Text.Json;
using Json.Schema;
using SdrSensor.Outputs;

namespace SdrSensor.Tests.Outputs;

/// <summary>Evidence, scan files and plots.</summary>
public sealed class FileOutputTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Evidence_gives_the_verdict_that_it_was_saved_for()
    {
        (Outcome run, string meta) = SaveEvidence();
        Outcome again = await Outcome.Of("analyze", "--json", meta);
        Assert.Equal(Assert.Single(run.Reports[0].Frequencies("microphone")), Assert.Single(again.Reports[0].Frequencies("microphone")));
        Assert.Contains("\"core:label\": \"microphone\"", File.ReadAllText(meta));
    }

    [SkippableFact]
    public async Task What_we_write_as_SigMF_validates()
    {
        JsonSchema schema = JsonSchema.FromFile(Paths.Recording("sigmf-schema.json"));
        await Outcome.Of("simulate", _scratch["band"]);
        bool IsValid(string text) => schema.Evaluate(JsonElement.Parse(text)).IsValid;
        Assert.All([SaveEvidence().Meta, _scratch["band.sigmf-meta"]], path => Assert.True(IsValid(File.ReadAllText(path))));
        Assert.False(IsValid("""{ "global": {} }"""));
    }

    [Fact]
    public async Task The_oldest_evidence_makes_room_and_other_files_are_left_alone()
    {
        _scratch.Write("keep.sigmf-data", new byte[100_000]);
        var output = new EvidenceOutput(_scratch.Folder, 25_000);
        Report With(int second, int bytes) =>
            SmallNode.Report(DateTimeOffset.UnixEpoch.AddSeconds(second)) with
            {
                Samples = new Dwell(new byte[bytes], SampleFormat.Cs8, 1e6, 515e6),
            };
        for (int second = 1; second <= 4; second++)
        {
            await output.PublishAsync(With(second, 10_000));
        }

        await Assert.ThrowsAsync<IOException>(() => output.PublishAsync(With(5, 30_000)));
        Assert.Equal(
            ["evidence_19700101T000003000Z_515000000Hz", "evidence_19700101T000004000Z_515000000Hz", "keep"],
            Directory.GetFiles(_scratch.Folder, "*-data").Select(Path.GetFileNameWithoutExtension).Order()
        );
    }

    [Fact]
    public async Task A_Workbench_scan_is_an_unbroken_25_kHz_grid_in_dBm_with_no_dips_and_no_DC()
    {
        Outcome outcome = await ScanAsync("wwb", """, "Calibration": { "DbmOffset": -70 }""");
        string[] lines = outcome.Out.TrimEnd().Split('\n');
        Assert.Equal(Enumerable.Range(0, 241).Select(i => $"{512 + (0.025m * i):0.000}"), lines.Select(line => line.Split(", ")[0]));
        double[] levels = [.. lines.Select(line => double.Parse(line.Split(", ")[1], CultureInfo.InvariantCulture))];

        // The carrier is as strong as the noise, which is at -28 dBFS, and so at -47.8 in each step.
        Assert.Equal(-98, levels[152], 1.5);
        Assert.All(levels.Where((_, i) => i != 152), level => Assert.InRange(level, -119, -116.5));
        Assert.Empty(outcome.Error);
    }

    [Fact]
    public async Task The_other_layouts_match_and_an_uncalibrated_scan_warns()
    {
        Outcome wsm = await ScanAsync("wsm");
        Assert.Matches(
            @"^Receiver;\r\nDate/Time;\r\nRFUnit;dBm\r\n\r\n\r\nFrequency Range \[kHz\];512000;518000;25\r\nFrequency;RF level \(%\);RF level\r\n(51[0-9]{4};;-[0-9]+\r\n){241}$",
            wsm.Out
        );
        Assert.Contains("not calibrated", wsm.Error);

        long next = 512_000_000;
        foreach (string[] row in (await ScanAsync("rtl_power")).Out.TrimEnd().Split('\n').Select(line => line.Split(", ")))
        {
            Assert.Matches(@"^20[0-9]{2}-[0-9]{2}-[0-9]{2} [0-9]{2}:[0-9]{2}:[0-9]{2}$", $"{row[0]} {row[1]}");
            Assert.Equal([$"{next}", $"{next += 25_000 * (row.Length - 7)}", "25000.00", row[^2]], [row[2], row[3], row[4], row[^1]]);
        }

        Assert.Equal(518_025_000, next);
    }

    [Fact]
    public async Task A_plot_is_drawn_for_each_recording_with_its_channels_and_emitters()
    {
        string recording = (await Outcome.Of("simulate", _scratch["band"])).Out.Trim();
        await Outcome.Of("analyze", recording, recording, "--plot", _scratch["plot.svg"]);
        Assert.All(["microphone", "spur", "occupied"], word => Assert.Contains(word, File.ReadAllText(_scratch["plot-2.svg"])));
        Assert.Equal(2, (await Outcome.Of("analyze", recording, "--plot", _scratch["absent/plot.png"])).ExitCode);
    }

    private (Outcome Run, string Meta) SaveEvidence()
    {
        using var daemon = new Child(
            Paths.Program,
            ["run", "--json", "--sweeps", "3", "--config", SmallNode.Settings(_scratch)],
            new Dictionary<string, string> { ["STATE_DIRECTORY"] = _scratch.Folder, ["Evidence__Enabled"] = "true" }
        );
        return (daemon.Finish(), Assert.Single(Directory.GetFiles(_scratch["evidence"], "*.sigmf-meta")));
    }

    private Task<Outcome> ScanAsync(string format, string moreSettings = "") =>
        Outcome.Of(
            "scan",
            "--format",
            format,
            "--channels",
            "21",
            "--source",
            "sim:"
                + _scratch.Write(
                    "scene.json",
                    """{ "receiver": { "sampleRateHz": "2.4M" }, "signals": [ { "frequencyHz": "515.8M", "cn0DbHz": 63.8 } ] }"""
                ),
            "--config",
            _scratch.Write("settings.json", $$"""{ "Radio": { "SimulateRealTime": false } {{moreSettings}} }""")
        );
}
