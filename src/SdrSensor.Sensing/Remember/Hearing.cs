namespace SdrSensor.Sensing.Occupancy;

/// <summary>Knows what the node always hears, and so when it has gone deaf.</summary>
internal sealed class Hearing
{
    // A station that is weaker than this comes and goes by itself.
    private const double SteadyDbHz = 58;

    // The strongest stations leak in even with no antenna.
    private const double VanishedDb = 20;

    // Temperature moves a floor by a dB or two.
    private const double FloorDropDb = 4;
    private const double FloorDriftDb = 1.5;

    // A floor that has dropped in one channel may be a loose connector, until it has stayed down for this many sweeps.
    private const int SweepsToTrustADrop = 3;

    private static readonly TimeSpan KnownAfter = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan ForgottenAfter = TimeSpan.FromMinutes(10);

    private readonly Dictionary<string, double> _stations = [];
    private readonly Dictionary<string, double> _floors = [];
    private readonly Dictionary<string, DateTimeOffset> _heardSince = [];
    private readonly Dictionary<string, DateTimeOffset> _missedSince = [];
    private readonly Dictionary<string, int> _lowSweeps = [];
    private DateTimeOffset _lastReview;

    /// <summary>Why the node is deaf; null if it is not.</summary>
    public string? Trouble { get; private set; }

    /// <summary>Whether what was remembered from before has yet to be checked against a sweep.</summary>
    public bool IsUnchecked { get; private set; }

    /// <summary>Whether the next sweep should be at full depth, to settle this sooner.</summary>
    public bool IsUneasy => Trouble is not null || IsUnchecked || _lowSweeps.Count > 0 || _missedSince.ContainsValue(_lastReview);

    /// <summary>The floor of the quieter channels, in dBFS/Hz.</summary>
    public double? UsualFloorDb => _floors.Count > 0 ? LowerQuartile(_floors.Values) : null;

    public SiteMemory Memory
    {
        get => new(new Dictionary<string, double>(_stations), new Dictionary<string, double>(_floors));
        set
        {
            value.StationsDbfs.ToList().ForEach(station => _stations[station.Key] = station.Value);
            value.FloorsDbfsPerHz.ToList().ForEach(floor => _floors[floor.Key] = floor.Value);
            IsUnchecked = _stations.Count + _floors.Count > 0;
        }
    }

    public static double LowerQuartile(IEnumerable<double> values) => Statistics.Quantile([.. values.Select(value => (float)value)], 0.25);

    /// <summary>Whether a channel's station has gone in the last sweep, too lately to say if the others have gone with it.</summary>
    public bool HasJustLost(TvChannel channel) => _missedSince.TryGetValue(channel.Name, out DateTimeOffset since) && since == _lastReview;

    /// <summary>Whether some look at a channel heard far less noise than it usually has.</summary>
    public bool IsTooQuiet(string channel, double? floorDb) => floorDb < _floors.GetValueOrDefault(channel, double.NaN) - FloorDropDb;

    /// <param name="swept">Each channel that the sweep saw whole, with its station and its floor, where it has them.</param>
    /// <param name="started">When the sweep began.</param>
    /// <param name="now">The time.</param>
    public void Review(IReadOnlyList<(string Name, Emitter? Station, double? FloorDb)> swept, DateTimeOffset started, DateTimeOffset now)
    {
        if (swept.Count == 0)
        {
            return;
        }

        _lastReview = now;
        IsUnchecked = false;
        var known = swept.Where(channel => _stations.ContainsKey(channel.Name)).ToList();
        double leastLossDb = known.Select(channel => _stations[channel.Name] - (channel.Station?.PowerDbfs ?? double.NegativeInfinity)).Append(double.PositiveInfinity).Min();
        float[] falls =
        [
            .. swept.Where(channel => channel is { Station: null, FloorDb: not null } && _floors.ContainsKey(channel.Name)).Select(channel => (float)(_floors[channel.Name] - channel.FloorDb!.Value)),
        ];

        // A floor that drops under stations as strong as ever is only some noise nearby that has stopped.
        double fallDb = falls.Length > 0 ? Statistics.Quantile(falls, 0.25) : 0;
        Trouble =
            known.Count > 1 && leastLossDb > VanishedDb ? $"all {known.Count} TV stations that this node hears have vanished"
            : fallDb > FloorDropDb && leastLossDb > fallDb / 2 ? $"the floor of the whole band has dropped by {fallDb:0} dB"
            : null;
        if (Trouble is not null)
        {
            _lowSweeps.Clear();
        }
        else
        {
            swept.ToList().ForEach(channel => Learn(channel.Name, channel.Station, channel.FloorDb, started, now));
        }
    }

    private void Learn(string name, Emitter? station, double? floorDb, DateTimeOffset started, DateTimeOffset now)
    {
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
}
