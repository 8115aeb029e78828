using System.CommandLine;
using Microsoft.Data.Sqlite;
using SdrSensor.Outputs;
using SdrSensor.Outputs.History;

namespace SdrSensor.Commands;

/// <summary><c>history</c>: how much of a period each channel was free, or when, or who was on the air.</summary>
internal static class HistoryCommand
{
    public static Command Define(Cli cli)
    {
        var channels = new Option<string>("--channels", "--channel")
        {
            Description = "Channels or frequencies, such as 14-20,27 or 533.2M-533.4M [default: all that are recorded]",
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
        var emitters = new Option<bool>("--emitters") { Description = "List who was on the air, and when" };
        var name = new Option<string>("--name") { Description = "Only the emitters with this in their name; implies --emitters", HelpName = "TEXT" };
        Option<string> format = new Option<string>("--format")
        {
            Description = "How to print the result",
            DefaultValueFactory = _ => "table",
        }.AcceptOnlyFromAmong(Rows.Formats);
        return cli.Command(
            "history",
            "Say which channels were free in a period, the freest first, or who was on the air.",
            [channels, from, to, timeline, emitters, name, format, SettingFlag.History],
            run =>
            {
                (DateTimeOffset start, DateTimeOffset end) = Period(run, from, to);
                string? list = run.Arguments.GetValue(channels);
                string? named = run.Arguments.GetValue(name);
                bool listsEmitters = run.Arguments.GetValue(emitters) || named is not null;
                Rows rows = Read(
                    run,
                    list,
                    (database, recorded, choice) =>
                        listsEmitters ? Stays(database.Emitters(start, end).Where(span => IsWanted(span, choice, named)), recorded)
                        : run.Arguments.GetValue(timeline) ? Stretches(Timelines(database, recorded, choice, start, end))
                        : Totals(Timelines(database, recorded, choice, start, end))
                );
                rows.Write(run.Terminal.Out, run.Arguments.GetRequiredValue(format), run.Time.LocalTimeZone);
                return Task.FromResult(Cli.Success);
            }
        );
    }

    private static (DateTimeOffset Start, DateTimeOffset End) Period(Invocation run, Option<string> from, Option<string> to)
    {
        DateTimeOffset Moment(Option<string> flag, DateTimeOffset? after) =>
            Moments.Parse(run.Arguments.GetRequiredValue(flag), run.Time, after)
            ?? throw new InputException(StrictBinder.Invalid(flag.Name, run.Arguments.GetValue(flag), Moments.Examples));
        string Local(DateTimeOffset moment) => Rows.Local(moment, run.Time.LocalTimeZone);
        if (Moments.DoubtOfZone(Environment.GetEnvironmentVariable("TZ"), run.Time.LocalTimeZone) is { } doubt)
        {
            run.Warn(doubt);
        }

        DateTimeOffset start = Moment(from, null);
        DateTimeOffset end = Moment(to, start);
        DateTimeOffset now = run.Time.GetUtcNow();
        if (end <= start)
        {
            throw new InputException($"--to is {Local(end)}; allowed: a time after --from, {Local(start)}{(start > now ? ", which is in the future" : "")}");
        }

        if (end > now)
        {
            run.Warn($"The period from {Local(start)} to {Local(end)} {(start > now ? "is" : "ends")} in the future, which counts as not recorded");
        }

        return (start, end);
    }

    private static Rows Read(Invocation run, string? list, Func<HistoryDatabase, List<TvChannel>, ChannelChoice?, Rows> ask)
    {
        string path = run.Settings.History.Path ?? Path.Combine(StateDirectory.Own ?? StateDirectory.Packaged, HistoryFile.Name);
        try
        {
            using HistoryDatabase database = File.Exists(path)
                ? HistoryDatabase.Read(path)
                : throw new InputException(
                    $"{path}: there is no history there that this user can read. The service's is read with sudo -u sdr-sensor; name another with --history"
                );
            List<TvChannel> recorded = database.HasRuns
                ? database.Channels()
                : throw new InputException(
                    $"{path} holds no runs. If it is a copy from a running node, they may still be in the -wal file beside the original; copy that too"
                );
            return ask(database, recorded, list is null ? null : Choose(list, recorded, run.Band.Plan));
        }
        catch (Exception e) when (HistoryFile.IsDamage(e) || e is InvalidOperationException or ArgumentOutOfRangeException)
        {
            throw new InputException($"{path} is damaged, or is no history: {e.Message}", e);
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
    private static ChannelChoice Choose(string list, List<TvChannel> recorded, ChannelPlan plan)
    {
        List<TvChannel> known =
        [
            .. recorded
                .Concat(plan.Channels.ExceptBy(recorded.Select(channel => channel.Name), channel => channel.Name))
                .OrderBy(channel => channel.LowHz),
        ];
        var choice = ChannelChoice.Parse(list, plan with { Channels = [.. known.DistinctBy(channel => channel.Name)] });
        return choice with { Named = known.FindAll((choice with { Ranges = [] }).Takes) };
    }

    private static List<List<StateSpan>> Timelines(HistoryDatabase database, List<TvChannel> recorded, ChannelChoice? choice, DateTimeOffset from, DateTimeOffset to)
    {
        ILookup<TvChannel, StateSpan> spans = database.Spans(from, to).ToLookup(span => span.Channel);
        IEnumerable<TvChannel> chosen = choice is null ? recorded : recorded.Where(choice.Takes).Union(choice.Named).OrderBy(channel => channel.LowHz);
        return [.. chosen.Select(channel => Timeline.Of(channel, spans[channel], from, to))];
    }

    private static bool IsWanted(EmitterSpan span, ChannelChoice? choice, string? name) =>
        (choice is null || choice.Named.Concat(choice.Ranges).Any(part => span.Emitter.Overlaps(part.LowHz, part.HighHz)))
        && (name is null || span.Name?.Contains(name, StringComparison.OrdinalIgnoreCase) == true);

    private static Rows Stays(IEnumerable<EmitterSpan> spans, List<TvChannel> recorded)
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
