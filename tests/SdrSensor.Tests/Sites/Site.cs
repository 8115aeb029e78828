using SdrSensor.Evaluation;
using SdrSensor.Known;
using SdrSensor.Settings;

namespace SdrSensor.Tests.Sites;

internal enum SiteKind
{
    Countryside,
    City,
    Hall,
}

/// <summary>A radio's sample rate, its time for a retune as measured on the real driver, and its range of gain.</summary>
internal sealed record RadioKind(string Name, double RateHz, double RetuneSeconds, double RangeDb)
{
    public static RadioKind RtlSdr { get; } = new("rtlsdr", 2.4e6, 0.064, 30);

    public static RadioKind RtlTcp { get; } = new("rtl_tcp", 2.4e6, 0.386, 30);

    public static RadioKind HackRf { get; } = new("hackrf", 20e6, 0.022, 56);
}

/// <summary>A receiver and the air around it, drawn at random. The radio has no fault.</summary>
internal sealed class Site
{
    private const double SpacingHz = 400e3;

    private static readonly SignalKind[] Worn = [SignalKind.Speech, SignalKind.Speech, SignalKind.Digital, SignalKind.Silent];

    private readonly Random _random;
    private readonly TvChannel[] _open;
    private readonly List<double> _takenHz = [];

    public Site(SiteKind kind, RadioKind radio, int seed, double seconds, string channels = "14-36")
    {
        (Kind, Radio, Seed, Seconds, _random) = (kind, radio, seed, seconds, new Random(seed));
        Channels = [.. ChannelPlan.BuiltIn[0].Select(channels)];

        // Full scale is then about 104 dB-Hz on an RTL-SDR. Away from a show there is room for more gain.
        double noiseDbfs = radio.RateHz > 10e6 ? _random.Between(-32, -24) : _random.Between(-41, kind == SiteKind.Hall ? -39 : -28);
        Receiver = RandomReceivers.Draw(_random, radio.RateHz, noiseDbfs);
        TvChannel[] shuffled = [.. Channels.OrderBy(_ => _random.Next())];
        int stations = kind == SiteKind.Countryside ? _random.Next(Math.Min(3, Channels.Length)) : Channels.Length / 2;
        Stations = [.. shuffled[..stations].Select(channel => Station(channel, _random.Between(65, kind == SiteKind.Countryside ? 85 : 105)))];
        _open = shuffled[stations..];
        Clutter = [.. OwnLines(), .. kind == SiteKind.Countryside ? [] : Channels.SelectMany(Electronics)];
        IsCalibrated = _random.Next(2) == 0;

        // Some are at the FCC's level, and come on at any time.
        Strangers = [.. Enumerable.Range(0, 2).Select(_ => Switched(Microphone(Place(_open), 59), comesOn: true))];
        Show = [.. Enumerable.Range(0, 2).Select(_ => Switched(Walking(Microphone(Place(_open[..1]), _random.Between(70, 90))), _random.Next(2) == 0))];
        if (kind == SiteKind.Hall)
        {
            TvChannel[] used = _open[..Math.Max(1, 2 * _open.Length / 3)];
            Show = [.. Enumerable.Range(0, Math.Min(_random.Next(8, 41), 6 * used.Length)).Select(i => Performer(i, Place(used)))];
            Strangers.AddRange(Enumerable.Range(0, 3).Select(_ => Switched(Microphone(Place(_open), _random.Between(70, 100)), comesOn: true)));
        }
    }

    public SiteKind Kind { get; }

    public RadioKind Radio { get; }

    public int Seed { get; }

    public double Seconds { get; }

    public TvChannel[] Channels { get; }

    public SceneReceiver Receiver { get; }

    public bool IsCalibrated { get; init; }

    public List<SceneSignal> Stations { get; }

    /// <summary>Spurs and leakage.</summary>
    public List<SceneSignal> Clutter { get; }

    /// <summary>The transmitters on the list.</summary>
    public List<SceneSignal> Show { get; }

    public List<SceneSignal> Strangers { get; }

    public IEnumerable<SceneSignal> Transmitters => [.. Stations, .. Show, .. Strangers];

    /// <summary>The offset that a calibration in the middle of the band would have found.</summary>
    public double DbmOffset =>
        RandomReceivers.NoiseDbmPerHz - Receiver.NoiseDbfs - Curve.At(Receiver.Response, CalibratedAtHz) + Statistics.ToDb(Radio.RateHz);

    private double CalibratedAtHz => Channels[Channels.Length / 2].CentreHz;

    public static double ListedHz(SceneSignal signal) => Math.Round(signal.FrequencyHz / 25e3) * 25e3;

    /// <summary>Steady microphones by which to check levels, in the channels that are open.</summary>
    public List<SceneSignal> Beacons() => [.. _open.Take(4).Select(channel => Microphone(Place([channel]), _random.Between(75, 85), SignalKind.Soft))];

    /// <param name="transmitters">What is on the air besides the clutter.</param>
    /// <param name="isCalibrated">Whether it has been calibrated, at the gain that it had before.</param>
    /// <param name="lessGainDb">How much less gain it has been given since.</param>
    public SweptNode Node(IEnumerable<SceneSignal> transmitters, bool isCalibrated, double lessGainDb = 0)
    {
        var scene = new Scene { Seed = Seed, Receiver = Receiver, Signals = [.. transmitters, .. Clutter] };
        var node = new SweptNode(scene, string.Join(',', Channels.Select(channel => channel.Name)))
        {
            Known = new KnownList(Show.Select((signal, i) => new Listed(ListedHz(signal), $"{i}", false))),
        };
        node.Radio.RetuneSeconds = Radio.RetuneSeconds;
        node.Radio.Info = node.Radio.Info with
        {
            Name = Radio.Name,
            GainDb = SceneRadio.GainOfScenes - lessGainDb,
            MaxAttenuationDb = Radio.RangeDb - lessGainDb,
            FrontEndAttenuationDb = Radio.RangeDb - lessGainDb,
            AcknowledgesTuning = Radio != RadioKind.RtlTcp,
        };
        node.Settings.Calibration = isCalibrated
            ? new CalibrationSettings { DbmOffset = DbmOffset, GainDb = SceneRadio.GainOfScenes, FrequencyHz = CalibratedAtHz }
            : new();
        return node;
    }

    public override string ToString() =>
        $"{Kind} {Seed} on {Radio.Name} ({Show.Count} listed; noise {Receiver.NoiseDbfs:0}, converter {Receiver.ConverterNoiseDbfs:0}, "
        + $"intercept {Receiver.InterceptDbHz:0}, blocking {Receiver.BlockingDbHz:0}, sidebands {Receiver.CrystalSidebandRejectionDb:0}, "
        + $"response {string.Join(' ', Receiver.Response.Select(point => $"{point.FrequencyHz / 1e6:0}:{point.GainDb:0}"))}{(IsCalibrated ? ", calibrated" : "")})";

    private SceneSignal Station(TvChannel channel, double cn0DbHz) =>
        new()
        {
            Kind = SignalKind.Atsc,
            FrequencyHz = channel.CentreHz,
            Cn0DbHz = cn0DbHz,
            Echoes =
                [new SceneEcho { DelayMicroseconds = _random.Between(0.1, 12), GainDb = _random.Between(-12, -6), PhaseDegrees = _random.Between(-180, 180) }],
        };

    /// <summary>They are locked to the crystal, and so read as exact multiples of it.</summary>
    private IEnumerable<SceneSignal> OwnLines()
    {
        double spacingHz = Radio.RateHz > 10e6 ? 20e6 : 14.4e6;
        return Enumerable
            .Range((int)(440e6 / spacingHz), (int)(200e6 / spacingHz))
            .Select(i => Air.Spur(i * spacingHz * (1 + (Receiver.Ppm / 1e6)), _random.Between(42, 65)));
    }

    private IEnumerable<SceneSignal> Electronics(TvChannel channel)
    {
        SceneSignal[] kinds = [.. BandStudies.SpurKinds.Values];
        var scenes = new RandomScenes(_random, Radio.RateHz, 0.15);
        double Within() => _random.Between(channel.LowHz, channel.HighHz);
        return
        [
            .. Enumerable.Range(0, 5).Select(_ => kinds[_random.Next(kinds.Length)] with { FrequencyHz = Within(), Cn0DbHz = _random.Between(36, 60) }),
            .. _random.Next(12) switch { 0 => [scenes.DisplayLeakage(Within())], 1 => [scenes.UsbLeakage(Within())], _ => (SceneSignal[])[] },
        ];
    }

    private double Place(TvChannel[] channels)
    {
        double frequencyHz;
        do
        {
            TvChannel channel = channels[_random.Next(channels.Length)];
            frequencyHz = channel.LowHz + (25e3 * _random.Next(8, 233));
        } while (_takenHz.Exists(taken => Math.Abs(taken - frequencyHz) < SpacingHz));

        _takenHz.Add(frequencyHz);
        return frequencyHz * (1 + (_random.Between(-15, 15) / 1e6));
    }

    private SceneSignal Microphone(double frequencyHz, double cn0DbHz, SignalKind? kind = null) =>
        Air.Microphone(frequencyHz, cn0DbHz, kind ?? Worn[_random.Next(Worn.Length)]);

    private SceneSignal Walking(SceneSignal signal) => signal with { FadingHz = _random.Between(0.8, 4), SteadyShare = _random.Between(0.3, 0.8) };

    private SceneSignal Switched(SceneSignal signal, bool comesOn) =>
        comesOn ? signal with { StartSeconds = _random.Between(-0.2, 0.7) * Seconds } : signal with { StopSeconds = _random.Between(0.2, 0.7) * Seconds };

    /// <summary>One in five is a monitor transmitter on its rack. The rest are worn, and half of those switch or mute.</summary>
    private SceneSignal Performer(int number, double frequencyHz)
    {
        if (number % 5 == 0)
        {
            return Microphone(frequencyHz, _random.Between(126, 136), SignalKind.Stereo);
        }

        SceneSignal worn = Walking(Microphone(frequencyHz, _random.Between(96, 125)));
        return _random.Next(6) switch
        {
            0 => Switched(worn, comesOn: true),
            1 => Switched(worn, comesOn: false),
            2 => worn with { Kind = SignalKind.Speech, MuteSeconds = _random.Between(0, 0.7) * Seconds },
            _ => worn,
        };
    }
}
