namespace SdrSensor.Sensing.Occupancy;

/// <summary>
/// The receiver's own shape, learned from the sweep. A level is the band's, plus the shape's, plus the hop's gain. The
/// band moves through the passband from hop to hop and is mostly empty, so the median over hops leaves the shape.
/// </summary>
internal static class Passband
{
    private const int Passes = 4;
    private const int MostLooks = 160;
    private const int FewestCells = 12;
    private const double LeastKnown = 0.9;

    // A receiver's shape is smooth over this part of its sample rate, and a station's edge is not.
    private const int SmoothParts = 32;

    // A wide receiver's ripple may be as short as the stretch over which a station's edge is read.
    private const double SmoothestHz = 160_000;

    /// <param name="looks">Profiles of one radio at one gain, oldest first.</param>
    /// <param name="isTaken">Whether something wide is known to be at a frequency.</param>
    /// <param name="mayUseStations">Whether those may show the shape if too little else does. Strong ones are too rippled.</param>
    /// <returns>The natural logarithm of its gain in each cell; NaN where nothing shows it.</returns>
    public static float[] Learn(IReadOnlyList<Profile> looks, Func<double, bool> isTaken, bool mayUseStations)
    {
        // Where a station is all that is swept, its own flat top has to show the shape.
        float[] shape = LearnFrom(looks, isTaken);
        return !mayUseStations || shape.Count(float.IsFinite) > LeastKnown * looks.Max(look => look.Levels.Count(float.IsFinite)) ? shape : LearnFrom(looks, _ => false);
    }

    private static float[] LearnFrom(IReadOnlyList<Profile> looks, Func<double, bool> isTaken)
    {
        List<float[]> empty =
        [
            .. looks
                .TakeLast(MostLooks)
                .Select(look => look.Levels.Select((level, c) => float.IsNaN(level) || isTaken(look.FrequencyOf(c)) ? float.NaN : level).ToArray())
                .Where(levels => levels.Count(float.IsFinite) >= FewestCells),
        ];
        float[] shape = new float[looks[0].Levels.Length];
        float[] errors = new float[shape.Length];
        float[] values = new float[Math.Max(shape.Length, empty.Count)];
        int reach = Math.Max(1, Math.Min(shape.Length / SmoothParts, (int)(SmoothestHz / looks[0].CellHz)));
        for (int pass = 0; pass < Passes; pass++)
        {
            float[] gains = [.. empty.Select(levels => MedianOf(values, shape.Length, c => levels[c] - shape[c]))];
            for (int c = 0; c < shape.Length; c++)
            {
                errors[c] = MedianOf(values, empty.Count, h => empty[h][c] - gains[h] - shape[c]);
            }

            float[] smooth = Smooth(Smooth(errors, reach), reach);
            for (int c = 0; c < shape.Length; c++)
            {
                shape[c] += smooth[c];
            }
        }

        return shape;
    }

    private static float MedianOf(float[] values, int count, Func<int, float> valueAt)
    {
        int known = 0;
        for (int i = 0; i < count; i++)
        {
            values[known] = valueAt(i);
            known += float.IsNaN(values[known]) ? 0 : 1;
        }

        return known > 0 ? Statistics.Median(values.AsSpan(0, known)) : float.NaN;
    }

    /// <summary>A running mean that bridges gaps, and narrows towards the ends so as not to flatten a slope there.</summary>
    private static float[] Smooth(float[] cells, int widest)
    {
        int first = Array.FindIndex(cells, float.IsFinite);
        int last = Array.FindLastIndex(cells, float.IsFinite);
        float[] smooth = new float[cells.Length];
        for (int c = 0; c < cells.Length; c++)
        {
            int reach = Math.Min(widest, Math.Min(c - first, last - c));
            double sum = 0;
            int count = 0;
            for (int k = c - reach; k <= c + reach; k++)
            {
                sum += float.IsFinite(cells[k]) ? cells[k] : 0;
                count += float.IsFinite(cells[k]) ? 1 : 0;
            }

            smooth[c] = (float)(sum / count);
        }

        return smooth;
    }
}
