using System.CommandLine;
using SdrSensor.Outputs;
using SdrSensor.Outputs.History;
using SdrSensor.Outputs.Minutes;
using SdrSensor.Outputs.Rewind;

namespace SdrSensor.Commands;

/// <summary><c>history</c>: how much of a period each channel was free, or when; who was on the air, and how strongly; or the period's scan file.</summary>
internal sealed class HistoryCommand
{
    private const int MostLevelSlots = 100;

    private readonly Option<string> _channels = new("--channels", "--channel")
    {
        Description = "Channels or frequencies, such as 14-20,27 or 533.2M-533.4M [default: all that are recorded]",
        HelpName = "LIST",
    };

    private readonly Option<string> _from = new("--from")
    {
        Description = $"The start: {Moments.Examples} [default: 7d; {PastScan.DefaultFrom} for --spectrum and --levels]",
        HelpName = "TIME",
    };

    private readonly Option<string> _to = new("--to") { Description = "The end", DefaultValueFactory = _ => "now", HelpName = "TIME" };
    private readonly Option<bool> _timeline = new("--timeline") { Description = "List each stretch of one state, in place of the totals" };
    private readonly Option<bool> _emitters = new("--emitters") { Description = "List who was on the air, and when" };
    private readonly Option<bool> _levels = new("--levels") { Description = "List each transmitter's level over time" };
    private readonly Option<bool> _spectrum = new("--spectrum") { Description = "Print the period's scan file" };
    private readonly Option<string> _plot = new("--plot") { Description = "With --spectrum, also draw the waterfall, as .png or .svg", HelpName = "FILE" };

    private readonly Option<string> _name = new("--name")
    {
        Description = "Only the emitters with this in their name; alone, it implies --emitters",
        HelpName = "TEXT",
    };

    private readonly Option<string> _every = new("--every")
    {
        Description = $"With --levels, the minutes that a row covers [default: enough for {MostLevelSlots} rows a transmitter at most]",
        HelpName = "MINUTES",
    };

    private readonly Option<string> _statistic = new Option<string>("--statistic")
    {
        Description = "With --spectrum, each step's highest level or its mean power [default: peak]",
    }.AcceptOnlyFromAmong(PastScan.StatisticNames);

    private readonly Option<string> _format = new Option<string>("--format")
    {
        Description = $"{string.Join(", ", Rows.Formats)}; or with --spectrum, {string.Join(", ", PastScan.Formats)} [default: the first]",
    }.AcceptOnlyFromAmong([.. Rows.Formats, .. PastScan.Formats]);

    public static Command Define(Cli cli) => new HistoryCommand().DefineIn(cli);

    private static bool HasIn(string? name, string? text) => text is null || name?.Contains(text, StringComparison.OrdinalIgnoreCase) == true;

    private static string FormatAmong(string[] formats, string? given, string others) =>
        given is null || formats.Contains(given)
            ? given ?? formats[0]
            : throw new InputException(StrictBinder.Invalid("--format", given, $"{string.Join(", ", formats)}. {others}"));

    private static void TellWatched(Invocation run, PastSpectrum past) =>
        run.Log.Information("The node watched {Percent}% of the period {Period}", past.WatchedPercent, past.Period.Describe(run.Time.LocalTimeZone));

    private Command DefineIn(Cli cli) =>
        cli.Command(
            "history",
            "Say which channels were free in a period or who was on the air, or give its scan file.",
            [_channels, _from, _to, _timeline, _emitters, _name, _levels, _every, _spectrum, _statistic, _plot, _format, SettingFlag.History],
            run =>
            {
                CheckFlags(run.Arguments);
                Action<Invocation> answer = run.Arguments.GetValue(_spectrum) ? PrintScan : PrintRows;
                answer(run);
                return Task.FromResult(Cli.Success);
            }
        );

    private void CheckFlags(ParseResult arguments)
    {
        bool IsGiven(Option flag) => arguments.GetResult(flag) is { Implicit: false };
        (Option Flag, Option Needs)[] needs = [(_statistic, _spectrum), (_plot, _spectrum), (_every, _levels)];
        (Option Flag, Option Excludes)[] clashes =
        [
            (_spectrum, _timeline), (_spectrum, _emitters), (_spectrum, _name), (_spectrum, _levels), (_levels, _timeline), (_levels, _emitters),
        ];
        string[] complaints =
        [
            .. from rule in needs where IsGiven(rule.Flag) && !IsGiven(rule.Needs) select $"{rule.Flag.Name} needs {rule.Needs.Name}",
            .. from rule in clashes where IsGiven(rule.Flag) && IsGiven(rule.Excludes) select $"Give {rule.Flag.Name} or {rule.Excludes.Name}, not both",
        ];
        if (complaints is [var complaint, ..])
        {
            throw new InputException(complaint);
        }
    }

    private T Ask<T>(Invocation run, string defaultFrom, Func<HistoryQuestion, T> answer) =>
        HistoryQuestion.Ask(run, run.Arguments.GetValue(_from) ?? defaultFrom, run.Arguments.GetRequiredValue(_to), run.Arguments.GetValue(_channels), answer);

    private void PrintScan(Invocation run)
    {
        string format = FormatAmong(PastScan.Formats, run.Arguments.GetValue(_format), "The others are not for --spectrum");
        string? plot = run.Arguments.GetValue(_plot);
        TimeZoneInfo zone = run.Time.LocalTimeZone;
        SpectrumPlot.CheckPath(plot);
        (PastSpectrum past, WaterfallPlot? waterfall) = Ask(run, PastScan.DefaultFrom, question =>
        {
            Archive archive = question.OpenArchive(run.Settings);
            PastSpectrum read = archive.Read(question.Period, question.Spans);
            return read.IsEmpty
                ? throw new InputException(read.DescribeEmptiness(zone))
                : (read, plot is null ? null : new WaterfallPlot(archive, question.Period, read.Asked));
        });

        var scan = PastScan.Of(past, run.Arguments.GetValue(_statistic) ?? Statistic.Peak.Name(), format, zone);
        TellWatched(run, past);
        scan.Warnings.ToList().ForEach(run.Warn);
        waterfall?.Save(plot!, zone);
        run.Terminal.Out.Write(scan.Text);
    }

    private void PrintRows(Invocation run)
    {
        string format = FormatAmong(Rows.Formats, run.Arguments.GetValue(_format), "The others need --spectrum");
        string? name = run.Arguments.GetValue(_name);
        Rows rows =
            run.Arguments.GetValue(_levels) ? Ask(run, PastScan.DefaultFrom, question => Levels(run, question, name))
            : run.Arguments.GetValue(_emitters) || name is not null ? Ask(run, "7d", question => Stays(question, name))
            : Ask(run, "7d", question => States(question, run.Arguments.GetValue(_timeline)));
        rows.Write(run.Terminal.Out, format, run.Time.LocalTimeZone);
    }

    private static Rows States(HistoryQuestion question, bool asTimeline)
    {
        List<List<StateSpan>> timelines = HistoryTables.Timelines(question.Database, question.Recorded, question.Choice, question.Period);
        return asTimeline ? HistoryTables.Stretches(timelines) : HistoryTables.Totals(timelines);
    }

    private static Rows Stays(HistoryQuestion question, string? name) =>
        HistoryTables.Stays(
            from span in question.Database.Emitters(question.Period.From, question.Period.To)
            where HasIn(span.Name, name) && question.Choice?.Spans.Any(part => span.Emitter.Overlaps(part.LowHz, part.HighHz)) != false
            select span,
            question.Recorded
        );

    private Rows Levels(Invocation run, HistoryQuestion question, string? name)
    {
        const int YearMinutes = 366 * 24 * 60;
        string? every = run.Arguments.GetValue(_every);
        Slots slots =
            every is null ? Slots.AtMost(MostLevelSlots, question.Period)
            : int.TryParse(every, provider: null, out int minutes) && minutes is >= 1 and <= YearMinutes ? Slots.Every(minutes, question.Period)
            : throw new InputException(StrictBinder.Invalid("--every", every, $"a whole number of minutes, from 1 to {YearMinutes}"));
        IReadOnlyList<(double LowHz, double HighHz)>? spans = question.Spans;
        var levels = new PastLevels(slots, one => one.Class != EmitterClass.Tv && HasIn(one.Name, name) && spans?.Any(one.Overlaps) != false);
        PastSpectrum past = question.OpenArchive(run.Settings).Read(question.Period, spans, levels.Add);
        TellWatched(run, past);
        return levels.ToRows(past.Unit);
    }
}
