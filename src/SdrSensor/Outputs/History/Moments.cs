using System.Globalization;
using System.Text.RegularExpressions;

namespace SdrSensor.Outputs.History;

/// <summary>Times as people type them: a date, a time ago, or the last such weekday. Without an offset they are local.</summary>
internal static partial class Moments
{
    public const string Examples = "a time such as 2026-01-27T18:00, 2026-01-27T17:00Z, 'tuesday 18:00', 'today', 90m, 12h, 7d or 'now'";

    public static DateTimeOffset? Parse(string text, TimeProvider time)
    {
        text = text.Trim().ToLowerInvariant();
        if (text == "now")
        {
            return time.GetUtcNow();
        }

        if (Ago().Match(text) is { Success: true } ago)
        {
            int unitSeconds = ago.Groups[2].Value switch
            {
                "s" => 1,
                "m" => 60,
                "h" => 3600,
                "d" => 86_400,
                _ => 604_800,
            };
            return time.GetUtcNow().AddSeconds(-double.Parse(ago.Groups[1].Value, CultureInfo.InvariantCulture) * unitSeconds);
        }

        string[] words = text.Split(' ', 2);
        DateTime today = time.GetLocalNow().Date;
        int daysAgo =
            words[0] == "today" ? 0
            : words[0] == "yesterday" ? 1
            : Enumerable
                .Range(0, 7)
                .FirstOrDefault(
                    days =>
                        words[0].Length >= 3
                        && today.AddDays(-days).DayOfWeek.ToString().StartsWith(words[0], StringComparison.OrdinalIgnoreCase),
                    -1
                );
        text = daysAgo < 0 ? text : $"{today.AddDays(-daysAgo):yyyy-MM-dd} {words.ElementAtOrDefault(1)}";

        // Only year first is taken, since 03/04 is a different day in different countries.
        return
            !YearFirst().IsMatch(text)
            || !DateTime.TryParse(
                text.ToUpperInvariant(),
                CultureInfo.InvariantCulture,
                DateTimeStyles.AdjustToUniversal,
                out DateTime moment
            )
            ? null
            : new DateTimeOffset(moment, moment.Kind == DateTimeKind.Utc ? TimeSpan.Zero : time.LocalTimeZone.GetUtcOffset(moment));
    }

    [GeneratedRegex(@"^([0-9]{1,4}(?:\.[0-9]+)?) ?([smhdw])$")]
    private static partial Regex Ago();

    [GeneratedRegex("^[12][0-9]{3}-")]
    private static partial Regex YearFirst();
}
