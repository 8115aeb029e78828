namespace SdrSensor.Outputs.Minutes;

/// <summary>Stretches of spectrum.</summary>
internal static class Spans
{
    /// <summary>In order of frequency, with those that touch made one.</summary>
    public static IReadOnlyList<(double LowHz, double HighHz)> Join(IEnumerable<(double LowHz, double HighHz)> spans) =>
        TvChannel.Join(spans.Order().Select(span => new TvChannel("", span.LowHz, span.HighHz)), 0);

    /// <summary>What is left of some, once others are cut out of them.</summary>
    public static IEnumerable<(double LowHz, double HighHz)> Except(
        IEnumerable<(double LowHz, double HighHz)> spans,
        IEnumerable<(double LowHz, double HighHz)> holes
    ) =>
        holes.Aggregate(spans, (left, hole) =>
            [
                .. from span in left
                   from side in new[] { span with { HighHz = Math.Min(span.HighHz, hole.LowHz) }, span with { LowHz = Math.Max(span.LowHz, hole.HighHz) } }
                   where side.HighHz > side.LowHz
                   select side,
            ]
        );

    public static IReadOnlyList<(double LowHz, double HighHz)> Of(IEnumerable<ChannelStatus> channels) =>
        Join(channels.Select(status => (status.Channel.LowHz, status.Channel.HighHz)));
}
