using System.IO.Compression;
using System.Text;
using SdrSensor.Radios.Recordings;
using static SdrSensor.Tests.Radios.RecordingForms;

namespace SdrSensor.Tests.Radios;

public sealed class RecordingContainerTests : IDisposable
{
    private const int CentreHz = 515_000_000;
    private static readonly byte[] Samples = Encode("ci16_le");
    private static readonly byte[] Description = Encoding.UTF8.GetBytes(Meta("ci16_le"));
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("gz")]
    [InlineData("zst")]
    public Task Every_form_is_read_compressed(string packing) =>
        AssertSceneAsync(
            _scratch.Write($"x_515M_1000k.cs16.{packing}", Pack(packing, Samples)),
            _scratch.Write($"x.wav.{packing}", Pack(packing, Wav("ci16_le", true, CentreHz))),
            _scratch.Write($"x.sdriq.{packing}", Pack(packing, SdrIq(24))),
            _scratch.Write($"x.sigmf.{packing}", Pack(packing, Tar(("x/x.sigmf-data", Samples), ("x/x.sigmf-meta", Description)))),
            _scratch.Write("a.sigmf-meta", Description),
            _scratch.Write($"a.sigmf-data.{packing}", Pack(packing, Samples)),
            _scratch.Write($"b.sigmf-meta.{packing}", Pack(packing, Description)),
            _scratch.Write($"b.sigmf-data.{packing}", Pack(packing, Samples))
        );

    [Fact]
    public Task First_bytes_outrank_the_name() =>
        AssertSceneAsync(
            _scratch.Write("gzip_515M_1000k.cs16", Pack("gz", Samples)),
            _scratch.Write("zstd_515M_1000k.cs16.gz", Pack("zst", Samples)),
            _scratch.Write("plain_515M_1000k.cs16.gz", Samples),
            _scratch.Write("wav_600M_250k.cu8", Wav("ci16_le", false, CentreHz)),
            _scratch.Write("angel.wav", SdrIq(16)),
            _scratch.Write("archive.cf32", Tar(("x.sigmf-meta", Description), ("x.sigmf-data", Samples)))
        );

    [Fact]
    public void A_header_outranks_a_format_flag_of_another_size()
    {
        List<string> warnings = [];
        Assert.Equal(Samples, ReadAll(_scratch.Write("x.raw", SdrIq(16)), new RadioSettings { SampleFormat = "cu8" }, warnings.Add));
        Assert.Contains("--sample-format cu8 is not used", Assert.Single(warnings));
    }

    [Fact]
    public async Task SDRangel_samples_of_16_and_24_bits_have_the_same_level()
    {
        Outcome outcome = await Outcome.Of("analyze", "--json", _scratch.Write("a.sdriq", SdrIq(16)), _scratch.Write("b.sdriq", SdrIq(24)));
        outcome.Reports.ForEach(AssertScene);
        double[] levelsDbfs = [.. outcome.Reports.Select(report => (double)report["emitters"]![2]!["powerDbfs"]!)];
        Assert.Equal(levelsDbfs[0], levelsDbfs[1], 0.2);
        Assert.Contains("checksum", Refusal(_scratch.Write("c.sdriq", [1, .. SdrIq(16)[1..]])));
    }

    [Theory]
    [InlineData("gz")]
    [InlineData("zst")]
    public void Joined_members_are_all_read_and_a_cut_one_is_refused(string packing)
    {
        Assert.Equal([.. Samples, .. Samples], ReadAll(_scratch.Write("two_515M_1000k.cs16", Pack(packing, Samples, times: 2))));
        Assert.Contains("cut short", Refusal(_scratch.Write("cut_515M_1000k.cs16", Pack(packing, Samples)[..^1000])));
    }

    [Theory]
    [InlineData("x_515M_1000k.cs16.zst")]
    [InlineData("x.wav.zst")]
    public void A_small_file_that_unpacks_to_something_huge_is_refused(string name)
    {
        byte[] header = name.Contains(".wav", StringComparison.Ordinal) ? Wav("ci16_le", false, CentreHz, 0)[..88] : new byte[4];
        string path = _scratch.Write(name, [.. Pack("zst", header), .. Pack("zst", new byte[16 << 20], times: 1000)]);
        Assert.Contains("times its size", Assert.Throws<InputException>(() =>
        {
            using var radio = RecordingRadio.Open(path, new RadioSettings(), _ => { });
            byte[] buffer = new byte[radio.Info.BufferBytes(0.15)];
            while (radio.Capture(new Tuning(0, 0.15), buffer, default) is not null) { }
        }).Message);
    }

    [Theory]
    [InlineData("FD377A585A00", "xz")]
    [InlineData("425A6839314159265359", "bzip2")]
    [InlineData("04224D18", "lz4")]
    [InlineData("504B0304", "zip")]
    [InlineData("377ABCAF271C", "7z")]
    [InlineData("664C6143", "FLAC")]
    [InlineData("5A49515F", "ZIQ")]
    [InlineData("934E554D5059", "NumPy")]
    public void Another_format_is_refused_by_name_whatever_the_flags(string mark, string name)
    {
        byte[] bytes = [.. Convert.FromHexString(mark), .. Samples[..20_000]];
        var flags = new RadioSettings { SampleFormat = "cs16", SampleRateHz = 1e6, FrequencyHz = CentreHz };
        _scratch.Write("x.sigmf-data", bytes);
        Assert.All(
            [_scratch.Write("x.cs16", bytes), _scratch.Write("x.gz", Pack("gz", bytes)), _scratch.Write("x.sigmf-meta", Description)],
            path => Assert.Contains($" {name} ", Refusal(path, flags))
        );
    }

    [Fact]
    public void An_archive_of_something_else_and_double_compression_are_named()
    {
        Assert.Contains("tar archive", Refusal(_scratch.Write("a_515M_1000k.cs16", Tar(("x.cs16", Samples)))));
        Assert.Contains("compressed twice", Refusal(_scratch.Write("b_515M_1000k.cs16", Pack("gz", Pack("zst", Samples)))));
    }

    [Theory]
    [InlineData("cu8")]
    [InlineData("cs8")]
    [InlineData("cs16")]
    [InlineData("cu16_be")]
    [InlineData("cs32")]
    [InlineData("cf32")]
    public void Bytes_that_no_receiver_gives_are_refused(string format)
    {
        using var deflated = new MemoryStream();
        using (var packer = new ZLibStream(deflated, CompressionLevel.Fastest))
        {
            packer.Write(Samples);
        }

        byte[] random = new byte[100_000];
        new Random(1).NextBytes(random);
        Assert.All(
            [deflated.ToArray(), random],
            bytes => Assert.Matches("scattered|non-finite", Refusal(_scratch.Write("x_515M_1000k", bytes), new RadioSettings { SampleFormat = format }))
        );
    }

    [Theory]
    [InlineData("cs8", 4, -1)]
    [InlineData("cs8", 0, 0)]
    [InlineData("cu8", 124, 125)]
    public void A_receiver_at_its_lowest_gain_is_not_refused(string format, int dcI, int dcQ)
    {
        var random = new Random(1);
        byte[] bytes = [.. Enumerable.Range(0, 20_000).Select(n => (byte)((n % 2 == 0 ? dcI : dcQ) + random.Next(2)))];
        Assert.Equal(bytes, ReadAll(_scratch.Write($"x_515M_1000k.{format}", bytes)));
    }

    [Fact]
    public void Text_is_refused()
    {
        string table = string.Concat(Enumerable.Range(0, 5000).Select(n => $"{Math.Sin(n):0.0000}, {Math.Cos(n):0.0000}\n"));
        Assert.Contains("text", Refusal(_scratch.Write("a_515M_1000k.cu8", table)));
        Assert.Contains("text", Refusal(_scratch.Write("b_515M_1000k.cs16", [0xFF, 0xFE, .. Encoding.Unicode.GetBytes(table)])));
    }

    [Fact]
    public void Samples_in_any_other_format_than_the_stated_one_are_refused()
    {
        string[] datatypes = ["cu8", "ci8", "ci16_le", "ci16_be", "cf32_le"];
        Assert.All(
            from written in datatypes from stated in datatypes where written != stated select (written, stated),
            pair => Assert.Matches(
                "--sample-format|not floating point",
                Refusal(_scratch.Write("x_515M_1000k", Encode(pair.written)), new RadioSettings { SampleFormat = pair.stated })
            )
        );
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(false, 300_000)]
    [InlineData(false, 599_996)]
    [InlineData(false, 900_000)]
    [InlineData(false, uint.MaxValue)]
    [InlineData(true, 0)]
    [InlineData(true, 300_001)]
    [InlineData(true, 1L << 40)]
    [InlineData(true, -1)]
    public void A_WAV_with_a_wrong_size_is_read_to_its_real_end_with_a_warning(bool rf64, long statedBytes)
    {
        byte[] wav = Wav("ci16_le", rf64, CentreHz, statedBytes);
        Assert.All([wav, Pack("zst", wav), [.. wav, .. Chunk("LIST", [.. "INFO"u8])]], bytes =>
        {
            List<string> warnings = [];
            Assert.Equal(Samples, ReadAll(_scratch.Write("x.wav", bytes), warn: warnings.Add));
            Assert.Contains("holds 600000; it is read to its real end", Assert.Single(warnings));
        });
    }

    [Fact]
    public void What_follows_the_samples_of_a_sound_WAV_is_not_read_as_more()
    {
        byte[] auxi = Chunk("auxi", [.. new byte[32], .. BitConverter.GetBytes(CentreHz)]);
        byte[][] trailers = [[], Chunk("LIST", new byte[200_000]), Chunk("note", [1, 2, 3]), new byte[100]];
        Assert.All(trailers, trailer =>
        {
            byte[] wav = [.. Wav("ci16_le", false, 0), .. auxi, .. trailer];
            Assert.Equal(Samples, ReadAll(_scratch.Write("x.wav", wav), warn: Assert.Fail));
            Assert.Equal(Samples, ReadAll(_scratch.Write("x.wav", Pack("zst", wav)), warn: Assert.Fail));
        });
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(600_000)]
    public void Standard_input_is_known_by_its_first_bytes_too(int statedBytes)
    {
        bool isSound = statedBytes == Samples.Length;
        using var child = new Child(Paths.Program, ["analyze", "-", "--json"]);
        child.Process.StandardInput.BaseStream.Write(
            Pack("gz", [.. Wav("ci16_le", false, CentreHz, statedBytes), .. isSound ? Chunk("LIST", [.. "INFO"u8]) : []])
        );
        child.Process.StandardInput.Close();
        Outcome outcome = child.Finish();
        AssertScene(Assert.Single(outcome.Reports));
        Assert.Equal(!isSound, outcome.Error.Contains("real end", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("Caf\u00E9")]
    [InlineData("\u0095\\\u008E\u00A6")]
    [InlineData("Caf\\udce9 \\ud83d\\udce1")]
    public Task A_stray_legacy_byte_in_a_SigMF_description_is_passed_over(string prose)
    {
        byte[] description = Encoding.Latin1.GetBytes(
            Meta("ci16_le").Replace("\"core:datatype\"", $"\"core:description\": \"{prose}\", \"core:datatype\"", StringComparison.Ordinal)
        );
        _scratch.Write("x.sigmf-data", Samples);
        return AssertSceneAsync(
            _scratch.Write("x.sigmf-meta", description),
            _scratch.Write("x.sigmf", Tar(("x.sigmf-meta", description), ("x.sigmf-data", Samples)))
        );
    }

    [Theory]
    [InlineData("x.wav.gz")]
    [InlineData("x.wav.zst")]
    [InlineData("x.sigmf")]
    public void Damage_anywhere_near_the_start_is_read_or_refused_but_never_crashes(string name)
    {
        byte[] good = name == "x.sigmf"
            ? Tar(("x.sigmf-meta", Description), ("x.sigmf-data", Samples[..4000]))
            : Pack(name.Split('.')[^1], Wav("ci16_le", false, CentreHz)[..4000]);
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            byte[] bytes = good[..(trial % 4 == 0 ? random.Next(good.Length) : good.Length)];
            bytes[random.Next(Math.Min(bytes.Length, 1600))] = (byte)random.Next(256);
            Exception? fault = Record.Exception(() => ReadAll(_scratch.Write(name, bytes)));
            Assert.True(fault is null or InputException, fault?.ToString());
        }
    }
}
