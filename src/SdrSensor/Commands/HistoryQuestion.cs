using Microsoft.Data.Sqlite;
using SdrSensor.Outputs.History;
using SdrSensor.Outputs.Minutes;
using SdrSensor.Outputs.Rewind;

namespace SdrSensor.Commands;

/// <summary>What every question to <c>history</c> has: the open file, a period and perhaps some channels.</summary>
/// <param name="Database">The file.</param>
/// <param name="Period">The period.</param>
/// <param name="Recorded">Every channel that the file has.</param>
/// <param name="Choice">Those that were asked for; null for all.</param>
internal sealed record HistoryQuestion(HistoryDatabase Database, Period Period, List<TvChannel> Recorded, ChannelChoice? Choice)
{
    /// <summary>The spectrum that was asked for; null for all.</summary>
    public IReadOnlyList<(double LowHz, double HighHz)>? Spans => Choice is { IsEmpty: false } ? Choice.Spans : null;

    /// <summary>Opens the history for as long as an answer takes, and blames the file or the flag for what is wrong with them.</summary>
    public static T Ask<T>(Invocation run, string from, string to, string? list, Func<HistoryQuestion, T> answer)
    {
        Period period = PeriodOf(run, from, to);
        string path = PathOf(run.Settings);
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
            return answer(new HistoryQuestion(database, period, recorded, list is null ? null : Choose(list, recorded, run.Band.Plan)));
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

    /// <summary>The stored spectrum, and what a node that is writing this history has yet to store.</summary>
    public Archive OpenArchive(AppSettings settings)
    {
        List<PackedSummary> recent = RecentSocket.Ask(PathOf(settings));
        return new Archive(Database.Spectrum, recent);
    }

    private static string PathOf(AppSettings settings) =>
        settings.History.Path ?? Path.Combine(StateDirectory.Own ?? StateDirectory.Packaged, HistoryFile.Name);

    private static Period PeriodOf(Invocation run, string from, string to)
    {
        if (Moments.DoubtOfZone(Environment.GetEnvironmentVariable("TZ"), run.Time.LocalTimeZone) is { } doubt)
        {
            run.Warn(doubt);
        }

        var period = Period.Parse(from, to, run.Time, "--");
        DateTimeOffset now = run.Time.GetUtcNow();
        if (period.To > now)
        {
            string tense = period.From > now ? "is" : "ends";
            run.Warn($"The period {period.Describe(run.Time.LocalTimeZone)} {tense} in the future, which counts as not recorded");
        }

        return period;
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
}
