namespace SdrSensor.Sensing.Receiver;

/// <summary>
/// Learns the receiver's filter from the sweep. Less the converter's noise, a level is the band's, plus the filter's, plus the
/// hop's gain. The band moves through the passband from hop to hop and is mostly empty, so the median over hops leaves the filter.
/// </summary>
internal static class Passband
{
    private const int Passes = 4;
    private const int MostLooks = 160;
    private const int FewestCells = 12;
    private const double LeastKnown = 0.9;

    // Each look adds noise to the shape, so few of them are smoothed over this part of the sample rate, and many over less.
    private const int SmoothParts = 32;
    private const double FewLooks = 10;

    // A wide receiver's ripple may be as short as the stretch over which a station's edge is read.
    private const double SmoothestHz = 160_000;

    /// <param name="looks">Profiles of one radio, oldest first.</param>
    /// <param name="converter">The density of its converter's noise in each cell.</param>
    /// <param name="isTaken">Whether something wide is known to be at a frequency.</param>
    /// <returns>Null if nothing shows it.</returns>
    public static Equaliser? Learn(IReadOnlyList<Profile> looks, float[] converter, Func<double, bool> isTaken)
    {
        // Where a station is all that is swept, its own flat top has to show the shape.
        float[] shape = LearnFrom(looks, converter, isTaken);
        if (shape.Count(float.IsFinite) <= LeastKnown * looks.Max(look => look.Levels.Count(float.IsFinite)))
        {
            shape = LearnFrom(looks, converter, _ => false);
        }

        float[] known = Array.FindAll(shape, float.IsFinite);
        if (known.Length < FewestCells)
        {
            return null;
        }

        float median = Statistics.Median(known);
        return new Equaliser(Array.ConvertAll(Fill(shape), level => MathF.Exp(level - median)), converter);
    }

    /// <summary>
    /// The density of the noise that has not come through the filter. From a quiet look to a louder one the middle rises by
    /// more than the edges, and this is where the two would meet.
    /// </summary>
    /// <returns>Null unless the empty looks differ in level, and the filter has edges.</returns>
    public static double? FlatPartOf(IEnumerable<Profile> looks, Func<double, bool> isTaken)
    {
        const int FewestLooks = 3;
        const double Louder = 2;
        const double EdgeShare = 0.04;
        const double ShallowestEdge = 0.7;
        (float Middle, float Edge)[] floors =
        [
            .. looks.Where(look => look.Totals.Length > 0 && !isTaken(look.FrequencyOf(0)) && !isTaken(look.FrequencyOf(look.Totals.Length)))
                .Select(look => ((float)Statistics.Median([.. look.Totals]), (float)Statistics.Quantile([.. look.Totals], EdgeShare)))
                .Order(),
        ];
        if (floors.Length < 2 * FewestLooks || floors[^FewestLooks].Middle < Louder * floors[FewestLooks - 1].Middle)
        {
            return null;
        }

        float between = MathF.Sqrt(floors[^FewestLooks].Middle * floors[FewestLooks - 1].Middle);
        (double Middle, double Edge) Usual(bool isLoud) =>
            (Statistics.Median([.. from floor in floors where floor.Middle > between == isLoud select floor.Middle]),
                Statistics.Median([.. from floor in floors where floor.Middle > between == isLoud select floor.Edge]));
        ((double Middle, double Edge) quiet, (double Middle, double Edge) loud) = (Usual(isLoud: false), Usual(isLoud: true));
        double gain = (loud.Edge - quiet.Edge) / (loud.Middle - quiet.Middle);
        return gain < ShallowestEdge ? (quiet.Edge - (gain * quiet.Middle)) / (1 - gain) : null;
    }

    /// <summary>A look's floor with its noise smoothed away.</summary>
    public static float[] FloorOf(Profile look) => Array.ConvertAll(Fill(Smooth(Smooth(look.Levels, ReachOf(look, 1)), ReachOf(look, 1))), MathF.Exp);

    private static int ReachOf(Profile look, int looks) =>
        Math.Max(1, (int)(Math.Min(look.Levels.Length / SmoothParts, SmoothestHz / look.CellHz) * Math.Min(1, Math.Sqrt(FewLooks / looks))));

    private static float[] LearnFrom(IReadOnlyList<Profile> looks, float[] converter, Func<double, bool> isTaken)
    {
        List<float[]> empty =
        [
            .. looks
                .TakeLast(MostLooks)
                .Select(look =>
                    look.Levels.Select((level, c) => isTaken(look.FrequencyOf(c)) ? float.NaN : MathF.Log(MathF.Exp(level) - converter[c])).ToArray())
                .Where(levels => levels.Count(float.IsFinite) >= FewestCells),
        ];
        float[] shape = new float[converter.Length];
        float[] errors = new float[shape.Length];
        float[] values = new float[Math.Max(shape.Length, empty.Count)];
        int reach = ReachOf(looks[0], Math.Max(1, empty.Count));
        for (int pass = 0; pass < Passes; pass++)
        {
            float[] gains = [.. empty.Select(levels => MedianOf(values, shape.Length, c => levels[c] - shape[c]))];
            for (int c = 0; c < shape.Length; c++)
            {
                errors[c] = MedianOf(values, empty.Count, h => empty[h][c] - gains[h] - shape[c]);
            }

            System.Numerics.Tensors.TensorPrimitives.Add(shape, Smooth(Smooth(errors, reach), reach), shape);
        }

        return shape;
    }

    /// <summary>Gives each cell that has no value its nearest neighbour's.</summary>
    private static float[] Fill(float[] cells)
    {
        int[] known = [.. Enumerable.Range(0, cells.Length).Where(c => float.IsFinite(cells[c]))];
        return [.. cells.Select((level, c) => float.IsFinite(level) || known.Length == 0 ? level : cells[known.MinBy(k => Math.Abs(k - c))])];
    }

    private static float MedianOf(float[] values, int count, Func<int, float> valueAt)
    {
        int known = 0;
        for (int i = 0; i < count; i++)
        {
            values[known] = valueAt(i);
            known += float.IsFinite(values[known]) ? 1 : 0;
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
