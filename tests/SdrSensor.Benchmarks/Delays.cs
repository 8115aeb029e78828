using System.Globalization;
using SdrSensor.Reporting;
using SdrSensor.Sensing.Occupancy;
using SdrSensor.Settings;

namespace SdrSensor.Benchmarks;

/// <summary>How long a new microphone takes to be listed, through the real pipeline on simulated time, with the retune times of the real drivers.</summary>
internal static class Delays
{
    private const int Trials = 30;

    private static readonly (string Name, double RateHz, double RetuneSeconds)[] Radios =
        [("RTL-SDR", 2.4e6, 0.064), ("rtl_tcp", 2.4e6, 0.386), ("HackRF", 20e6, 0.022)];

    public static void Strong()
    {
        foreach ((string name, double rateHz, double retuneSeconds) in Radios.Where(radio => Bands.Rates.Contains(radio.RateHz)))
        {
            foreach (bool hasTelevision in name == "rtl_tcp" ? [true] : new[] { false, true })
            {
                List<double> delays =
                    Measure(rateHz, retuneSeconds, hasTelevision, 59, [SignalKind.Silent, SignalKind.Speech, SignalKind.Digital], out double passSeconds);
                Console.WriteLine(
                    $"{name}, {(hasTelevision ? "half TV" : "empty")}: a pass takes {passSeconds:0.00} s; 59 dB-Hz is listed after {delays.Average():0.00} s on average and {delays.Max():0.00} s at most");
            }
        }
    }

    /// <summary>A HackRF's pass is so short that the full looks at other microphones, as they start and stop, are much of it.</summary>
    public static void Lone()
    {
        (string name, double rateHz, double retuneSeconds) = Radios[^1];
        List<double> delays = Measure(rateHz, retuneSeconds, true, 59, [SignalKind.Silent, SignalKind.Speech, SignalKind.Digital], out _, isLone: true);
        Console.WriteLine($"{name}, half TV, one at a time: 59 dB-Hz is listed after {delays.Average():0.00} s on average and {delays.Max():0.00} s at most");
    }

    public static void Weak()
    {
        foreach ((string name, double rateHz, double retuneSeconds) in Radios.Where(radio => radio.Name != "rtl_tcp" && Bands.Rates.Contains(radio.RateHz)))
        {
            List<double> delays =
                Measure(rateHz, retuneSeconds, false, 69 - 27, [SignalKind.Silent, SignalKind.Soft, SignalKind.Loud, SignalKind.Speech], out _);
            Console.WriteLine(
                $"{name}: {delays.Count(delay => delay <= 60)} of {delays.Count} at -27 dB are listed within 60 s, half within {delays.Order().ElementAt(delays.Count / 2):0.0} s");
        }
    }

    /// <summary>A fifth of the faults come in a hall. FAULTS sets how many there are, and FAULT keeps the storms to one kind.</summary>
    public static void Storm()
    {
        int faults = int.Parse(Environment.GetEnvironmentVariable("FAULTS") ?? "10000", CultureInfo.InvariantCulture);
        string? only = Environment.GetEnvironmentVariable("FAULT");
        foreach (bool isHall in new[] { false, true })
        {
            FaultStorm storm = new FaultStorm(seed: 2 + Bands.Seed, faults * (isHall ? 1 : 4) / 5, isHall) { Only = only }.RunAsync().Result;
            storm.Failures.ForEach(Console.WriteLine);
            Console.WriteLine(
                $"{(isHall ? "hall" : "quiet")}: {storm.Injected} faults in {storm.Seconds / 3600:0.0} h, {storm.ReportsChecked} reports, {storm.Failures.Count} storms failed; "
                    + $"a channel was free over a microphone for {storm.WorstSweeps:0.0} sweeps at most"
            );
        }
    }

    /// <summary>Microphones come on at random times and places after the first sweep, about one to a pass, and go off again.</summary>
    private static List<double> Measure(
        double rateHz,
        double retuneSeconds,
        bool hasTelevision,
        double cn0DbHz,
        SignalKind[] kinds,
        out double passSeconds,
        bool isLone = false)
    {
        var random = new Random(4 + Bands.Seed);
        TvChannel[] channels = [.. Band.From(new AppSettings()).Swept.OrderBy(_ => random.Next())];
        int stations = hasTelevision ? (channels.Length + 1) / 2 : 0;
        double sweepSeconds = 138e6 / (0.7 * rateHz) * (retuneSeconds + 0.15);
        double lastsSeconds = isLone ? 0.7 * sweepSeconds : cn0DbHz < 50 ? Math.Min(61, 8 * sweepSeconds) : 3 * sweepSeconds;
        List<SceneSignal> microphones =
        [
            .. Enumerable.Range(0, Trials).Select(i =>
            {
                double start =
                    sweepSeconds * (1.5 + (isLone ? (1.5 * i) + (0.4 * random.NextDouble()) : (cn0DbHz < 50 ? 0.4 : 0.6) * (i + random.NextDouble())));
                return new SceneSignal
                {
                    Kind = kinds[i % kinds.Length],
                    FrequencyHz = channels[stations + (i % (channels.Length - stations))].LowHz + 0.3e6 + (1.8e6 * (i / (channels.Length - stations))) + (1.4e6 * random.NextDouble()),
                    Cn0DbHz = cn0DbHz,
                    StartSeconds = start,
                    StopSeconds = start + lastsSeconds,
                };
            }),
        ];
        var scene = new Scene
        {
            Receiver = Bands.Receiver(rateHz, random, -40),
            Signals = [.. microphones, .. channels.Take(stations).Select(channel => Bands.Station(channel, "us", 65 + (25 * random.NextDouble()), random))],
        };
        var node = new SweptNode(scene, null);
        (node.Radio.RetuneSeconds, node.Settings.Occupancy.HoldSeconds) = (retuneSeconds, 0);
        double?[] delays = new double?[Trials];
        List<double> passes = [];
        node.Take = report =>
        {
            double now = node.Clock.Seconds;
            passes.AddRange(report is { Cause: ReportCause.Sweep, Tally.Sweeps: > 1 } ? [report.Tally.SweepSeconds] : []);
            foreach ((int i, SceneSignal microphone) in microphones.Index())
            {
                bool isListed =
                    report.Emitters.Any(emitter => emitter.Class == EmitterClass.Microphone && Math.Abs(emitter.FrequencyHz - microphone.FrequencyHz) < 70e3);
                delays[i] ??= isListed ? now - microphone.StartSeconds : null;
            }

            if (now > microphones[^1].StartSeconds + Math.Min(61, 8 * sweepSeconds) || Array.TrueForAll(delays, delay => delay is not null))
            {
                node.Stop();
            }
        };
        node.RunAsync(0).Wait();
        passSeconds = passes.Average();
        SceneSignal slowest = microphones[Array.IndexOf(delays, delays.MaxBy(delay => delay ?? double.PositiveInfinity))];
        Console.WriteLine($"  the slowest is {slowest.Kind} at {slowest.FrequencyHz / 1e6:0.000} MHz");
        return [.. delays.Select(delay => delay ?? double.PositiveInfinity)];
    }
}
