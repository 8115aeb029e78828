using System.Text.Json;
using SdrSensor.Outputs;

namespace SdrSensor.Tests.Rigs;

/// <summary>A node with awkward names and a one-hop simulated band: a microphone on its first channel and a spur on its second.</summary>
internal static class SmallNode
{
    public const string Name = "<script>alert('roof')</script> \"#1\"";
    public const string Busy = "=1+1";
    public const string Quiet = "a/b'); DROP TABLE spans;--\"";

    public const string Singer = "=<script>alert(\"x\")</script> O'Neil {Name}";

    /// <summary>A list that has the microphone on it, and another that is off.</summary>
    public static string List => $"Name;MHz\n{Singer};515,2\nChoir;515,65\n";

    public static string Healthy => $"{Busy}:microphone {Quiet}:free";

    /// <summary>Writes its settings, and returns their path.</summary>
    public static string Settings(Scratch scratch) =>
        scratch.Write(
            "settings.json",
            JsonSerializer.Serialize(
                new
                {
                    Node = Name,
                    Radio = new
                    {
                        Source = "sim:"
                            + scratch.Write(
                                "scene.json",
                                """
                                { "receiver": { "sampleRateHz": "2.4M" }, "signals": [ { "kind": "soft", "frequencyHz": "515.2M" }, { "frequencyHz": "515.8M", "cn0DbHz": 63.8 } ] }
                                """
                            ),
                    },
                    Sweep = new { Plan = "odd" },
                    Plans = new
                    {
                        Odd = new[]
                        {
                            new
                            {
                                Name = Busy,
                                LowHz = 515e6,
                                HighHz = 515.5e6,
                            },
                            new
                            {
                                Name = Quiet,
                                LowHz = 515.5e6,
                                HighHz = 516e6,
                            },
                        },
                    },
                }
            )
        );

    public static Child Start(Scratch scratch, params string[] args) =>
        new(Paths.Program, ["run", "--json", "--config", Settings(scratch), .. args]);

    /// <summary>A report on channels 21, 22, ... in the given states.</summary>
    public static Report Report(DateTimeOffset time, params ChannelState[] states) =>
        new(
            time,
            "node",
            "test",
            ReportCause.Sweep,
            [
                .. states.Select(
                    (state, i) =>
                        new ChannelStatus(
                            new TvChannel($"{21 + i}", 512e6 + (6e6 * i), 518e6 + (6e6 * i)),
                            state,
                            state == ChannelState.Occupied ? "tv" : null,
                            1,
                            TimeSpan.Zero,
                            false,
                            null
                        )
                ),
            ],
            []
        );
}
