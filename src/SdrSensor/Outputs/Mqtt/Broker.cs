using MQTTnet;

namespace SdrSensor.Outputs.Mqtt;

/// <summary>How to reach the broker that the settings name.</summary>
/// <param name="Name">Its address without credentials, for the log.</param>
/// <param name="Options">Its address, credentials and TLS.</param>
/// <param name="Tls">Null for a plain connection.</param>
internal sealed record Broker(string Name, MqttClientOptionsBuilder Options, BrokerTls? Tls)
{
    /// <exception cref="InputException">The address or a certificate is wrong.</exception>
    public static Broker From(MqttSettings settings)
    {
        if (
            !Uri.TryCreate(settings.Url, UriKind.Absolute, out Uri? url)
            || url is not { Scheme: "mqtt" or "mqtts", Host.Length: > 0, PathAndQuery: "/", Fragment: "" }
        )
        {
            // It is not quoted, since in an address that does not parse there is no telling which part is the password.
            throw new InputException(
                "Mqtt:Url is not a broker's address; allowed: mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS. Give credentials in Mqtt:Username and Mqtt:Password"
            );
        }

        bool useTls = url.Scheme == "mqtts";
        int port =
            url.Port > 0 ? url.Port
            : useTls ? 8883
            : 1883;
        string name = $"{url.Scheme}://{url.Host}:{port}";
        MqttClientOptionsBuilder options = new MqttClientOptionsBuilder().WithTcpServer(url.IdnHost, port);
        string[] inUrl = [.. url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString)];
        if ((settings.Username ?? inUrl[0]) is { Length: > 0 } username)
        {
            options.WithCredentials(username, settings.Password ?? inUrl.ElementAtOrDefault(1));
        }

        BrokerTls? tls = useTls ? new BrokerTls(settings, url.IdnHost) : null;
        if (tls is not null)
        {
            options.WithStreamProvider(tls);
        }
        else if ((settings.CaFile ?? settings.CertificateFile) is not null)
        {
            throw new InputException(StrictBinder.Invalid("Mqtt:Url", name, "mqtts://HOST:PORT, since certificates are given"));
        }

        return new Broker(name, options, tls);
    }
}
