using System.Runtime.InteropServices;
using SdrSensor.Sensing.Occupancy;
using SdrSensor.Tests.Sites;

namespace SdrSensor.Benchmarks;

/// <summary>GNU Radio's transmitters under the noise in every other channel of a sweep, with a lone spur at a pilot's frequency in some of the rest.</summary>
internal static class WeakStations
{
    private const double NoiseDbfs = -28;
    private const int Channels = 80;
    private const int Steps = 4096;

    public static void Run()
    {
        using var scratch = new Scratch();
        string folder = scratch.Folder;
        Child.Run("/usr/bin/python3", Throughput.Peer("television.py"), folder, "--clean");
        foreach (double rateHz in Bands.Rates)
        {
            Case(folder, rateHz, "flat", -10, 0);
            Case(folder, rateHz, "atsc", -15.8, 12);
            Case(folder, rateHz, "atsc", -20.8, 0);
            Case(folder, rateHz, "dvbt", -17, 40);
        }
    }

    private static void Case(string folder, double rateHz, string kind, double snrDb, double echoMicroseconds)
    {
        var random = new Random(3 + Bands.Seed);
        string plan = kind switch { "atsc" => "us", "dvbt" => "eu", _ => "cn" };
        double binHz = rateHz / Fft.AtLeast((int)(0.15 * rateHz)).Length;
        IqBuffer spectrum = SpectrumOf(Path.Combine(folder, $"{kind}_{rateHz:0}.cf32"), out int bins);
        List<(bool IsTaken, bool HasSpur, ChannelStatus Status)> judged = [];
        foreach (TvChannel[] channels in Bands.Stretches(plan, Channels))
        {
            SceneReceiver receiver = RandomReceivers.Draw(random, rateHz, NoiseDbfs);
            Dictionary<TvChannel, List<SceneEcho>> stations = channels.Where((_, i) => i % 2 == 1)
                .ToDictionary(channel => channel, _ => echoMicroseconds > 0 ? Bands.Echoes(random, echoMicroseconds) : []);
            TvChannel[] spurred = [.. channels.Where((channel, i) => i % 4 == 0 && channel.CanCarryAtsc)];
            List<SceneSignal> spurs =
            [
                .. spurred.Select(channel =>
                    new SceneSignal { FrequencyHz = channel.LowHz + TvChannel.AtscPilotOffsetHz, Cn0DbHz = 36 + (20 * random.NextDouble()) }),
            ];
            (IqBuffer echoed, IqBuffer sum) = (new(), new());
            double[] passband =
                [.. Enumerable.Range(0, Steps).Select(step => Statistics.FromDb(Curve.SmoothAt(receiver.Passband, (step - (Steps / 2)) * rateHz / Steps) / 2))];
            void Add(IqSpan samples, Tuning tuning)
            {
                var fft = Fft.AtLeast((int)(0.15 * rateHz));
                IqSpan air = sum.Take(fft.Length);
                air.Re.Clear();
                air.Im.Clear();
                foreach ((TvChannel channel, List<SceneEcho> echoes) in stations.Where(station =>
                    Math.Abs(station.Key.CentreHz - tuning.CentreHz) < (station.Key.WidthHz + rateHz) / 2))
                {
                    IqSpan y = echoed.Take(bins);
                    spectrum.Take(bins).Re.CopyTo(y.Re);
                    spectrum.Take(bins).Im.CopyTo(y.Im);
                    Propagation.Echo(y, binHz, echoes);
                    double gainDb = Curve.At(receiver.Response, tuning.CentreHz) - tuning.AttenuationDb;
                    double levelDb = NoiseDbfs + snrDb + Bands.MoreDb + Bands.ConverterLossDb(receiver, channel.CentreHz);
                    double amplitude = Math.Sqrt(Statistics.FromDb(levelDb + gainDb) * channel.WidthHz / rateHz) / bins;
                    int centre = (int)((channel.CentreHz - (tuning.CentreHz * (1 + (receiver.Ppm / 1e6)))) / binHz);
                    for (int k = Math.Max(-bins / 2, -(air.Length / 2) - centre); k < Math.Min(bins / 2, (air.Length / 2) - centre); k++)
                    {
                        air[(centre + k) & (air.Length - 1)] += y[k & (bins - 1)] * amplitude * passband[(centre + k + (air.Length / 2)) / (air.Length / Steps)];
                    }
                }

                fft.Inverse(air);
                IqMath.AddScaled(air.Slice(0, samples.Length), 1, samples);
            }

            SweptNode node = Bands.Sweep(channels, plan, receiver, spurs, Bands.InThreeSweepsTime, random, Add);
            judged.AddRange(node.Sweeps[^1].Channels.Select(status => (stations.ContainsKey(status.Channel), spurred.Contains(status.Channel), status)));
        }

        string Free(bool isTaken, bool? hasSpur) =>
            judged.FindAll(one => one.IsTaken == isTaken && one.HasSpur == (hasSpur ?? one.HasSpur)) is var some
                ? $"{some.Count(one => one.Status.State == ChannelState.Free)} of {some.Count}"
                : "";
        Console.WriteLine(
            $"{rateHz / 1e6} MS/s, {kind} at {snrDb} dB: after the time of three sweeps {Free(true, null)} stations' channels are free, and {Free(false, null)} empty ones ({Free(false, true)} with a spur at the pilot)"
        );
    }

    private static IqBuffer SpectrumOf(string path, out int bins)
    {
        ReadOnlySpan<float> parts = MemoryMarshal.Cast<byte, float>(File.ReadAllBytes(path));
        bins = parts.Length / 2;
        var buffer = new IqBuffer();
        IqSpan x = buffer.Take(bins);
        for (int n = 0; n < bins; n++)
        {
            (x.Re[n], x.Im[n]) = (parts[2 * n], parts[(2 * n) + 1]);
        }

        Fft.AtLeast(bins).Forward(x);
        return buffer;
    }
}
