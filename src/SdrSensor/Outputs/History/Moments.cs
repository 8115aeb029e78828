using System.Globalization;
using System.Text.RegularExpressions;

namespace SdrSensor.Outputs.History;

/// <summary>Times as people type them: a date, a time ago, or the last such weekday or time of day. Without an offset they are local.</summary>
internal static partial class Moments
{
    public const string Examples = "a time such as 2026-01-27T18:00, 2026-01-27T17:00Z, 'tuesday 18:00', 'last sunday', 'today', 90m, 12h, 7d or 'now'";

    private const int WeekDays = 7;

    /// <param name="text">What was typed.</param>
    /// <param name="time">The clock and the zone.</param>
    /// <param name="after">The start of the period that this ends. During a Sunday's show, its "sunday 12:00" is still to come.</param>
    public static DateTimeOffset? Parse(string text, TimeProvider time, DateTimeOffset? after = null)
    {
        text = text.Trim().ToLowerInvariant();
        DateTimeOffset now = time.GetUtcNow();
        if (text == "now")
        {
            return now;
        }

        if (Ago().Match(text) is { Success: true } ago)
        {
            int unitSeconds = ago.Groups[2].Value switch
            {
                "s" => 1,
                "m" => 60,
                "h" => 3600,
                "d" => 86_400,
                _ => WeekDays * 86_400,
            };
            return now.AddSeconds(-double.Parse(ago.Groups[1].Value, CultureInfo.InvariantCulture) * unitSeconds);
        }

        // Only year first is taken, since 03/04 is a different day in different countries.
        if (Relative().Match(text) is not { Success: true, Length: > 0 } relative)
        {
            return YearFirst().IsMatch(text) ? OnDate(text, time.LocalTimeZone) : null;
        }

        DateTime today = time.GetLocalNow().Date;
        string day = relative.Groups["day"].Value;
        DateTimeOffset? DaysAgo(int days) => OnDate($"{today.AddDays(-days):yyyy-MM-dd} {relative.Groups["clock"].Value}", time.LocalTimeZone);
        DateTimeOffset? Latest(int days, int everyDays)
        {
            days += DaysAgo(days) > now ? everyDays : 0;
            return DaysAgo(DaysAgo(days) <= after && DaysAgo(days - everyDays) > now ? days - everyDays : days);
        }

        int? weekday = Enumerable
            .Range(1, WeekDays)
            .Cast<int?>()
            .FirstOrDefault(days => day.Length > 0 && $"{today.AddDays(-days!.Value).DayOfWeek}".StartsWith(day, StringComparison.OrdinalIgnoreCase));
        return (relative.Groups["last"].Success, day, weekday) switch
        {
            (true, _, { } days) => DaysAgo(days),
            (false, _, { } days) => Latest(days % WeekDays, WeekDays),
            (false, "today", _) => DaysAgo(0),
            (false, "yesterday", _) => DaysAgo(1),
            (false, "", _) => Latest(0, 1),
            _ => null,
        };
    }

    /// <summary>.NET takes UTC, in silence, for a zone that it cannot find and for a POSIX rule such as CET-1CEST.</summary>
    public static string? DoubtOfZone(string? variable, TimeZoneInfo zone) =>
        zone.Id == TimeZoneInfo.Utc.Id && variable?.TrimStart(':') is { } name && !Universal().IsMatch(name) && !File.Exists(name)
            ? $"TZ is '{variable}', which is no zone that is installed here, so local times are UTC. Give a name such as Europe/Paris"
            : null;

    private static DateTimeOffset? OnDate(string text, TimeZoneInfo zone) =>
        DateTime.TryParse(text.ToUpperInvariant(), CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out DateTime moment)
            ? new DateTimeOffset(moment, moment.Kind == DateTimeKind.Utc ? TimeSpan.Zero : zone.GetUtcOffset(moment))
            : null;

    [GeneratedRegex(@"^([0-9]{1,4}(?:\.[0-9]+)?) ?([smhdw])$")]
    private static partial Regex Ago();

    [GeneratedRegex(@"^(?:(?<last>last +)?(?<day>[a-z]{3,})(?: +(?<clock>.*))?|(?<clock>[0-9]{1,2}(?::[0-9]{2}.*| ?[ap]m)))$")]
    private static partial Regex Relative();

    [GeneratedRegex("^[12][0-9]{3}-")]
    private static partial Regex YearFirst();

    [GeneratedRegex("^(?:Etc/)?(?:UTC|UCT|GMT|Universal|Zulu|)[+-]?0?$", RegexOptions.IgnoreCase)]
    private static partial Regex Universal();
}
