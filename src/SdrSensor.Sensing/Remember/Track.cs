namespace SdrSensor.Sensing.Occupancy;

/// <summary>How sure it is that an emitter is on the air, and is not the receiver's copy of another.</summary>
internal enum Trust
{
    Untested,

    /// <summary>Nothing was strong enough to be its source when it was tested.</summary>
    Presumed,

    Proved,
}

/// <summary>One emitter followed from dwell to dwell.</summary>
internal sealed class Track(Emitter first, DateTimeOffset time)
{
    /// <summary>How far a strong station's shoulders reach.</summary>
    public const double SkirtHz = 1.5e6;

    /// <summary>What is this close to a transmitter's level, in its place, is still that transmitter.</summary>
    public const double ReturnsWithinDb = 15;

    private const double SameLineHz = 1500;
    private const double MutedWithinHz = 3000;
    private const double MutedWithinDb = 6;

    // Over the station under it, a station's own pilots stay below this.
    private const double StrongestPilotDbHz = 44;

    private const double HighestRippleDb = 6;

    // Emission masks hold a station's shoulders more than this far down.
    private const double ShoulderDb = 25;
    private const double StrongestSkirtDbHz = 55;

    // A peak falls by this with each sighting, and no fade is deeper than the next.
    private const double PeakDecayDb = 1;
    private const double DeepestFadeDb = 25;

    // A signal that clips is taken to be this much stronger than it reads.
    private const double ClippedByDb = 6;

    private bool _isJoined;
    private double _peakDbfs = first.PowerDbfs;

    public Emitter Emitter { get; private set; } = first;

    public Trust Trust { get; set; }

    /// <summary>The emitter at the top of its fading.</summary>
    public Emitter AtItsPeak =>
        Math.Max(0, _peakDbfs - Emitter.PowerDbfs) + (Emitter.IsLowerBound ? ClippedByDb : 0) is var overDb and > 0
            ? Emitter with { PowerDbfs = Emitter.PowerDbfs + overDb, Cn0DbHz = Emitter.Cn0DbHz + overDb }
            : Emitter;

    public DateTimeOffset LastSeen { get; private set; } = time;

    /// <summary>When a glance last found its place unchanged. Its hold runs from then.</summary>
    public DateTimeOffset LastGlanced { get; set; }

    public DateTimeOffset FirstSeen { get; } = time;

    /// <summary>The look that last saw it, if it occupies.</summary>
    public DwellResult? LastLook { get; set; }

    /// <summary>Whether it is a wide signal that a look may lie inside of and not see.</summary>
    public bool IsJudgedBySweep => _isJoined || Emitter is { Class: EmitterClass.Other, DecidedBy: [Evidence.Energy] };

    /// <summary>How far beyond its own width a sighting of it may lie.</summary>
    public double ReachHz => Emitter.Class == EmitterClass.Microphone ? Emitter.MicrophoneChannelHz / 2 : SameLineHz;

    public int Sightings { get; private set; } = 1;

    /// <summary>How many of those were in good samples.</summary>
    public int GoodSightings { get; set; }

    /// <summary>Whether every verdict so far was borderline.</summary>
    public bool Doubtful { get; set; } = first.Borderline;

    /// <summary>Whether a good look has failed to find it since it was last seen.</summary>
    public bool Gone { get; set; }

    public bool Matches(Emitter other)
    {
        double apartHz = Math.Abs(other.FrequencyHz - Emitter.FrequencyHz);
        double touchingHz = (other.BandwidthHz + Emitter.BandwidthHz) / 2;
        return other.Class == Emitter.Class
            && (other.IsWide == Emitter.IsWide || (other.DecidedBy is [Evidence.Energy] && Emitter.DecidedBy is [Evidence.Energy]))
            && other.Class switch
            {
                EmitterClass.Microphone => apartHz < Emitter.MicrophoneChannelHz / 2,
                EmitterClass.Other => apartHz < Math.Max(SameLineHz, touchingHz),
                _ => (other.Tp is null) == (Emitter.Tp is null) && apartHz < Math.Max(SameLineHz, touchingHz / 2),
            };
    }

    /// <summary>Whether a sighting is of this emitter, whatever the verdict on it, and not of something far weaker in its place.</summary>
    public bool Continues(Emitter other) => (Matches(other) || CouldBeMuted(other)) && other.PowerDbfs > _peakDbfs - DeepestFadeDb;

    /// <summary>Whether a sighting is likelier to be a copy that lies where a strong transmitter was, than that transmitter.</summary>
    public bool HasLeftPlaceTo(Emitter other) =>
        other is { Occupies: true, IsWide: false }
        && AtItsPeak.Cn0DbHz > Levels.CopiedDbHz
        && other.PowerDbfs < _peakDbfs - (Gone ? ReturnsWithinDb : DeepestFadeDb);

    /// <summary>Whether it is a slice of a station, or its ripple.</summary>
    public bool IsPartOf(Emitter station) => new Track(station, LastSeen).Explains(Emitter);

    /// <summary>Whether a spur could be this microphone's carrier with no sound on it.</summary>
    public bool CouldBeMuted(Emitter spur) =>
        Emitter.Class == EmitterClass.Microphone
        && !spur.Occupies
        && !spur.IsCopy
        && Math.Abs(spur.FrequencyHz - Emitter.FrequencyHz) < MutedWithinHz
        && (Math.Abs(spur.PowerDbfs - Emitter.PowerDbfs) < MutedWithinDb || Math.Min(spur.Cn0DbHz, Emitter.Cn0DbHz) > Levels.CopiedDbHz);

    /// <summary>Whether another track is only a different view of this one: a slice, its ripple or pilot, a pause or the moment it switched on.</summary>
    public bool Explains(Emitter other) =>
        (other.Class < Emitter.Class && (CouldBeMuted(other) || (Emitter.IsWide ? IsPartOfStation(other) : IsPartOfTransmitter(other))))
        || (Emitter.IsWide && (IsRipple(other) || HasInItsSkirt(other)));

    /// <summary>Whether something shapeless and too weak for a microphone at the FCC's level lies on this station's shoulder.</summary>
    public bool HasInItsSkirt(Emitter other) =>
        other is { Class: EmitterClass.Other, IsWide: false, Cn0DbHz: < StrongestSkirtDbHz }
        && Emitter.Overlaps(other.FrequencyHz - SkirtHz, other.FrequencyHz + SkirtHz)
        && DensityDb(other) < DensityDb(Emitter) - ShoulderDb;

    /// <param name="seen">The new sighting.</param>
    /// <param name="time">When it was made.</param>
    /// <param name="keepBest">Whether to keep the clearest sighting, as for a recording, rather than the latest.</param>
    public void Update(Emitter seen, DateTimeOffset time, bool keepBest)
    {
        Emitter next = keepBest && Emitter.Cn0DbHz >= seen.Cn0DbHz ? Emitter : seen;
        if (seen is { Class: EmitterClass.Other } and ({ IsWide: true } or { DecidedBy: [Evidence.Energy] }))
        {
            // Each tuning sees only a slice of a wide signal.
            next = next.Spanning(seen, Emitter);
        }

        // What comes back after a gap, or far weaker, may be something else in the same place.
        Trust = Trust == Trust.Proved && (Gone || seen.PowerDbfs < _peakDbfs - DeepestFadeDb) && !seen.IsWide ? Trust.Presumed : Trust;
        next = _isJoined ? next with { Cn0DbHz = Emitter.Cn0DbHz, PowerDbfs = Emitter.PowerDbfs, Exposure = Emitter.Exposure } : next;
        Emitter = next with { PilotHz = next.PilotHz ?? Emitter.PilotHz };
        _peakDbfs = Emitter.IsWide || Trust == Trust.Presumed
            ? Emitter.PowerDbfs
            : Emitter.PowerDbfs + Math.Clamp(_peakDbfs - PeakDecayDb - Emitter.PowerDbfs, 0, DeepestFadeDb);
        LastSeen = time;
        Gone = false;
        Doubtful &= seen.Borderline;
        Sightings += seen.NeedsLongLook ? 0 : 1;
    }

    /// <summary>Takes a station's level from the joined spectrum, and keeps that from now on.</summary>
    public void Join(Emitter station, DateTimeOffset time)
    {
        Emitter = Emitter with { Cn0DbHz = station.Cn0DbHz, PowerDbfs = station.PowerDbfs, Exposure = station.Exposure, Borderline = false };
        (_peakDbfs, Trust) = (station.PowerDbfs, Trust.Proved);
        LastSeen = time;
        Gone = false;
        Doubtful = false;
        _isJoined = true;
    }

    private static double DensityDb(Emitter emitter) => emitter.PowerDbfs - Statistics.ToDb(emitter.BandwidthHz);

    /// <summary>
    /// Echoes raise flat-topped humps on a station, and its pilots sit among data that passes for modulation. A microphone
    /// there shows a symbol rate, or stands higher than those can.
    /// </summary>
    private bool IsRipple(Emitter other) =>
        other.Class == EmitterClass.Microphone
        && Emitter.Overlaps(other.FrequencyHz - Emitter.MicrophoneChannelHz, other.FrequencyHz + Emitter.MicrophoneChannelHz)
        && (other.DecidedBy is [Evidence.Spread] ? DensityDb(other) : other.PowerDbfs - StrongestPilotDbHz) < DensityDb(Emitter) + HighestRippleDb;

    private bool IsPartOfStation(Emitter other)
    {
        // A station's roll-off and pilot lie outside the width that it is listed with.
        const double RollOffHz = 310_000;
        bool isInside = Emitter.Overlaps(other.FrequencyHz - RollOffHz, other.FrequencyHz + RollOffHz);
        return other.Class switch
        {
            EmitterClass.Other => isInside && other.BandwidthHz < 1.2 * Emitter.BandwidthHz,
            EmitterClass.Spur when Emitter.Class == EmitterClass.Tv => Math.Abs(other.FrequencyHz - (Emitter.PilotHz ?? 0)) < MutedWithinHz
                || (Emitter.Overlaps(other.FrequencyHz, other.FrequencyHz) && (other.Tp is null || other.Cn0DbHz < StrongestPilotDbHz)),
            _ => false,
        };
    }

    private bool IsPartOfTransmitter(Emitter other) =>
        (other.Class == EmitterClass.Other || other is { Tp: null, DecidedBy: [Evidence.Weak] })
        && !other.IsWide
        && Math.Abs(other.FrequencyHz - Emitter.FrequencyHz) < Emitter.MicrophoneChannelHz / 2
        && other.PowerDbfs < Emitter.PowerDbfs + MutedWithinDb;
}
