using System.Formats.Tar;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using CsCheck;
using SdrSensor.Radios.Recordings;

namespace SdrSensor.Tests.Radios;

public sealed class RecordingTests : IDisposable
{
    private static readonly float[] Scene = MemoryMarshal
        .Cast<byte, float>(
            Scenes
                .Render(
                    new SceneReceiver { SampleRateHz = 1e6, Format = SampleFormat.Cf32 },
                    Scenes.CentreHz,
                    Scenes.At(200e3, SignalKind.Soft, -15),
                    Scenes.At(-250e3, SignalKind.Cw, -15)
                )
                .Samples.Span
        )
        .ToArray();

    private readonly Scratch _scratch = new();

    public static TheoryData<string> Datatypes =>
        ["cu8", "ci8", .. from type in "cf32 cf64 ci16 cu16 ci32 cu32".Split(' ') from order in "_le _be".Split(' ') select type + order];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Datatypes))]
    public async Task SigMF_opens_in_every_datatype_by_either_file_or_as_an_archive(string datatype)
    {
        string meta = _scratch.Write("pair/x.sigmf-meta", Meta(datatype));
        string data = _scratch.Write("pair/x.sigmf-data", Encode(datatype));
        await TarFile.CreateFromDirectoryAsync(_scratch["pair"], _scratch["x.sigmf"], includeBaseDirectory: true);
        await AssertSceneAsync(meta, data, _scratch["x.sigmf"]);
    }

    [Theory]
    [InlineData("g001_515M_1000k.cu8", "cu8")]
    [InlineData("Café scène 515MHZ 1MSPS.CS16", "ci16_le")]
    [InlineData("gqrx_20260131_180405_515000000_1000000_fc.raw", "cf32_le")]
    public Task Raw_files_are_described_by_their_names(string name, string datatype) =>
        AssertSceneAsync(_scratch.Write(name, Encode(datatype)));

    [Theory]
    [InlineData("baseband_515000000Hz_18-04-05_31-01-2026.wav", "cu8", false, 0)]
    [InlineData("SDRSharp_20260131_180405Z_515000kHz_IQ.WAV", "ci16_le", false, 0)]
    [InlineData("a.wav", "ci32_le", false, 515_000_000)]
    [InlineData("b.wav", "cf32_le", true, 515_000_000)]
    public Task WAV_and_RF64_take_the_frequency_from_auxi_or_the_name(string name, string datatype, bool rf64, int auxiHz) =>
        AssertSceneAsync(_scratch.Write(name, Wav(datatype, rf64, auxiHz)));

    [Fact]
    public void Standard_input_is_read_to_its_end()
    {
        using var child = new Child(Paths.Program, ["analyze", "-", "--rate", "1M", "--frequency", "515 MHz", "--json"]);
        child.Process.StandardInput.BaseStream.Write(Encode("cu8"));
        child.Process.StandardInput.Close();
        AssertScene(Assert.Single(child.Finish().Reports));
    }

    [Fact]
    public async Task Several_captures_are_a_sweep()
    {
        _scratch.Write("x.sigmf-data", [.. Encode("ci8"), .. Encode("ci8")]);
        string meta = _scratch.Write("x.sigmf-meta", Meta("ci8", """, { "core:sample_start": 150000, "core:frequency": 521e6 }"""));
        Assert.Equal(
            [515.2, 521.2],
            (await Outcome.Of("analyze", meta, "--json")).Reports[0].Frequencies("microphone").Select(hertz => Math.Round(hertz / 1e6, 2))
        );
    }

    [Fact]
    public async Task A_file_cut_mid_sample_is_read_with_a_warning()
    {
        Outcome outcome = await Outcome.Of("analyze", _scratch.Write("x_515M_1000k.cs16", Encode("ci16_le")[..^1]), "--json");
        AssertScene(outcome.Reports[0]);
        Assert.Contains("middle of a sample", outcome.Error);
    }

    [Fact]
    public async Task Each_bad_file_is_named_with_its_cause_and_the_rest_are_read()
    {
        _scratch.Write("broken.sigmf-data", "xxxx");
        (string Path, string Cause)[] bad =
        [
            (_scratch.Write("empty_515M_1000k.cu8", ""), "empty"),
            (_scratch.Write("nan_515M_1000k.cf32", [.. Encode("cf32_le"), .. BitConverter.GetBytes(double.NaN)]), "non-finite"),
            (_scratch.Write("norate_515M.cu8", Encode("cu8")), "--rate"),
            (_scratch.Write("signed_515M_1000k.cu8", Encode("ci8")), "look signed"),
            (_scratch.Write("unsigned_515M_1000k.cs8", Encode("cu8")), "look unsigned"),
            (_scratch.Write("short.wav", Wav("ci16_le", false, 515_000_000)[..5000]), "only 4912 follow"),
            (_scratch.Write("broken.sigmf-meta", "{ \"global\": "), "not valid JSON"),
            (_scratch["absent.cu8"], "no such file"),
        ];
        Outcome outcome = await Outcome.Of([
            "analyze",
            "--json",
            .. bad.Select(file => file.Path),
            _scratch.Write("good_515M_1000k.cu8", Encode("cu8")),
        ]);
        Assert.Equal(2, outcome.ExitCode);
        AssertScene(Assert.Single(outcome.Reports));
        Assert.All(bad, file =>
            Assert.Contains(outcome.Error.Split('\n'), line =>
                line.Contains(file.Path, StringComparison.Ordinal) && line.Contains(file.Cause, StringComparison.Ordinal)
            )
        );
    }

    [Fact]
    public void Every_sample_lands_in_exactly_one_dwell() =>
        Gen.Int[1, 6000]
            .Seeded(samples =>
            {
                byte[] bytes = [.. Enumerable.Range(0, 2 * samples).Select(n => (byte)(120 + (n % 13)))];
                Assert.Equal(bytes, ReadAll(_scratch.Write("x_515M_8k.cu8", bytes)));
            });

    [Theory]
    [InlineData("x.wav")]
    [InlineData("x.sigmf-meta")]
    public void A_damaged_header_is_read_or_refused_but_never_crashes(string name)
    {
        _scratch.Write("x.sigmf-data", Encode("ci8")[..4000]);
        byte[] good = name == "x.wav" ? Wav("cu8", true, 515_000_000) : Encoding.UTF8.GetBytes(Meta("ci8"));
        Gen.Select(Gen.Int[0, 130], Gen.Byte)
            .Array[1, 3]
            .Seeded(damage =>
            {
                byte[] bytes = [.. good];
                Array.ForEach(damage, hit => bytes[hit.Item1] = hit.Item2);
                Assert.True(Record.Exception(() => ReadAll(_scratch.Write(name, bytes))) is null or InputException);
            });
    }

    [Fact]
    public void A_frequency_means_the_same_however_it_is_written() =>
        Gen.Int[1, 6_000_000]
            .Seeded(kilohertz =>
            {
                Assert.All(
                    [$"{kilohertz}000", $"{kilohertz}e3", $"{kilohertz}k", $"{kilohertz / 1000m} MHz", $"{kilohertz / 1000000m}G"],
                    text => Assert.Equal((true, kilohertz * 1000.0), (Hertz.TryParse(text, out double hertz), hertz))
                );
                Recording named = FileNames.Describe($"g007_{kilohertz / 1000m}M_250k.cu8");
                Assert.Equal((kilohertz * 1000.0, 250e3), (named.Segments[0].CentreHz, named.SampleRateHz));
            });

    private static byte[] ReadAll(string path)
    {
        using var radio = RecordingRadio.Open(path, new RadioSettings(), _ => { });
        List<byte> all = [];
        for (byte[] buffer = new byte[radio.Info.BufferBytes(0.15)]; radio.Capture(new Tuning(0, 0.15), buffer, default) is { } dwell;)
        {
            all.AddRange(dwell.Samples.Span);
        }

        return [.. all];
    }

    private static string Meta(string datatype, string moreCaptures = "") =>
        $$"""{ "global": { "core:datatype": "{{datatype}}", "core:sample_rate": 1e6 }, "captures": [ { "core:sample_start": 0, "core:frequency": 515e6 }{{moreCaptures}} ] }""";

    private static byte[] Encode(string datatype) =>
        [
            .. Scene.SelectMany(value =>
            {
                byte[] bytes = datatype.Split('_')[0] switch
                {
                    "cu8" => [(byte)(128 + (128 * value))],
                    "ci8" => [(byte)(sbyte)Math.Round(128 * value)],
                    "ci16" => BitConverter.GetBytes((short)(32768 * value)),
                    "cu16" => BitConverter.GetBytes((ushort)(32768 * (1 + value))),
                    "ci32" => BitConverter.GetBytes((int)(2147483648.0 * value)),
                    "cu32" => BitConverter.GetBytes((uint)(2147483648.0 * (1.0 + value))),
                    "cf32" => BitConverter.GetBytes(value),
                    _ => BitConverter.GetBytes((double)value),
                };
                return datatype.EndsWith("_be", StringComparison.Ordinal) ? Enumerable.Reverse(bytes) : bytes;
            }),
        ];

    private static byte[] Wav(string datatype, bool rf64, int auxiHz)
    {
        static byte[] Chunk(string tag, byte[] body, int? size = null) =>
            [.. Encoding.ASCII.GetBytes(tag), .. BitConverter.GetBytes(size ?? body.Length), .. body];
        byte[] data = Encode(datatype);
        int bytes = data.Length / Scene.Length;
        byte[] format =
        [
            (byte)(datatype[1] == 'f' ? 3 : 1),
            0,
            2,
            0,
            .. BitConverter.GetBytes(1_000_000),
            .. BitConverter.GetBytes(2_000_000 * bytes),
            (byte)(2 * bytes),
            0,
            (byte)(8 * bytes),
            0,
        ];
        return Chunk(
            rf64 ? "RF64" : "RIFF",
            [
                .. "WAVE"u8,
                .. rf64 ? Chunk("ds64", [.. new byte[8], .. BitConverter.GetBytes((long)data.Length), .. new byte[12]]) : [],
                .. Chunk("fmt ", format),
                .. auxiHz > 0 ? Chunk("auxi", [.. new byte[32], .. BitConverter.GetBytes(auxiHz)]) : [],
                .. Chunk("data", data, rf64 ? -1 : null),
            ],
            rf64 ? -1 : null
        );
    }

    private static async Task AssertSceneAsync(params string[] paths)
    {
        Outcome outcome = await Outcome.Of(["analyze", "--json", .. paths]);
        Assert.Equal(("", paths.Length), (outcome.Error, outcome.Reports.Count));
        outcome.Reports.ForEach(AssertScene);
    }

    private static void AssertScene(JsonNode report) =>
        Assert.Equal(
            "514.75 spur, 515 spur, 515.2 microphone",
            string.Join(
                ", ",
                report["emitters"]!
                    .AsArray()
                    .Select(emitter => $"{Math.Round((double)emitter!["frequencyHz"]! / 1e6, 3)} {emitter["class"]}")
            )
        );
}
