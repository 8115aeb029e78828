using System.Globalization;

namespace SdrSensor.Sensing.Occupancy;

/// <summary>A region's TV channels, in order of frequency.</summary>
public sealed record ChannelPlan(string Name, IReadOnlyList<TvChannel> Channels)
{
    private const double UhfStartHz = 470e6;

    public static IReadOnlyList<ChannelPlan> BuiltIn { get; } =
    [
        // 37 is kept for radio astronomy and medical telemetry.
        new(
            "us",
            [
                .. Run(2, 4, 54, 6),
                .. Run(5, 6, 76, 6),
                .. Run(7, 13, 174, 6),
                .. Run(14, 36, 470, 6),
                new("37", 608e6, 614e6, Reserved: true),
            ]
        ),
        new("eu", [.. Run(5, 12, 174, 7), .. Run(21, 48, 470, 8)]),
        // 38 is kept for licensed microphones.
        new("uk", [.. Run(21, 48, 470, 8).Select(channel => channel with { Reserved = channel.Name == "38" })]),
        new("cn", [.. Run(1, 3, 48.5, 8), .. Run(4, 4, 76, 8), .. Run(6, 12, 167, 8), .. Run(13, 24, 470, 8), .. Run(25, 36, 606, 8)]),
        new("jp", [.. Run(13, 52, 470, 6)]),
        new("au", [.. Run(6, 9, 174, 7), new("9A", 202e6, 209e6), .. Run(10, 12, 209, 7), .. Run(28, 51, 526, 7)]),
    ];

    /// <summary>What is swept when no channels are named: a built-in plan's UHF band less its reserved end, or all of a user's plan.</summary>
    public IReadOnlyList<TvChannel> DefaultSweep =>
        BuiltIn.Contains(this)
            ? [.. Channels.Where(channel => channel.LowHz >= UhfStartHz && !(channel.Reserved && channel == Channels[^1]))]
            : Channels;

    /// <summary>The channels in a list of names and ranges, such as <c>14-36,38</c>.</summary>
    /// <exception cref="FormatException">The list names a channel that the plan lacks.</exception>
    public IReadOnlyList<TvChannel> Select(string list)
    {
        SortedSet<int> chosen = [];
        foreach (string item in list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            // A name may itself hold a hyphen, so the whole item is tried first, then each split.
            (int First, int Last) range = (IndexOf(item), IndexOf(item));
            for (
                int dash = item.IndexOf('-', StringComparison.Ordinal);
                dash >= 0 && (range.First < 0 || range.Last < 0);
                dash = item.IndexOf('-', dash + 1)
            )
            {
                range = (IndexOf(item[..dash]), IndexOf(item[(dash + 1)..]));
            }

            if (range.First < 0 || range.Last < range.First)
            {
                throw new FormatException(
                    $"'{item}' is not a channel or a rising range of plan {Name}, whose channels are {string.Join(", ", Channels.Select(channel => channel.Name))}"
                );
            }

            chosen.UnionWith(Enumerable.Range(range.First, range.Last - range.First + 1));
        }

        return [.. chosen.Select(index => Channels[index])];
    }

    private static IEnumerable<TvChannel> Run(int first, int last, double startMhz, double widthMhz) =>
        Enumerable
            .Range(0, last - first + 1)
            .Select(i => new TvChannel(
                (first + i).ToString(CultureInfo.InvariantCulture),
                (startMhz + (i * widthMhz)) * 1e6,
                (startMhz + ((i + 1) * widthMhz)) * 1e6
            ));

    private int IndexOf(string name) =>
        Channels.ToList().FindIndex(channel => channel.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));
}
