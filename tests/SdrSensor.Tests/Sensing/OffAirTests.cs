using System.Text.Json.Nodes;

namespace SdrSensor.Tests.Sensing;

/// <summary>The known answers for recordings that other people made.</summary>
[Trait("Lane", "Computing")]
public class OffAirTests
{
    private const string Voice = "nfm_voice_144.470M_280k.cu8";
    private const string RtlNoise = "rtl_noise_spurs_868.95M_1600k.cu8";
    private const string HackRfDc = "hackrf_dc_spurs_1890M_1920k.cu8";
    private const string HackRfSpurs = "hackrf_spurs_2605M_19200k.cs8";
    private const string Lte = "hackrf_lte_796M_19200k.cs8";

    [SkippableTheory]
    [InlineData(Voice, 144.47e6, 1, new[] { -115.1, 0, 121.4 })]
    [InlineData(RtlNoise, 868.95e6, 0, new[] { -677.7, -627.7, -481.2, -197.7, 704.7 })]
    [InlineData(HackRfDc, 1890e6, 0, new[] { -615.0, -322, 0, 557 })]
    [InlineData(HackRfSpurs, 2605e6, 0, new[] { -5000.0, 0 })]
    public async Task A_whole_file_has_its_microphones_and_its_lines_are_spurs(
        string name,
        double centreHz,
        int microphones,
        double[] spursKhz
    )
    {
        JsonNode report = Assert.Single((await Outcome.Of("analyze", Paths.Recording(name), "--json")).Reports);
        Assert.Equal(microphones, report.Frequencies("microphone").Length);
        Assert.All(report.Frequencies("microphone"), hertz => Assert.Equal(centreHz + 30.4e3, hertz, 500.0));
        Assert.All(spursKhz, offset =>
            Assert.Contains(report.Frequencies("spur"), hertz => Math.Abs(hertz - centreHz - (1000 * offset)) < 600)
        );
    }

    [SkippableTheory]
    [InlineData("rtl_passband_2400k.cu8", "partial", 0)]
    [InlineData("fm_in_passband_2400k.cu8", "microphone", 1)]
    [InlineData("fm_quiet_2000k.cs8", "microphone", 1)]
    [InlineData("lrpt_288k.cu8.gz", "microphone", 2)]
    [InlineData("lrpt_neighbour_2400k.cu8", "microphone", 2)]
    [InlineData("adsb_2000k.cu8", "other", 0)]
    public async Task Real_passbands_and_stand_ins_for_microphones_get_their_answers(string name, string reason, int microphones)
    {
        JsonNode report = Assert.Single((await Outcome.Of("analyze", Paths.Recording($"more/{name}"), "--frequency", "515M", "--json")).Reports);
        Assert.Equal(($"21:{reason}", microphones), (report.Channels(), report.Frequencies("microphone").Length));
    }

    [SkippableTheory]
    [InlineData(RtlNoise)]
    [InlineData(HackRfDc)]
    [InlineData(HackRfSpurs)]
    public void No_cut_of_a_file_without_one_has_a_microphone(string name) =>
        Assert.DoesNotContain(Scenes.Cuts(name).Select(Scenes.Analyzer().Analyze).SelectMany(result => result.Emitters), emitter =>
            emitter.Class == EmitterClass.Microphone
        );

    [SkippableFact]
    public void Cuts_of_the_voice_recording_are_occupied_only_while_it_transmits()
    {
        EmitterClass[][] cuts =
        [
            .. Scenes
                .Cuts(Voice)
                .Select(Scenes.Analyzer().Analyze)
                .Select(result => result.Emitters.Where(emitter => emitter.Occupies).Select(emitter => emitter.Class).ToArray()),
        ];
        Assert.All([.. cuts[..5], .. cuts[29..]], Assert.Empty);

        // The cut at 2.40 s falls in a pause.
        Assert.All([.. cuts[11..15], .. cuts[16..24]], cut => Assert.Equal([EmitterClass.Microphone], cut));
    }

    [SkippableFact]
    public void The_LTE_block_is_one_emitter_and_its_clipping_is_seen()
    {
        DwellResult result = Scenes.Analyzer().Analyze(Scenes.Cuts(Lte).Single());
        Assert.Equal(DwellQuality.Clipped, result.Quality);
        Assert.Equal(
            9e6,
            Assert.Single(result.Emitters, emitter => emitter.Occupies && emitter.Overlaps(791.6e6, 800.4e6)).BandwidthHz,
            200e3
        );
        Assert.Equal(4, result.Emitters.Count(emitter => emitter.Occupies)); // With the two carriers beside it, and the next block up.
    }

    [SkippableTheory]
    [InlineData(RtlNoise, 0.95)]
    [InlineData(HackRfDc, 0.8)] // Its hump at DC covers a tenth of the passband.
    public void Microphones_added_to_real_noise_are_found(string name, double share)
    {
        var random = new Random(1);
        DwellAnalyzer analyzer = Scenes.Analyzer();
        bool[] found =
        [
            .. from cut in Scenes.Cuts(name)
            from kind in Enum.GetValues<SignalKind>()[1..7]
            select Scenes.FindsMicrophoneAddedTo(cut, kind, random, analyzer),
        ];
        Assert.InRange(found.Average(hit => hit ? 1.0 : 0), share, 1);
    }

    [SkippableFact]
    public async Task Files_from_other_programs_open()
    {
        Assert.Equal(0, (await Outcome.Of("analyze", Paths.Recording("dmr_call_48k.sigmf-data"))).ExitCode);
        Assert.Contains("--frequency", (await Outcome.Of("analyze", Paths.Recording("NXDN48_IQ.wav"))).Error);
        Assert.Equal(0, (await Outcome.Of("analyze", Paths.Recording("NXDN48_IQ.wav"), "--frequency", "451M")).ExitCode);
    }
}
