namespace SdrSensor.Settings;

/// <summary>Where the service keeps what it stores.</summary>
internal static class StateDirectory
{
    /// <summary>Where the packaged unit has it, for commands that run outside the service.</summary>
    public const string Packaged = "/var/lib/sdr-sensor";

    /// <summary>The one that systemd gave this process, if any.</summary>
    public static string? Own =>
        Environment.GetEnvironmentVariable("STATE_DIRECTORY") is { Length: > 0 } folders ? folders.Split(':')[0] : null;
}
