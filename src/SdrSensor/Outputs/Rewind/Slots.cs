using SdrSensor.Outputs.History;
using SdrSensor.Outputs.Minutes;

namespace SdrSensor.Outputs.Rewind;

/// <summary>A period cut into equal slots of whole minutes. They lie on the clock's own grid, so the ends may reach beyond the period.</summary>
internal sealed record Slots(DateTimeOffset From, long Seconds, int Count)
{
    private const int DayMinutes = 24 * 60;

    private static readonly int[] RoundMinutes = [1, 2, 5, 15, 30, 60, 120, 360, 720, DayMinutes];

    public DateTimeOffset To => StartOf(Count);

    /// <summary>The shortest round slots of which the period holds no more than a number.</summary>
    public static Slots AtMost(int count, Period period)
    {
        double leastMinutes = period.Seconds / 60 / count;
        return Every(RoundMinutes.FirstOrDefault(minutes => minutes >= leastMinutes, DayMinutes * (int)Math.Ceiling(leastMinutes / DayMinutes)), period);
    }

    public static Slots Every(int minutes, Period period)
    {
        long seconds = 60L * minutes;
        var from = DateTimeOffset.FromUnixTimeSeconds((long)Math.Floor((double)period.From.ToUnixTimeSeconds() / seconds) * seconds);
        return new Slots(from, seconds, (int)Math.Ceiling((period.To - from).TotalSeconds / seconds));
    }

    public DateTimeOffset StartOf(int slot) => From.AddSeconds(slot * Seconds);

    /// <summary>Each slot that a summary reaches into, with the share of the summary that lies there.</summary>
    public IEnumerable<(int Slot, double Share)> Under(BandSummary summary)
    {
        int first = (int)Math.Clamp((summary.From - From).TotalSeconds / Seconds, 0, Count);
        for (int slot = first; slot < Count && StartOf(slot) < summary.To; slot++)
        {
            yield return (slot, summary.ShareIn(StartOf(slot), StartOf(slot + 1)));
        }
    }
}
