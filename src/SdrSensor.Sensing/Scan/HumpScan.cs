using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace SdrSensor.Sensing.Scan;

/// <summary>
/// Finds signals that need not show a peak, such as speech and digital microphones: an energy scan of the continuum
/// at widths from 4 to 130 kHz, each find then checked against its own flanks.
/// </summary>
internal sealed class HumpScan(Survey survey, NoiseFloor floor, PeakScan peaks)
{
    /// <summary>The widest hump that can be one microphone, with room for the skirts of a strong one.</summary>
    public const double WidestHz = 1.4 * Emitter.MicrophoneChannelHz;

    private const double Sigmas = 5.5;
    private const double GuidedEasing = 0.85;
    private const double WeakestCarrierDbHz = 34;
    private const double WeakDbHz = 42;
    private const double LeastOverCarrier = 0.2;
    private const double LeastOverNoise = 0.1;

    // Real floors ripple by 0.25 dB over 80 kHz, and by more over more, however long one averages.
    private const double Ripple = 0.06;
    private const double RippleWidthHz = 80_000;
    private const double HighestRipple = 1.35;
    private const double GapHz = 20_000;

    private readonly FloatBuffer _excess = new();
    private readonly FloatBuffer _sums = new();
    private readonly FloatBuffer _marks = new();
    private readonly PlateauScan _plateaus = new(survey, peaks);

    /// <summary>The humps, strongest first.</summary>
    /// <param name="lines">The dwell's lines.</param>
    /// <param name="artefact">The receiver's own hump, if it has been raised into the floor. The searches that need no floor keep off it.</param>
    public List<Candidate> Find(List<Candidate> lines, Candidate? artefact = null)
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

        foreach (
            Candidate plateau in _plateaus
                .Find()
                .Where(plateau =>
                    artefact?.Contains(plateau.Bin) != true
                    && !humps.Exists(hump => hump.Contains(plateau.Bin) && hump.Power > plateau.Power / 2)
                )
        )
        {
            humps.RemoveAll(part => plateau.Contains(part.Bin));
            humps.Add(plateau);
        }

        // The blind scan may have found only the middle of weak speech.
        foreach (Candidate line in lines.Where(line => line.Cn0DbHz > WeakestCarrierDbHz && artefact?.Contains(line.Bin) != true))
        {
            Candidate? known = humps.Find(hump => hump.Contains(line.Bin));
            if ((known is null || known.Cn0DbHz < WeakDbHz) && FindAround(line) is { } hump && hump.Power > (known?.Power ?? 0))
            {
                humps.RemoveAll(part => hump.Contains(part.Bin));
                humps.Add(hump);
            }
        }

        humps.Sort((a, b) => b.Power.CompareTo(a.Power));
        return humps;
    }

    private double Threshold(int width) =>
        Math.Max(
            Ripple * Math.Max(1, width * survey.BinHz / RippleWidthHz),
            Sigmas * survey.RelativeSigma * Math.Sqrt(FilterBank.BinCorrelation / width)
        );

    /// <summary>
    /// Speech that pauses leaves a carrier line with the rest of its power spread around it. The line says where to
    /// look, so that less evidence is enough than in the blind scan.
    /// </summary>
    private Candidate? FindAround(Candidate line)
    {
        Candidate? best = null;
        foreach (double halfHz in (ReadOnlySpan<double>)[8000, 16_000, 32_000])
        {
            int half = survey.BinsIn(halfHz);
            if (
                line.NearestBin - half >= 0
                && line.NearestBin + half < survey.Bins
                && Measure(line.NearestBin - half, line.NearestBin + half, GuidedEasing) is { } hump
                && Math.Abs(hump.Bin - line.Bin) < half / 3.0
                && hump.Power > Math.Max(best?.Power ?? LeastOverCarrier * line.Power, LeastOverNoise * hump.Noise * 2 * halfHz)
                && IsSmooth(hump)
                && IsOverFloor(hump)
            )
            {
                best = hump with { Bin = line.Bin };
            }
        }

        return best;
    }

    /// <summary>Flanks are few bins, and now and then both are low by chance. The floor is steadier.</summary>
    private bool IsOverFloor(Candidate hump) =>
        Statistics.Mean(peaks.Continuum.Slice(hump.Low, hump.Width)) > (1 + Ripple) * Statistics.Mean(floor.Density.Slice(hump.Low, hump.Width));

    /// <summary>Whether a hump's power is in most of its bins, and not in a few lines too weak for the peak scan.</summary>
    private bool IsSmooth(Candidate hump) =>
        (Statistics.Median(peaks.Continuum[hump.Low..(hump.High + 1)]) - hump.Noise) * hump.Width * survey.BinHz > 0.6 * hump.Power;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<float> Mark()
    {
        int bins = survey.Bins;
        Span<float> excess = _excess.Take(bins);
        Span<float> sums = _sums.Take(bins);
        Span<float> marks = _marks.Take(bins);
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

    /// <summary>Parts microphones in neighbouring slots at the valley between them.</summary>
    private void Split(int low, int high, List<Candidate> humps)
    {
        ReadOnlySpan<float> excess = _excess.Take(survey.Bins);
        int margin = survey.BinsIn(Emitter.MicrophoneChannelHz * 0.35);
        int valley = -1;
        double deepest = double.MaxValue;
        for (int k = low + margin; k <= high - margin && high - low > 3.3 * margin; k++)
        {
            double level = Statistics.Mean(excess.Between(k - 3, k + 4));
            double sides = Math.Min(
                Statistics.Mean(excess.Between(k - (2 * margin), k)),
                Statistics.Mean(excess.Between(k, k + (2 * margin)))
            );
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

    private Candidate? Measure(int low, int high, double easing = 1)
    {
        ReadOnlySpan<float> continuum = peaks.Continuum;
        ReadOnlySpan<float> density = floor.Density;
        int width = high - low + 1;
        int gap = 2 + (width / 6);
        int flank = Math.Max(12, width / 3);
        double left = Flank(low, -1, gap, flank);
        double right = Flank(high, 1, gap, flank);
        double level = Statistics.Mean(continuum[low..(high + 1)]);
        double rounding = 0;

        // At the passband's edge there is one flank only, and the filter's own shape can rise by 3 dB.
        bool atEdge = low - gap < survey.Bins / 50 || high + gap > survey.Bins - (survey.Bins / 50);
        double under = Math.Max(left, right) < 1.15 * Math.Min(left, right) ? (left + right) / 2 : Math.Max(left, right);
        if (width * survey.BinHz > 0.7 * RippleWidthHz && level < HighestRipple * under)
        {
            // The top of a ripple goes on falling beyond its flanks. A transmitter's flanks are level.
            double further = (Flank(low, -1, gap + flank, flank) + Flank(high, 1, gap + flank, flank)) / 2;
            rounding = Math.Max(0, ((left + right) / 2) - further);
        }

        if (level - rounding < under * (atEdge ? 2.5 : 1 + (easing * Roughness(low, high) * Threshold(Math.Max(4, width)))))
        {
            return null;
        }

        double noise = Math.Min(under, 1.03 * Statistics.Mean(density[low..(high + 1)]));
        double power = 0;
        double moment = 0;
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

    /// <summary>The level in a flank that starts at <paramref name="edge"/>, or in the valley before it where another hump fills it.</summary>
    private double Flank(int edge, int direction, int gap, int width)
    {
        const int ValleyBins = 12;
        int start = direction > 0 ? edge + gap : edge - gap - width;
        double level = Statistics.Median(peaks.Continuum.Between(start, start + width));
        for (
            int d = 0;
            d < gap + width && Statistics.Mean(Statistics.Between(_marks.Take(survey.Bins), start, start + width)) > 0.5;
            d += 2
        )
        {
            int at = edge + (direction * d) - (ValleyBins / 2);
            level = Math.Min(level, Statistics.Mean(peaks.Continuum.Between(at, at + ValleyBins)) * (1 + (Threshold(ValleyBins) / 3)));
        }

        return level;
    }

    /// <summary>How many times rougher than plain noise the spectrum around a hump is. Among ridges, one more ridge is no news.</summary>
    private double Roughness(int low, int high)
    {
        const int Step = 10;
        const int Steps = 14;
        const double MedianOfAbsoluteNormal = 0.6745;
        const double Allowance = 1.3;
        Span<float> changes = stackalloc float[2 * Steps];
        int count = 0;
        foreach (int first in (ReadOnlySpan<int>)[low - ((Steps + 1) * Step), high + 1])
        {
            for (int k = first; k < first + (Steps * Step); k += Step)
            {
                if (k >= 0 && k + (2 * Step) <= survey.Bins)
                {
                    changes[count++] = (float)
                        Math.Abs(
                            Math.Log(
                                Statistics.Mean(peaks.Continuum.Slice(k, Step)) / Statistics.Mean(peaks.Continuum.Slice(k + Step, Step))
                            )
                        );
                }
            }
        }

        double expected = MedianOfAbsoluteNormal * survey.RelativeSigma * Math.Sqrt(2 * FilterBank.BinCorrelation / Step);
        return count < Steps ? 1 : Math.Max(1, Statistics.Median(changes[..count]) / expected / Allowance);
    }
}
