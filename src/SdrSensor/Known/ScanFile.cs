using System.Globalization;
using System.Text.RegularExpressions;

namespace SdrSensor.Known;

/// <summary>Tells a scan of the spectrum, which coordinators keep beside their lists and which is full of frequencies too.</summary>
internal static partial class ScanFile
{
    public const string Refusal = "it is a scan of the spectrum, and not a list of transmitters; export the coordination, or the show";

    private const int ExaminedLines = 200;

    // No transmitter's gain or pack's number is as low as this, and no show has this many transmitters this close.
    private const double LowestSettingDb = -30;
    private const int FewestSteps = 8;
    private const double ClosestSpacingHz = 100e3;

    public static bool Is(IEnumerable<string> lines)
    {
        List<string> start = [.. lines.Where(line => line.Any(char.IsAsciiDigit) || Marks().IsMatch(line)).Take(ExaminedLines)];
        List<(double Hz, double Level)> points =
        [
            .. from line in start
            let point = Point().Match(line)
            let frequency = TypedFrequency.Parse(point.Groups["frequency"].Value)
            where frequency is not null
            select (frequency.Value.Hz, double.Parse(point.Groups["level"].Value, CultureInfo.InvariantCulture)),
        ];
        int closeSteps = points.Zip(points.Skip(1), (one, next) => Math.Abs(next.Hz - one.Hz)).Count(stepHz => stepHz is > 0 and <= ClosestSpacingHz);
        bool hasLevels = 2 * points.Count(point => point.Level < LowestSettingDb) > points.Count;
        bool hasSteps = closeSteps >= FewestSteps && 2 * closeSteps > points.Count;
        return start.Exists(Marks().IsMatch) || (2 * points.Count > start.Count && (hasLevels || hasSteps));
    }

    /// <summary>WSM's header, or a row of rtl_power or hackrf_sweep.</summary>
    [GeneratedRegex(@"^Frequency\WRF level \(%\)|^[0-9]{4}-[0-9]{2}-[0-9]{2},\s*[0-9:.]+(?:,\s*-?[0-9.]+){5}", RegexOptions.IgnoreCase)]
    private static partial Regex Marks();

    [GeneratedRegex(
        @"^[""\s]*(?<frequency>[0-9]{1,10}(?:[.,][0-9]{1,9})?(?: ?[kmg]?hz)?)[""\s,;|]+(?<level>-?[0-9]{1,3})(?![0-9])(?>[-0-9""\s.,;|%]|db[mµu]?v?)*$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Point();
}
