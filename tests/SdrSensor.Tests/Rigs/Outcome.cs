using System.Text.Json.Nodes;
using SdrSensor.Commands;

namespace SdrSensor.Tests.Rigs;

/// <summary>What a command printed and returned.</summary>
internal sealed record Outcome(int ExitCode, string Out, string Error)
{
    public List<JsonNode> Reports => [.. Out.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!)];

    /// <summary>Runs a command in this process.</summary>
    public static async Task<Outcome> Of(params string[] args)
    {
        using StringWriter output = new();
        using StringWriter error = new();
        int exitCode = await Cli.RunAsync(args, new Terminal(TextWriter.Synchronized(output), TextWriter.Synchronized(error)));
        return new Outcome(exitCode, output.ToString(), error.ToString());
    }
}

internal static class Reports
{
    /// <summary>Each channel's state, or its reason where it has one, such as "14:free 15:microphone".</summary>
    public static string Channels(this JsonNode report) =>
        string.Join(' ', report["channels"]!.AsArray().Select(channel => $"{channel!["channel"]}:{channel["reason"] ?? channel["state"]}"));

    public static double[] Frequencies(this JsonNode report, string emitterClass) =>
        [
            .. report["emitters"]!
                .AsArray()
                .Where(emitter => (string?)emitter!["class"] == emitterClass)
                .Select(emitter => (double)emitter!["frequencyHz"]!),
        ];

    public static bool IsSweep(this JsonNode report) => (string?)report["cause"] == "sweep";
}
