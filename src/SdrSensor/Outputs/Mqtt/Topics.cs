using System.Globalization;
using System.Text;

namespace SdrSensor.Outputs.Mqtt;

/// <summary>One node's topics. A name is always one level: what MQTT gives a meaning to, or forbids, is percent-encoded.</summary>
internal sealed class Topics(string node)
{
    public string Root { get; } = $"sdr-sensor/{Escape(node)}";

    /// <summary>Mosquitto, with an older authentication plugin, silently drops all that a client with /, + or # in its id publishes.</summary>
    public string ClientId { get; } = $"sdr-sensor-{Escape(node)}";

    public string Report => $"{Root}/report";

    public string Status => $"{Root}/status";

    public string Event => $"{Root}/event";

    public string AnyChannel => $"{Root}/channel/+";

    public string Channel(string name) => $"{Root}/channel/{Escape(name)}";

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
