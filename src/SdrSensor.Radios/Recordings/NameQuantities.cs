using System.Text.RegularExpressions;

namespace SdrSensor.Radios.Recordings;

/// <summary>
/// Reads the numbers in a name by their units, as rtl_433, SDR++, SDR#, the PortaPack and people write them. Where a name can
/// be read in several ways the implausible ones are dropped, and all the others are returned: none is picked by its place.
/// </summary>
internal static partial class NameQuantities
{
    // From the bottom of TV Band I to the top of a HackRF's range. Anything lower beside such a number is a bandwidth or a count.
    private const double LowestCentreHz = 47e6;
    private const double HighestCentreHz = 7.25e9;

    public static (double[] CentresHz, double[] RatesHz) Read(string name)
    {
        List<double> centresHz = [];
        List<double> statedRatesHz = [];
        List<double> bareRatesHz = [];
        List<double> impliedRatesHz = [];
        foreach (Match match in Quantity().Matches(name))
        {
            // As in rtl_433, a bare "k" is a rate and a bare "M" a frequency. A second, small "M" can only be the rate.
            double[] asRate = Readings(match, IsRate);
            switch ((match.Groups["prefix"].Value + match.Groups["unit"].Value).ToUpperInvariant())
            {
                case "M" when centresHz.Count > 0 && asRate.All(hertz => hertz < centresHz.Max() && hertz <= RadioSettings.HighestRateHz):
                    impliedRatesHz.AddRange(asRate);
                    break;
                case "M" or "G" or [.., 'H', 'Z']:
                    centresHz.AddRange(Readings(match, IsCentre));
                    break;
                case "K":
                    bareRatesHz.AddRange(asRate);
                    break;
                default:
                    statedRatesHz.AddRange(asRate);
                    break;
            }
        }

        List<double> ratesHz = statedRatesHz.Count > 0 ? statedRatesHz : bareRatesHz.Count > 0 ? bareRatesHz : impliedRatesHz;
        return (Prefer([.. centresHz.Distinct()], IsCentre), Prefer([.. ratesHz.Distinct()], IsRate));
    }

    private static bool IsCentre(double hertz) => hertz is >= LowestCentreHz and <= HighestCentreHz;

    private static bool IsRate(double hertz) => hertz is >= RadioSettings.LowestRateHz and <= RadioSettings.HighestRateHz;

    private static double[] Prefer(double[] readings, Predicate<double> isPlausible) =>
        Array.FindAll(readings, isPlausible) is { Length: > 0 } plausible ? plausible : readings;

    /// <summary>What one number could be. A comma or underscore in it may be a decimal point, or may only end the word before.</summary>
    private static double[] Readings(Match match, Predicate<double> isPlausible)
    {
        string prefix = match.Groups["prefix"].Value.ToUpperInvariant();
        string before = match.Groups["before"].Value;
        string digits = match.Groups["digits"].Value;
        double alone = Hertz.Scale(digits.Replace(",", "", StringComparison.Ordinal), prefix);
        if (before.Length == 0)
        {
            return [alone];
        }

        double asDecimal = Hertz.Scale($"{before}.{digits}", prefix);
        bool mayBeThousands = prefix is "" or "K" && digits.Length >= 3;
        return match.Groups["mark"].Value switch
        {
            "," when mayBeThousands && digits.Length == 3 => Prefer([asDecimal, Hertz.Scale(before + digits, prefix)], isPlausible),
            "," => !isPlausible(asDecimal) && isPlausible(alone) ? [alone] : [asDecimal],
            _ when mayBeThousands || prefix == "" => [alone],
            _ => Prefer([asDecimal, alone], isPlausible),
        };
    }

    // What stands before a decimal mark has no leading zero, which marks a counter, and is not the last field of a date or time.
    [GeneratedRegex(
        """
        (?<![a-z0-9])
        ( (?<digits>[0-9]{1,3}(,[0-9]{3}){2,})
        | (?!(?<=[0-9][-_:.])[0-9]{2}_) (?<before>[1-9][0-9]{0,3}|[1-9][0-9]{4,5}(?=,)) (?<mark>[,_]) (?<digits>[0-9]+)
        | (?<digits>[0-9]+(\.[0-9]+)?) )
        [ ]? (?=[kmghs]) (?<prefix>[kmg]?) (?<unit>hz|sps)? (?![a-z0-9])
        """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Quantity();
}
