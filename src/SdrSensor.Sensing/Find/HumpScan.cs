using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace SdrSensor.Sensing.Find;

/// <summary>
/// Finds signals that need not show a peak, such as speech and digital microphones: an energy scan of the continuum at widths from 4 to
/// 130 kHz.
/// </summary>
internal sealed class HumpScan(Survey survey, NoiseFloor floor)
{
    private const double Sigmas = 5;

    // Real floors ripple by 0.25 dB, however long one averages.
    private const double Ripple = 0.06;
    private const double GapHz = 20_000;

    private readonly FloatBuffer _excess = new();
    private readonly FloatBuffer _sums = new();
    private readonly FloatBuffer _marks = new();

    public List<Hump> Find(HumpCutter cutter)
    {
        ReadOnlySpan<float> marks = Mark(cutter.Continuum);
        List<Hump> humps = [];
        int gap = survey.BinsIn(GapHz);
        for (int low = 0, high; low < marks.Length; low = high + 1)
        {
            high = low;
            if (marks[low] == 0)
            {
                continue;
            }

            for (int k = low; k < marks.Length && k <= high + gap; k++)
            {
                high = marks[k] > 0 ? k : high;
            }

            if (cutter.Cut(low, high, Statistics.Mean(floor.Density[low..(high + 1)]), HumpKind.Raised) is { } hump)
            {
                humps.Add(hump);
            }
        }

        return humps;
    }

    /// <summary>A hump too wide for a microphone may be one on a pedestal that the floor has not followed, such as a passband's shoulder.</summary>
    public Hump? PeakOn(Hump wide, HumpCutter cutter)
    {
        int half = Math.Max(1, survey.BinsIn(GapHz) / 2);
        float[] smooth = new float[wide.Width];
        for (int k = 0; k < smooth.Length; k++)
        {
            smooth[k] = (float)Statistics.Mean(cutter.Continuum.Between(wide.Low + k - half, wide.Low + k + half + 1));
        }

        float pedestal = Statistics.Median(smooth);
        int peak = TensorPrimitives.IndexOfMax<float>(smooth);
        int low = Array.FindLastIndex(smooth, peak, level => level <= pedestal) + 1;
        int end = Array.FindIndex(smooth, peak, level => level <= pedestal) is >= 0 and var found ? found : smooth.Length;
        bool standsOut = smooth[peak] > pedestal * (1 + Math.Max(Ripple, Sigmas * survey.RelativeSigmaOver(2 * half)));
        return standsOut ? cutter.Cut(wide.Low + low, wide.Low + end - 1, pedestal, HumpKind.Guess) : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<float> Mark(ReadOnlySpan<float> continuum)
    {
        int bins = survey.Bins;
        Span<float> excess = _excess.Take(bins);
        Span<float> sums = _sums.Take(bins);
        Span<float> marks = _marks.Take(bins);
        TensorPrimitives.Divide(continuum, floor.Density, excess);
        TensorPrimitives.Subtract(excess, 1, excess);
        marks.Clear();
        for (int width = 4; width <= Math.Min(128, bins / 4); width *= 2)
        {
            // What a narrower scan found counts as just on the threshold, so it neither smears nor leaves a hole.
            float threshold = (float)Math.Max(Ripple, Sigmas * survey.RelativeSigmaOver(width));
            for (int k = 0; k < bins; k++)
            {
                sums[k] = marks[k] > 0 ? 0 : Math.Min(excess[k], 1e3f) - threshold;
            }

            double sum = Statistics.Sum(sums[..width]);
            for (int k = width; k < bins; k++)
            {
                if (sum > 1e-3)
                {
                    marks.Slice(k - (width / 2) - 1, 2).Fill(1);
                }

                sum += sums[k] - sums[k - width];
            }
        }

        return marks;
    }
}
