using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using MQTTnet;
using MQTTnet.Formatter;

namespace SdrSensor.Outputs.Mqtt;

/// <summary>How to reach the broker that the settings name.</summary>
/// <param name="Name">Its address without credentials, for the log.</param>
/// <param name="Options">Its address, credentials and TLS.</param>
internal sealed record Broker(string Name, MqttClientOptionsBuilder Options)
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
        MqttClientOptionsBuilder options = new MqttClientOptionsBuilder()
            .WithTcpServer(url.IdnHost, port)
            .WithProtocolVersion(MqttProtocolVersion.V311);
        string[] inUrl = [.. url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString)];
        if ((settings.Username ?? inUrl[0]) is { Length: > 0 } username)
        {
            options.WithCredentials(username, settings.Password ?? inUrl.ElementAtOrDefault(1));
        }

        if (useTls)
        {
            options.WithTlsOptions(Tls(settings, url.IdnHost));
        }
        else if ((settings.CaFile ?? settings.CertificateFile) is not null)
        {
            throw new InputException(StrictBinder.Invalid("Mqtt:Url", name, "mqtts://HOST:PORT, since certificates are given"));
        }

        return new Broker(name, options);
    }

    private static MqttClientTlsOptions Tls(MqttSettings settings, string host)
    {
        // A private authority seldom publishes a revocation list, and a node may have no way to fetch one.
        MqttClientTlsOptionsBuilder tls = new MqttClientTlsOptionsBuilder()
            .UseTls()
            .WithTargetHost(host)
            .WithRevocationMode(X509RevocationMode.NoCheck);
        if (settings.CaFile is { } authority)
        {
            tls.WithTrustChain(Load("Mqtt:CaFile", authority, certificates => certificates.ImportFromPemFile(authority)));
        }

        if (settings.CertificateFile is { } own)
        {
            tls.WithClientCertificates(
                Load("Mqtt:CertificateFile", own, certificates =>
                    certificates.Add(X509Certificate2.CreateFromPemFile(own, settings.KeyFile))
                )
            );
        }

        return tls.Build();
    }

    private static X509Certificate2Collection Load(string key, string path, Action<X509Certificate2Collection> fill)
    {
        X509Certificate2Collection certificates = [];
        try
        {
            fill(certificates);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InputException($"{key} is '{path}': {e.Message}", e);
        }

        return certificates.Count > 0
            ? certificates
            : throw new InputException(StrictBinder.Invalid(key, path, "a file of PEM certificates"));
    }
}
