namespace SdrSensor.Sensing.Find;

/// <summary>Finds what was in the frames that the survey blanked.</summary>
internal static class BurstScan
{
    private const double TailShare = 0.025;

    public static Burst? Find(Survey survey, NoiseFloor floor)
    {
        double total = 0;
        for (int k = 0; k < survey.Bins && survey.BlankedFrames > 0; k++)
        {
            total += Excess(survey, k);
        }

        if (total <= 0)
        {
            return null;
        }

        int low = 0;
        int high = 0;
        double running = 0;
        for (int k = 0; k < survey.Bins; k++)
        {
            low = running <= TailShare * total ? k : low;
            high = running <= (1 - TailShare) * total ? k : high;
            running += Excess(survey, k);
        }

        return new Burst(low, high, total * survey.BinHz * survey.BlankedFrames / survey.Bank.FrameCount, floor.At((low + high) / 2.0));
    }

    private static double Excess(Survey survey, int k) => Math.Max(0, survey.BurstPsd[k] - (2 * survey.Psd[k]));
}
