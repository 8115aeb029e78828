using System.Numerics;

namespace SdrSensor.Tests.Radios;

/// <summary>The simulated receiver's keys against what they state, read with a plain DFT.</summary>
[Trait("Lane", "Computing")]
public class SceneReceiverTests
{
    private const double CentreHz = 515e6;
    private const double RateHz = 2.4e6;
    private const int Samples = 24_000;

    // Full scale is 104 dB-Hz.
    private static readonly SceneReceiver Plain = new() { SampleRateHz = RateHz, Format = SampleFormat.Cf32, NoiseDbfs = -40.2, DroopDb = 0, DcCn0DbHz = 0 };

    private static readonly Dictionary<string, (SceneReceiver Receiver, double SourceHz, double CopyHz, double Db)> Paths = new()
    {
        ["none"] = (Plain, 0.3e6, 0.3e6, 0),
        ["passband"] = (Plain with { Passband = [new() { FrequencyHz = 0 }, new() { FrequencyHz = 1.2e6, GainDb = -12 }] }, 0.6e6, 0.6e6, -6),
        ["tilt"] = (Plain with { Response = [new() { FrequencyHz = 505e6 }, new() { FrequencyHz = 525e6, GainDb = -8 }] }, 0.3e6, 0.3e6, -4),
        ["alias"] = (Plain with { AliasRejectionDb = 30 }, 1.44e6, -0.96e6, -30),
        ["far alias"] = (Plain with { AliasRejectionDb = 30, FarAliasRejectionDb = 40 }, -2e6, 0.4e6, -40),
        ["mixer image"] = (Plain with { MixerImageRejectionDb = 35 }, 3.13e6, 0.5e6, -35),
        ["upper sideband"] = (Plain with { CrystalSidebandRejectionDb = 35 }, -28.5e6, 0.3e6, -35),
        ["lower sideband"] = (Plain with { CrystalSidebandRejectionDb = 35 }, 29.1e6, 0.3e6, -35),
        ["blocking"] = (Plain with { BlockingDbHz = 100 }, 0.3e6, 0.3e6, -6),
    };

    public static TheoryData<string> Keys => [.. Paths.Keys];

    [Theory]
    [MemberData(nameof(Keys))]
    public void A_carrier_arrives_where_and_as_strong_as_its_key_says(string key)
    {
        (SceneReceiver receiver, double sourceHz, double copyHz, double db) = Paths[key];
        Assert.Equal(db - 4, LineDbfs(Render(receiver, 0, Air.Spur(CentreHz + sourceHz, 100)), copyHz), 0.5);
    }

    [Fact]
    public void The_converters_noise_does_not_follow_the_gain()
    {
        double Dbfs(double cutDb) =>
            Statistics.ToDb(Render(Plain with { ConverterNoiseDbfs = -50.2 }, cutDb).Average(sample => sample.Magnitude * sample.Magnitude));
        Assert.Equal([-39.8, -47.2, -50.2], new[] { Dbfs(0), Dbfs(10), Dbfs(40) }, (a, b) => Math.Abs(a - b) < 0.2);
    }

    [Fact]
    public void Steps_of_gain_are_off_their_labels_by_no_more_than_is_set()
    {
        double ErrorDb(int cutDb) => Math.Abs(LineDbfs(Render(Plain with { GainErrorDb = 4 }, cutDb, Air.Spur(CentreHz + 0.3e6, 100)), 0.3e6) + 4 + cutDb);
        Assert.Equal(0, ErrorDb(0), 0.1);
        Assert.InRange(Enumerable.Range(1, 6).Max(step => ErrorDb(5 * step)), 1, 4.1);
    }

    [Fact]
    public void A_product_of_three_is_6_dB_over_one_of_two_and_falls_three_times_as_fast_as_the_gain()
    {
        double[] offsetsHz = [2.3e6, 4.1e6, 6.1e6];
        SceneSignal[] sources = Array.ConvertAll(offsetsHz, offsetHz => Air.Microphone(CentreHz + offsetHz, 120, SignalKind.Tones));
        double Dbfs(double cutDb, double offsetHz) => LineDbfs(Render(Plain with { InterceptDbHz = 135, TripleBeats = true }, cutDb, sources), offsetHz);
        Assert.Equal([-14, -8, -29], new[] { Dbfs(0, 0.5e6), Dbfs(0, 0.3e6), Dbfs(5, 0.5e6) }, (a, b) => Math.Abs(a - b) < 0.5);
    }

    private static Complex[] Render(SceneReceiver receiver, double cutDb, params SceneSignal[] signals)
    {
        IqSpan samples = new SceneRenderer(new Scene { Receiver = receiver, Signals = [.. signals] })
            .Render(new Tuning(CentreHz, Samples / RateHz, cutDb), 0, Samples);
        var copy = new Complex[Samples];
        for (int n = 0; n < Samples; n++)
        {
            copy[n] = samples[n];
        }

        return copy;
    }

    private static double LineDbfs(Complex[] samples, double offsetHz)
    {
        Complex sum = samples.Select((sample, n) => sample * Complex.FromPolarCoordinates(1, -Math.Tau * offsetHz * n / RateHz)).Aggregate(Complex.Add);
        return 2 * Statistics.ToDb(sum.Magnitude / samples.Length);
    }
}
