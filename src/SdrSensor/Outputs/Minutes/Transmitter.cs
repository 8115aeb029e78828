namespace SdrSensor.Outputs.Minutes;

/// <summary>Whose level is meant: a listed transmitter at its listed frequency, or anything else that occupies, where it was heard.</summary>
internal sealed record Transmitter(string? Name, double FrequencyHz, EmitterClass Class, double BandwidthHz)
{
    /// <summary>How far the measured middle of one transmitter may move.</summary>
    public const double SameWithinHz = Emitter.MicrophoneChannelHz / 2;

    public bool IsSameAs(Transmitter other) =>
        Math.Abs(other.FrequencyHz - FrequencyHz) < SameWithinHz && other.Name == Name && (other.Class == EmitterClass.Tv) == (Class == EmitterClass.Tv);

    public bool Overlaps((double LowHz, double HighHz) span) => FrequencyHz - (BandwidthHz / 2) <= span.HighHz && FrequencyHz + (BandwidthHz / 2) >= span.LowHz;
}
