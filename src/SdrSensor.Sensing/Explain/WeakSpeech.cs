using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>Speech too far under the noise for its envelope alone to tell. <see cref="Sweeping"/> has the equation.</summary>
internal static class WeakSpeech
{
    private const double WidestHz = 0.75 * Emitter.MicrophoneChannelHz;

    // Speech stands twice as many standard errors out in its sweeping as in its envelope, and the two are weighed so.
    // Real bumps that sweep have unsteady envelopes, which counts against them.
    private const double SweepingWeight = 2;
    private const double LeastSweepingSigmas = 1.5;

    // Speech so quiet that it is as narrow as a jittery supply's harmonic leaves a sharp carrier between its syllables.
    private const double LeastInPauses = 0.12;

    public static Explanation? Explain(MeasuredHump hump)
    {
        if (
            hump.Hump.Kind == HumpKind.Comb
            || hump.WidthHz is < Levels.NarrowestSpeechHz or > WidestHz
            || hump.Cn0DbHz < hump.Settings.MinimumCn0DbHz - Levels.UnseenDb
            || hump.Cn0DbHz > Levels.StrongDbHz
            || (hump.CoreHz < Levels.NarrowestSpeechHz && hump.Lines.Share < LeastInPauses)
            || hump.Sweep.Sigmas < LeastSweepingSigmas
            || !hump.SweepsLikeSound
            || hump.Own.Kurtosis is not { IsPossible: true, Sigma: < double.PositiveInfinity }
            || hump.Own.Kurtosis.Value > ((1 + hump.Own.Unrelated) / 2) + (2 * hump.Own.Kurtosis.Sigma)
            || hump.IsKeyed
        )
        {
            return null;
        }

        double sigmas = ((SweepingWeight * hump.Sweep.Sigmas) + hump.Own.Sigmas) / double.Hypot(SweepingWeight, 1);
        return new Explanation(hump.AsMicrophone(hump.Own, Evidence.Deviation), hump.Candidate.Power) { Clues = [Clue.OfSigmas(sigmas)] };
    }
}
