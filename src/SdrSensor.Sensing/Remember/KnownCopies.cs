namespace SdrSensor.Sensing.Occupancy;

/// <summary>The copies that the receiver has lately been found to make, and the strong signals outside the sweep that it makes some of them from.</summary>
internal sealed class KnownCopies
{
    // A proof excuses this much more power than it was made on, and for this long. A microphone may come on under a copy.
    private const double SwellDb = 6;
    private static readonly TimeSpan ProofLasts = TimeSpan.FromSeconds(90);

    private readonly List<(Emitter Copy, DateTimeOffset Seen)> _seen = [];
    private readonly List<(Emitter Copy, DateTimeOffset Proved)> _proved = [];
    private readonly List<(Emitter Source, DateTimeOffset Seen)> _outside = [];

    public IEnumerable<Emitter> All => _seen.Select(entry => entry.Copy);

    public IEnumerable<Emitter> SourcesOutside => _outside.Select(entry => entry.Source);

    /// <summary>Whether a copy is there at every tuning.</summary>
    public static bool StaysPut(Emitter copy, double rateHz) =>
        copy.DecidedBy is [Evidence.CrystalSideband or Evidence.Intermodulation]
        || (copy.DecidedBy is [Evidence.Alias] && Math.Abs(copy.CopyOfHz - copy.Exposure?.CentreHz ?? 0) > CopyPaths.SkirtReach * rateHz);

    public void Add(Emitter copy, DateTimeOffset time)
    {
        _seen.RemoveAll(entry => IsSame(entry.Copy, copy));
        _seen.Add((copy, time));
    }

    public void Prove(Emitter copy, DateTimeOffset time) => _proved.Add((copy, time));

    public void AddSource(Emitter source, DateTimeOffset time)
    {
        _outside.RemoveAll(entry => IsSame(entry.Source, source));
        _outside.Add((source, time));
    }

    /// <summary>An emitter as the copy that an inquiry has proved in its place; null if there is none, or it has outgrown that.</summary>
    public Emitter? Recall(Emitter emitter) =>
        _proved.Select(entry => entry.Copy).LastOrDefault(copy => IsSame(copy, emitter) && emitter.PowerDbfs < copy.PowerDbfs + SwellDb) is { } proved
            ? emitter.AsCopy(proved.DecidedBy[0], proved.CopyOfHz)
            : null;

    public void Expire(DateTimeOffset now, TimeSpan stale)
    {
        _seen.RemoveAll(entry => now - entry.Seen > stale);
        _proved.RemoveAll(entry => now - entry.Proved > ProofLasts);
        _outside.RemoveAll(entry => now - entry.Seen > ProofLasts);
    }

    private static bool IsSame(Emitter first, Emitter second) =>
        first.IsWide == second.IsWide && Math.Abs(first.FrequencyHz - second.FrequencyHz) < Math.Max(Emitter.MicrophoneChannelHz / 4, first.BandwidthHz / 2);
}
