using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace SdrSensor.Tests.Rigs;

/// <summary>One of other people's captures, with the right answer for its set.</summary>
internal sealed partial record FieldCapture(string File, double RateHz, string Format, string Set, string Holds)
{
    public static List<FieldCapture> All =>
        [
            .. System
                .IO.File.ReadLines(Paths.Recording("field/answers.jsonl"))
                .Select(line => JsonSerializer.Deserialize<FieldCapture>(line, JsonSerializerOptions.Web)!),
        ];

    /// <summary>Whether it is in the half that is kept back from tuning. All captures of one device or site fall in the same half.</summary>
    public bool IsHeldOut => Origin().Replace(File, "").Sum(letter => letter) % 2 == 1;

    public async Task<JsonNode> AnalyzeAsync() =>
        (
            await Outcome.Of(
                "analyze",
                Paths.Recording($"field/{File}"),
                "--json",
                $"--rate={RateHz}",
                $"--sample-format={Format}",
                Set == "tv" ? "--plan=eu" : "--plan=us",
                Set == "tv" ? "--frequency=482M" : "--frequency=515M"
            )
        ).Reports.Single();

    public bool IsRight(JsonNode report)
    {
        List<JsonNode> occupants = [.. report["emitters"]!.AsArray().OfType<JsonNode>().Where(emitter => (string?)emitter["class"] != "spur")];
        string[] classes = [.. occupants.Select(emitter => (string)emitter["class"]!)];
        return Set switch
        {
            "quiet" => classes is [],
            "tv" => classes is ["tv"],
            "voice" => classes is ["microphone"],
            _ when classes.Any(name => name != "other") => false,
            "bursts" => classes is not [],
            _ when Holds.Contains("two LTE blocks", StringComparison.Ordinal) => classes.Length is >= 1 and <= 3,
            _ when Holds.Contains("LTE", StringComparison.Ordinal) => occupants is [var block] && (double)block["bandwidthHz"]! > 0.65 * RateHz,
            _ => true,
        };
    }

    [GeneratedRegex(@"^(quiet|bursts)_|(_\d+|_s\d.*)?\.\w+$")]
    private static partial Regex Origin();
}
