namespace SdrSensor.Radios;

/// <summary>A radio is absent, stalled or failing. Trying again later may help.</summary>
public sealed class RadioException(string message, Exception? inner = null) : Exception(message, inner)
{
    /// <summary>Set where only installing something can help, so that waiting for the radio is pointless.</summary>
    public bool IsMissingLibrary { get; init; }

    /// <summary>Set where the radio could not carry its default sample rate, and will have a lower one when it is opened again.</summary>
    public bool IsRateLowered { get; init; }
}
