namespace SdrSensor.Benchmarks;

/// <summary>The arm64 package's program under qemu-user, beside this one.</summary>
internal static class Portability
{
    public static void Arm64()
    {
        using var scratch = new Scratch();
        Child.Run("dpkg-deb", "--extract", Directory.GetFiles(Path.Combine(Paths.Repository, "artifacts"), "*_arm64.deb").Max()!, scratch.Folder);
        string[] recordings =
        [
            .. Enumerable.Range(0, 6)
                .Select(i => Child.Run(Paths.Program, "simulate", scratch[$"band{i}"], "--rate", "6M", "--frequency", $"{478 + (18 * i)}M").Out),
            .. Directory.GetFiles(Path.GetDirectoryName(Paths.Recording("sigmf-schema.json"))!, "*.c?8"),
        ];
        using var emulated = new Child("qemu-aarch64", ["-L", "/usr/aarch64-linux-gnu", scratch["usr/bin/sdr-sensor"], "analyze", "--json", .. recordings]);
        string[] theirs = Decisions(emulated.Finish(TimeSpan.FromMinutes(20)));
        string[] ours = Decisions(Child.Run(Paths.Program, ["analyze", "--json", .. recordings]));
        ours.Except(theirs).ToList().ForEach(decision => Console.WriteLine($"  only here: {decision}"));
        theirs.Except(ours).ToList().ForEach(decision => Console.WriteLine($"  only on arm64: {decision}"));
        Console.WriteLine($"{ours.Count(theirs.Contains)} of {ours.Length} channel states and emitters are the same on arm64, which has {theirs.Length}");
    }

    private static string[] Decisions(Outcome outcome) =>
        [
            .. outcome.Reports.SelectMany((report, file) => report["emitters"]!.AsArray()
                .Select(emitter => $"{file} {(double)emitter!["frequencyHz"]! / 1e3:0} {emitter["class"]} {emitter["decidedBy"]!.ToJsonString()}")
                .Concat(report.Channels().Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(channel => $"{file} {channel}"))),
        ];
}
