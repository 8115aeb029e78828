using System.Numerics.Tensors;

namespace SdrSensor.Sensing.Find;

/// <summary>
/// The local floor: the medians of small cells of the spectrum, then a morphological opening (a running minimum, then
/// a running maximum). An opening removes whatever is narrower than its window, and follows droop, skirts and the
/// steps at a TV signal's edges without rounding them.
/// </summary>
internal sealed class NoiseFloor(Survey survey)
{
    private const double WideOpeningHz = 3 * Emitter.MicrophoneChannelHz;
    private const double NarrowOpeningHz = 1.5 * Emitter.MicrophoneChannelHz;
    private const float HighestRipple = 1.12f;

    // A running minimum sits about this many standard deviations under the mean of the cells that it sees.
    private const double OpeningBiasSigmas = 1;

    private readonly FloatBuffer _medians = new();
    private readonly FloatBuffer _smooth = new();
    private readonly FloatBuffer _cells = new();
    private readonly FloatBuffer _density = new();
    private readonly FloatBuffer _wide = new();

    public int CellBins => survey.CellBins;

    public ReadOnlySpan<float> Cells => _cells.Take(survey.Bins / CellBins);

    /// <summary>The cells with everything narrower than three microphones removed, ripple included.</summary>
    public ReadOnlySpan<float> WideCells => _wide.Take(survey.Bins / CellBins);

    /// <summary>Per bin, in the units of <see cref="Survey.Psd"/>.</summary>
    public Span<float> Density => _density.Take(survey.Bins);

    public float At(double bin) => Density[Math.Clamp((int)Math.Round(bin), 0, survey.Bins - 1)];

    public void Estimate()
    {
        int size = CellBins;
        int count = survey.Bins / size;
        Span<float> medians = _medians.Take(count);
        Span<float> smooth = _smooth.Take(count);
        Span<float> cells = _cells.Take(count);
        for (int c = 0; c < count; c++)
        {
            medians[c] = Statistics.Median(survey.Psd.Slice(c * size, size));
        }

        for (int c = 0; c < count; c++)
        {
            int reach = Math.Min(2, Math.Min(c, count - 1 - c));
            smooth[c] = Statistics.Median(medians.Slice(c - reach, (2 * reach) + 1));
        }

        // The narrow opening follows the passband's ripple. Where it stands well above the wide one it is riding on a pair of microphones.
        Span<float> wide = _wide.Take(count);
        Open(smooth, WideOpeningHz, wide);
        Open(smooth, NarrowOpeningHz, medians);
        float unbias = (float)(1 + (OpeningBiasSigmas * 1.5 * survey.RelativeSigma * Math.Sqrt(FilterBank.BinCorrelation / (5 * size))));
        for (int c = 0; c < count; c++)
        {
            cells[c] = unbias * Math.Min(medians[c], Math.Max(wide[c], (2 * HighestRipple * wide[c]) - medians[c]));
        }

        Span<float> density = Density;
        for (int k = 0; k < density.Length; k++)
        {
            density[k] = Find.Cells.At(cells, k, size);
        }
    }

    /// <summary>
    /// Gains that give the bins from <paramref name="first"/> up unit density, with narrow signals cut down to the floor so that none
    /// dominates.
    /// </summary>
    public void Whiten(int first, Span<float> gains)
    {
        ReadOnlySpan<float> density = Density.Slice(first, gains.Length);
        ReadOnlySpan<float> psd = survey.Psd.Slice(first, gains.Length);
        for (int k = 0; k < gains.Length; k++)
        {
            gains[k] = psd[k] > 4 * density[k] ? 0 : 1 / MathF.Sqrt(psd[k] > 1.5f * density[k] ? psd[k] : density[k]);
        }
    }

    private void Open(ReadOnlySpan<float> levels, double widthHz, Span<float> opened)
    {
        int window = Math.Min(survey.BinsIn(widthHz) / CellBins, levels.Length * 2 / 5);
        opened.Clear();

        // Windows hang over the ends, so that a passband that rises to its edge is followed too.
        for (int c = -window * 2 / 3; c + (window / 3) < levels.Length; c++)
        {
            var part = new Range(Math.Max(0, c), Math.Clamp(c + window, 1, levels.Length));
            TensorPrimitives.Max(opened[part], TensorPrimitives.Min(levels[part]), opened[part]);
        }
    }
}
