using System.Numerics.Tensors;

namespace SdrSensor.Sensing.Scan;

/// <summary>
/// Finds signals that need not show a peak, such as speech and digital microphones: an energy scan of the continuum
/// at widths from 4 to 130 kHz, each find then checked against its own flanks.
/// </summary>
internal sealed class HumpScan(Survey survey, NoiseFloor floor, PeakScan peaks)
{
    /// <summary>The widest hump that can be one microphone, with room for the skirts of a strong one.</summary>
    public const double WidestHz = 1.4 * Emitter.MicrophoneChannelHz;

    private const double Sigmas = 6;

    // Real floors ripple by 0.25 dB over a microphone's width however long one averages.
    private const double Ripple = 0.06;
    private const double GapHz = 20_000;

    private readonly FloatBuffer _excess = new(), _sums = new(), _marks = new();

    /// <summary>The humps, strongest first.</summary>
    public List<Candidate> Find()
    {
        ReadOnlySpan<float> marks = Mark();
        List<Candidate> humps = [];
        int gap = survey.BinsIn(GapHz);
        for (int low = marks.IndexOf(1), high; low >= 0 && low < marks.Length; low = high + 1)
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

            Split(low, high, humps);
        }

        humps.Sort((a, b) => b.Power.CompareTo(a.Power));
        return humps;
    }

    private double Threshold(int width) => Math.Max(Ripple, Sigmas * survey.RelativeSigma * Math.Sqrt(FilterBank.BinCorrelation / width));

    private Span<float> Mark()
    {
        int bins = survey.Bins;
        Span<float> excess = _excess.Take(bins), sums = _sums.Take(bins), marks = _marks.Take(bins);
        TensorPrimitives.Divide(peaks.Continuum, floor.Density, excess);
        TensorPrimitives.Subtract(excess, 1, excess);
        marks.Clear();
        for (int width = 4; width <= Math.Min(128, bins / 4); width *= 2)
        {
            // What a narrower scan found counts as just on the threshold, so it neither smears nor leaves a hole.
            float threshold = (float)Threshold(width);
            for (int k = 0; k < bins; k++)
            {
                sums[k] = marks[k] > 0 ? 0 : Math.Min(excess[k], 1e3f) - threshold;
            }

            double sum = TensorPrimitives.Sum<float>(sums[..width]);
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

    /// <summary>Parts microphones in neighbouring slots at the valley between them.</summary>
    private void Split(int low, int high, List<Candidate> humps)
    {
        ReadOnlySpan<float> excess = _excess.Take(survey.Bins);
        int margin = survey.BinsIn(Emitter.MicrophoneChannelHz * 0.35), valley = -1;
        double deepest = double.MaxValue;
        for (int k = low + margin; k <= high - margin && high - low > 3.3 * margin; k++)
        {
            double level = Statistics.Mean(excess.Between(k - 3, k + 4));
            double sides = Math.Min(Statistics.Mean(excess.Between(k - (2 * margin), k)), Statistics.Mean(excess.Between(k, k + (2 * margin))));
            if (level < 0.4 * sides && level / sides < deepest)
            {
                (valley, deepest) = (k, level / sides);
            }
        }

        if (valley >= 0)
        {
            Split(low, valley, humps);
            Split(valley + 1, high, humps);
        }
        else if (Measure(low, high) is { } hump)
        {
            humps.Add(hump);
        }
    }

    private Candidate? Measure(int low, int high)
    {
        ReadOnlySpan<float> continuum = peaks.Continuum, density = floor.Density;
        int width = high - low + 1, gap = 2 + (width / 6), flank = Math.Max(12, width / 3);
        double left = Flank(low - gap - flank, low - gap), right = Flank(high + gap, high + gap + flank);
        double level = Statistics.Mean(continuum[low..(high + 1)]);

        // At the passband's edge there is one flank only, and the filter's own shape can rise by 3 dB.
        bool atEdge = low - gap < survey.Bins / 50 || high + gap > survey.Bins - (survey.Bins / 50);
        double under = Math.Max(left, right) < 1.15 * Math.Min(left, right) ? (left + right) / 2 : Math.Max(left, right);
        if (level < under * (atEdge ? 2.5 : 1 + Threshold(Math.Max(4, width))))
        {
            return null;
        }

        double noise = Math.Min(under, 1.15 * Statistics.Mean(density[low..(high + 1)])), power = 0, moment = 0;
        (int from, int to) = (Math.Max(0, low - gap), Math.Min(survey.Bins - 1, high + gap));
        for (int k = from; k <= to; k++)
        {
            // Outside the hump, only weak tails count: anything strong there is a neighbour.
            double excess = k >= low && k <= high ? continuum[k] - noise : Math.Min(continuum[k] - noise, 0.25 * noise);
            power += excess;
            moment += excess * k;
        }

        return power > 0 ? new Candidate(Math.Clamp(moment / power, low, high), low, high, power * survey.BinHz, noise) : null;
    }

    /// <summary>A flank's level, held near the floor so that a neighbouring microphone does not count as background.</summary>
    private double Flank(int start, int end) =>
        Math.Min(Statistics.Median(peaks.Continuum.Between(start, end)), 1.15 * Statistics.Mean(Statistics.Between(floor.Density, start, end)));
}
