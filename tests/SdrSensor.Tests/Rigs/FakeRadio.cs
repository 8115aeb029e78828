using System.Net.NetworkInformation;
using System.Text.Json;

namespace SdrSensor.Tests.Rigs;

/// <summary>
/// A band played through one kind of source. For the live kinds only the lowest layer is fake: tests/fakes stands in for
/// libusb under Debian's own librtlsdr, rtl_tcp and libhackrf, and for a radio's module under Debian's own SoapySDR.
/// </summary>
internal sealed class FakeRadio : IDisposable
{
    public const string HackRf = "hackrf:0000000000000000000000000badcafe";

    private readonly Scratch _scratch = new();
    private readonly TcpRelay? _relay;
    private readonly int _serverPort;
    private readonly string _kind;
    private Child? _server;
    private SceneSignal[] _signals;
    private string _mode = "ok";

    /// <param name="kind">rtlsdr, hackrf, rtl_tcp, sim, file, or a Soapy driver: sdrplay, airspy, bladerf, lime, plutosdr or remote.</param>
    /// <param name="signals">CWs, and microphones of the silent, soft and loud kinds.</param>
    public FakeRadio(string kind, params SceneSignal[] signals)
    {
        _kind = kind;
        _signals = signals;
        Source = kind;
        HasRealPassband = false;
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

        Environment["LD_LIBRARY_PATH"] = FakeDrivers.Folder;
        Environment["FAKE_SDR_BAND"] = _scratch["band"];
        Environment["FAKE_SDR_JOURNAL"] = _scratch.Write("journal", "");

        // None of the machine's own modules is loaded, as some would search its network.
        Environment["SOAPY_SDR_ROOT"] = _scratch.Folder;
        Environment["SOAPY_SDR_PLUGIN_PATH"] = _scratch.Folder;
        if (kind == "hackrf")
        {
            FakeDrivers.RequireLibrary("libhackrf.so.0");
            Bus = HackRf;
        }
        else if (kind is "rtlsdr" or "rtl_tcp")
        {
            Paths.RequireTool("rtl_tcp");
            Bus = "r820t:00000007";
        }
        else
        {
            Environment["SOAPY_SDR_PLUGIN_PATH"] = FakeDrivers.SoapyModules;
            Environment["FAKE_SDR_SOAPY"] = kind;
            Source = $"soapy:driver={kind}";
        }

        if (kind == "rtl_tcp")
        {
            _serverPort = TcpRelay.FreePort();
            _relay = new TcpRelay(_serverPort);
            Source = $"rtl_tcp://127.0.0.1:{_relay.Port}";
        }
    }

    public string Source { get; set; }

    /// <summary>The daemon's environment, where settings can be added.</summary>
    public Dictionary<string, string> Environment { get; } = [];

    /// <summary>What is on USB, as libusb.c lists it. It is read when the program starts.</summary>
    public string Bus
    {
        get => Environment["FAKE_SDR_BUS"];
        set => Environment["FAKE_SDR_BUS"] = value;
    }

    /// <summary>A shell script to start the program with, which it is given as <c>"$@"</c>.</summary>
    public string? Script { get; set; }

    /// <summary>The true sample rate over the one that is set. Like the next two, it can be changed while the radio runs.</summary>
    public double RateFactor
    {
        get;
        set => Change(ref field, value);
    } = 1;

    /// <summary>How long after the driver has made a retune it takes effect.</summary>
    public double RetuneLateMs
    {
        get;
        set => Change(ref field, value);
    }

    /// <summary>Where the radio stays whatever it is told, as behind a shared server; 0 while it obeys.</summary>
    public double StuckAtHz
    {
        get;
        set => Change(ref field, value);
    }

    /// <summary>The most samples that the link carries in a second; 0 for any number.</summary>
    public double CarriedHz
    {
        get;
        set => Change(ref field, value);
    }

    /// <summary>Whether an RTL-SDR has a real stick's passband, with edges 13 dB down and the converter's noise after it.</summary>
    public bool HasRealPassband
    {
        get;
        set => Change(ref field, value);
    }

    /// <summary>One in so many of an RTL-SDR's retunes, gain changes and other calls to its tuner has a USB request fail; 0 for none.</summary>
    public int CallsFailOneIn
    {
        get;
        set => Change(ref field, value);
    }

    /// <summary>One in so many of all an RTL-SDR's USB requests fails; 0 for none.</summary>
    public int RequestsFailOneIn
    {
        get;
        set => Change(ref field, value);
    }

    /// <summary>What the hardware has been set to, in order, such as "gain 29.7".</summary>
    public string[] Journal => File.ReadAllLines(_scratch["journal"]);

    /// <summary>Changes the fault (a mode of band.h, "disconnect" or "garbage") and, if any are given, the signals.</summary>
    public void Set(string mode, params SceneSignal[] signals)
    {
        _signals = signals.Length > 0 ? signals : _signals;
        _mode = mode;
        _relay?.SetMode(mode);
        File.WriteAllLines(
            _scratch["next"],
            [
                $"{mode} {RateFactor} {RetuneLateMs} {StuckAtHz} {CarriedHz} {(HasRealPassband ? 1 : 0)} {CallsFailOneIn} {RequestsFailOneIn}",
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

    public Child Start(params string[] args)
    {
        StartServer();
        return Script is null
            ? new Child(Paths.Program, [.. args, "--source", Source], Environment)
            : new Child("/bin/sh", ["-c", Script, _scratch.Folder, Paths.Program, .. args, "--source", Source], Environment);
    }

    /// <summary>Opens an rtl_tcp radio in this process, which the other kinds' libraries cannot be put under.</summary>
    public IRadio Connect()
    {
        StartServer();
        var context = new SourceContext(_ => throw new NotSupportedException(), Assert.Fail, TimeProvider.System);
        return Sources.Resolve(new RadioSettings { Source = Source }, context)();
    }

    /// <summary>One sweep of the two channels.</summary>
    public Outcome Scan()
    {
        using Child scan = StartOnTwoChannels("scan", "--format", "json");
        return scan.Finish();
    }

    /// <summary>The daemon on two narrow channels, A at 515 MHz and B at 516, so that a sweep is a hop or two and nothing is held.</summary>
    public Child StartOnTwoChannels(params string[] args)
    {
        string settings = _scratch.Write(
            "settings.json",
            $$"""
            { "Sweep": { "Plan": "two" }, "Occupancy": { "HoldSeconds": 0 },
              "Radio": { "StallSeconds": 1, "SampleRateHz": "{{(_kind == "hackrf" ? "8M" : "")}}" },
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

    private void Change<T>(ref T setting, T value)
    {
        setting = value;
        Set(_mode);
    }

    private void StartServer()
    {
        if (_relay is not null && _server is null)
        {
            // No client can mend a server that has not found its tuner, so the failures start once it listens.
            int calls = CallsFailOneIn;
            CallsFailOneIn = 0;
            _server = new Child("rtl_tcp", ["-a", "127.0.0.1", "-p", $"{_serverPort}"], Environment);
            Eventually.Gets(IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners, listeners =>
                listeners.Any(listener => listener.Port == _serverPort)
            );
            CallsFailOneIn = calls;
        }
    }
}
