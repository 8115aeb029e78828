using System.Globalization;

namespace SdrSensor.Known;

/// <summary>What has to be added to the sweep to hear a list, and no more, since each MHz makes every sweep longer.</summary>
internal static class Unswept
{
    // Half of a microphone's channel.
    private const double MarginHz = 100e3;

    // One hop covers a smaller gap anyway.
    private const double SmallestGapHz = 1e6;

    /// <summary>Null if every entry is swept.</summary>
    public static string? Advice(KnownList list, Band band)
    {
        static bool Holds(TvChannel channel, double hertz) => channel.LowHz <= hertz && hertz <= channel.HighHz;
        List<double> outsideHz = [.. list.Entries.Select(entry => entry.FrequencyHz).Where(hertz => !band.Swept.Any(channel => Holds(channel, hertz)))];
        ILookup<TvChannel?, double> byChannel = outsideHz.ToLookup(hertz => band.Plan.Channels.FirstOrDefault(channel => Holds(channel, hertz)));
        IEnumerable<TvChannel> ranges = byChannel[null]
            .Select(hertz => new TvChannel("", (Math.Floor(hertz / MarginHz) - 1) * MarginHz, (Math.Ceiling(hertz / MarginHz) + 1) * MarginHz));
        IEnumerable<string> needed = byChannel
            .Select(group => group.Key?.Name)
            .OfType<string>()
            .Concat(TvChannel.Join(ranges, SmallestGapHz).Select(Range));
        return outsideHz.Count == 0
            ? null
            : $"{outsideHz.Count} listed frequencies are outside the channels that are swept. To hear them, add {string.Join(',', needed)} to "
                + $"--channels or Sweep:Channels, beside the present {string.Join(',', TvChannel.Join(band.Swept, 0).Select(Range))}";
    }

    private static string Range((double LowHz, double HighHz) span) =>
        string.Create(CultureInfo.InvariantCulture, $"{span.LowHz / 1e6:0.######}M-{span.HighHz / 1e6:0.######}M");
}
