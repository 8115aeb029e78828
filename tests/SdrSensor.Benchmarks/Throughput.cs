using System.Globalization;

namespace SdrSensor.Benchmarks;

/// <summary><c>analyze</c> on 20 MS/s, beside a GNU Radio flowgraph with no detector and one bare FFTW pass.</summary>
internal static class Throughput
{
    private const double RateHz = 20e6;
    private const double ShortSeconds = 6;

    public static string Peer(string file) => Path.Combine(Paths.Repository, "tests/SdrSensor.Benchmarks/peers", file);

    public static SceneSignal[] Signals(int spurs) =>
        [
            Scenes.At(-6.1e6, SignalKind.Paper, -15),
            Scenes.At(-2.3e6, SignalKind.Speech, -15),
            Scenes.At(1.7e6, SignalKind.Soft, -15),
            Scenes.At(5.9e6, SignalKind.Digital, -15),
            .. Enumerable.Range(0, spurs).Select(i => Scenes.At(-7.7e6 + (15.4e6 * (i * 0.618034 % 1)), SignalKind.Cw, -24 + (i % 12))),
        ];

    public static void Run()
    {
        using var scratch = new Scratch();
        string usual = Record(scratch, "usual", Signals(4), ShortSeconds);
        string longer = Record(scratch, "longer", Signals(4), 10 * ShortSeconds);
        double ours = Report("ours, 60 s, one core", 10 * ShortSeconds, Analyze(longer, "0"));
        Report("ours, 60 s, two cores", 10 * ShortSeconds, Analyze(longer, "0,1"));
        Report("ours, 6 s, one core", ShortSeconds, Analyze(usual, "0"));
        Report("ours, one dwell", 0.15, Analyze(Record(scratch, "dwell", Signals(4), 0.15), "0,1"));
        double flowgraph = Report("GNU Radio, 60 s", 10 * ShortSeconds, Time("/usr/bin/python3", Peer("flowgraph.py"), longer));
        double spectrum = Report("GNU Radio's spectrum alone, 60 s", 10 * ShortSeconds, Time("/usr/bin/python3", Peer("flowgraph.py"), longer, "--spectrum"));
        Child.Run("cc", "-O2", "-o", scratch["fftw"], Peer("fftw.c"), "-lfftw3f");
        double fftw = double.Parse(Child.Run(scratch["fftw"]).Out, CultureInfo.InvariantCulture);
        Console.WriteLine(
            $"FFTW: {fftw:0} MS per CPU second. Ours is {ours / flowgraph:0.0} times the flowgraph, {ours / spectrum:0.0} times its spectrum and {ours / fftw:0.00} of FFTW."
        );
    }

    public static void Crowded()
    {
        using var scratch = new Scratch();
        var random = new Random(5);
        SceneSignal[] spurs = [.. Enumerable.Range(0, 800).Select(i => Scenes.At(-7.7e6 + (15.4e6 * random.NextDouble()), SignalKind.Cw, -24 + (i % 12)))];
        string path = Record(scratch, "crowded", spurs, ShortSeconds);
        double empty = Report("an empty band, 6 s, one core", ShortSeconds, Analyze(Record(scratch, "empty", [], ShortSeconds), "0"));
        double crowded = Report("800 spurs, 6 s, one core", ShortSeconds, Analyze(path, "0"));
        int occupying = Child.Run(Paths.Program, "analyze", "--json", path)
            .Reports[0]["emitters"]!.AsArray()
            .Count(emitter => (string?)emitter!["class"] != "spur");
        Console.WriteLine($"They cost {empty / crowded:0.0} times the empty band, and {occupying} occupy.");
    }

    private static string Record(Scratch scratch, string name, SceneSignal[] signals, double seconds)
    {
        // Long files repeat six seconds, which is a whole number of dwells.
        byte[] block = new byte[2 * (int)(0.15 * RateHz)];
        var renderer = new SceneRenderer(
            new Scene
            {
                Receiver = new SceneReceiver { SampleRateHz = RateHz },
                Signals = [.. signals],
            }
        );
        byte[][] dwells =
        [
            .. Enumerable
                .Range(0, (int)Math.Round(Math.Min(seconds, ShortSeconds) / 0.15))
                .Select(i => renderer.Render(new Tuning(Scenes.CentreHz, 0.15), 0.15 * i, block).Samples.ToArray()),
        ];
        using FileStream file = File.Create(scratch[$"{name}_515M_20000k.cs8"]);
        Enumerable.Range(0, (int)Math.Round(seconds / 0.15)).ToList().ForEach(i => file.Write(dwells[i % dwells.Length]));
        return file.Name;
    }

    private static double[] Analyze(string path, string cores) => Time("taskset", "-c", cores, Paths.Program, "analyze", "--json", path);

    /// <returns>Wall, user and system seconds, and peak resident kB.</returns>
    public static double[] Time(params string[] command)
    {
        using var child = new Child("/usr/bin/time", ["-f", "%e %U %S %M", .. command]);
        Outcome outcome = child.Finish(TimeSpan.FromMinutes(10));
        return outcome.ExitCode == 0
            ? [.. outcome.Error.Trim().Split('\n')[^1].Split(' ').Select(field => double.Parse(field, CultureInfo.InvariantCulture))]
            : throw new InvalidOperationException(outcome.Error);
    }

    private static double Report(string name, double seconds, double[] used)
    {
        double perCpuSecond = seconds * RateHz / 1e6 / (used[1] + used[2]);
        Console.WriteLine(
            $"{name}: {used[0]:0.00} s, {seconds / used[0]:0.0} times real time, {perCpuSecond:0} MS per CPU second, {used[3] / 1024:0} MB"
        );
        return perCpuSecond;
    }
}
