using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>What was in the frames that the survey blanked, unless it was the receiver's own glitch, or sparks.</summary>
internal static class ShortBurst
{
    private const double LongestGlitchSeconds = 0.003;
    private const int FramesOfAnImpulse = 6;

    // Sparks at twice the mains frequency that could not be cut out blank this much.
    private const double SparksShare = 0.25;

    public static Explanation? Explain(Measured measured)
    {
        if (measured.Candidate is not Burst burst || burst.Cn0DbHz < measured.Settings.MinimumCn0DbHz)
        {
            return null;
        }

        // An impulse fills the passband, and a step in the DC level centres on it.
        Survey survey = measured.Survey;
        bool isOwn = burst.Width > survey.Bins / 2 || Math.Abs(burst.Bin - survey.DcBin) <= 1 + (burst.Width / 8.0);
        bool isBrief = survey.BlankedFrames <= Math.Max(LongestGlitchSeconds / survey.FrameSeconds, FramesOfAnImpulse)
            || (survey.LongestBlankedRun <= FramesOfAnImpulse && survey.BlankedFrames < SparksShare * survey.Bank.FrameCount);
        return isOwn && isBrief ? null : new Explanation(measured.As(EmitterClass.Other, Evidence.Burst), burst.Power) { Lines = [] };
    }
}
