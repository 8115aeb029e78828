using System.ComponentModel.DataAnnotations;
using System.Reflection;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;
using SdrSensor.Settings;

namespace SdrSensor.Tests.App;

/// <summary>The schema is made from the settings' types and from docs/settings.md. Set UPDATE_SCHEMA=1 to write it again.</summary>
public class SettingsSchemaTests
{
    private static readonly string SchemaPath = Path.Combine(Paths.Repository, "appsettings.schema.json");
    private static readonly JsonSerializerOptions Layout = new()
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private readonly Dictionary<string, string> _meanings = File.ReadLines(Path.Combine(Paths.Repository, "docs/settings.md"))
        .Select(line => line.Split('|', StringSplitOptions.TrimEntries))
        .Where(cells => cells is ["", ['`', ..], _, _, ""])
        .ToDictionary(cells => cells[1].Trim('`'), cells => cells[3].Replace("`", "", StringComparison.Ordinal));

    [Fact]
    public void Every_setting_is_in_the_manual_and_in_the_schema()
    {
        JsonObject schema = Describe(typeof(AppSettings), null, "");
        schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema["properties"]!["$schema"] = new JsonObject { ["type"] = "string" };
        schema["properties"]!["Serilog"] = new JsonObject { ["type"] = "object", ["description"] = Meaning("Serilog") };
        if (Environment.GetEnvironmentVariable("UPDATE_SCHEMA") is not null)
        {
            File.WriteAllText(SchemaPath, schema.ToJsonString(Layout) + "\n");
        }

        Assert.Empty(_meanings);
        Assert.Equal(schema.ToJsonString(Layout) + "\n", File.ReadAllText(SchemaPath));
    }

    [Fact]
    public void The_schema_takes_the_sample_and_marks_mistakes()
    {
        var schema = JsonSchema.FromFile(SchemaPath);
        using JsonDocument sample = JsonText.Read(Path.Combine(Paths.Repository, "appsettings.json"));
        Assert.True(schema.Evaluate(sample.RootElement).IsValid);
        Assert.True(
            schema.Evaluate(JsonElement.Parse("""{ "Plans": { "p": [ { "Name": "A", "LowHz": "515 MHz", "HighHz": 516e6 } ] } }""")).IsValid
        );
        Assert.All(["""{ "Radio": { "Gain": 1 } }""", """{ "Sensing": { "DwellMs": 1 } }"""], text =>
            Assert.False(schema.Evaluate(JsonElement.Parse(text)).IsValid)
        );
    }

    private string Meaning(string key) =>
        _meanings.Remove(key, out string? meaning) ? meaning : throw new KeyNotFoundException($"docs/settings.md has no row for {key}");

    private JsonObject Describe(Type type, PropertyInfo? property, string key)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type.IsGenericType)
        {
            bool isList = type.GenericTypeArguments.Length == 1;
            return new JsonObject
            {
                ["type"] = isList ? "array" : "object",
                [isList ? "items" : "additionalProperties"] = Describe(
                    type.GenericTypeArguments[^1],
                    null,
                    key + (isList ? ":N" : ":NAME")
                ),
            };
        }

        if (type.IsClass && type != typeof(string))
        {
            var members = type.GetProperties()
                .Where(member => member.CanWrite)
                .Select(member =>
                    KeyValuePair.Create(member.Name, (JsonNode?)Describe(member.PropertyType, member, $"{key}:{member.Name}"))
                );
            return new JsonObject
            {
                ["type"] = "object",
                ["additionalProperties"] = false,
                ["properties"] = new JsonObject(members),
            };
        }

        string kinds =
            type == typeof(bool) ? "boolean"
            : type == typeof(int) ? "integer"
            : type == typeof(string) ? "string"
            : property is not null && StrictBinder.IsFrequency(property) ? "number string"
            : "number";
        var scalar = new JsonObject
        {
            ["description"] = Meaning(key[1..]),
            ["type"] = new JsonArray([.. $"{kinds} null".Split(' ').Select(kind => JsonValue.Create(kind))]),
        };
        if (property?.GetCustomAttribute<RangeAttribute>() is { } range)
        {
            (scalar["minimum"], scalar["maximum"]) = (Convert.ToDouble(range.Minimum, null), Convert.ToDouble(range.Maximum, null));
        }

        return scalar;
    }
}
