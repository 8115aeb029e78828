using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using SdrSensor.Benchmarks;

Dictionary<string, Action> benchmarks = new()
{
    ["stages"] = () =>
        BenchmarkRunner.Run<Stages>(DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))),
    ["speed"] = Throughput.Run,
    ["crowded"] = Throughput.Crowded,
    ["sweep"] = LiveRadios.Sweep,
    ["watched"] = LiveRadios.Watched,
    ["footprint"] = LiveRadios.Footprint,
    ["soak"] = LiveRadios.Faults,
    ["flaky"] = LiveRadios.Flaky,
    ["storm"] = Delays.Storm,
    ["power-cuts"] = () => Console.WriteLine(PowerCuts.Run(200)),
    ["day"] = LongRun.Day,
    ["rewind-day"] = Rewinding.Day,
    ["rewind"] = Rewinding.Season,
    ["delay"] = Delays.Strong,
    ["lone-delay"] = Delays.Lone,
    ["weak-delay"] = Delays.Weak,
    ["empty-band"] = Bands.Empty,
    ["covered"] = Covered.Run,
    ["sites"] = Sites.Run,
    ["city"] = Bands.City,
    ["weak-tv"] = WeakStations.Run,
    ["weak-microphones"] = Bands.WeakMicrophones,
    ["beside-station"] = Bands.BesideStation,
    ["field"] = Detection.Field,
    ["real-noise"] = Detection.RealNoise,
    ["arm64"] = Portability.Arm64,
    ["gr-dtv"] = Detection.GnuRadioTelevision,
};
if (args.Length == 0 || !args.All(benchmarks.ContainsKey))
{
    Console.Error.WriteLine($"Name one or more of: {string.Join(", ", benchmarks.Keys)}");
    return 2;
}

Array.ForEach(args, name => benchmarks[name]());
return 0;
