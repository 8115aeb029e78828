using System.ComponentModel.DataAnnotations;

namespace SdrSensor.Settings;

internal sealed record HttpSettings
{
    /// <summary>HOST:PORT to listen on; null serves nothing.</summary>
    public string? Address { get; set; }
}

/// <summary>Not a record, so that no generated ToString can put the password in a log.</summary>
internal sealed class MqttSettings
{
    /// <summary>mqtt://HOST:PORT, or mqtts:// for TLS; null publishes nothing.</summary>
    public string? Url { get; set; }

    public string? Username { get; set; }

    public string? Password { get; set; }

    /// <summary>PEM certificates to trust in place of the system's.</summary>
    public string? CaFile { get; set; }

    /// <summary>This node's own PEM certificate and then its chain, for a broker that asks for one.</summary>
    public string? CertificateFile { get; set; }

    public string? KeyFile { get; set; }

    /// <summary>Null is sdr-sensor-NODE.</summary>
    public string? ClientId { get; set; }

    /// <summary>Whether the broker is asked to keep the node's state for later subscribers.</summary>
    public bool Retain { get; set; } = true;
}

internal sealed record HistorySettings
{
    public bool Enabled { get; set; } = true;

    /// <summary>Null is history.db in the service's state directory, and no history outside the service.</summary>
    public string? Path { get; set; }

    [Range(1, 36_500)]
    public double RetentionDays { get; set; } = 90;

    /// <summary>Whether it keeps the spectrum and each transmitter's level, as well as states and stays.</summary>
    public bool Spectrum { get; set; } = true;

    /// <summary>The most of the file that those may take.</summary>
    [Range(1, 1e6)]
    public double SpectrumMegabytes { get; set; } = 200;
}

internal sealed record EvidenceSettings
{
    public bool Enabled { get; set; }

    /// <summary>Null is "evidence" in the service's state directory, or else in the current one.</summary>
    public string? Folder { get; set; }

    [Range(1, 1e7)]
    public double QuotaMegabytes { get; set; } = 500;
}
