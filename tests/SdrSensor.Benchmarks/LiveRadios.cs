using System.Diagnostics;
using System.Text.Json.Nodes;

namespace SdrSensor.Benchmarks;

/// <summary>The daemon on the real-time fake drivers.</summary>
internal static class LiveRadios
{
    private static readonly SceneSignal[] Microphones =
    [
        .. Enumerable
            .Range(0, 10)
            .Select(i => new SceneSignal
            {
                Kind = SignalKind.Silent + (i % 3),
                FrequencyHz = 473.125e6 + (i * 13.3e6),
                SnrDb = -21,
            }),
    ];

    private static readonly SceneSignal[] Comb =
    [
        .. Enumerable.Range(33, 10).Select(n => new SceneSignal { FrequencyHz = n * 14.4e6, Cn0DbHz = 55 }),
    ];

    public static void Sweep()
    {
        foreach (string kind in new[] { "rtlsdr", "hackrf", "rtl_tcp" })
        {
            using var radio = new FakeRadio(kind, [.. Microphones, .. Comb]);
            using Child daemon = radio.Start("run", "--json");
            JsonNode[] sweeps = [.. Enumerable.Range(0, 3).Select(_ => daemon.Until(Reports.IsSweep))];
            Console.WriteLine(
                $"{kind}: {(TimeOf(sweeps[2]) - TimeOf(sweeps[0])).TotalSeconds / 2:0.0} s a sweep, {sweeps[2].Frequencies("microphone").Length} of 10 microphones, "
                    + $"{sweeps[2].Frequencies("other").Length + sweeps[2].Frequencies("tv").Length} other occupants, {sweeps[2].Channels().Split(' ').Count(channel => channel.EndsWith("free", StringComparison.Ordinal))} of 13 empty channels free"
            );
        }
    }

    public static void Watched()
    {
        foreach (string kind in new[] { "rtlsdr", "hackrf", "rtl_tcp" })
        {
            using var radio = new FakeRadio(kind, Comb);
            (radio.Environment["Sweep__Watched"], radio.Environment["Occupancy__HoldSeconds"]) = ("21", "0");
            using Child daemon = radio.Start("run", "--json");
            List<double> delays = [];
            for (int trial = 0; trial < 8; trial++)
            {
                Thread.Sleep(3000 + (trial * 170));
                DateTimeOffset started = DateTimeOffset.UtcNow;
                radio.Set("ok", [.. Comb, Soak.Microphone with { FrequencyHz = 512.5e6 + (trial * 0.7e6), SnrDb = -10 }]);
                delays.Add(
                    (
                        TimeOf(daemon.Until(report => TimeOf(report) > started && (string?)report["channels"]![7]!["state"] == "occupied"))
                        - started
                    ).TotalSeconds
                );
                radio.Set("ok", Comb);
            }

            Console.WriteLine(
                $"{kind}: a microphone on a watched channel is reported after {delays.Average():0.00} s on average and {delays.Max():0.00} s at most, in {delays.Count} trials"
            );
        }
    }

    /// <summary>
    /// Through rtl_tcp the fake's own work is in another process; on the HackRF it is not, so only memory counts there. HTTP and
    /// history are on, as in the service.
    /// </summary>
    public static void Footprint()
    {
        foreach (string kind in new[] { "rtl_tcp", "hackrf" })
        {
            using var radio = new FakeRadio(kind, [.. Microphones, .. Comb]);
            radio.Environment["Radio__SettleMs"] = "120";
            using var state = new Scratch();
            using Child daemon = radio.Start("run", "--http", "127.0.0.1:0", "--history", state["history.db"]);
            Thread.Sleep(10_000);
            TimeSpan before = daemon.Process.TotalProcessorTime;
            Thread.Sleep(20_000);
            daemon.Process.Refresh();
            Console.WriteLine(
                $"{kind}: {(daemon.Process.TotalProcessorTime - before).TotalSeconds / 20:P1} of a core, {daemon.Process.PeakWorkingSet64 >> 20} MB peak resident"
            );
        }
    }

    public static void Faults() =>
        Parallel.ForEach([("rtlsdr", 80), ("hackrf", 60), ("rtl_tcp", 60)], run => Soak.Run(run.Item1, run.Item2, (done, daemon) =>
            {
                if (done % 20 == 0)
                {
                    using var now = Process.GetProcessById(daemon.Process.Id);
                    Console.WriteLine(
                        $"{run.Item1}: recovered from {done} faults; {now.WorkingSet64 >> 20} MB, {now.Threads.Count} threads, {now.HandleCount} file handles"
                    );
                }
            }));

    /// <summary>Ten scans through each, with a real passband and one call to the tuner in five failing.</summary>
    public static void Flaky()
    {
        const string Right = "20:microphone 21:free 22:microphone";
        foreach (string kind in new[] { "rtlsdr", "rtl_tcp" })
        {
            FlakyScan[] scans = [.. Enumerable.Range(101, 10).Select(seed => FlakyScan.Run(kind, seed, lastChannel: 22, needsPassband: true))];
            Console.WriteLine(
                $"{kind}: {scans.Count(scan => scan.Channels == Right)} of {scans.Length} scans gave the right channels, "
                    + $"with {scans.Sum(scan => scan.Ghosts)} ghosts; {scans.Sum(scan => scan.Failures)} USB requests failed"
            );
            foreach (string wrong in scans.Select(scan => scan.Channels).Where(channels => channels != Right).Distinct())
            {
                Console.WriteLine($"  wrong: {wrong}");
            }
        }
    }

    private static DateTimeOffset TimeOf(JsonNode report) => (DateTimeOffset)report["time"]!;
}
