using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>A band of noise too narrow for any digital microphone, and with an envelope that no FM has: the harmonic of a jittery supply or clock.</summary>
internal static class NoisyOscillator
{
    private const double NoiseKurtosis = 1.5;

    // Past this, whatever it is would harm a microphone as much as one harms another.
    private const double StrongestDbHz = 57;

    public static Explanation? Explain(Measured measured) =>
        measured.Cn0DbHz < StrongestDbHz && Carriers.Of(measured) is { Envelope.Value: > NoiseKurtosis, Fluctuates: true }
            ? new Explanation(measured.As(EmitterClass.Spur, Evidence.NoiseLike), measured.Candidate.Power)
            : null;
}
