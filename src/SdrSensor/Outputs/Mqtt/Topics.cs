using System.Globalization;
using System.Text;

namespace SdrSensor.Outputs.Mqtt;

/// <summary>One node's topics. A name is always one level: what MQTT gives a meaning to, or forbids, is percent-encoded.</summary>
internal sealed class Topics(string node)
{
    // A list sets no limit on a name, and a topic that is too long would stop every message.
    private const int LongestName = 200;

    public string Root { get; } = $"sdr-sensor/{Escape(node)}";

    /// <summary>Mosquitto, with an older authentication plugin, silently drops all that a client with /, + or # in its id publishes.</summary>
    public string ClientId { get; } = $"sdr-sensor-{Escape(node)}";

    public string Report => $"{Root}/report";

    public string Status => $"{Root}/status";

    public string Event => $"{Root}/event";

    /// <summary>The filters that match every topic whose name depends on the settings or the list.</summary>
    public string[] Changeable => [$"{Root}/channel/+", $"{Root}/transmitter/+"];

    public string Channel(string name) => $"{Root}/channel/{Escape(name)}";

    /// <summary>Each listed transmitter's topic and its word for a tally board. Those that share a name have their frequency after it.</summary>
    public IEnumerable<(string Topic, string Word)> Transmitters(IEnumerable<KnownStatus> known) =>
        from status in known
        where !status.IsBackup
        group status by string.Concat(status.Name.EnumerateRunes().Take(LongestName)) into namesakes
        from status in namesakes
        let name = namesakes.Count() > 1 ? $"{namesakes.Key} {status.FrequencyHz / 1e6:0.000}" : namesakes.Key
        select ($"{Root}/transmitter/{Escape(name)}", WordFor(status));

    private static string WordFor(KnownStatus status) =>
        status.State switch
        {
            AirState.OnAir => status.IsMuted ? "muted" : "on",
            AirState.OffAir => "off",
            _ => "unknown",
        };

    private static string Escape(string name) =>
        string.Concat(
            name.EnumerateRunes()
                .Select(letter =>
                    letter.Value is '/' or '+' or '#' or '%'
                    || Rune.GetUnicodeCategory(letter) is UnicodeCategory.Control or UnicodeCategory.OtherNotAssigned
                        ? Uri.EscapeDataString(letter.ToString())
                        : letter.ToString()
                )
        );
}
