namespace SdrSensor.Benchmarks;

/// <summary>Detection figures that take too long for a test, or need things from outside the project.</summary>
internal static class Detection
{
    public static void Field()
    {
        var judged = FieldCapture.All.ConvertAll(capture => (Capture: capture, IsRight: capture.IsRight(capture.AnalyzeAsync().Result)));
        foreach (var set in judged.GroupBy(file => file.Capture.Set))
        {
            string Wrong(bool isHeldOut) =>
                $"{set.Count(file => file.Capture.IsHeldOut == isHeldOut && !file.IsRight)} of {set.Count(file => file.Capture.IsHeldOut == isHeldOut)}";
            Console.WriteLine($"{set.Key}: wrong in {Wrong(false)} in the tuning half, and {Wrong(true)} in the half kept back");
            set.Where(file => !file.IsRight).ToList().ForEach(file => Console.WriteLine($"  {file.Capture.File}"));
        }
    }

    public static void RealNoise()
    {
        var random = new Random(1);
        DwellAnalyzer analyzer = Scenes.Analyzer();
        foreach (
            string name in new[]
            {
                "nfm_voice_144.470M_280k.cu8",
                "rtl_noise_spurs_868.95M_1600k.cu8",
                "hackrf_dc_spurs_1890M_1920k.cu8",
                "hackrf_spurs_2605M_19200k.cs8",
            }
        )
        {
            // The voice recording is too narrow for a second signal while its own is on.
            Dwell[] cuts = [.. Scenes.Cuts(name).Take(name.StartsWith("nfm", StringComparison.Ordinal) ? 5 : int.MaxValue)];
            Console.WriteLine(
                $"{name}: "
                    + string.Join(
                        ", ",
                        Enum.GetValues<SignalKind>()[1..7]
                            .Select(kind =>
                                $"{kind} {Enumerable.Range(0, 50).Count(i => Scenes.FindsMicrophoneAddedTo(cuts[i % cuts.Length], kind, random, analyzer))}/50"
                            )
                    )
            );
        }
    }

    public static void GnuRadioTelevision()
    {
        using var scratch = new Scratch();
        Outcome made = Child.Run("/usr/bin/python3", Throughput.Peer("television.py"), scratch.Folder);
        foreach (
            string folder in made.ExitCode == 0
                ? Directory.GetDirectories(scratch.Folder).Order()
                : throw new InvalidOperationException(made.Error)
        )
        {
            string name = Path.GetFileName(folder);
            var reports = Child
                .Run(
                    Paths.Program,
                    [
                        "analyze",
                        "--json",
                        "--plan",
                        name.StartsWith("atsc", StringComparison.Ordinal) ? "us" : "eu",
                        .. Directory.GetFiles(folder),
                    ]
                )
                .Reports;
            Console.WriteLine(
                $"{name}: reason tv in {reports.Count(report => report.Channels().Contains(":tv", StringComparison.Ordinal))} of {reports.Count} dwells, {reports.Sum(report => report.Frequencies("microphone").Length)} microphones listed"
            );
        }
    }
}
