using System.Text.RegularExpressions;

namespace SdrSensor.Known;

/// <summary>A frequency within other text.</summary>
internal sealed record Mention(Match Match, TypedFrequency Frequency)
{
    public int End => Match.Index + Match.Length;

    /// <summary>Whether it is in MHz with no decimals, as a band's name has none.</summary>
    public bool IsRound => Frequency.Hz % 1e6 == 0 && Match.ValueSpan.IndexOfAny('.', ',') < 0 && Match.Value.Count(char.IsAsciiDigit) <= 4;
}

/// <summary>Finds the frequencies in a line of text. A band's two edges, and the number of a model or a room, are none.</summary>
internal static partial class Prose
{
    private const string Edge = "[0-9]{3}";
    private const string FineEdge = "[0-9]{3}(?:[.,][0-9]{1,3}|[0-9]{3})";
    private const string To = @" ?(?:[km]hz)? ?(?:[-–—~…]|\.\.+|to|bis) ?";

    public static List<Mention> Mentions(string text) =>
        [
            .. from match in Number().Matches(WithoutOtherNumbers(text))
            let frequency = TypedFrequency.Parse(match.Value)
            where frequency is { IsUsual: true } || (frequency is not null && match.Groups["unit"].Success)
            select new Mention(match, frequency.Value),
        ];

    /// <summary>Whether it holds a frequency with decimals or a unit, which nothing else would be written as.</summary>
    public static bool HasClearFrequency(string text) => Mentions(text).Exists(mention => !mention.Frequency.IsPlain);

    /// <summary>Whether it holds a band in whole MHz. Edges with decimals could be a frequency and its backup.</summary>
    public static bool NamesBand(string text) => Band().Match(TypedFrequency.Narrow(text)).Groups["round"].Success;

    /// <summary>Whether a number that could be a frequency was passed over as something else.</summary>
    public static bool HasOtherNumber(string text) =>
        Band().Match(TypedFrequency.Narrow(text)).Groups["fine"].Success || Labelled().IsMatch(TypedFrequency.Narrow(text));

    /// <summary>Whether it holds what was meant as a frequency, with a slip of the finger or in no band. A date or a version is not.</summary>
    public static bool IsMistyped(string text) => Mistyped().IsMatch(WithoutOtherNumbers(text));

    /// <summary>A name without the signs that join it to its frequency or make it an item of a list. A sign that touches the name is part of it.</summary>
    public static string Trim(string name) => Joint().Replace(name.Replace("**", "", StringComparison.Ordinal), "");

    /// <summary>The text keeps its length, so that a match in it is a match in the original.</summary>
    private static string WithoutOtherNumbers(string text)
    {
        static string Blank(Match match) => new('_', match.Length);
        return Labelled().Replace(Band().Replace(TypedFrequency.Narrow(text), Blank), Blank);
    }

    [GeneratedRegex(
        @"(?<![\w.]|[0-9][,/:]|(?:^|\s)-)"
            + @"(?:[0-9]{3}(?<group>[., ])[0-9]{3}(?:\k<group>|[., ](?=[0-9]{3} ?khz))[0-9]{3}"
            + "|[0-9]{1,10}(?:[.,][0-9]{1,9})?(?= ?[kmg]?hz)|[0-9]{3}[.,][0-9]{1,9}|[0-9]{9}|[0-9]{6}|[0-9]{3})"
            + @"(?<unit> ?[kmg]?hz)?(?!\w|[.,/:][0-9])"
            + @"|(?<=[0-9]{3}\.[0-9]{1,6}[,/]|(?<![0-9.])[0-9]{1,3}:)[0-9]{3}\.[0-9]{1,6}(?![\w.])"
            + @"|(?<![\w.])[0-9]{3}\.[0-9]{1,6}(?=[,/][0-9])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Number();

    [GeneratedRegex(
        $@"(?<![0-9][.,]?)(?:(?<round>{Edge}{To}{Edge})|(?<fine>{FineEdge}{To}{FineEdge}"
            + $@"|(?<=\b(?:band|range)\b.{{0,12}}){Edge}{To}{FineEdge}|{FineEdge}{To}{Edge}(?= ?mhz)))"
            + @"(?![.,]?[0-9])(?: ?[km]hz)?|(?<![0-9][.,]?)(?<round>[0-9]{3} ?mhz[ -](?:band|range)\b|2[.,]4 ?ghz)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Band();

    [GeneratedRegex(
        @"(?<=\b(?:ew|ek|em|sk|skm|skp|sr|psm|wms|dms|ur|model|series|room|studio|suite|hall|job|order|serial|s/n|tel|phone)[ .:#-]{1,2})"
            + "[0-9]{3}(?![.,]?[0-9]| ?[kmg]?hz)"
            + @"|(?<=\b(?:job|order|serial|s/n|tel|phone)[ .:#-]{1,2})[0-9][0-9 -]{3,14}[0-9](?![.,]?[0-9])"
            + @"|(?<=\b(?-i:[A-Z]{2,5})[ -])[1-9]00(?![.,]?[0-9]| ?[kmg]?hz)"
            + @"|(?<![0-9][.,]?)[0-9]{3}(?= (?:series|g[1-4])\b)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Labelled();

    [GeneratedRegex(@"(?<![\w.])(?:[0-9][0-9OoIl]+[.,]+[0-9OoIl]{3}|[0-9][0-9OoIl]{2,4}[.,]+[0-9]+(?![0-9.])|[0-9]{5,7}(?![0-9]))")]
    private static partial Regex Mistyped();

    [GeneratedRegex(@"^ *[0-9]{1,2}[.)] *$|^(?:[\s,;:|，；：)\]]|[-–—=*+•@/](?=\s|$))+|(?:[\s,;:|，；：(\[=@]|[-–—](?=\s*$))+$")]
    private static partial Regex Joint();
}
