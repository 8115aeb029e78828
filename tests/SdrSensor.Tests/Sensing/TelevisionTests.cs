using static SdrSensor.Tests.Rigs.Scenes;

namespace SdrSensor.Tests.Sensing;

[Trait("Lane", "Computing")]
public class TelevisionTests
{
    private static readonly SceneReceiver Wide = new() { SampleRateHz = 12e6 };
    private static readonly SceneReceiver Slice = new() { SampleRateHz = 2.4e6 };

    [Theory]
    [InlineData(0)]
    [InlineData(50)]
    public void ATSC_is_found_by_its_pilot_in_a_slice_despite_tuner_error(double ppm)
    {
        Emitter tv = Assert.Single(
            Analyzer().Analyze(Render(Slice with { Ppm = ppm }, 512.7e6, At(0, SignalKind.Atsc, -10))).Emitters,
            emitter => emitter.Occupies
        );
        Assert.Equal((EmitterClass.Tv, CentreHz), (tv.Class, tv.FrequencyHz));
    }

    [Fact]
    public void One_dwell_of_a_whole_channel_finds_ATSC_at_the_FCCs_level()
    {
        DwellAnalyzer analyzer = Analyzer();
        var scene = new Scene { Receiver = new SceneReceiver { SampleRateHz = 7.5e6, DroopDb = 0 }, Signals = [Air.Station(21, 52)] };
        byte[] raw = new byte[2_400_000];
        bool IsFound(int seed) =>
            analyzer.Analyze(new SceneRenderer(scene with { Seed = seed }).Render(new Tuning(CentreHz, 0.16), 0, raw))
                .Emitters.Any(emitter => emitter.Class == EmitterClass.Tv);
        Assert.All(Enumerable.Range(1, 16), seed => Assert.True(IsFound(seed)));
    }

    [Fact]
    public void A_spur_where_a_pilot_would_be_is_not_TV() =>
        Assert.DoesNotContain(Analyzer().Analyze(Render(Slice, 512.7e6, At(-2_690_559, SignalKind.Cw, -15))).Emitters, emitter =>
            emitter.Occupies
        );

    [Fact]
    public void Nor_is_a_keyed_one_at_the_foot_of_a_keyed_block()
    {
        SceneSignal block = new() { Kind = SignalKind.Noise, FrequencyHz = 512.95e6, BandwidthHz = 1.2e6, Cn0DbHz = 63, KeySeconds = 0.004 };
        SceneSignal keyed = Air.Spur(512e6 + TvChannel.AtscPilotOffsetHz, 58) with { KeySeconds = 0.004 };
        IReadOnlyList<Emitter> emitters = Analyzer().Analyze(Render(Slice, 512.7e6, block, keyed)).Emitters;
        Assert.Equal([EmitterClass.Other], emitters.Where(emitter => emitter.Occupies).Select(emitter => emitter.Class).Distinct());
    }

    [Fact]
    public void Nor_is_one_on_a_slight_step_inside_a_wider_block()
    {
        SceneSignal Block(double lowHz, double highHz, double cn0DbHz) =>
            new() { Kind = SignalKind.Noise, FrequencyHz = (lowHz + highHz) / 2, BandwidthHz = highHz - lowHz, Cn0DbHz = cn0DbHz };
        SceneSignal[] signals = [Block(510.8e6, 518.8e6, 79), Block(512.3e6, 514.3e6, 66), Air.Spur(512e6 + TvChannel.AtscPilotOffsetHz, 58)];
        IReadOnlyList<Emitter> emitters = Analyzer().Analyze(Render(Wide, CentreHz, signals)).Emitters;
        Assert.Equal(EmitterClass.Other, Assert.Single(emitters, emitter => emitter.Occupies).Class);
    }

    [Theory]
    [InlineData(1.92e6, 1)]
    [InlineData(1.5e6, 2)]
    public void A_block_that_shows_no_edge_occupies_only_the_channel_that_holds_most_of_the_view(double widthHz, int channels)
    {
        const double HighHz = 518.4e6;
        var block = new Emitter(HighHz - (widthHz / 2), EmitterClass.Other, widthHz, 61, -40) { DecidedBy = [Evidence.Energy] };
        var look = new DwellResult(HighHz - 1.92e6, HighHz, DwellQuality.Good, [block]);
        Assert.Equal(channels, WideSlices.ByChannel(block, look, ChannelPlan.BuiltIn[0].Channels).Count());
    }

    [Theory]
    [InlineData("eu", 514e6, 7.61e6, 896)]
    [InlineData("eu", 514e6, 7.61e6, 3584)]
    [InlineData("jp", 515.143e6, 5.57e6, 1008)]
    [InlineData("us", 515e6, 5.83e6, 2370.37)]
    public void OFDM_that_fills_a_slice_is_found_by_its_cyclic_prefix(
        string plan,
        double centreHz,
        double widthHz,
        double symbolMicroseconds
    )
    {
        var ofdm = new SceneSignal
        {
            Kind = SignalKind.Ofdm,
            FrequencyHz = centreHz,
            BandwidthHz = widthHz,
            SymbolMicroseconds = symbolMicroseconds,
            SnrDb = -5,
        };
        Assert.Equal(
            EmitterClass.Tv,
            Assert.Single(Analyzer(plan).Analyze(Render(Slice, centreHz, ofdm)).Emitters, emitter => emitter.Occupies).Class
        );
    }

    [Theory]
    [InlineData(-28, -14, true)]
    [InlineData(-7, -14, false)]
    [InlineData(-7, -8, true)]
    public void A_clipped_dwell_needs_a_prefix_beyond_doubt(double noiseDbfs, double snrDb, bool isTelevision)
    {
        var ofdm = new SceneSignal { Kind = SignalKind.Ofdm, FrequencyHz = 514e6, SnrDb = snrDb };
        DwellResult result = Analyzer("eu").Analyze(Render(Slice with { NoiseDbfs = noiseDbfs }, 514e6, ofdm));
        Assert.Equal(isTelevision, result.Emitters.Any(emitter => emitter.Class == EmitterClass.Tv));
    }

    [Theory]
    [InlineData(12e6, 514e6)]
    [InlineData(2.4e6, 510.3e6)]
    public void Any_other_wide_signal_is_found_by_its_energy(double rateHz, double tunedHz)
    {
        Emitter found = Assert.Single(
            Analyzer("cn").Analyze(Render(Wide with { SampleRateHz = rateHz }, tunedHz, At(-1e6, SignalKind.Noise, 0))).Emitters,
            emitter => emitter.Occupies
        );
        Assert.Equal(EmitterClass.Other, found.Class);
        Assert.Equal(514e6 - 3.8e6, found.LowHz, 100e3);
    }

    [Theory]
    [InlineData(12e6, 516e6, 3.5e6)]
    [InlineData(12e6, 513e6, -3.5e6)]
    [InlineData(2.4e6, 518.2e6, 3.5e6)]
    [InlineData(2.4e6, 511.8e6, -3.5e6)]
    public void Beside_strong_ATSC_only_a_microphone_occupies_the_next_channel(double rateHz, double tunedHz, double microphoneOffsetHz)
    {
        SceneReceiver receiver = Wide with { SampleRateHz = rateHz, NoiseDbfs = -42 };
        SceneSignal tv = At(0, SignalKind.Atsc, 28.3);
        IEnumerable<EmitterClass> Beside(params SceneSignal[] signals) =>
            Analyzer()
                .Analyze(Render(receiver, tunedHz, signals))
                .Emitters.Where(emitter => emitter.Occupies && (emitter.LowHz < 512e6 || emitter.HighHz > 518e6))
                .Select(emitter => emitter.Class);
        Assert.Empty(Beside(tv));
        Assert.All([SignalKind.Silent, SignalKind.Loud, SignalKind.Speech, SignalKind.Digital], kind =>
            Assert.Equal([EmitterClass.Microphone], Beside(tv, At(microphoneOffsetHz, kind, -15)))
        );
    }
}
