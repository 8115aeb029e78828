using System.Runtime.InteropServices;
using System.Text.Json;

namespace SdrSensor.Tests.Rigs;

/// <summary>
/// A band played through one kind of source. For the live kinds only the lowest layer is fake: tests/fakes stands in
/// for librtlsdr and libhackrf, under Debian's own rtl_tcp, SoapySDR and SoapyHackRF.
/// </summary>
internal sealed class FakeRadio : IDisposable
{
    private static readonly Lazy<string> Libraries = new(Build);

    private readonly Scratch _scratch = new();
    private readonly Child? _server;
    private readonly TcpRelay? _relay;
    private readonly string _kind;
    private SceneSignal[] _signals;

    /// <param name="kind">rtlsdr, hackrf, rtl_tcp, sim or file.</param>
    /// <param name="signals">CWs, and microphones of the silent, soft and loud kinds.</param>
    public FakeRadio(string kind, params SceneSignal[] signals)
    {
        (_kind, _signals, Source) = (kind, signals, kind);
        Set("ok");
        if (kind is "sim" or "file")
        {
            string scene = _scratch.Write(
                "scene.json",
                JsonSerializer.Serialize(
                    new
                    {
                        Signals = signals.Select(signal => new
                        {
                            Kind = signal.Kind.ToString(),
                            signal.FrequencyHz,
                            Cn0DbHz = signal.Level,
                        }),
                    }
                )
            );
            Source =
                kind == "sim"
                    ? $"sim:{scene}"
                    : $"file:{Child.Run(Paths.Program, "simulate", _scratch["band"], "--scene", scene, "--rate", "25M", "--frequency", "515.1M").Out}";
            return;
        }

        Paths.RequireTool("cc");
        Environment["LD_LIBRARY_PATH"] = Libraries.Value;
        Environment["FAKE_SDR_BAND"] = _scratch["band"];
        Skip.If(
            kind == "hackrf"
                && !File.Exists(
                    $"/usr/lib/{(RuntimeInformation.OSArchitecture == Architecture.Arm64 ? "aarch64" : "x86_64")}-linux-gnu/SoapySDR/modules0.8/libHackRFSupport.so"
                ),
            "soapysdr-module-hackrf is not installed"
        );
        if (kind == "rtl_tcp")
        {
            Paths.RequireTool("rtl_tcp");
            int port = TcpRelay.FreePort();
            _server = new Child("rtl_tcp", ["-a", "127.0.0.1", "-p", $"{port}"], Environment);
            _relay = new TcpRelay(port);
            Source = $"rtl_tcp://127.0.0.1:{_relay.Port}";
        }
    }

    public string Source { get; set; }

    /// <summary>The daemon's environment, where settings can be added.</summary>
    public Dictionary<string, string> Environment { get; } = [];

    /// <summary>Changes the fault (a mode of band.h, "disconnect" or "garbage") and, if any are given, the signals.</summary>
    public void Set(string mode, params SceneSignal[] signals)
    {
        _signals = signals.Length > 0 ? signals : _signals;
        _relay?.SetMode(mode);
        File.WriteAllLines(
            _scratch["next"],
            [
                mode,
                .. _signals.Select(signal =>
                    $"{signal.FrequencyHz} {signal.Level} "
                    + signal.Kind switch
                    {
                        SignalKind.Silent => "32000 5000",
                        SignalKind.Soft => "3900 15000",
                        SignalKind.Loud => "13400 32600",
                        _ => "0 0",
                    }
                ),
            ]
        );
        File.Move(_scratch["next"], _scratch["band"], overwrite: true);
    }

    public Child Start(params string[] args) => new(Paths.Program, [.. args, "--source", Source], Environment);

    /// <summary>The daemon on two narrow channels, A at 515 MHz and B at 516, so that a sweep is a hop or two and nothing is held.</summary>
    public Child StartOnTwoChannels(params string[] args)
    {
        string settings = _scratch.Write(
            "settings.json",
            $$"""
            { "Sweep": { "Plan": "two" }, "Occupancy": { "HoldSeconds": 0 },
              "Radio": { "StallSeconds": 1, "SampleRateHz": "{{(_kind == "hackrf" ? "8M" : "2.4M")}}" },
              "Plans": { "two": [ { "Name": "A", "LowHz": "515M", "HighHz": "515.5M" }, { "Name": "B", "LowHz": "515.5M", "HighHz": "516M" } ] } }
            """
        );
        return Start([.. args.Length > 0 ? args : ["run", "--json"], "--config", settings]);
    }

    public void Dispose()
    {
        _relay?.Dispose();
        _server?.Dispose();
        _scratch.Dispose();
    }

    private static string Build()
    {
        string folder = Directory.CreateDirectory(Path.Combine(AppContext.BaseDirectory, "fakes")).FullName;
        foreach (
            (string source, string soname) in new[]
            {
                ("librtlsdr", "librtlsdr.so.0"),
                ("librtlsdr", "librtlsdr.so.2"),
                ("libhackrf", "libhackrf.so.0"),
            }
        )
        {
            Outcome built = Child.Run(
                "cc",
                "-O3",
                "-Wall",
                "-shared",
                "-fPIC",
                "-o",
                Path.Combine(folder, soname),
                Path.Combine(Paths.Repository, "tests/fakes", source + ".c"),
                "-lm",
                "-lpthread"
            );
            Assert.True(built.ExitCode == 0, built.Error);
        }

        return folder;
    }
}
