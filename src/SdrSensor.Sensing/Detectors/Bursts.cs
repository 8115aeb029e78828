using SdrSensor.Sensing.Scan;

namespace SdrSensor.Sensing.Detectors;

/// <summary>Reports what was in the frames that the survey blanked, unless it was the receiver's own glitch.</summary>
internal static class Bursts
{
    private const double LongestGlitchSeconds = 0.003;

    public static Emitter? Find(Survey survey, NoiseFloor floor)
    {
        if (survey.BlankedFrames == 0)
        {
            return null;
        }

        double total = 0;
        double running = 0;
        for (int k = 0; k < survey.Bins; k++)
        {
            total += Excess(survey, k);
        }

        int low = 0;
        int high = 0;
        for (int k = 0; k < survey.Bins; k++)
        {
            low = running <= 0.025 * total ? k : low;
            high = running <= 0.975 * total ? k : high;
            running += Excess(survey, k);
        }

        // An impulse fills the passband, and a step in the DC level centres on it.
        bool isOwn =
            high - low > survey.Bins / 2
            || (low <= survey.DcBin && high >= survey.DcBin && Math.Abs(low + high - survey.Bins) <= 2 + ((high - low) / 4));
        if (total <= 0 || (isOwn && survey.BlankedFrames * survey.FrameSeconds <= Math.Max(LongestGlitchSeconds, 6 * survey.FrameSeconds)))
        {
            return null;
        }

        double power = total * survey.BinHz * survey.BlankedFrames / survey.Bank.FrameCount;
        double centre = (low + high) / 2.0;
        return new Emitter(
            survey.FrequencyOf(centre),
            EmitterClass.Other,
            (high - low + 1) * survey.BinHz,
            Statistics.ToDb(power / floor.At(centre)),
            Statistics.ToDb(power)
        )
        {
            DecidedBy = [Evidence.Burst],
        };
    }

    private static double Excess(Survey survey, int k) => Math.Max(0, survey.BurstPsd[k] - (2 * survey.Psd[k]));
}
