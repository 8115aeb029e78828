using System.Numerics;

namespace SdrSensor.Sensing.Measure;

/// <summary>
/// The receiver's image rejection, read where it shows best: at the stretch of spectrum that is furthest above its own mirror.
/// <see cref="ImageCoherence"/> has the equation.
/// </summary>
internal static class WideImage
{
    private const int Bins = 64;
    private const double LeastOverMirror = 30;

    // The copy's power is exponential in noise, and passes this many times its mean once in a million.
    private const double OverChance = 14;

    /// <returns>The power of an image over that of its source; 0 if none shows.</returns>
    public static double Ratio(Survey survey)
    {
        (int First, double Source, double Own) best = (0, 0, 1);
        for (int first = Math.Max(1, survey.OuterBins); first + Bins < survey.Bins - survey.OuterBins; first += Bins)
        {
            double source = Statistics.Sum(survey.Psd.Slice(first, Bins));
            double own = Statistics.Sum(survey.Psd.Slice(survey.Bins - first - Bins + 1, Bins));
            best = source > LeastOverMirror * own && source > best.Source ? (first, source, own) : best;
        }

        Complex sum = 0;
        for (int f = 0; f < survey.Bank.FrameCount && best.Source > 0; f++)
        {
            IqSpan frame = survey.Bank.Frame(f);
            for (int k = best.First; k < best.First + Bins; k++)
            {
                sum += frame[k] * frame[survey.Bins - k];
            }
        }

        double copied = (sum / survey.GoodFrames / survey.BinHz).Norm() / Math.Max(double.Epsilon, best.Source);
        return copied > OverChance * best.Own * FilterBank.BinCorrelation / survey.GoodFrames ? copied / best.Source : 0;
    }
}
