namespace SdrSensor.Tests.Sites;

/// <summary>Receivers as harsh as real ones. The RTL-SDR's passband is a measured one, made shallower or turned round; the other ranges are assumed.</summary>
internal static class RandomReceivers
{
    /// <summary>The noise at the antenna with an 8 dB noise figure.</summary>
    public const double NoiseDbmPerHz = -166;

    private static readonly (double Mhz, double Db)[] Measured =
    [
        (-1.2, -13.9), (-1.1, -9.3), (-1, -3.6), (-0.9, -0.5), (-0.75, 0.7), (-0.4, 0), (0, 0), (0.4, -0.7), (0.9, 0.6), (1, -0.7), (1.1, -6.7), (1.2, -12.9),
    ];

    public static List<ScenePoint> RtlSdrPassband(double depth = 1, int side = 1) =>
        [.. Measured.Select(point => new ScenePoint { FrequencyHz = side * point.Mhz * 1e6, GainDb = point.Db * (point.Db < -1 ? depth : 1) })];

    public static double Between(this Random random, double low, double high) => double.Lerp(low, high, random.NextDouble());

    /// <param name="random">The source of every draw.</param>
    /// <param name="rateHz">2.4 MS/s makes an RTL-SDR, and more a HackRF.</param>
    /// <param name="noiseDbfs">The antenna's noise where the band has most gain.</param>
    public static SceneReceiver Draw(Random random, double rateHz, double noiseDbfs)
    {
        List<ScenePoint> response = Response(random);
        double leastNoiseDbfs = noiseDbfs + response.Min(point => point.GainDb);
        var common = new SceneReceiver
        {
            SampleRateHz = rateHz,
            NoiseDbfs = noiseDbfs,
            ConverterNoiseDbfs = leastNoiseDbfs - random.Between(-3, 25),
            Response = response,
            GainErrorDb = random.Between(3, 4),
            Ppm = random.Between(-50, 50),
            AliasRejectionDb = random.Between(30, 50),
            FarAliasRejectionDb = random.Between(55, 75),
            InterceptDbHz = random.Between(-10, 10) - NoiseDbmPerHz,
            TripleBeats = true,
            PhaseNoiseDbcHz = random.Between(-100, -85),
            BlockingDbHz = random.Between(-40, -25) - NoiseDbmPerHz,
        };
        return rateHz < 10e6
            ? common with
            {
                Format = SampleFormat.Cu8,
                Passband = RtlSdrPassband(random.Next(2) == 0 ? 1 : random.Between(0.15, 1), random.Next(2) == 0 ? 1 : -1),
                MixerImageRejectionDb = random.Between(50, 70),
                CrystalSidebandRejectionDb = random.Between(50, 75),
                HiddenClippingDb = random.Between(10, 30),
            }
            : common with
            {
                ConverterNoiseDbfs = Math.Max(-47, common.ConverterNoiseDbfs.Value),
                Passband = [.. new[] { (-10, -9), (-8, -1.5), (-7, 0.6), (0, 0), (7, -1.3), (8, -3), (10, -11) }.Select(Megahertz)],
                RippleDb = 0.1,
                DcHumpDb = random.Between(0, 20),
                ImageRejectionDb = random.Between(25, 45),
                HarmonicRejectionDb = random.Between(35, 55),
            };
    }

    private static ScenePoint Megahertz((int Mhz, double Db) point) => new() { FrequencyHz = point.Mhz * 1e6, GainDb = point.Db };

    /// <summary>One in three tilts by 6 dB from 470 to 700 MHz, and one in three has a step of 8 dB. Its highest point in the US band is 0 dB.</summary>
    private static List<ScenePoint> Response(Random random)
    {
        double tiltDb = random.Next(3) == 0 ? 6 * ((2 * random.Next(2)) - 1) : 0;
        double stepDb = random.Next(3) == 0 ? 8 * ((2 * random.Next(2)) - 1) : 0;
        double stepHz = random.Between(485e6, 590e6);
        double DbAt(double hz) => (tiltDb * (hz - 470e6) / 230e6) + (hz > stepHz ? stepDb : 0);
        double[] places = [470e6, stepHz, stepHz + 1, 608e6];
        return [.. places.Select(hz => new ScenePoint { FrequencyHz = hz, GainDb = DbAt(hz) - places.Max(DbAt) })];
    }
}
