using System.Numerics;
using SdrSensor.Sensing.Scan;

namespace SdrSensor.Sensing.Detectors;

/// <summary>
/// IQ imbalance copies a signal to the other side of the centre: X[-k] = e conj(X[k]). So the sum of X[k] X[-k] over
/// frames grows for an image, and for a real signal that only happens to lie opposite another it does not.
/// </summary>
internal static class IqImage
{
    // An image is 15 dB or more under its source in any receiver that works.
    private const double SourceOverImage = 30;

    public static bool Explains(Survey survey, Candidate candidate)
    {
        int low = Math.Max(1, candidate.Low);
        int high = Math.Min(survey.Bins - 1, candidate.High);
        double source = 0;
        double own = 0;
        for (int k = low; k <= high; k++)
        {
            source += (survey.Psd[survey.Bins - k] - candidate.Noise) * survey.BinHz;
            own += (survey.Psd[k] - candidate.Noise) * survey.BinHz;
        }

        if (source < SourceOverImage * own)
        {
            return false;
        }

        Complex sum = 0;
        for (int f = 0; f < survey.Bank.FrameCount; f++)
        {
            IqSpan frame = survey.Bank.Frame(f);
            for (int k = low; k <= high; k++)
            {
                sum += frame[k] * frame[survey.Bins - k];
            }
        }

        return (sum / survey.GoodFrames).Norm() / source > 0.5 * own;
    }
}
