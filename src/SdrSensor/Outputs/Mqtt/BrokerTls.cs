using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Channel;

namespace SdrSensor.Outputs.Mqtt;

/// <summary>TLS to the broker. MQTTnet's own cannot send a client certificate's chain, and does not say what was wrong with the broker's.</summary>
internal sealed class BrokerTls : IMqttClientStreamProvider
{
    private readonly string _host;
    private readonly X509Certificate2Collection? _authorities;
    private readonly SslStreamCertificateContext? _own;

    /// <exception cref="InputException">A certificate cannot be read.</exception>
    public BrokerTls(MqttSettings settings, string host)
    {
        _host = host;
        _authorities = settings.CaFile is { } authorities ? Load("Mqtt:CaFile", authorities, all => all) : null;
        SslStreamCertificateContext WithKey(X509Certificate2Collection chain) =>
            SslStreamCertificateContext.Create(X509Certificate2.CreateFromPemFile(settings.CertificateFile!, settings.KeyFile), chain, offline: true);
        _own = settings.CertificateFile is { } own ? Load("Mqtt:CertificateFile", own, WithKey) : null;
    }

    /// <summary>Why the last attempt did not trust the broker, if that is how it ended.</summary>
    public string? Objection { get; private set; }

    /// <summary>What the broker's TLS alert means, if a fault is one about this node's certificate.</summary>
    public static string? Refusal(Exception fault) =>
        fault.GetBaseException().Message switch
        {
            var alert when alert.Contains("unknown ca", StringComparison.OrdinalIgnoreCase) =>
                "the broker does not know the CA of this node's certificate; put any intermediate ones after it in Mqtt:CertificateFile",
            var alert when alert.Contains("certificate required", StringComparison.OrdinalIgnoreCase) =>
                "the broker asks for a client certificate; set Mqtt:CertificateFile",
            var alert when alert.Contains("certificate expired", StringComparison.OrdinalIgnoreCase) =>
                "the broker says that the certificate in Mqtt:CertificateFile has expired",
            _ => null,
        };

    public async Task<Stream> ConnectAsync(EndPoint brokerEndPoint, CancellationToken cancellationToken)
    {
        Objection = null;

        // A private authority seldom publishes a revocation list, and a node may have no way to fetch one.
        var policy = new X509ChainPolicy
        {
            RevocationMode = X509RevocationMode.NoCheck,
            TrustMode = _authorities is null ? X509ChainTrustMode.System : X509ChainTrustMode.CustomRootTrust,
        };
        policy.CustomTrustStore.AddRange(_authorities ?? []);
        var options = new SslClientAuthenticationOptions { TargetHost = _host, CertificateChainPolicy = policy, ClientCertificateContext = _own };
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(brokerEndPoint, cancellationToken);
            var network = new NetworkStream(socket, ownsSocket: true);
            var stream = new SslStream(network, false, (_, _, chain, errors) => (Objection = ObjectionTo(chain, errors)) is null);
            await stream.AuthenticateAsClientAsync(options, cancellationToken);
            return stream;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    private static T Load<T>(string key, string path, Func<X509Certificate2Collection, T> use)
    {
        try
        {
            X509Certificate2Collection certificates = [];
            certificates.ImportFromPemFile(path);
            return certificates.Count > 0 ? use(certificates) : throw new InputException(StrictBinder.Invalid(key, path, "a file of PEM certificates"));
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InputException($"{key} is '{path}': {e.Message}", e);
        }
    }

    private string? ObjectionTo(X509Chain? chain, SslPolicyErrors errors)
    {
        X509ChainStatusFlags flags = (chain?.ChainStatus ?? []).Aggregate(X509ChainStatusFlags.NoError, (all, status) => all | status.Status);
        string advice = _authorities is null ? "name its certificate in Mqtt:CaFile" : "Mqtt:CaFile has to hold its root";
        return errors == SslPolicyErrors.None ? null
            : (flags & (X509ChainStatusFlags.UntrustedRoot | X509ChainStatusFlags.PartialChain)) != 0
                ? $"the broker's certificate is from an unknown CA ({chain!.ChainElements[^1].Certificate.Issuer}); {advice}"
            : flags.HasFlag(X509ChainStatusFlags.NotTimeValid) ? "the broker's certificate has expired or is not yet valid, or this node's clock is wrong"
            : errors.HasFlag(SslPolicyErrors.RemoteCertificateNameMismatch) ? $"the broker's certificate is not for the name {_host}"
            : $"the broker's certificate is not valid ({errors}: {flags})";
    }
}
