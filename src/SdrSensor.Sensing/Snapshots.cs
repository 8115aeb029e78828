namespace SdrSensor.Sensing;

/// <summary>A dwell's coarse spectrum at a few moments from its start to its end, before anything was blanked.</summary>
/// <param name="Cells">For each cell of the usable band, its power at each moment.</param>
/// <param name="CellHz">The width of a cell.</param>
internal sealed record Snapshots(float[] Cells, double CellHz)
{
    public const int Moments = 8;

    // About 3 ms of 37 kHz, which reads noise to a tenth.
    private const int CellBins = 32;
    private const int Frames = 6;

    public int Count => Cells.Length / Moments;

    /// <summary>The power of a cell with nothing in it.</summary>
    public float Floor { get; } = Statistics.Quantile(Cells, 0.25);

    public ReadOnlySpan<float> this[int cell] => Cells.AsSpan(cell * Moments, Moments);

    /// <returns>Null if the dwell is too short.</returns>
    public static Snapshots? Take(FilterBank bank, int outerBins, double binHz, FloatBuffer work)
    {
        int count = (bank.Bins - (2 * outerBins)) / CellBins;
        if (bank.FrameCount < 2 * Frames || count == 0)
        {
            return null;
        }

        float[] cells = new float[count * Moments];
        Span<float> powers = work.Take(bank.Bins);
        for (int moment = 0; moment < Moments; moment++)
        {
            int first = moment * (bank.FrameCount - Frames) / (Moments - 1);
            powers.Clear();
            for (int f = first; f < first + Frames; f++)
            {
                IqMath.AddPower(bank.Frame(f), 1, powers);
            }

            for (int c = 0; c < count; c++)
            {
                cells[(c * Moments) + moment] =
                    System.Numerics.Tensors.TensorPrimitives.Sum(powers.Slice(((bank.Bins - (count * CellBins)) / 2) + (c * CellBins), CellBins));
            }
        }

        return new Snapshots(cells, CellBins * binHz);
    }
}
