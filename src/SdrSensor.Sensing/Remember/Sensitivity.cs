using System.Numerics.Tensors;

namespace SdrSensor.Sensing.Occupancy;

/// <summary>
/// The weakest microphone that would have been found at each place in one channel. Where the latest look is deaf at a place,
/// as under a copy or at the end of its passband, a recent one at another tuning that was not still counts.
/// </summary>
internal sealed class Sensitivity
{
    private const double PlaceHz = 50_000;
    private const int MostPlaces = 160;

    // A microphone that is closer than this to the channel's edge is in the next channel too.
    private const double EdgeHz = Emitter.MicrophoneChannelHz / 2;

    // A strong transmitter's noise is too narrow for the floor to follow it, and reaches this far.
    private const double SkirtHz = 400_000;

    private const double AsGoodDb = 2;

    // What passes for a new copy may be a microphone that has come on since.
    private static readonly TimeSpan JustBefore = TimeSpan.FromSeconds(1);

    private readonly TvChannel _channel;
    private readonly double _firstHz;
    private readonly double _stepHz;
    private readonly Reading?[] _latest;
    private readonly Reading?[] _earlier;

    public Sensitivity(TvChannel channel)
    {
        double edgeHz = Math.Min(EdgeHz, channel.WidthHz / 4);
        int places = (int)Math.Clamp((channel.WidthHz - (2 * edgeHz)) / PlaceHz, 1, MostPlaces);
        (_channel, _firstHz, _stepHz) = (channel, channel.LowHz + edgeHz, (channel.WidthHz - (2 * edgeHz)) / places);
        (_latest, _earlier) = (new Reading?[places], new Reading?[places]);
    }

    /// <param name="look">A good look.</param>
    /// <param name="sweep">The number of its sweep.</param>
    /// <param name="time">When it was taken.</param>
    public void Add(DwellResult look, int sweep, DateTimeOffset time)
    {
        if (look is not { Profile: { } profile, Exposure: { } exposure } || look.HighHz < _channel.LowHz || look.LowHz > _channel.HighHz)
        {
            return;
        }

        Emitter[] neighbours =
        [
            .. look.Emitters.Where(emitter =>
                emitter is { Occupies: true, IsWide: false, Cn0DbHz: > Levels.CopiedDbHz } && !emitter.Overlaps(_channel.LowHz, _channel.HighHz)),
        ];
        foreach (int place in PlacesIn(look.LowHz, look.HighHz))
        {
            double lowHz = Math.Max(look.LowHz, _firstHz + (place * _stepHz));
            double highHz = Math.Min(look.HighHz, _firstHz + ((place + 1) * _stepHz));
            float[] noise = Array.Exists(neighbours, neighbour => neighbour.Overlaps(lowHz - SkirtHz, highHz + SkirtHz)) ? profile.Totals : profile.Floors;
            if (noise.AsSpan(profile.CellsIn(lowHz, highHz)) is { IsEmpty: false } cells)
            {
                Reading? last = _latest[place];
                bool keepsEarlier = _earlier[place]?.Sweep >= sweep - 1 && last?.WeakestDbfs > _earlier[place]?.WeakestDbfs + AsGoodDb;
                _earlier[place] = keepsEarlier ? _earlier[place] : last;
                _latest[place] = new Reading(Statistics.ToDb(TensorPrimitives.Max(cells)) + look.AttenuationDb + profile.WeakestCn0DbHz, exposure, sweep, time);
            }
        }
    }

    /// <summary>Takes note that a copy may have hidden a microphone from the look that it was in.</summary>
    /// <param name="copy">The copy.</param>
    /// <param name="staysPut">Whether it was in every other look with as much gain too.</param>
    public void Hide(Emitter copy, bool staysPut)
    {
        bool Holds(Exposure look) => look == copy.Exposure || (staysPut && look.AttenuationDb <= copy.Exposure?.AttenuationDb);
        foreach (int place in PlacesIn(copy.LowHz, copy.HighHz))
        {
            foreach (Reading?[] readings in (ReadOnlySpan<Reading?[]>)[_latest, _earlier])
            {
                if (readings[place] is { } reading && Holds(reading.Look) && reading.WeakestDbfs < copy.PowerDbfs + Levels.OverCopyDb)
                {
                    readings[place] = reading with { WeakestDbfs = copy.PowerDbfs + Levels.OverCopyDb, Copy = copy };
                }
            }
        }
    }

    public void Clear()
    {
        Array.Clear(_latest);
        Array.Clear(_earlier);
    }

    /// <summary>The deafest place between two frequencies, with its level as at the antenna; null if none has been looked at.</summary>
    public Reading? Worst(double lowHz, double highHz, int sweep, DateTimeOffset oldest, ReceiverModel receiver)
    {
        (Exposure? Look, double Db) memo = default;
        Reading? Corrected(Reading? reading, int oldestSweep)
        {
            if (reading is not { } known || known.Time < oldest || known.Sweep < oldestSweep)
            {
                return null;
            }

            memo = ReferenceEquals(memo.Look, known.Look) ? memo : (known.Look, receiver.CorrectionDb(known.Look, isWorstCase: true));
            return known with { WeakestDbfs = known.WeakestDbfs + memo.Db };
        }

        Reading? worst = null;
        foreach (int place in PlacesIn(lowHz, highHz))
        {
            if (Corrected(_latest[place], int.MinValue) is not { } best || best.WeakestDbfs <= worst?.WeakestDbfs)
            {
                continue;
            }

            // What the same hop heard before is no help if its floor has risen since, or its gain has gone.
            if (Corrected(_earlier[place], sweep - 1) is { } other && other.WeakestDbfs < best.WeakestDbfs - AsGoodDb)
            {
                bool isOtherHop = Math.Abs(other.Look.CentreHz - best.Look.CentreHz) > receiver.Setup.UsableHz / 2;
                best = (best.Copy is null ? isOtherHop : best.Time - other.Time < JustBefore) ? other : best;
            }

            worst = best.WeakestDbfs <= worst?.WeakestDbfs ? worst : best;
        }

        return worst;
    }

    private IEnumerable<int> PlacesIn(double lowHz, double highHz)
    {
        int first = (int)Math.Clamp(Math.Floor((lowHz - _firstHz) / _stepHz), 0, _latest.Length);
        int end = (int)Math.Clamp(Math.Ceiling((highHz - _firstHz) / _stepHz), first, _latest.Length);
        return Enumerable.Range(first, end - first);
    }

    /// <summary>What one look would have found at one place.</summary>
    internal readonly record struct Reading(double WeakestDbfs, Exposure Look, int Sweep, DateTimeOffset Time)
    {
        /// <summary>The copy that lay there, if one did.</summary>
        public Emitter? Copy { get; init; }
    }
}
