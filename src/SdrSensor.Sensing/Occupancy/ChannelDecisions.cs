namespace SdrSensor.Sensing.Occupancy;

/// <summary>Reads each channel's state and reason off the picture of the band, and keeps how long it has been free.</summary>
internal sealed class ChannelDecisions(BandPicture picture, ReceiverModel receiver, OccupancySettings settings)
{
    // 47 CFR 15.717.
    private const double FccMicrophoneDbm = -107;

    // An emitter is said to be on a product if their middles agree to this.
    private const double OnProductHz = 10_000;

    private readonly DateTimeOffset?[] _freeSince = new DateTimeOffset?[picture.Channels.Count];
    private readonly bool[] _wasDeaf = new bool[picture.Channels.Count];

    public void Interrupt() => Array.Clear(_freeSince);

    public void Told(IReadOnlyList<ChannelStatus> statuses)
    {
        for (int i = 0; i < statuses.Count; i++)
        {
            _freeSince[i] = statuses[i].State == ChannelState.Free ? _freeSince[i] : null;
        }
    }

    public IReadOnlyList<ChannelStatus> Decide(DateTimeOffset now, Conditions node)
    {
        DateTimeOffset oldest = picture.Expire(now);
        List<Emitter> occupants = picture.OccupantsByRank().ConvertAll(AtAntenna);
        List<Emitter> unconfirmed = [.. picture.InDoubt];
        double? deafDbfs = node.DbmOffset is { } offset ? FccMicrophoneDbm - offset : picture.UsualNoiseDb(oldest) + ReceiverModel.FccMicrophoneDbHz;
        var statuses = new ChannelStatus[picture.Channels.Count];
        for (int i = 0; i < statuses.Length; i++)
        {
            TvChannel channel = picture.Channels[i];
            (double fraction, string? doubt) = picture.CoverageOf(i).Since(oldest);
            Sensitivity.Reading? deafest = picture.DeafestIn(i, oldest);
            Emitter? occupant = occupants.Find(emitter => emitter.Overlaps(channel.LowHz, channel.HighHz));
            bool isNew = node.IsInPass && _freeSince[i] is null;
            bool isUnsettled = node.DoubtsLooks
                || isNew
                || unconfirmed.Exists(emitter => emitter.Overlaps(channel.LowHz, channel.HighHz))
                || (node.IsSwept && picture.IsUnsettled(i, oldest));

            // Until a pass has been reviewed, the receiver may be yet to be learned, or a blind spot to be looked into.
            bool isDeaf = deafest?.WeakestDbfs > deafDbfs;
            string? reason = occupant?.Class.ToString().ToLowerInvariant()
                ?? (node.IsRadioLost ? "radio-lost" : doubt)
                ?? (picture.Hearing.Trouble is not null || (isDeaf && !node.IsInPass) ? "deaf" : null)
                ?? (isUnsettled || isDeaf ? "unconfirmed" : null);
            reason = reason == "unconfirmed" && isDeaf && _wasDeaf[i] ? "deaf" : reason;
            _wasDeaf[i] = reason == "deaf";
            ChannelState state =
                occupant is not null ? ChannelState.Occupied
                : reason is null ? ChannelState.Free
                : ChannelState.Unknown;
            bool isPaused = node.IsInPass && reason == "unconfirmed";
            _freeSince[i] = state == ChannelState.Free ? _freeSince[i] ?? now : isPaused ? _freeSince[i] : null;
            TimeSpan clearFor = state == ChannelState.Free && now > _freeSince[i] ? now - _freeSince[i]!.Value : TimeSpan.Zero;
            bool available = state == ChannelState.Free && !channel.Reserved && clearFor.TotalSeconds >= settings.AvailableAfterSeconds;
            statuses[i] = new ChannelStatus(channel, state, reason, fraction, clearFor, available, occupant)
            {
                SensitivityDbfs = deafest?.WeakestDbfs,
                DeafenedBy = reason is "deaf" or "clipped" && picture.Hearing.Trouble is null ? CauseOfDeafness(channel, deafest?.Copy) : null,
            };
        }

        return statuses;
    }

    public Emitter AtAntenna(Emitter emitter)
    {
        Product? product = emitter is { Occupies: true, IsWide: false } && picture.Copies.ListedAs(emitter) is null
            ? receiver.Setup.Products.At(emitter, OnProductHz).MinBy(found => ReferenceEquals(found.A, found.B) ? 0 : 1)
            : null;
        return receiver.AtAntenna(
            product is null ? emitter : emitter with { ProductOfHz = [product.A.FrequencyHz, product.B.FrequencyHz, product.C.FrequencyHz] });
    }

    /// <summary>The source of the copy that lies in a channel, or else the strongest signal near enough to cost it gain.</summary>
    private Emitter? CauseOfDeafness(TvChannel channel, Emitter? copy)
    {
        IEnumerable<Emitter> strong = picture.Copies.Sources.Where(source => source.Cn0DbHz > Levels.CopiedDbHz);
        Emitter? cause =
            copy is not null ? strong.MinBy(source => copy.CopyOfHz is { } hz ? Math.Abs(source.FrequencyHz - hz) : -source.PowerDbfs)
            : strong.Where(source => source.Overlaps(channel.LowHz - Levels.BlockingReachHz, channel.HighHz + Levels.BlockingReachHz))
                .MaxBy(source => source.PowerDbfs);
        return cause is null ? null : receiver.AtAntenna(cause);
    }

    /// <summary>What the node is doing, as <see cref="OccupancyTracker"/> describes each.</summary>
    public readonly record struct Conditions(double? DbmOffset, bool IsSwept, bool IsInPass, bool DoubtsLooks, bool IsRadioLost);
}
