using System.Formats.Tar;
using System.Text;
using CsCheck;
using SdrSensor.Radios.Recordings;
using static SdrSensor.Tests.Radios.RecordingForms;

namespace SdrSensor.Tests.Radios;

public sealed class RecordingTests : IDisposable
{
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

    [Theory]
    [InlineData(""", { "core:sample_start": 150000, "core:frequency": 521e6 }, { "core:sample_start": 400000, "core:frequency": 527e6 }""", 2, "1 of its 3")]
    [InlineData(""", { "core:sample_start": 300000, "core:frequency": 521e6 }""", 2, "end before capture 1")]
    [InlineData(""", { "core:sample_start": 150000 }""", 1, "1 of its 2 captures have no core:frequency")]
    public void A_capture_past_the_end_or_with_no_frequency_of_its_own_is_left_out_with_a_warning(string captures, int halves, string expected)
    {
        _scratch.Write("x_600M.sigmf-data", [.. Encode("ci8"), .. Encode("ci8")]);
        List<string> warnings = [];
        Assert.Equal(halves * Encode("ci8").Length, ReadAll(_scratch.Write("x_600M.sigmf-meta", Meta("ci8", captures)), warn: warnings.Add).Length);
        Assert.Contains(expected, Assert.Single(warnings));
    }

    [Theory]
    [InlineData("\"sdrangel:rx_bits\": 24")]
    [InlineData("\"core:recorder\": \"SDRangel\"")]
    public void SDRangels_32_bit_SigMF_holds_24_bits(string mark)
    {
        byte[] Read(string meta, Func<int, int> store)
        {
            _scratch.Write("x.sigmf-data", [.. Encode("ci32_le").Chunk(4).SelectMany(value => BitConverter.GetBytes(store(BitConverter.ToInt32(value) >> 8)))]);
            return ReadAll(_scratch.Write("x.sigmf-meta", meta));
        }

        string marked = Meta("ci32_le").Replace("\"core:datatype\"", $"{mark}, \"core:datatype\"", StringComparison.Ordinal);
        Assert.Equal(Read(Meta("ci32_le"), value => value << 8), Read(marked, value => value));
    }

    [Fact]
    public void However_hard_a_converter_of_10_to_16_bits_clips_its_samples_are_not_refused()
    {
        var random = new Random(1);
        double Gaussian() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        Assert.All(from bits in Enumerable.Range(10, 7) from overDb in Enumerable.Range(-2, 18) select (Rail: 1 << (bits - 1), Db: 3 * overDb), each =>
        {
            double rms = each.Rail * Math.Pow(10, each.Db / 20.0);
            short Sample() => (short)Math.Clamp(rms * Gaussian(), -each.Rail, each.Rail - 1);
            byte[] bytes = [.. Enumerable.Range(0, 8192).SelectMany(_ => BitConverter.GetBytes(Sample()))];
            Assert.Equal(bytes, ReadAll(_scratch.Write("x_515M_1000k.cs16", bytes)));
        });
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
            (_scratch.Write("short.wav", Wav("ci16_le", false, 515_000_000)[..60]), "no data chunk"),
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
}
