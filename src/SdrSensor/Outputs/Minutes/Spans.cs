namespace SdrSensor.Outputs.Minutes;

/// <summary>Stretches of spectrum.</summary>
internal static class Spans
{
    /// <summary>In order of frequency, with those that touch made one.</summary>
    public static IReadOnlyList<(double LowHz, double HighHz)> Join(IEnumerable<(double LowHz, double HighHz)> spans) =>
        TvChannel.Join(spans.Order().Select(span => new TvChannel("", span.LowHz, span.HighHz)), 0);

    public static IReadOnlyList<(double LowHz, double HighHz)> Of(IEnumerable<ChannelStatus> channels) =>
        Join(channels.Select(status => (status.Channel.LowHz, status.Channel.HighHz)));
}
