using System.ComponentModel.DataAnnotations;

namespace SdrSensor.Settings;

/// <summary>Everything in appsettings.json but the "Serilog" section, which Serilog reads itself.</summary>
internal sealed record AppSettings
{
    /// <summary>The version of the file format.</summary>
    [Range(1, 1)]
    public int Version { get; set; } = 1;

    public string Node { get; set; } = Environment.MachineName;

    public RadioSettings Radio { get; set; } = new();

    public SweepSettings Sweep { get; set; } = new();

    /// <summary>The user's own plans, by name.</summary>
    public Dictionary<string, List<ChannelSettings>> Plans { get; set; } = new(StringComparer.OrdinalIgnoreCase);

    public SensingSettings Sensing { get; set; } = new();

    public OccupancySettings Occupancy { get; set; } = new();

    public CalibrationSettings Calibration { get; set; } = new();

    public SiteSettings Site { get; set; } = new();

    public KnownSettings Known { get; set; } = new();

    public LogSettings Log { get; set; } = new();

    public HttpSettings Http { get; set; } = new();

    public MqttSettings Mqtt { get; set; } = new();

    public HistorySettings History { get; set; } = new();

    public EvidenceSettings Evidence { get; set; } = new();
}

internal sealed record SweepSettings
{
    public string Plan { get; set; } = "us";

    /// <summary>Names and ranges, such as "14-36,38". Null sweeps the plan's UHF band.</summary>
    public string? Channels { get; set; }

    /// <summary>The channels that the operator transmits on, revisited between other hops.</summary>
    public string? Watched { get; set; }

    /// <summary>Whether every sweep gives every hop a full look.</summary>
    public bool Plain { get; set; }

    /// <summary>Whether scan files and the page's spectrum keep what has been proved to be the receiver's own.</summary>
    public bool KeepCopies { get; set; }

    /// <summary>Stop after this many sweeps; 0 never stops.</summary>
    [Range(0, int.MaxValue)]
    public int Sweeps { get; set; }

    /// <summary>How many dwells may be analysed at once; 0 is one for each core.</summary>
    [Range(0, 64)]
    public int Workers { get; set; }

    /// <summary>How long the pipeline may make no progress before the process ends.</summary>
    [Range(1, 600)]
    public double HungSeconds { get; set; } = 20;
}

internal sealed record ChannelSettings
{
    public string Name { get; set; } = "";

    [Range(1, 1e12)]
    public double LowHz { get; set; }

    [Range(1, 1e12)]
    public double HighHz { get; set; }

    public bool Reserved { get; set; }
}

internal sealed record CalibrationSettings
{
    /// <summary>dBm at the antenna less dBFS.</summary>
    [Range(-200, 100)]
    public double? DbmOffset { get; set; }

    /// <summary>The gain at which the offset holds. Null takes it for the configured one.</summary>
    [Range(-20, 140)]
    public double? GainDb { get; set; }

    /// <summary>The frequency at which it holds. Null takes it for the band's usual gain.</summary>
    [Range(1, 1e12)]
    public double? FrequencyHz { get; set; }
}

internal sealed record SiteSettings
{
    /// <summary>Where the node stands. Changing it says that the node has moved, so the stations are learned afresh.</summary>
    public string? Name { get; set; }

    /// <summary>Null is site.json in the service's state directory, or else beside the history.</summary>
    public string? Path { get; set; }
}

internal sealed record LogSettings
{
    public bool Json { get; set; }

    [Range(1, 86_400)]
    public double SummarySeconds { get; set; } = 300;
}
