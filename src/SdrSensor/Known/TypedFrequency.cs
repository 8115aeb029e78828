using System.Globalization;
using System.Text.RegularExpressions;

namespace SdrSensor.Known;

/// <summary>
/// A frequency in any unit and any country's notation. The range allowed spans less than a factor of 1000, so at most one
/// unit fits a number, and 521,125 is the same frequency whether its comma marks decimals of MHz or thousands of kHz.
/// </summary>
/// <param name="Hz">Its value.</param>
/// <param name="IsPlain">Whether it is a bare whole number of MHz, as a room's or a pack's number could be too.</param>
internal readonly partial record struct TypedFrequency(double Hz, bool IsPlain)
{
    private const double LowestHz = 25e6;
    private const double HighestHz = 3e9;

    // Where nothing says that a number is a frequency, it has to lie where most microphones do.
    private const double LowestUsualHz = 150e6;
    private const double HighestUsualHz = 1e9;

    private static readonly double[] UnitsHz = [1e6, 1e3, 1];

    public bool IsUsual => Hz is >= LowestUsualHz and <= HighestUsualHz;

    /// <summary>Where a spreadsheet has dropped the zeros of 563.000, only its place in the TV band tells it from a pack's number.</summary>
    public bool IsUhf => Hz is >= 470e6 and <= HighestUsualHz;

    /// <summary>Whether it can be taken for a frequency with no header to say so.</summary>
    public bool IsEvident => !IsPlain || IsUsual;

    public static string Allowed(double? unitHz) =>
        $"{unitHz switch { 1e9 => "in GHz, ", 1e6 => "in MHz, ", 1e3 => "in kHz, ", 1 => "in Hz, ", _ => "" }}from 25 MHz to 3 GHz, such as 521.125 MHz";

    /// <summary>The unit that a header names, in Hz.</summary>
    public static double? UnitIn(string header) => UnitWord().Match(Narrow(header)) is { Success: true } unit ? Scale(unit.Groups[1].Value) : null;

    public static bool IsNumber(string text) => Pattern().IsMatch(Narrow(text));

    /// <param name="text">A whole cell.</param>
    /// <param name="unitHz">The unit of its column, which a unit of its own overrules.</param>
    public static TypedFrequency? Parse(string text, double? unitHz = null)
    {
        if (Pattern().Match(Narrow(text)) is not { Success: true } match)
        {
            return null;
        }

        string digits = match.Groups["digits"].Value;
        bool hasUnit = match.Groups["unit"].Length > 0;
        double? givenHz = hasUnit ? Scale(match.Groups["prefix"].Value) : unitHz;
        foreach (Match number in new[] { WithPoint().Match(digits), WithComma().Match(digits) }.Where(number => number.Success))
        {
            string whole = string.Concat(number.Groups["whole"].Value.Where(char.IsAsciiDigit));
            bool isGrouped = whole.Length < number.Groups["whole"].Length;
            double value = double.Parse($"{whole}.{number.Groups["fraction"].Value}0{match.Groups["exponent"].Value}", CultureInfo.InvariantCulture);
            foreach (double scale in givenHz is { } given ? [given] : UnitsHz)
            {
                var frequency = new TypedFrequency(Math.Round(value * scale), !hasUnit && scale == 1e6 && digits == whole);

                // 1,521.125 and 30 521.125 are more likely a row's number and its frequency.
                bool isTwoNumbers = givenHz is null && isGrouped && !frequency.IsUsual && (scale == 1e6 || number.Groups["fraction"].Success);
                if (frequency.Hz is >= LowestHz and <= HighestHz && !isTwoNumbers)
                {
                    return frequency;
                }
            }
        }

        return null;
    }

    /// <summary>Full-width letters and digits as ASCII, and every kind of space as the plain one.</summary>
    public static string Narrow(string text) =>
        string.Concat(
            text.Select(letter =>
                letter is >= '\uFF01' and <= '\uFF5E' ? (char)(letter - 0xFEE0) : char.IsWhiteSpace(letter) || letter == '\u200B' ? ' ' : letter));

    private static double Scale(string prefix) =>
        prefix.ToUpperInvariant() switch
        {
            "G" => 1e9,
            "M" => 1e6,
            "K" => 1e3,
            _ => 1,
        };

    [GeneratedRegex(@"^ *'?\+?(?<digits>[0-9](?:[0-9.,'’ ]{0,24}[0-9])?)(?<exponent>e[+-]?[0-9]{1,2})? *(?<unit>(?<prefix>[kmg])(?:hz)?|hz)? *$", RegexOptions.IgnoreCase)]
    private static partial Regex Pattern();

    [GeneratedRegex(@"^(?<whole>[0-9]+|[0-9]{1,3}(?:[,'’ ][0-9]{3})+)(?:\.(?<fraction>[0-9]+))?$")]
    private static partial Regex WithPoint();

    [GeneratedRegex(@"^(?<whole>[0-9]+|[0-9]{1,3}(?:[.'’ ][0-9]{3})+)(?:,(?<fraction>[0-9]+))?$")]
    private static partial Regex WithComma();

    [GeneratedRegex("(?:(?<![a-z])|(?<=freq|frequency))([kmg]?)hz(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex UnitWord();
}
