using System.Collections;
using System.Text.Json;
using Microsoft.Extensions.Configuration;
using SdrSensor.Radios.Simulation;

namespace SdrSensor.Settings;

/// <summary>Finds and reads appsettings and scene files.</summary>
internal static class SettingsFiles
{
    private static readonly string[] SearchPath = ["appsettings.json", "/etc/sdr-sensor/appsettings.json"];

    /// <summary>The file, then the environment, then the flags: each overrides the one before.</summary>
    public static IConfiguration Layer(string? path, IDictionary environment, IEnumerable<KeyValuePair<string, string?>> flags)
    {
        path ??= Array.Find(SearchPath, File.Exists);
        return new ConfigurationBuilder()
            .AddInMemoryCollection(path is null ? [] : Flatten(path))
            .AddInMemoryCollection(Variables.Settings(environment))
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
