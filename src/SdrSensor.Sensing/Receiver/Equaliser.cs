namespace SdrSensor.Sensing.Receiver;

/// <summary>
/// The shape of the receiver's floor, cell by cell: s Filter + Converter. The antenna's noise s comes through the filter and
/// follows the gain, and the converter's does neither, so each look has its own mixture. It is immutable.
/// </summary>
/// <param name="filter">The filter's power gain, about 1 in the middle.</param>
/// <param name="converter">The density of the converter's noise.</param>
internal sealed class Equaliser(float[] filter, float[] converter)
{
    // Signals may fill the rest of the view.
    private const double QuietShare = 0.2;

    private readonly float _converter = Statistics.Median(converter);

    public int Cells => filter.Length;

    /// <summary>The filter's gain at an offset from the tuning, given as a part of the sample rate.</summary>
    public double FilterDb(double offset) => Statistics.ToDb(filter[CellAt(offset)]);

    /// <summary>The same for a floor with some noise from the antenna in it.</summary>
    public double FloorDb(double offset, double noise) => Statistics.ToDb(ShapeAt(CellAt(offset), noise));

    /// <summary>The shape, about 1 in the middle, of the floor under some densities. They are NaN where they show nothing.</summary>
    public float[] ShapeUnder(IEnumerable<float> densities)
    {
        float[] noises = [.. densities.Select((density, c) => (density - converter[c]) / filter[c]).Where(float.IsFinite)];
        double noise = noises.Length > 0 ? Math.Max(0, Statistics.Quantile(noises, QuietShare)) : _converter;
        return [.. Enumerable.Range(0, Cells).Select(c => ShapeAt(c, noise))];
    }

    private int CellAt(double offset) => Math.Clamp((int)((offset + 0.5) * Cells), 0, Cells - 1);

    private float ShapeAt(int cell, double noise) => (float)(((noise * filter[cell]) + converter[cell]) / (noise + _converter));
}
