using System.Collections.Immutable;

namespace SdrSensor.Reporting;

internal enum AirState
{
    Unknown,
    OffAir,
    OnAir,
}

internal enum EventKind
{
    OnAir,
    OffAir,
    Stranger,
    Backup,
}

/// <summary>What is known of one entry of the list.</summary>
internal sealed record KnownStatus(string Name, double FrequencyHz, bool IsBackup, AirState State)
{
    /// <summary>Whether it is on the air as a bare carrier.</summary>
    public bool IsMuted { get; init; }

    /// <summary>When it came on, or was last heard if it is off; null if it has not been heard.</summary>
    public DateTimeOffset? Since { get; init; }
}

/// <summary>One unbroken stay of an emitter on the air.</summary>
/// <param name="Id">The same in every report of this stay.</param>
/// <param name="Emitter">Its clearest sighting.</param>
/// <param name="Name">Its name on the list.</param>
/// <param name="Since">When it was first heard.</param>
/// <param name="LastHeard">When it was last heard.</param>
internal sealed record Stay(long Id, Emitter Emitter, string? Name, DateTimeOffset Since, DateTimeOffset LastHeard);

/// <summary>Something that a coordinator is told once.</summary>
/// <param name="Sequence">Its number, from 1 at the node's start.</param>
/// <param name="Time">When it was told.</param>
/// <param name="Kind">What happened.</param>
/// <param name="FrequencyHz">The listed frequency, or where a stranger was heard.</param>
/// <param name="Stay">Who it was, and when it was heard.</param>
internal sealed record ShowEvent(long Sequence, DateTimeOffset Time, EventKind Kind, double FrequencyHz, Stay Stay);

/// <summary>Who is on the air, as a report carries it.</summary>
internal sealed record ShowState
{
    /// <summary>Null without a list.</summary>
    public IReadOnlyList<KnownStatus>? Known { get; init; }

    /// <summary>The names of those of the report's emitters that are on the list.</summary>
    public IReadOnlyDictionary<Emitter, string> Names { get; init; } = ImmutableDictionary<Emitter, string>.Empty;

    /// <summary>Every occupying emitter, on the list or not.</summary>
    public IReadOnlyList<Stay> Stays { get; init; } = [];

    /// <summary>The arrivals of the strangers that are still there.</summary>
    public IReadOnlyList<ShowEvent> Strangers { get; init; } = [];

    /// <summary>The latest events, oldest first. Each report repeats them, so that an output which misses reports misses no event.</summary>
    public IReadOnlyList<ShowEvent> Events { get; init; } = [];

    /// <summary>The same from a node that no longer listens.</summary>
    public ShowState Withdrawn() =>
        this with { Known = Known?.Select(status => new KnownStatus(status.Name, status.FrequencyHz, status.IsBackup, AirState.Unknown)).ToList() };
}
