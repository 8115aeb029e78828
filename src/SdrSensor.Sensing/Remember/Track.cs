namespace SdrSensor.Sensing.Occupancy;

/// <summary>One emitter followed from dwell to dwell.</summary>
internal sealed class Track(Emitter first, DateTimeOffset time)
{
    private const double SameLineHz = 1500;
    private const double MutedWithinHz = 3000;
    private const double MutedWithinDb = 6;

    public Emitter Emitter { get; private set; } = first;

    public DateTimeOffset LastSeen { get; private set; } = time;

    public int Sightings { get; private set; } = 1;

    /// <summary>Whether every verdict so far was borderline.</summary>
    public bool Doubtful { get; private set; } = first.Borderline;

    /// <summary>Whether a good look has failed to find it since it was last seen.</summary>
    public bool Gone { get; set; }

    public bool Matches(Emitter other)
    {
        double apartHz = Math.Abs(other.FrequencyHz - Emitter.FrequencyHz);
        double touchingHz = (other.BandwidthHz + Emitter.BandwidthHz) / 2;
        return other.Class == Emitter.Class
            && other.IsWide == Emitter.IsWide
            && other.Class switch
            {
                EmitterClass.Microphone => apartHz < Emitter.MicrophoneChannelHz / 2,
                EmitterClass.Other => apartHz < Math.Max(SameLineHz, touchingHz),
                _ => (other.Tp is null) == (Emitter.Tp is null) && apartHz < Math.Max(SameLineHz, touchingHz / 2),
            };
    }

    /// <summary>Whether a spur could be this microphone's carrier with no sound on it.</summary>
    public bool CouldBeMuted(Emitter spur) =>
        Emitter.Class == EmitterClass.Microphone
        && !spur.Occupies
        && Math.Abs(spur.FrequencyHz - Emitter.FrequencyHz) < MutedWithinHz
        && Math.Abs(spur.Cn0DbHz - Emitter.Cn0DbHz) < MutedWithinDb;

    /// <summary>Whether another track is only a different view of this one: a slice, a pause or the moment it switched on.</summary>
    public bool Explains(Emitter other) =>
        other.Class < Emitter.Class
        && (
            CouldBeMuted(other)
            || (
                other.Class == EmitterClass.Other
                && (
                    Emitter.IsWide
                        ? Emitter.Overlaps(other.FrequencyHz, other.FrequencyHz) && other.BandwidthHz < 1.2 * Emitter.BandwidthHz
                        : !other.IsWide
                            && Math.Abs(other.FrequencyHz - Emitter.FrequencyHz) < Emitter.MicrophoneChannelHz / 2
                            && other.PowerDbfs < Emitter.PowerDbfs + MutedWithinDb
                )
            )
        );

    /// <param name="seen">The new sighting.</param>
    /// <param name="time">When it was made.</param>
    /// <param name="keepBest">Whether to keep the clearest sighting, as for a recording, rather than the latest.</param>
    public void Update(Emitter seen, DateTimeOffset time, bool keepBest)
    {
        Emitter next = keepBest && Emitter.Cn0DbHz >= seen.Cn0DbHz ? Emitter : seen;
        if (seen.Class == EmitterClass.Other && seen.IsWide)
        {
            // Each tuning sees only a slice of a wide signal.
            next = next.Spanning(seen, Emitter);
        }

        (Emitter, LastSeen, Gone) = (next with { PilotHz = next.PilotHz ?? Emitter.PilotHz }, time, false);
        Doubtful &= seen.Borderline;
        Sightings++;
    }
}
