using System.Globalization;
using System.Text.RegularExpressions;

namespace SdrSensor.Settings;

/// <summary>What a list such as <c>14-20,27,614M-616M</c> asks for: channels by name, and ranges of frequency.</summary>
internal sealed partial record ChannelChoice(IReadOnlyList<TvChannel> Named, IReadOnlyList<TvChannel> Ranges)
{
    private const double LowestHz = 100e3;
    private const double HighestHz = 10e9;

    public bool IsEmpty => Named.Count + Ranges.Count == 0;

    /// <summary>Exactly what was asked for, in order of frequency.</summary>
    public IReadOnlyList<(double LowHz, double HighHz)> Spans => TvChannel.Join(Named.Concat(Ranges).OrderBy(part => part.LowHz), 0);

    /// <exception cref="FormatException">An item is neither.</exception>
    public static ChannelChoice Parse(string? list, ChannelPlan plan)
    {
        List<TvChannel> named = [];
        List<TvChannel> ranges = [];
        foreach (string item in (list ?? "").Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            try
            {
                named.AddRange(plan.Select(item));
            }
            catch (FormatException e)
            {
                ranges.Add(
                    RangeOf(item) ?? throw new FormatException($"{e.Message}; nor is it a rising range of frequencies up to 10 GHz, such as 470M-490M", e));
            }
        }

        return new ChannelChoice(named, ranges);
    }

    /// <summary>
    /// The parts of some ranges that a plan leaves out, cut into channels of about its own width. No white space is there, so they are
    /// reserved.
    /// </summary>
    public static IEnumerable<TvChannel> Outside(ChannelPlan plan, IEnumerable<TvChannel> ranges)
    {
        double widthHz = Math.Clamp(plan.Channels.Count > 0 ? plan.Channels[^1].WidthHz : 0, 6e6, 8e6);
        foreach ((double lowHz, double highHz) in TvChannel.Join(ranges.OrderBy(range => range.LowHz), 0))
        {
            for (double atHz = lowHz, endHz; atHz < highHz; atHz = endHz)
            {
                TvChannel? next = plan.Channels.FirstOrDefault(channel => channel.HighHz > atHz);
                bool isInPlan = next?.LowHz <= atHz;
                endHz = isInPlan ? next!.HighHz : Math.Min(Math.Min(highHz, atHz + widthHz), next?.LowHz ?? highHz);
                if (!isInPlan)
                {
                    yield return Between(atHz, endHz);
                }
            }
        }
    }

    /// <summary>A channel is decided whole, so a range takes every one that it reaches into.</summary>
    public bool Takes(TvChannel channel) =>
        Named.Any(named => named.Name == channel.Name) || Ranges.Any(range => range.LowHz < channel.HighHz && range.HighHz > channel.LowHz);

    private static TvChannel Between(double lowHz, double highHz) =>
        new(string.Create(CultureInfo.InvariantCulture, $"{lowHz / 1e6:0.######}M-{highHz / 1e6:0.######}M"), lowHz, highHz, Reserved: true);

    /// <summary>In 470-490M the unit serves both ends.</summary>
    private static TvChannel? RangeOf(string item) =>
        item.Split('-', '–') is [var low, var high]
        && Hertz.TryParse(Unit().IsMatch(low) ? low : low + Unit().Match(high).Value, out double lowHz)
        && Hertz.TryParse(high, out double highHz)
        && lowHz >= LowestHz
        && highHz >= lowHz + 1
        && highHz <= HighestHz
            ? Between(Math.Round(lowHz), Math.Round(highHz))
            : null;

    [GeneratedRegex(@"[a-z]+\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex Unit();
}
