namespace SdrSensor.Outputs.History;

/// <summary>The history's states and stays as rows to print.</summary>
internal static class HistoryTables
{
    public static List<List<StateSpan>> Timelines(HistoryDatabase database, List<TvChannel> recorded, ChannelChoice? choice, Period period)
    {
        ILookup<TvChannel, StateSpan> spans = database.Spans(period.From, period.To).ToLookup(span => span.Channel);
        IEnumerable<TvChannel> chosen = choice is null ? recorded : recorded.Where(choice.Takes).Union(choice.Named).OrderBy(channel => channel.LowHz);
        return [.. chosen.Select(channel => Timeline.Of(channel, spans[channel], period.From, period.To))];
    }

    public static Rows Stays(IEnumerable<EmitterSpan> spans, List<TvChannel> recorded)
    {
        static double? Level(double? db) => db is { } level && double.IsFinite(level) ? Math.Round(level, 1) : null;
        return new Rows(
            ["from", "to", "seconds", "frequencyHz", "channel", "class", "name", "bandwidthHz", "cn0DbHz", "powerDbfs", "powerDbm"],
            ["From", "To", "Seconds ", "MHz ", "Channel ", "Class", "Name", "Width Hz ", "C/N0 dB-Hz ", "dBFS ", "dBm "],
            [
                .. spans.Select(span =>
                    new object?[]
                    {
                        span.From,
                        span.To,
                        Math.Round((span.To - span.From).TotalSeconds, 3),
                        new Rows.Frequency(Math.Round(span.Emitter.FrequencyHz)),
                        recorded.Find(channel => channel.LowHz <= span.Emitter.FrequencyHz && span.Emitter.FrequencyHz < channel.HighHz)?.Name,
                        span.Emitter.Class.Name(),
                        span.Name,
                        Math.Round(span.Emitter.BandwidthHz),
                        Level(span.Emitter.Cn0DbHz),
                        Level(span.Emitter.PowerDbfs),
                        Level(span.PowerDbm),
                    }
                ),
            ]
        );
    }

    public static Rows Totals(List<List<StateSpan>> timelines)
    {
        static double Seconds(List<StateSpan> timeline, ChannelState state) =>
            Math.Round(timeline.Where(span => span.State == state).Sum(span => span.Seconds), 3);

        // Rounding never turns most of the period into all of it.
        static double Percent(List<StateSpan> timeline, ChannelState state) =>
            Math.Min(
                timeline.TrueForAll(span => span.State == state) ? 100 : 99.99,
                Math.Round(100 * Seconds(timeline, state) / timeline.Sum(span => span.Seconds), 2)
            );
        return new Rows(
            ["channel", "lowHz", "highHz", "freePercent", "occupiedPercent", "unknownPercent", "freeSeconds"],
            ["Channel ", "From Hz ", "To Hz ", "Free % ", "Occupied % ", "Unknown % ", "Free s "],
            [
                .. timelines
                    .OrderByDescending(timeline => Seconds(timeline, ChannelState.Free))
                    .Select(timeline =>
                        new object?[]
                        {
                            timeline[0].Channel.Name,
                            timeline[0].Channel.LowHz,
                            timeline[0].Channel.HighHz,
                            Percent(timeline, ChannelState.Free),
                            Percent(timeline, ChannelState.Occupied),
                            Percent(timeline, ChannelState.Unknown),
                            Seconds(timeline, ChannelState.Free),
                        }
                    ),
            ]
        );
    }

    public static Rows Stretches(List<List<StateSpan>> timelines) =>
        new(
            ["channel", "from", "to", "seconds", "state", "reason"],
            ["Channel ", "From", "To", "Seconds ", "State", "Reason"],
            [
                .. timelines
                    .SelectMany(timeline => timeline)
                    .Select(span =>
                        new object?[] { span.Channel.Name, span.From, span.To, Math.Round(span.Seconds, 3), span.State.Name(), span.Reason }
                    ),
            ]
        );
}
