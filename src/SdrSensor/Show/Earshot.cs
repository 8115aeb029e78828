namespace SdrSensor.Show;

/// <summary>Where the node would hear a transmitter, so that silence there means that it is off.</summary>
/// <param name="report">The band as it stands.</param>
/// <param name="recorded">What a recording holds in good samples, which need not be whole channels.</param>
internal sealed class Earshot(Report report, IReadOnlyCollection<(double LowHz, double HighHz)> recorded)
{
    // A wide signal this far over the noise hides a microphone at the FCC's level.
    private const double HidingDb = 10;

    // This is heard with the least gain.
    private const double UnmissableDbHz = 90;

    public bool IsListening => report.Tally is { IsRadioLost: false, Deafness: null } && report.Cause != ReportCause.Stopped;

    /// <summary>A hop sees a little beyond the last channel, but not in every sweep.</summary>
    public bool IsSwept(Emitter emitter) => recorded.Count > 0 || report.Channels.Any(status => emitter.Overlaps(status.Channel.LowHz, status.Channel.HighHz));

    public bool Reaches(double lowHz, double highHz) =>
        IsListening
        && report.Tally.Sweeps > 0
        && (
            recorded.Any(span => span.LowHz <= highHz && lowHz <= span.HighHz)
            || report.Channels.Any(status =>
                status.Channel.LowHz <= highHz && lowHz <= status.Channel.HighHz && status is { Coverage: >= 1, Reason: not "deaf" })
        );

    /// <summary>The same for a transmitter whose level is known. A strong one is heard in a channel that clips, or is deaf to the FCC's level.</summary>
    public bool Reaches(Emitter emitter) =>
        Reaches(emitter.LowHz, emitter.HighHz)
        || (IsListening
            && report.Tally.Sweeps > 0
            && emitter.Cn0DbHz > UnmissableDbHz
            && report.Channels.Any(status =>
                emitter.Overlaps(status.Channel.LowHz, status.Channel.HighHz) && status.Reason is not ("partial" or "stale" or "dead-stream")));

    public bool IsHidden(double frequencyHz) =>
        report.Emitters.Any(emitter =>
            emitter is { Occupies: true, IsWide: true }
            && emitter.Overlaps(frequencyHz, frequencyHz)
            && emitter.Cn0DbHz - Statistics.ToDb(emitter.BandwidthHz) > HidingDb);
}
