namespace SdrSensor.Sensing.Occupancy;

/// <summary>One channel of a plan. A <paramref name="Reserved"/> one may be free but is never available.</summary>
public sealed record TvChannel(string Name, double LowHz, double HighHz, bool Reserved = false)
{
    public const double AtscPilotOffsetHz = 309_441;

    /// <summary>The flat part of ATSC 1.0, which starts at its pilot.</summary>
    internal const double AtscDataWidthHz = 5_381_119;

    public double WidthHz => HighHz - LowHz;

    public double CentreHz => (LowHz + HighHz) / 2;

    public bool CanCarryAtsc => Math.Abs(WidthHz - 6e6) < 1000;

    /// <summary>The runs of spectrum that some channels, in order of frequency, make up where gaps of <paramref name="gapHz"/> or less are bridged.</summary>
    public static IReadOnlyList<(double LowHz, double HighHz)> Join(IEnumerable<TvChannel> channels, double gapHz)
    {
        List<(double LowHz, double HighHz)> spans = [];
        foreach (TvChannel channel in channels)
        {
            if (spans.Count > 0 && channel.LowHz <= spans[^1].HighHz + gapHz)
            {
                spans[^1] = (spans[^1].LowHz, Math.Max(spans[^1].HighHz, channel.HighHz));
            }
            else
            {
                spans.Add((channel.LowHz, channel.HighHz));
            }
        }

        return spans;
    }
}
