namespace SdrSensor.Sensing;

/// <summary>A tuning that would help to settle a doubt.</summary>
/// <param name="CentreHz">The centre frequency.</param>
/// <param name="AttenuationDb">How far under the configured gain to go.</param>
public readonly record struct LookRequest(double CentreHz, double AttenuationDb)
{
    /// <summary>Whether a glance is enough.</summary>
    public bool IsGlance { get; init; }

    /// <summary>Whether it has to last a few dwells, to part lines that one cannot.</summary>
    public bool IsLong { get; internal init; }

    /// <summary>Whether the gain is to be cut ahead of the stage that makes third-order products.</summary>
    public bool CutsFrontEnd { get; init; }

    /// <summary>Whether it has to come straight after the request before it, with no other look between.</summary>
    public bool IsUrgent { get; init; }

    /// <summary>Whether it only answers a question, and is no part of the picture of the band.</summary>
    internal bool IsProbe { get; init; }

    /// <summary>Whether it stands in for one of the sweep's own looks.</summary>
    public bool IsRetake { get; internal init; }

    /// <summary>What the one who asks will know the look by. It comes back in <see cref="DwellResult.Request"/>.</summary>
    internal object? Ticket { get; init; }
}
