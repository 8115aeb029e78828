namespace SdrSensor.Sensing.Occupancy;

/// <summary>The verdict of the joined spectrum on each channel. A station that it finds is recorded among the emitters.</summary>
internal sealed class StationMap(IReadOnlyList<TvChannel> channels, JoinedSpectrum spectrum, ReceiverModel receiver, EmitterTracker emitters)
{
    // A wide signal's roll-off reaches this far past the width that it is listed with.
    private const double RollOffHz = 400_000;

    private readonly Stations _stations = new(spectrum, receiver);
    private readonly Dictionary<TvChannel, StationVerdict> _verdicts = [];
    private readonly Dictionary<TvChannel, int> _rounds = [];
    private double? _floorDb;

    /// <summary>The channels that more looks at their edges would settle, and in which no look has found a station by itself.</summary>
    public IEnumerable<TvChannel> InDoubt =>
        channels.Where(channel =>
            _verdicts.GetValueOrDefault(channel) is { IsInDoubt: true }
            && !emitters.Occupying.Any(track =>
                track is { Gone: false, Emitter.Class: EmitterClass.Tv } && IsIn(channel, track) && track.Emitter.DecidedBy is not [.., Evidence.Energy]));

    /// <summary>The crystal's error by each strong station's pilot.</summary>
    public static IEnumerable<float> CrystalErrorsPpm(IEnumerable<Emitter> occupants) =>
        from station in occupants
        where station is { PilotHz: not null, Cn0DbHz: > Levels.SureStationDbHz }
        let nominalHz = station.FrequencyHz - 3e6 + TvChannel.AtscPilotOffsetHz
        select (float)(((nominalHz / station.PilotHz!.Value) - 1) * 1e6);

    /// <summary>The channels that a station is sure to hold.</summary>
    public List<TvChannel> SureAmong(List<Track> onAir)
    {
        List<Emitter> stations =
            [.. onAir.Select(track => track.Emitter).Where(emitter => emitter is { Class: EmitterClass.Tv, Cn0DbHz: > Levels.SureStationDbHz })];
        bool Fills(Emitter station, TvChannel channel) =>
            Math.Abs(station.FrequencyHz - channel.CentreHz) < channel.WidthHz / 20 && station.BandwidthHz > channel.WidthHz / 2;
        return [.. channels.Where(channel => stations.Exists(station => Fills(station, channel)))];
    }

    public bool IsSettled(TvChannel channel) => _verdicts.GetValueOrDefault(channel) is { IsInDoubt: false } && !IsMaybeOwn(channel);

    public void Clear() => _verdicts.Clear();

    public void NextSweep() => _rounds.Clear();

    /// <summary>Learns the passband, and judges every channel.</summary>
    /// <param name="seen">The channels that have been looked at.</param>
    /// <param name="floorDb">The band's usual floor, in dBFS/Hz.</param>
    /// <param name="isLastWord">Whether no more looks can be had.</param>
    /// <param name="time">The time.</param>
    public void Review(IReadOnlyList<TvChannel> seen, double? floorDb, bool isLastWord, DateTimeOffset time)
    {
        _floorDb = floorDb;
        _verdicts.Clear();
        TvChannel[] swept = [.. seen.Where(channel => channel.WidthHz > Stations.NarrowestChannelHz)];
        channels.Where(channel => channel.WidthHz <= Stations.NarrowestChannelHz)
            .Concat(swept)
            .ToList()
            .ForEach(channel => _verdicts[channel] = StationVerdict.Empty);
        if (!spectrum.IsASweep && (isLastWord || swept.Length == 0))
        {
            return;
        }

        // What the first pass finds, or suspects, is kept out of the shape for the second.
        for (int pass = 0; pass < 2; pass++)
        {
            List<Emitter> taken =
            [
                .. emitters.Standing().Select(track => track.Emitter).Where(emitter => emitter.IsWide),
                .. swept.Select(channel => _verdicts[channel].Station).OfType<Emitter>(),
            ];
            TvChannel[] likely = pass == 0 ? [] : [.. swept.Where(channel => _verdicts[channel].Station is null && _stations.MayBeFilled(channel))];
            spectrum.LearnShape(frequencyHz =>
                taken.Exists(wide => wide.Overlaps(frequencyHz - RollOffHz, frequencyHz + RollOffHz))
                || Array.Exists(likely, channel => channel.LowHz < frequencyHz && frequencyHz < channel.HighHz));
            _stations.Calibrate(swept.Where(channel => !taken.Exists(wide => wide.Overlaps(channel.LowHz, channel.HighHz))));
            Array.ForEach(swept, channel =>
                _verdicts[channel] = _stations.Judge(channel, floorDb, isLastWord ? Stations.MostRounds : _rounds.GetValueOrDefault(channel)));
        }

        Array.ForEach(swept, channel => Record(channel, time));
    }

    /// <summary>Judges a channel again, after so many rounds of looks at its edges.</summary>
    public StationVerdict Judge(TvChannel channel, int rounds, DateTimeOffset time)
    {
        _verdicts[channel] = _stations.Judge(channel, _floorDb, _rounds[channel] = Math.Max(rounds, _rounds.GetValueOrDefault(channel) + 1));
        Record(channel, time);
        return _verdicts[channel];
    }

    private static bool IsIn(TvChannel channel, Track track) => track.Emitter.Overlaps(channel.CentreHz, channel.CentreHz);

    /// <summary>
    /// In a show, products can raise a whole channel, and until the converter's noise is known, so can an error in the passband.
    /// What has nothing else to show for itself is then only a doubt.
    /// </summary>
    private bool IsMaybeOwn(TvChannel channel) =>
        _verdicts[channel].Station is { } station
        && (station.Cn0DbHz < Levels.SureStationDbHz
            ? receiver is { IsInShow: true } or { Converter: 0, MaxAttenuationDb: > 0 }
            : receiver.IsInShow && station.Class == EmitterClass.Other);

    private void Record(TvChannel channel, DateTimeOffset time)
    {
        if (IsMaybeOwn(channel))
        {
            return;
        }

        if (_verdicts[channel].Station is { } station)
        {
            // Its level is from many looks, so only the gain across the band is left to correct it for.
            emitters.Observe(station with { Exposure = new Exposure(channel.CentreHz, 0, double.PositiveInfinity) }, time);
        }
        else if (!_verdicts[channel].IsInDoubt)
        {
            // One look cannot tell a pilot from a spur on a slope in its passband.
            emitters.Withdraw(track => track is { Doubtful: true, Emitter.PilotHz: not null } && IsIn(channel, track));
        }
    }
}
