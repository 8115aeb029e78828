using System.Text.RegularExpressions;

namespace SdrSensor.Settings;

/// <summary>
/// Keeps credentials out of messages that quote what the user typed. What was refused may not parse, so these patterns
/// err on the wide side.
/// </summary>
internal static partial class Secrets
{
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.Singleline;

    public static string Hide(string message) => Unparsed().Replace(Schemeless().Replace(HideInAddress(message), "***@"), "***");

    /// <summary>For a source's name, where <c>file:a@b.cu8</c> is no user and password.</summary>
    public static string HideInAddress(string text) => Bare().Replace(UserInfo().Replace(text, "***@"), "***");

    [GeneratedRegex("(?<=://).*@", Options)]
    private static partial Regex UserInfo();

    /// <summary>A password after its key, or where a URL with no @ should have a port.</summary>
    [GeneratedRegex(@"(?<=\b(pass|passwd|password|pwd|secret|token)=)[^\s&,']+|(?<=://[^\s:/@\[']+:)(?!([0-9]*|PORT)([/\s',;:.]|$))[^\s']+", Options)]
    private static partial Regex Bare();

    /// <summary>USER:PASSWORD@, which within quotes may hold anything.</summary>
    [GeneratedRegex(@"(?<=')[^\s':]+:(?!//).*@|[^\s':/]+:[^\s/]*@", Options)]
    private static partial Regex Schemeless();

    /// <summary>The JSON parser quotes all the rest of a file from a value that has lost its quotes.</summary>
    [GeneratedRegex("(?<=').*(?=' is an invalid JSON literal)", Options)]
    private static partial Regex Unparsed();
}
