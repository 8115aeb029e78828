using System.Text.RegularExpressions;

namespace SdrSensor.Settings;

/// <summary>Keeps credentials out of messages that quote what the user typed.</summary>
internal static partial class Secrets
{
    public static string Hide(string message) => Credentials().Replace(message, "***@");

    [GeneratedRegex(@"(?<=://).*@|[^\s':/]+:[^\s/]*@")]
    private static partial Regex Credentials();
}
