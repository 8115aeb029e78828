using SdrSensor.Outputs.Minutes;

namespace SdrSensor.Outputs.Rewind;

/// <summary>Each transmitter's level in each slot of a period in which it was on the air.</summary>
/// <param name="slots">The slots.</param>
/// <param name="isWanted">Whose levels to gather.</param>
internal sealed class PastLevels(Slots slots, Func<Transmitter, bool> isWanted)
{
    // A long period may hold a thousand strangers, so they are looked up by their place in the band.
    private readonly Dictionary<long, List<Series>> _byPlace = [];

    /// <summary>In order of frequency.</summary>
    public IEnumerable<Series> All => _byPlace.Values.SelectMany(near => near).OrderBy(series => series.Transmitter.FrequencyHz);

    public void Add(BandSummary summary)
    {
        (int Slot, double Share)[] under = [.. slots.Under(summary)];
        foreach ((Transmitter transmitter, LevelSum level) in summary.Levels.Where(entry => isWanted(entry.Transmitter)))
        {
            Series series = SeriesOf(transmitter);

            // As in a stay, the surest verdict stands.
            series.Transmitter = transmitter.Class > series.Transmitter.Class ? transmitter : series.Transmitter;
            foreach ((int slot, double share) in under)
            {
                series.BySlot[slot] = series.BySlot.TryGetValue(slot, out LevelSum before) ? before.Plus(level.Part(share)) : level.Part(share);
            }
        }
    }

    /// <summary>One transmitter after another, each in order of time.</summary>
    public Rows ToRows(string unit) =>
        new(
            ["from", "to", "name", "frequencyHz", "class", "onSeconds", "mutedSeconds", "lowest", "mean", "highest", "unit"],
            ["From", "To", "Name", "MHz ", "Class", "On s ", "Muted s ", "Lowest ", "Mean ", "Highest ", "Unit"],
            [.. All.SelectMany(series => series.BySlot.Select(entry => RowOf(series.Transmitter, entry.Key, entry.Value, unit)))]
        );

    private object?[] RowOf(Transmitter transmitter, int slot, LevelSum level, string unit) =>
        [
            slots.StartOf(slot),
            slots.StartOf(slot + 1),
            transmitter.Name,
            new Rows.Frequency(transmitter.FrequencyHz),
            transmitter.Class.Name(),
            .. new[] { level.Seconds, level.MutedSeconds, level.LowestDb, level.MeanDb, level.HighestDb }.Select(value => Math.Round(value, 1)),
            unit,
        ];

    private Series SeriesOf(Transmitter transmitter)
    {
        long place = (long)(transmitter.FrequencyHz / Transmitter.SameWithinHz);
        foreach (long near in (ReadOnlySpan<long>)[place, place - 1, place + 1])
        {
            if (_byPlace.GetValueOrDefault(near)?.Find(series => series.Transmitter.IsSameAs(transmitter)) is { } found)
            {
                return found;
            }
        }

        _byPlace.TryAdd(place, []);
        _byPlace[place].Add(new Series(transmitter));
        return _byPlace[place][^1];
    }

    public sealed class Series(Transmitter first)
    {
        public Transmitter Transmitter { get; set; } = first;

        public SortedList<int, LevelSum> BySlot { get; } = [];
    }
}
