using System.Collections;
using System.Text.RegularExpressions;

namespace SdrSensor.Settings;

/// <summary>The environment's settings: variables with our prefix, and those in .NET's <c>Section__Key</c> form that name one of our sections.</summary>
internal static partial class Variables
{
    private const string Prefix = "SDR_SENSOR_";

    public static Dictionary<string, string?> Settings(IDictionary environment) =>
        ByKey(environment).ToDictionary(pair => pair.Key, pair => (string?)environment[pair.Value], StringComparer.OrdinalIgnoreCase);

    /// <summary>Each line of a complaint starts with the key at fault. Where a variable set that key, the line gains the variable's whole name.</summary>
    public static string NameIn(string complaint, IDictionary environment, IEnumerable<string> keysOfFlags)
    {
        List<KeyValuePair<string, string>> inForce = [.. ByKey(environment).ExceptBy(keysOfFlags, pair => pair.Key, StringComparer.OrdinalIgnoreCase)];
        string Named(string line)
        {
            string key = Subject().Match(line).Value.TrimEnd(':') + ":";
            string[] names = [.. inForce.Where(pair => $"{pair.Key}:".StartsWith(key, StringComparison.OrdinalIgnoreCase)).Select(pair => pair.Value).Order()];
            return names is [] ? line : $"{line} (the environment has {string.Join(", ", names)})";
        }

        return string.Join('\n', complaint.Split('\n').Select(Named));
    }

    private static Dictionary<string, string> ByKey(IDictionary environment)
    {
        string[] sections = ["Serilog__", .. typeof(AppSettings).GetProperties().Select(property => property.Name + "__")];
        Dictionary<string, string> names = new(StringComparer.OrdinalIgnoreCase);
        foreach (string name in environment.Keys.Cast<string>().Where(name => !ServiceLink().IsMatch(name)))
        {
            if (name.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase))
            {
                names[name[Prefix.Length..].Replace("__", ":", StringComparison.Ordinal)] = name;
            }
            else if (sections.Any(section => name.StartsWith(section, StringComparison.OrdinalIgnoreCase)))
            {
                names.TryAdd(name.Replace("__", ":", StringComparison.Ordinal), name);
            }
        }

        return names;
    }

    /// <summary>What Kubernetes sets for each service whose name starts with ours, and Docker for a linked container.</summary>
    [GeneratedRegex(
        "^SDR_SENSOR_(?:[A-Z0-9]+_)*(?:SERVICE_HOST|SERVICE_PORT(?:_[A-Z0-9_]+)?|PORT(?:_[0-9]+_(?:TCP|UDP|SCTP)(?:_[A-Z_]+)?)?|NAME|ENV_.+)$"
    )]
    private static partial Regex ServiceLink();

    [GeneratedRegex(@"^.*?(?= is |: |$)")]
    private static partial Regex Subject();
}
