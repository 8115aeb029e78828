using System.Globalization;
using SdrSensor.Tests.Sites;

namespace SdrSensor.Benchmarks;

/// <summary>
/// The scoreboard: whole sites, each with its own harsh but healthy receiver. ONLY picks groups by name, such as "hall rtlsdr",
/// SITES sets how many of each, DURATION how long each runs, SWEPT their channels, and SEED draws others.
/// </summary>
internal static class Sites
{
    private static readonly (string Name, bool IsHall, RadioKind Radio, int Count, double Seconds)[] Groups =
    [
        ("open rtlsdr", false, RadioKind.RtlSdr, 30, 180),
        ("open hackrf", false, RadioKind.HackRf, 10, 60),
        ("hall rtlsdr", true, RadioKind.RtlSdr, 20, 180),
        ("hall rtl_tcp", true, RadioKind.RtlTcp, 5, 180),
        ("hall hackrf", true, RadioKind.HackRf, 10, 60),
    ];

    public static void Run()
    {
        foreach ((string name, bool isHall, RadioKind radio, int count, double seconds) in Groups.Where(group =>
            group.Name.Contains(Setting("ONLY") ?? "", StringComparison.Ordinal)))
        {
            List<Result> results = [];
            foreach (int seed in Enumerable.Range(Bands.Seed, (int)(Number("SITES") ?? count)))
            {
                SiteKind kind = isHall ? SiteKind.Hall : seed % 2 == 0 ? SiteKind.City : SiteKind.Countryside;
                var site = new Site(kind, radio, seed, Number("DURATION") ?? seconds, Setting("SWEPT") ?? (radio == RadioKind.RtlTcp ? "14-25" : "14-36"));
                results.Add(Measure(site));
                Console.WriteLine($"  {site}\n    {Summarise(results[^1..])}");
                results[^1].Score.Details.Take(16).ToList().ForEach(line => Console.WriteLine($"      {line}"));
            }

            Console.WriteLine($"{name}, {results.Count} sites: {Summarise(results)}");
        }
    }

    private static string? Setting(string name) => Environment.GetEnvironmentVariable(name);

    private static double? Number(string name) => Setting(name) is { } text ? double.Parse(text, CultureInfo.InvariantCulture) : null;

    private static Result Measure(Site site)
    {
        var score = new Score(site, site.Node(site.Transmitters, site.IsCalibrated).RunForAsync(site.Seconds).Result);
        return site.Kind == SiteKind.Hall
            ? new Result(
                score,
                new Score(site, site.Node(site.Stations, site.IsCalibrated).RunForAsync(Math.Max(site.Seconds / 4, 1.5 * score.FirstSweepSeconds)).Result),
                null)
            : new Result(score, null, Accuracy.MeasureAsync(site).Result);
    }

    private static string Summarise(List<Result> results)
    {
        List<Score> scores = results.ConvertAll(result => result.Score);
        string Percent(Func<Score, Score.Share> of) => $"{100 * scores.Sum(score => of(score).Good) / scores.Sum(score => of(score).All):0.0}%";
        string Stretch(Func<Score, double> of) =>
            $"{scores.Average(of):0.0} s" + (results[0].ShowOff is null ? "" : $" (at worst {results.Max(result => of(result.Score) / of(result.ShowOff!)):0.00} times that with the show off)");
        string accuracy = results[0].Accuracy is null
            ? ""
            : $"; errors up to {results.Select(result => result.Accuracy!.LevelDb).MaxBy(Math.Abs):0.0} dB and {results.Max(result => result.Accuracy!.FrequencyHz):0} Hz";
        return $"in {scores.Sum(score => score.Seconds) / 3600:0.00} h, wrong free {scores.Sum(score => score.WrongFreeSeconds):0} s, faults {scores.Sum(score => score.Faults.Count)}, "
            + $"ghosts {scores.Sum(score => score.Ghosts)} (and {scores.Sum(score => score.LeakageGhosts)} of leakage), "
            + $"false strangers {scores.Sum(score => score.FalseStrangers)}, late {scores.Sum(score => score.LateStrangers)}, wrong events {scores.Sum(score => score.WrongEvents)}; "
            + $"available {Percent(score => score.Available)}, listed right {Percent(score => score.RightState)}; "
            + $"first sweep {Stretch(score => score.FirstSweepSeconds)}, passes {Stretch(score => score.PassSeconds)}{accuracy}";
    }

    private sealed record Result(Score Score, Score? ShowOff, Accuracy? Accuracy);
}
