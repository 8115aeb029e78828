using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>A microphone that earlier looks have proved, and that has not changed. Only its level is read again.</summary>
internal static class Established
{
    public static Explanation? Explain(Measured measured)
    {
        if (measured is not { IsTrusted: true, Proof: { Emitter: { Occupies: true } microphone } proof })
        {
            return null;
        }

        double cn0DbHz = microphone.Cn0DbHz + measured.Cn0DbHz - proof.Cn0DbHz;
        Emitter now = microphone with { Cn0DbHz = cn0DbHz, PowerDbfs = cn0DbHz + Statistics.ToDb(measured.Candidate.Noise) };
        return new Explanation(now, measured.Candidate.Power) { Lines = proof.IsBare ? [] : null };
    }
}
