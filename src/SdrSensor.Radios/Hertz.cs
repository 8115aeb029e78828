using System.Globalization;
using System.Text.RegularExpressions;

namespace SdrSensor.Radios;

/// <summary>Frequencies and rates as people type them: <c>515000000</c>, <c>515e6</c>, <c>515M</c> or <c>515 MHz</c>.</summary>
public static partial class Hertz
{
    public const string Examples = "such as 515000000, 515e6, 515M or 515 MHz";

    public static bool TryParse(string text, out double hertz)
    {
        Match match = Pattern().Match(text);
        hertz = match.Success ? Scale(match.Groups["number"].Value, match.Groups["prefix"].Value) : double.NaN;
        return double.IsFinite(hertz);
    }

    public static string Format(double hertz) => string.Create(CultureInfo.InvariantCulture, $"{hertz / 1e6:0.000###} MHz");

    internal static double Scale(string number, string prefix)
    {
        int exponent = prefix.ToUpperInvariant() switch
        {
            "K" => 3,
            "M" => 6,
            "G" => 9,
            _ => 0,
        };
        return Math.Round(double.Parse(number, CultureInfo.InvariantCulture) * Math.Pow(10, exponent), 4);
    }

    [GeneratedRegex(
        @"^\s*(?<number>[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]{1,3})?)\s*(?<prefix>[kmg]?)(hz|sps|s/s)?\s*$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Pattern();
}
