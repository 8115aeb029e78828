namespace SdrSensor.Settings;

/// <summary>The plan and channels that the settings name, resolved and checked.</summary>
internal sealed record Band(ChannelPlan Plan, IReadOnlyList<TvChannel> Swept, IReadOnlyList<TvChannel> Watched)
{
    /// <summary>The spectrum that was asked for, if ranges of frequency were, since those may end inside a channel.</summary>
    public IReadOnlyList<(double LowHz, double HighHz)>? Asked { get; init; }

    /// <exception cref="InputException">The settings name a plan or channel that does not exist, or define a plan badly.</exception>
    public static Band From(AppSettings settings)
    {
        List<ChannelPlan> plans = [.. settings.Plans.Select(plan => Define(plan.Key, plan.Value)), .. ChannelPlan.BuiltIn];
        ChannelPlan plan = plans.Find(known => known.Name.Equals(settings.Sweep.Plan, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException(
                StrictBinder.Invalid("Sweep:Plan", settings.Sweep.Plan, string.Join(", ", plans.Select(known => known.Name)))
            );
        ChannelChoice watched = Choose(plan, "Sweep:Watched", settings.Sweep.Watched);
        ChannelChoice swept = Choose(plan, "Sweep:Channels", settings.Sweep.Channels) is { IsEmpty: false } chosen
            ? chosen
            : new ChannelChoice(plan.DefaultSweep, []);
        swept = new ChannelChoice([.. swept.Named, .. watched.Named], [.. swept.Ranges, .. watched.Ranges]);
        if (ChannelChoice.Outside(plan, swept.Ranges).ToList() is { Count: > 0 } outside)
        {
            plan = plan with { Channels = [.. plan.Channels.Concat(outside).OrderBy(channel => channel.LowHz)] };
        }

        return new Band(plan, [.. plan.Channels.Where(swept.Takes)], [.. plan.Channels.Where(watched.Takes)])
        {
            Asked = swept.Ranges.Count > 0 ? swept.Spans : null,
        };
    }

    private static ChannelChoice Choose(ChannelPlan plan, string key, string? list)
    {
        try
        {
            return ChannelChoice.Parse(list, plan);
        }
        catch (FormatException e)
        {
            throw new InputException($"{key} is '{list}': {e.Message}", e);
        }
    }

    private static ChannelPlan Define(string name, List<ChannelSettings> channels)
    {
        HashSet<string> names = new(StringComparer.OrdinalIgnoreCase);
        foreach ((int index, ChannelSettings channel) in channels.Index())
        {
            if (channel.Name.Length == 0 || !names.Add(channel.Name))
            {
                throw new InputException(
                    StrictBinder.Invalid($"Plans:{name}:{index}:Name", channel.Name, "a name that no other channel of the plan has")
                );
            }

            if (channel.HighHz <= channel.LowHz || channel.HighHz > channel.LowHz + 10e9)
            {
                throw new InputException(
                    StrictBinder.Invalid(
                        $"Plans:{name}:{index}:HighHz",
                        channel.HighHz,
                        $"up to 10 GHz above LowHz, which is {channel.LowHz}"
                    )
                );
            }
        }

        return new ChannelPlan(
            name,
            [
                .. channels
                    .Select(channel => new TvChannel(channel.Name, channel.LowHz, channel.HighHz, channel.Reserved))
                    .OrderBy(channel => channel.LowHz),
            ]
        );
    }
}
