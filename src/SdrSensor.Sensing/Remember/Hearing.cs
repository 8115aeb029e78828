namespace SdrSensor.Sensing.Occupancy;

/// <summary>Knows what the node always hears, and so when it has gone deaf.</summary>
internal sealed class Hearing
{
    /// <summary>One station may go off the air by itself.</summary>
    public const int FewestStations = 2;

    /// <summary>The strongest stations leak in even with no antenna.</summary>
    public const double VanishedDb = 20;

    /// <summary>Temperature moves a floor by a dB or two.</summary>
    public const double FloorDropDb = 4;

    // A station that is weaker than this comes and goes by itself.
    private const double SteadyDbHz = 58;

    private const double FloorDriftDb = 1.5;

    // Less than this may be the weather, or the error in a gain's label.
    private const double AmplifiedDb = 8;

    // A listed microphone's usual level is the top of its fading, and it may walk this far down from there.
    private const double WalkDb = 10;
    private const int MostMicrophones = 500;

    // A floor that has dropped in one channel may be a loose connector, until it has stayed down for this many sweeps.
    private const int SweepsToTrustADrop = 3;

    private static readonly TimeSpan KnownAfter = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan ForgottenAfter = TimeSpan.FromMinutes(10);

    private readonly Dictionary<string, double> _stations = [];
    private readonly Dictionary<string, double> _floors = [];
    private readonly Dictionary<double, double> _microphones = [];
    private readonly Dictionary<string, DateTimeOffset> _heardSince = [];
    private readonly Dictionary<string, DateTimeOffset> _missedSince = [];
    private readonly Dictionary<string, int> _lowSweeps = [];
    private DateTimeOffset _lastReview;

    /// <summary>Why the node is deaf; null if it is not.</summary>
    public string? Trouble { get; private set; }

    /// <summary>Why the last review forgot what was known, if it did.</summary>
    public string? Relearned { get; private set; }

    /// <summary>Whether what was remembered from before has yet to be checked against a sweep.</summary>
    public bool IsUnchecked { get; private set; }

    /// <summary>Whether a show has vanished along with the floor, and has neither come back nor left floors that are as they should be.</summary>
    public bool HasLostShow { get; set; }

    /// <summary>Whether the next sweep should be at full depth, to settle this sooner.</summary>
    public bool IsUneasy => Trouble is not null || IsUnchecked || _lowSweeps.Count > 0 || _missedSince.ContainsValue(_lastReview);

    /// <summary>The floor of the quieter channels, in dBFS/Hz.</summary>
    public double? UsualFloorDb => _floors.Count > 0 ? LowerQuartile(_floors.Values) : null;

    /// <summary>How far noise has come up over most of the band.</summary>
    public double NoiseRiseDb { get; private set; }

    /// <summary>The power of each known station, by its channel's name.</summary>
    public IReadOnlyDictionary<string, double> Stations => _stations;

    /// <summary>The power that was last found of known stations outside the sweep.</summary>
    public IReadOnlyDictionary<string, double> HeardOutside { get; set; } = new Dictionary<string, double>();

    public SiteMemory Memory
    {
        get =>
            new(new Dictionary<string, double>(_stations), new Dictionary<string, double>(_floors))
            {
                MicrophonesDbfs = new Dictionary<double, double>(_microphones),
            };
        set
        {
            value.StationsDbfs.ToList().ForEach(station => _stations[station.Key] = station.Value);
            value.FloorsDbfsPerHz.ToList().ForEach(floor => _floors[floor.Key] = floor.Value);
            value.MicrophonesDbfs.ToList().ForEach(microphone => _microphones[microphone.Key] = microphone.Value);
            IsUnchecked = _stations.Count + _floors.Count > 0;
        }
    }

    public static double LowerQuartile(IEnumerable<double> values) => Statistics.Quantile([.. values.Select(value => (float)value)], 0.25);

    /// <summary>Whether a channel's station has gone in the last sweep, too lately to say if the others have gone with it.</summary>
    public bool HasJustLost(TvChannel channel) => _missedSince.TryGetValue(channel.Name, out DateTimeOffset since) && since == _lastReview;

    /// <summary>Whether some look at a channel heard far less noise than it usually has.</summary>
    public bool IsTooQuiet(string channel, double? floorDb) => floorDb < _floors.GetValueOrDefault(channel, double.NaN) - FloorDropDb;

    /// <param name="swept">Each channel that the sweep saw whole, and could judge.</param>
    /// <param name="hasSwept">Whether it saw any whole.</param>
    /// <param name="microphones">The listed frequency, if it has one, and the power of each microphone that it heard.</param>
    /// <param name="started">When the sweep began.</param>
    /// <param name="now">The time.</param>
    public void Review(
        IReadOnlyList<Channel> swept,
        bool hasSwept,
        IEnumerable<(double? ListedHz, double PowerDbfs)> microphones,
        DateTimeOffset started,
        DateTimeOffset now)
    {
        if (!hasSwept)
        {
            return;
        }

        (_lastReview, IsUnchecked, Relearned) = (now, false, null);
        (double Hz, double Dbfs)[] listed =
            [.. microphones.Where(heard => heard.ListedHz is not null).Select(heard => (heard.ListedHz!.Value, heard.PowerDbfs))];
        double[] losses =
        [
            .. swept.Select(channel => (channel.Name, Dbfs: channel.Station?.PowerDbfs ?? double.NegativeInfinity))
                .Concat(HeardOutside.Select(station => (Name: station.Key, Dbfs: station.Value)))
                .Where(station => _stations.ContainsKey(station.Name))
                .Select(station => _stations[station.Name] - station.Dbfs),
        ];
        double[] falls =
        [
            .. swept.Where(channel => channel is { Station: null, FloorDb: not null } && _floors.ContainsKey(channel.Name))
                .Select(channel => _floors[channel.Name] - channel.FloorDb!.Value),
        ];
        double leastLossDb = losses.Append(double.PositiveInfinity).Min();
        double fallDb = falls.Length > 0 ? LowerQuartile(falls) : 0;
        NoiseRiseDb = falls.Length > 0 ? Math.Max(0, LowerQuartile(falls.Select(fall => -fall))) : NoiseRiseDb;

        // A floor that drops under stations as strong as ever is only some noise nearby that has stopped.
        Trouble =
            Array.Exists(listed, heard => heard.Dbfs > _microphones.GetValueOrDefault(heard.Hz, double.NaN) - WalkDb) ? null
            : losses.Length >= FewestStations && leastLossDb > VanishedDb ? $"all {losses.Length} TV stations that this node hears have vanished"
            : fallDb > FloorDropDb && leastLossDb > fallDb / 2 ? $"the floor of the whole band has dropped by {fallDb:0} dB"
            : null;
        if (Trouble is not null)
        {
            _lowSweeps.Clear();
            return;
        }

        if (losses.Length > 0 && losses.Max() < -AmplifiedDb && NoiseRiseDb > FloorDropDb)
        {
            Relearned = $"the stations and the floor have risen together, by {-losses.Max():0} dB, as with an amplifier";
            Forget();
        }

        swept.ToList().ForEach(channel => Learn(channel, started, now));
        foreach ((double hz, double dbfs) in listed.Where(heard => !(heard.Dbfs < _microphones.GetValueOrDefault(heard.Hz, double.NaN) + (WalkDb / 2))))
        {
            _microphones.Remove(_microphones.Count < MostMicrophones ? hz : _microphones.Keys.First());
            _microphones[hz] = Math.Round(dbfs, 1);
        }
    }

    private void Forget()
    {
        _stations.Clear();
        _floors.Clear();
        _microphones.Clear();
        _missedSince.Clear();
        NoiseRiseDb = 0;
    }

    private void Learn(Channel channel, DateTimeOffset started, DateTimeOffset now)
    {
        (string name, Emitter? station, double? floorDb) = channel;
        if (station is { Cn0DbHz: > SteadyDbHz })
        {
            _missedSince.Remove(name);
            _floors.Remove(name);
            _lowSweeps.Remove(name);
            _heardSince.TryAdd(name, started);
            if (now - _heardSince[name] >= KnownAfter && !(Math.Abs(station.PowerDbfs - _stations.GetValueOrDefault(name, double.NaN)) < VanishedDb / 4))
            {
                _stations[name] = Math.Round(station.PowerDbfs, 1);
            }

            return;
        }

        _heardSince.Remove(name);
        if (_stations.ContainsKey(name) && !_missedSince.TryAdd(name, now) && now - _missedSince[name] > ForgottenAfter)
        {
            _stations.Remove(name);
            _missedSince.Remove(name);
        }

        if (IsTooQuiet(name, floorDb) && (_lowSweeps[name] = _lowSweeps.GetValueOrDefault(name) + 1) < SweepsToTrustADrop)
        {
            return;
        }

        _lowSweeps.Remove(name);

        // A floor is never learned upwards: noise that comes must not become what is usual.
        if (station is null && floorDb is { } floor && !(floor > _floors.GetValueOrDefault(name, double.NaN) - FloorDriftDb))
        {
            _floors[name] = Math.Round(floor, 1);
        }
    }

    /// <summary>A channel as one sweep heard it, with its station and its floor where it has them.</summary>
    internal sealed record Channel(string Name, Emitter? Station, double? FloorDb);
}
