using System.Collections;
using System.Text.Json;
using Microsoft.Extensions.Configuration;
using SdrSensor.Radios.Simulation;

namespace SdrSensor.Settings;

/// <summary>Finds and reads appsettings and scene files.</summary>
internal static class SettingsFiles
{
    private const string EnvironmentPrefix = "SDR_SENSOR_";
    private static readonly string[] SearchPath = ["appsettings.json", "/etc/sdr-sensor/appsettings.json"];

    /// <summary>The file, then the environment, then the flags: each overrides the one before.</summary>
    public static IConfiguration Layer(string? path, IDictionary environment, IEnumerable<KeyValuePair<string, string?>> flags)
    {
        path ??= Array.Find(SearchPath, File.Exists);
        return new ConfigurationBuilder()
            .AddInMemoryCollection(path is null ? [] : Flatten(path))
            .AddInMemoryCollection(FromEnvironment(environment))
            .AddInMemoryCollection(flags)
            .Build();
    }

    public static Scene ReadScene(string path)
    {
        Scene scene = StrictBinder.Bind<Scene>(
            new ConfigurationBuilder().AddInMemoryCollection(Flatten(path)).Build(),
            $"{path}: ",
            "$schema"
        );
        scene.Signals.ForEach(signal =>
            signal.Audio = signal.Audio is null ? null : Path.Combine(Path.GetDirectoryName(path) ?? "", signal.Audio)
        );
        return scene;
    }

    /// <summary>Variables with our prefix, and those in .NET's usual <c>Section__Key</c> form that name one of our sections.</summary>
    private static Dictionary<string, string?> FromEnvironment(IDictionary environment)
    {
        string[] sections = ["Serilog__", .. typeof(AppSettings).GetProperties().Select(property => property.Name + "__")];
        Dictionary<string, string?> values = new(StringComparer.OrdinalIgnoreCase);
        foreach (string name in environment.Keys)
        {
            if (name.StartsWith(EnvironmentPrefix, StringComparison.OrdinalIgnoreCase))
            {
                values[name[EnvironmentPrefix.Length..].Replace("__", ":", StringComparison.Ordinal)] = (string?)environment[name];
            }
            else if (sections.Any(section => name.StartsWith(section, StringComparison.OrdinalIgnoreCase)))
            {
                values.TryAdd(name.Replace("__", ":", StringComparison.Ordinal), (string?)environment[name]);
            }
        }

        return values;
    }

    private static Dictionary<string, string?> Flatten(string path)
    {
        using JsonDocument json = JsonText.Read(path);
        Dictionary<string, string?> values = new(StringComparer.OrdinalIgnoreCase);
        void Visit(JsonElement element, string key)
        {
            if (element.ValueKind == JsonValueKind.Object)
            {
                element.EnumerateObject().ToList().ForEach(member => Visit(member.Value, $"{key}:{member.Name}"));
            }
            else if (element.ValueKind == JsonValueKind.Array)
            {
                element.EnumerateArray().Index().ToList().ForEach(entry => Visit(entry.Item, $"{key}:{entry.Index}"));
            }
            else if (!values.TryAdd(key[1..], element.ToString()))
            {
                throw new InputException($"{path}: {key[1..]} is given twice");
            }
        }

        Visit(
            json.RootElement.ValueKind == JsonValueKind.Object
                ? json.RootElement
                : throw new InputException($"{path}: it must hold one JSON object"),
            ""
        );
        return values;
    }
}
