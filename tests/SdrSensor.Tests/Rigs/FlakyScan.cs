using System.Text.Json.Nodes;

namespace SdrSensor.Tests.Rigs;

/// <summary>A scan from channel 20 up through an RTL-SDR on which one call to the tuner in five has a USB request fail.</summary>
/// <param name="Channels">The channels' states, or else what the scan ended with.</param>
/// <param name="Ghosts">How many occupants were listed where nothing is on the air.</param>
/// <param name="Failures">How many requests failed.</param>
internal sealed record FlakyScan(string Channels, int Ghosts, int Failures)
{
    // The first and last are strong enough to show a hop away whenever a retune is lost.
    private static readonly SceneSignal[] Microphones =
    [
        Scenes.At(-6.7e6, SignalKind.Loud, 5),
        Scenes.At(-4.2e6, SignalKind.Silent, -18),
        Scenes.At(4.1e6, SignalKind.Soft, -5),
    ];

    /// <param name="kind">rtlsdr or rtl_tcp.</param>
    /// <param name="seed">Chooses the requests that fail.</param>
    /// <param name="lastChannel">21 or 22.</param>
    /// <param name="needsPassband">Whether the stick has a real passband whatever the rig's default.</param>
    public static FlakyScan Run(string kind, int seed, int lastChannel, bool needsPassband = false)
    {
        using var radio = new FakeRadio(kind, Microphones) { CallsFailOneIn = 5 };
        radio.HasRealPassband |= needsPassband;
        radio.Environment["FAKE_SDR_SEED"] = $"{seed}";
        using Child scan = radio.Start("scan", "--format", "json", "--channels", $"20-{lastChannel}");
        Outcome outcome = scan.Finish();
        int failures = radio.Journal.Count(line => line == "failed");
        if (outcome.Reports is not [JsonNode report])
        {
            return new FlakyScan(outcome.Error.Trim(), 0, failures);
        }

        double[] occupantsHz = [.. report.Frequencies("microphone"), .. report.Frequencies("other"), .. report.Frequencies("tv")];
        int ghosts = occupantsHz.Count(hertz => !Microphones.Any(microphone => Math.Abs(microphone.FrequencyHz - hertz) < 5e3));
        return new FlakyScan(report.Channels(), ghosts, failures);
    }
}
