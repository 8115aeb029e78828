using System.Collections.Immutable;

namespace SdrSensor.Show;

/// <summary>Numbers each event, logs it, and keeps the latest for the outputs.</summary>
/// <param name="log">The operator's log.</param>
/// <param name="nameAt">Gives the listed name at a frequency, if there is one.</param>
internal sealed class Announcer(ILogger log, Func<double, string?> nameAt)
{
    public const int Kept = 500;

    private long _sequence;

    public ImmutableList<ShowEvent> Events { get; private set; } = [];

    public ShowEvent Tell(EventKind kind, Presence presence, DateTimeOffset time)
    {
        var told = new ShowEvent(++_sequence, time, kind, presence.Listed?.FrequencyHz ?? presence.Latest.FrequencyHz, presence.Stay);
        Events = (Events.Count < Kept ? Events : Events.RemoveAt(0)).Add(told);
        Log(told);
        return told;
    }

    private void Log(ShowEvent told)
    {
        ILogger tagged = log.ForContext("Event", told.Kind.KebabName());
        Emitter emitter = told.Stay.Emitter;
        double mhz = told.FrequencyHz / 1e6;
        switch (told.Kind)
        {
            case EventKind.OnAir:
                tagged.Information("{Name} is on the air at {FrequencyMhz:0.000} MHz, {Cn0DbHz:0.0} dB-Hz", told.Stay.Name, mhz, emitter.Cn0DbHz);
                break;
            case EventKind.OffAir:
                tagged.Information(
                    "{Name} is off the air at {FrequencyMhz:0.000} MHz, last heard {Seconds:0} s ago",
                    told.Stay.Name,
                    mhz,
                    Math.Max(0, (told.Time - told.Stay.LastHeard).TotalSeconds)
                );
                break;
            case EventKind.Stranger:
                tagged.Warning(
                    "A stranger is at {FrequencyMhz:0.000} MHz{Product}: {Class}, {BandwidthKhz:0.#} kHz wide, {Cn0DbHz:0.0} dB-Hz",
                    mhz,
                    emitter.ProductOfHz is { } sources ? $", which is {ReportTable.DescribeProduct(sources, nameAt)}" : "",
                    emitter.Class.Name(),
                    emitter.BandwidthHz / 1e3,
                    emitter.Cn0DbHz
                );
                break;
            case EventKind.Backup:
                tagged.Warning(
                    "Something is on the backup frequency {FrequencyMhz:0.000} MHz ({Name}): {Class}, {Cn0DbHz:0.0} dB-Hz",
                    mhz,
                    told.Stay.Name,
                    emitter.Class.Name(),
                    emitter.Cn0DbHz
                );
                break;
        }
    }
}
