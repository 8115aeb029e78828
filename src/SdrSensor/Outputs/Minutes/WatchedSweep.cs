namespace SdrSensor.Outputs.Minutes;

/// <summary>What of one sweep can be vouched for, and the time that it stands for.</summary>
/// <param name="From">The start of that time.</param>
/// <param name="To">Its end.</param>
/// <param name="DbmOffset">What to add to dBFS to get dBm, on a calibrated node.</param>
/// <param name="Swept">What the node is set to sweep.</param>
/// <param name="Traces">The part of that which it heard properly.</param>
/// <param name="Receptions">Who was on the air.</param>
internal sealed record WatchedSweep(
    DateTimeOffset From,
    DateTimeOffset To,
    double? DbmOffset,
    IReadOnlyList<(double LowHz, double HighHz)> Swept,
    IReadOnlyList<Trace> Traces,
    IReadOnlyList<Reception> Receptions
)
{
    public double Seconds => (To - From).TotalSeconds;

    /// <summary>
    /// Of a channel that is deaf, clipped or stale, only its transmitters are taken: they are there, but the quiet between them may not be.
    /// A signal that may be a copy is left out until it is known to be on the air, since a peak would keep it for good.
    /// </summary>
    public static WatchedSweep Of(Report report, DateTimeOffset from)
    {
        List<Reception> receptions = Reception.In(report);
        IEnumerable<ChannelStatus> watched = report.Channels.Where(status => status is { Coverage: >= 1, Reason: not "deaf" } or { Reason: "partial" });
        IEnumerable<(double LowHz, double HighHz)> sure = Spans.Except(Spans.Of(watched), report.Spectrum.SelectMany(trace => trace.Doubts));
        List<Trace> traces = Cut(report.Spectrum, [.. sure, .. receptions.Select(reception => reception.Span)]);
        return new WatchedSweep(from, report.Time, report.DbmOffset, Spans.Of(report.Channels), traces, receptions);
    }

    /// <summary>The same with nothing but one transmitter in it.</summary>
    public WatchedSweep Only(Reception reception) => this with { Traces = Cut(Traces, [reception.Span]), Receptions = [reception] };

    private static List<Trace> Cut(IReadOnlyList<Trace> traces, IEnumerable<(double LowHz, double HighHz)> spans) =>
        [
            .. from steps in Spans.Join(spans).Select(StepSums.StepsIn)
               from trace in traces
               where trace.FirstStep < steps.End && trace.EndStep > steps.First
               select steps.First <= trace.FirstStep && trace.EndStep <= steps.End ? trace : trace.Between(steps.First, steps.End),
        ];
}
