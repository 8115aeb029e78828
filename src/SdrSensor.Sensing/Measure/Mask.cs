namespace SdrSensor.Sensing.Measure;

/// <summary>The outline of a hump's continuum, from the points at which its power adds up to given shares.</summary>
/// <param name="CentreBin">Halfway between its edges.</param>
/// <param name="WidthHz">The width of the flat top that would have the same quartiles, which for a pulse-shaped carrier is its symbol rate.</param>
/// <param name="Tails">The width that holds 96% of the power, over that. It is 0.96 for a rectangle, 1.1 for a roll-off of 0.5 and 1.5 for a bell.</param>
/// <param name="Unevenness">The strongest quarter of that top over the weakest.</param>
/// <param name="Flanks">The higher of the two levels just beyond it, over that of the top, both less the noise.</param>
internal sealed record Mask(double CentreBin, double WidthHz, double Tails, double Unevenness, double Flanks)
{
    public static Mask Of(Hump hump, ReadOnlySpan<float> continuum, double binHz)
    {
        double[] sums = new double[hump.Width + 1];
        for (int k = 0; k < hump.Width; k++)
        {
            sums[k + 1] = sums[k] + continuum[hump.Low + k] - hump.Noise;
        }

        double BinAt(double share) => hump.Low + Math.Max(1, Array.FindIndex(sums, sum => sum >= share * sums[^1])) - 1;
        double centre = (BinAt(0.25) + BinAt(0.75)) / 2;
        double width = Math.Max(4, 2 * (BinAt(0.75) - BinAt(0.25)));
        double[] quarters = new double[4];
        for (int q = 0; q < quarters.Length; q++)
        {
            quarters[q] = Level(continuum, centre + ((q - 2) * 0.2 * width), 0.2 * width) - hump.Noise;
        }

        double flanks = Math.Max(Level(continuum, centre - width, width / 4), Level(continuum, centre + (0.75 * width), width / 4)) - hump.Noise;
        return new Mask(
            centre,
            width * binHz,
            (BinAt(0.98) - BinAt(0.02)) / width,
            quarters.Min() > 0 ? quarters.Max() / quarters.Min() : double.PositiveInfinity,
            flanks / quarters.Average()
        );
    }

    private static double Level(ReadOnlySpan<float> continuum, double from, double bins) =>
        Statistics.Mean(continuum.Between((int)from, (int)(from + bins) + 1));
}
