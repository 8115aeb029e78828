using System.Globalization;
using SdrSensor.Evaluation;
using SdrSensor.Reporting;
using SdrSensor.Sensing.Occupancy;
using SdrSensor.Settings;
using SdrSensor.Tests.Sites;

namespace SdrSensor.Benchmarks;

/// <summary>Whole bands, swept by the daemon's pipeline at an RTL-SDR's width and at a HackRF's.</summary>
internal static class Bands
{
    /// <summary>In place of a number of sweeps: as many passes as fit in the time of three sweeps at full depth.</summary>
    public const int InThreeSweepsTime = 0;

    private const int Count = 40;
    private const int Sweeps = 10;

    private static readonly string[] Plans = ["us", "eu", "cn"];

    /// <summary>Both widths, unless RATE names one, so that two cores can take one each.</summary>
    public static double[] Rates { get; } =
        Environment.GetEnvironmentVariable("RATE") is { } rate ? [double.Parse(rate, CultureInfo.InvariantCulture)] : [2.4e6, 20e6];

    /// <summary>SEED moves every scene to others that are drawn in the same way.</summary>
    public static int Seed { get; } = int.Parse(Environment.GetEnvironmentVariable("SEED") ?? "0", CultureInfo.InvariantCulture);

    /// <summary>MORE_DB makes the weak signals stronger, to see how far off a figure is.</summary>
    public static double MoreDb { get; } = double.Parse(Environment.GetEnvironmentVariable("MORE_DB") ?? "0", CultureInfo.InvariantCulture);

    /// <summary>Half the channels hold a station of 65 to 105 dB-Hz with echoes.</summary>
    public static void City()
    {
        foreach ((double rateHz, string plan) in Rates.SelectMany(rateHz => Plans.Select(plan => (rateHz, plan))))
        {
            var random = new Random(1 + Seed);
            (int right, int all, int ghosts) = (0, 0, 0);
            foreach (TvChannel[] channels in Stretches(plan, Count))
            {
                TvChannel[] taken = [.. channels.OrderBy(_ => random.Next()).Take(channels.Length / 2)];
                SweptNode node = Sweep(
                    channels,
                    plan,
                    Receiver(rateHz, random, -40),
                    [.. taken.Select(channel => Station(channel, plan, 65 + (40 * random.NextDouble()), random))],
                    Sweeps,
                    random);
                List<ChannelStatus> wrong =
                    [.. node.Sweeps.SelectMany(sweep => sweep.Channels).Where(status => status.Reason != (taken.Contains(status.Channel) ? "tv" : null))];
                List<Emitter> invented =
                [
                    .. node.Reports.SelectMany(report => report.Emitters)
                        .Where(emitter => emitter.Class == EmitterClass.Microphone)
                        .DistinctBy(emitter => (long)(emitter.FrequencyHz / 1e5)),
                ];
                all += channels.Length;
                right += channels.Length - wrong.DistinctBy(status => status.Channel).Count();
                ghosts += invented.Count;
                wrong.GroupBy(status => (status.Channel.Name, status.Reason))
                    .ToList()
                    .ForEach(same => Console.WriteLine($"  {same.Key} in {same.Count()} sweep(s): {Describe(same.First().Occupant)}"));
                invented.ForEach(emitter => Console.WriteLine($"  {Describe(emitter)}"));
            }

            Console.WriteLine($"{rateHz / 1e6} MS/s, {plan}: {right} of {all} channels right in each of {Sweeps} sweeps, {ghosts} ghost microphones");
        }
    }

    /// <summary>25 spurs of every kind in each channel, with a display's or USB's leakage in every other one. CHANNELS sets how many.</summary>
    public static void Empty()
    {
        const int SpursEach = 25;
        int count = int.Parse(Environment.GetEnvironmentVariable("CHANNELS") ?? "500", CultureInfo.InvariantCulture);
        SceneSignal[] kinds = [.. BandStudies.SpurKinds.Values];
        foreach (double rateHz in Rates)
        {
            var random = new Random(1 + Seed);
            var scenes = new RandomScenes(random, rateHz, 0.15);
            List<ChannelStatus> statuses = [];
            foreach (TvChannel[] channels in Stretches("us", count))
            {
                double Within(TvChannel channel) => channel.LowHz + (channel.WidthHz * random.NextDouble());
                List<SceneSignal> signals =
                [
                    .. channels.SelectMany(channel =>
                        Enumerable.Range(0, SpursEach)
                            .Select(i => kinds[i % kinds.Length] with { FrequencyHz = Within(channel), Cn0DbHz = 36 + (24 * random.NextDouble()) })
                    ),
                    .. channels.Where((_, i) => i % 2 == 0)
                        .Select((channel, i) => i % 2 == 0 ? scenes.DisplayLeakage(Within(channel)) : scenes.UsbLeakage(Within(channel))),
                ];
                SceneReceiver receiver = Receiver(rateHz, random, -34);
                SweptNode node = Sweep(channels, "us", receiver, signals, Sweeps, random);
                List<ChannelStatus> swept = [.. node.Sweeps.SelectMany(sweep => sweep.Channels)];
                statuses.AddRange(swept);
                foreach (var same in swept.Where(status => status.State != ChannelState.Free).GroupBy(status => (status.Channel.Name, status.Reason)))
                {
                    Emitter? ghost = same.First().Occupant;
                    IEnumerable<SceneSignal> under = signals.Where(signal =>
                        ghost?.Overlaps(signal.FrequencyHz - 30e3 - (signal.WidthHz / 2), signal.FrequencyHz + 30e3 + (signal.WidthHz / 2)) == true);
                    Console.WriteLine(
                        $"  {same.Key} in {same.Count()} sweep(s): {Describe(ghost)}; there: {string.Join(", ", under.Select(signal => Describe(signal, receiver)))}");
                }

                if (statuses.Count % 500 == 0)
                {
                    Console.WriteLine(
                        $"{rateHz / 1e6} MS/s: {statuses.Count(status => status.State == ChannelState.Free)} of {statuses.Count} channel-sweeps read free");
                }
            }
        }
    }

    public static void WeakMicrophones()
    {
        (string Name, Func<Random, SceneSignal> Draw)[] kinds =
        [
            ("analogue at -28 dB", random => new() { Kind = new[] { SignalKind.Silent, SignalKind.Soft, SignalKind.Loud, SignalKind.Speech }[random.Next(4)], SnrDb = -28 }),
            ("digital at -25 dB", _ => new() { Kind = SignalKind.Digital, SnrDb = -25 }),
            ("2 kHz tone key at -23 dB", _ => new() { Kind = SignalKind.Tones, ToneKeyHz = 32_768, ToneKeyDeviationHz = 2000, SnrDb = -23 }),
        ];
        foreach (double rateHz in Rates)
        {
            var random = new Random(2 + Seed);
            foreach ((string name, Func<Random, SceneSignal> draw) in kinds)
            {
                Found($"{rateHz / 1e6} MS/s, {name}", rateHz, -28, random, channels =>
                    [.. channels.Select(channel => draw(random) with { FrequencyHz = channel.LowHz + 0.2e6 + (5.6e6 * random.NextDouble()) })]);
            }

            Found($"{rateHz / 1e6} MS/s, 59 dB-Hz, 300 kHz from a station 40 dB over the noise", rateHz, rateHz < 10e6 ? -41 : -32, random, channels =>
                [
                    .. channels.Where((_, i) => i % 2 == 0).SelectMany(channel => new[]
                    {
                        Station(channel, "us", 107.8, random),
                        kinds[random.Next(2)].Draw(random) with { Cn0DbHz = 59, FrequencyHz = channel.HighHz + 300e3 },
                    }),
                ]);
        }
    }

    /// <summary>A microphone at the FCC's level, anywhere in the channel next to an ever stronger station, through ten receivers.</summary>
    public static void BesideStation()
    {
        foreach (double rateHz in Rates)
        {
            foreach (double stationDbHz in (double[])[100, 110, 115, 120, 125, 130, 138])
            {
                var random = new Random(6 + Seed);
                List<string> reasons = [];
                for (int trial = 0; trial < 10; trial++)
                {
                    Scene scene = Air.Of(Air.Station(21, stationDbHz), Air.Microphone(random.Between(518.2e6, 523.8e6))) with
                    {
                        Receiver = RandomReceivers.Draw(random, rateHz, rateHz < 10e6 ? -38 : -32),
                    };
                    SweptNode node = new SweptNode(scene, "21-22").RunAsync(2).Result;
                    bool wasFree = node.Reports.Any(report => report.Channels[1].State == ChannelState.Free);
                    reasons.Add(wasFree ? "free" : node.Sweeps[^1].Channels[1].Reason!);
                }

                Console.WriteLine(
                    $"{rateHz / 1e6} MS/s, {stationDbHz} dB-Hz: {string.Join(", ", reasons.CountBy(reason => reason).Select(same => $"{same.Value} {same.Key}"))}");
            }
        }
    }

    /// <summary>Runs of adjacent channels of a plan's UHF band, until there are enough.</summary>
    public static IEnumerable<TvChannel[]> Stretches(string plan, int channels) =>
        Enumerable.Range(0, channels / 10)
            .Select(i => Band.From(new AppSettings { Sweep = new SweepSettings { Plan = plan } }).Swept.Skip(i % 2 * 12).Take(10).ToArray());

    public static SceneReceiver Receiver(double rateHz, Random random, double noiseDbfs) =>
        new()
        {
            SampleRateHz = rateHz,
            NoiseDbfs = noiseDbfs,
            ShoulderDb = rateHz < 10e6 ? 0.8 : 0,
            RippleDb = 0.1,
            Ppm = random.Next(2) == 0 ? -30 : 30,
        };

    /// <summary>How far a receiver's whole floor, over which a weak signal's SNR is reckoned, is above the antenna's noise.</summary>
    public static double ConverterLossDb(SceneReceiver receiver, double frequencyHz) =>
        Statistics.ToDb(1 + Statistics.FromDb(receiver.ConverterNoiseDbfs!.Value - receiver.NoiseDbfs - Curve.At(receiver.Response, frequencyHz)));

    public static List<SceneEcho> Echoes(Random random, double longestMicroseconds) =>
        [
            .. Enumerable.Range(0, 2).Select(i => new SceneEcho
            {
                DelayMicroseconds = 0.1 * Math.Pow(10 * longestMicroseconds, random.NextDouble()),
                GainDb = -6 - (i * 6) - (4 * random.NextDouble()),
                PhaseDegrees = 360 * random.NextDouble() - 180,
            }),
        ];

    public static SweptNode Sweep(
        TvChannel[] channels,
        string plan,
        SceneReceiver receiver,
        List<SceneSignal> signals,
        int sweeps,
        Random random,
        SceneRadio.Addition? add = null)
    {
        var scene = new Scene { Seed = random.Next(), Receiver = receiver, Signals = signals };
        var node = new SweptNode(scene, string.Join(',', channels.Select(channel => channel.Name)), plan);
        node.Radio.Add = add;
        node.AfterSweep = _ =>
        {
            if (sweeps == InThreeSweepsTime && node.Clock.Seconds >= 2.9 * node.Sweeps[0].Tally.SweepSeconds)
            {
                node.Stop();
            }
        };
        return node.RunAsync(sweeps).Result;
    }

    public static string Describe(Emitter? emitter) =>
        emitter is null
            ? ""
            : $"{emitter.Class} at {emitter.FrequencyHz / 1e6:0.000} MHz, {emitter.BandwidthHz / 1e3:0} kHz, {emitter.Cn0DbHz:0.0} dB-Hz, by {string.Join('+', emitter.DecidedBy)}";

    public static SceneSignal Station(TvChannel channel, string plan, double cn0DbHz, Random random) =>
        new()
        {
            Kind = plan switch { "us" => SignalKind.Atsc, "eu" => SignalKind.Ofdm, _ => SignalKind.Noise },
            BandwidthHz = plan == "cn" ? 7.56e6 : null,
            FrequencyHz = channel.CentreHz,
            Cn0DbHz = cn0DbHz,
            Echoes = Echoes(random, plan == "eu" ? 40 : 12),
        };

    private static string Describe(SceneSignal signal, SceneReceiver receiver) =>
        $"{signal.Kind} at {signal.FrequencyHz / (1e6 + receiver.Ppm):0.0000} MHz, {signal.WidthHz / 1e3:0} kHz, {signal.Level:0} dB-Hz{signal.SpacingHz:', lines '0' Hz apart'}";

    private static void Found(string name, double rateHz, double noiseDbfs, Random random, Func<TvChannel[], List<SceneSignal>> draw)
    {
        List<bool> found = [];
        foreach (TvChannel[] channels in Stretches("us", 10 * Count).TakeWhile(_ => found.Count < Count))
        {
            SceneReceiver receiver = RandomReceivers.Draw(random, rateHz, noiseDbfs);
            List<SceneSignal> signals = draw(channels).ConvertAll(signal =>
                signal.Kind == SignalKind.Atsc ? signal : signal with { Cn0DbHz = signal.Level + MoreDb + ConverterLossDb(receiver, signal.FrequencyHz) });
            List<Emitter> listed = [.. Sweep(channels, "us", receiver, signals, InThreeSweepsTime, random).Reports.SelectMany(report => report.Emitters)];
            found.AddRange(
                signals.Where(signal => signal.Kind != SignalKind.Atsc).Select(signal =>
                    listed.Exists(emitter => emitter.Class == EmitterClass.Microphone && Math.Abs(emitter.FrequencyHz - signal.FrequencyHz) < 60e3))
            );
        }

        Console.WriteLine($"{name}: {found.Count(one => one)} of {found.Count} listed in the time of three sweeps");
    }
}
