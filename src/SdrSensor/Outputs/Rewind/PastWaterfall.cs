using SdrSensor.Outputs.Minutes;

namespace SdrSensor.Outputs.Rewind;

/// <summary>The peak of each column in each slot of a period.</summary>
internal sealed class PastWaterfall(Slots slots, Columns columns)
{
    /// <summary>An hour by the minute, a day by five and a week by thirty.</summary>
    public const int MostSlots = 340;

    private readonly float[]?[] _powers = new float[slots.Count][];

    public Slots Slots => slots;

    public Columns Columns => columns;

    /// <summary>The oldest first. A slot in which nothing was recorded is null.</summary>
    public IEnumerable<double?[]?> Levels => _powers.Select(row => row is null ? null : Array.ConvertAll(row, Columns.Db));

    public void Add(BandSummary summary)
    {
        foreach ((int slot, _) in slots.Under(summary))
        {
            columns.HoldPeaks(summary.Spectrum, _powers[slot] ??= new float[columns.Count]);
        }
    }
}
