using System.Numerics;

namespace SdrSensor.Sensing.Measure;

/// <summary>
/// IQ imbalance copies a signal to the other side of the centre: X[-k] = e conj(X[k]). So the sum of X[k] X[-k] over
/// frames grows for an image, and for a real signal that only happens to lie opposite another it does not.
/// </summary>
/// <param name="Copied">The power in a candidate's bins that is a copy of what lies opposite.</param>
/// <param name="Own">All the power above the noise in those bins.</param>
internal sealed record ImageCoherence(double Copied, double Own)
{
    // An image is 15 dB or more under its source in any receiver that works.
    private const double SourceOverImage = 30;

    public static ImageCoherence Of(Survey survey, Candidate candidate)
    {
        IReadOnlyList<Line> strangers = (candidate as Hump)?.Strangers ?? [];
        int[] bins = [.. Enumerable.Range(candidate.Low, candidate.Width).Where(k => k > 0 && !strangers.Any(line => line.Contains(k)))];
        double source = bins.Sum(k => survey.Psd[survey.Bins - k] - candidate.Noise) * survey.BinHz;
        double own = bins.Sum(k => survey.Psd[k] - candidate.Noise) * survey.BinHz;
        if (own <= 0 || source < SourceOverImage * own)
        {
            return new ImageCoherence(0, own);
        }

        Complex sum = 0;
        for (int f = 0; f < survey.Bank.FrameCount; f++)
        {
            IqSpan frame = survey.Bank.Frame(f);
            foreach (int k in bins)
            {
                sum += frame[k] * frame[survey.Bins - k];
            }
        }

        return new ImageCoherence((sum / survey.GoodFrames).Norm() / source, own);
    }
}
