using System.CommandLine;
using Microsoft.Data.Sqlite;
using SdrSensor.Outputs;
using SdrSensor.Outputs.History;

namespace SdrSensor.Commands;

/// <summary><c>history</c>: how much of a period each channel was free, or when.</summary>
internal static class HistoryCommand
{
    public static Command Define(Cli cli)
    {
        var channels = new Option<string>("--channels", "--channel")
        {
            Description = "Channels, such as 27 or 14-20,27 [default: all that are recorded]",
            HelpName = "LIST",
        };
        var from = new Option<string>("--from")
        {
            Description = $"The start: {Moments.Examples}",
            DefaultValueFactory = _ => "7d",
            HelpName = "TIME",
        };
        var to = new Option<string>("--to")
        {
            Description = "The end",
            DefaultValueFactory = _ => "now",
            HelpName = "TIME",
        };
        var timeline = new Option<bool>("--timeline") { Description = "List each stretch of one state, in place of the totals" };
        Option<string> format = new Option<string>("--format")
        {
            Description = "How to print the result",
            DefaultValueFactory = _ => "table",
        }.AcceptOnlyFromAmong(Rows.Formats);
        return cli.Command(
            "history",
            "Say which channels were free in a period, the freest first.",
            [channels, from, to, timeline, format, SettingFlag.History],
            run =>
            {
                DateTimeOffset Moment(Option<string> flag) =>
                    Moments.Parse(run.Arguments.GetRequiredValue(flag), run.Time)
                    ?? throw new InputException(StrictBinder.Invalid(flag.Name, run.Arguments.GetValue(flag), Moments.Examples));
                (DateTimeOffset start, DateTimeOffset end) = (Moment(from), Moment(to));
                if (end <= start)
                {
                    throw new InputException($"--to is {ReportJson.Format(end)}; allowed: a time after --from, {ReportJson.Format(start)}");
                }

                List<List<StateSpan>> timelines = Read(run, run.Arguments.GetValue(channels), start, end);
                Rows rows = run.Arguments.GetValue(timeline) ? Stretches(timelines) : Totals(timelines);
                rows.Write(run.Terminal.Out, run.Arguments.GetRequiredValue(format), run.Time.LocalTimeZone);
                return Task.FromResult(Cli.Success);
            }
        );
    }

    private static List<List<StateSpan>> Read(Invocation run, string? list, DateTimeOffset from, DateTimeOffset to)
    {
        string path = run.Settings.History.Path ?? Path.Combine(StateDirectory.Own ?? StateDirectory.Packaged, HistoryDatabase.FileName);
        try
        {
            using HistoryDatabase database = File.Exists(path)
                ? new HistoryDatabase(path, create: false)
                : throw new InputException(
                    $"{path}: there is no history there that this user can read. The service's is read with sudo -u sdr-sensor; name another with --history"
                );
            List<TvChannel> recorded = database.Channels();
            ILookup<TvChannel, StateSpan> spans = database.Spans(from, to).ToLookup(span => span.Channel);
            return
            [
                .. (list is null ? recorded : Choose(list, recorded, run.Band.Plan)).Select(channel =>
                    Timeline.Of(channel, spans[channel], from, to)
                ),
            ];
        }
        catch (Exception e) when (e is SqliteException or IOException)
        {
            throw new InputException(e is IOException ? e.Message : $"{path}: {e.Message}", e);
        }
        catch (FormatException e)
        {
            throw new InputException($"--channels is '{list}': {e.Message}", e);
        }
    }

    /// <summary>A channel of the plan that was never swept is unknown throughout. One name may be recorded under several plans.</summary>
    private static IEnumerable<TvChannel> Choose(string list, List<TvChannel> recorded, ChannelPlan plan)
    {
        List<TvChannel> known =
        [
            .. recorded
                .Concat(plan.Channels.ExceptBy(recorded.Select(channel => channel.Name), channel => channel.Name))
                .OrderBy(channel => channel.LowHz),
        ];
        HashSet<string> names =
        [
            .. (plan with { Channels = [.. known.DistinctBy(channel => channel.Name)] }).Select(list).Select(channel => channel.Name),
        ];
        return known.Where(channel => names.Contains(channel.Name));
    }

    private static Rows Totals(List<List<StateSpan>> timelines)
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

    private static Rows Stretches(List<List<StateSpan>> timelines) =>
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
