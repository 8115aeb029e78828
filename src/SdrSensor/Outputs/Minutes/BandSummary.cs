namespace SdrSensor.Outputs.Minutes;

/// <summary>The band over a stretch of time, such as a minute: its spectrum, and the level of everyone on the air.</summary>
internal sealed class BandSummary
{
    public DateTimeOffset From { get; set; } = DateTimeOffset.MaxValue;

    public DateTimeOffset To { get; set; } = DateTimeOffset.MinValue;

    /// <summary>The latest. It is learned better as a run goes on, so it holds for the whole stretch.</summary>
    public double? DbmOffset { get; set; }

    public IReadOnlyList<(double LowHz, double HighHz)> Swept { get; set; } = [];

    public StepSums Spectrum { get; } = new();

    public List<(Transmitter Transmitter, LevelSum Level)> Levels { get; } = [];

    /// <summary>How much of it lies between two times, from 0 to 1.</summary>
    public double ShareIn(DateTimeOffset from, DateTimeOffset to) => Math.Max(0, ((to < To ? to : To) - (from > From ? from : From)) / (To - From));

    public void Add(WatchedSweep sweep)
    {
        Extend(sweep.From, sweep.To, sweep.DbmOffset, sweep.Swept);
        foreach (Trace trace in sweep.Traces)
        {
            Spectrum.Add(trace, sweep.Seconds);
        }

        foreach (Reception reception in sweep.Receptions)
        {
            Add(reception.Transmitter, LevelSum.Of(reception.LevelDbfs, sweep.Seconds, reception.IsMuted));
        }
    }

    public void Add(BandSummary later)
    {
        Extend(later.From, later.To, later.DbmOffset, later.Swept);
        Spectrum.Add(later.Spectrum);
        later.Levels.ForEach(entry => Add(entry.Transmitter, entry.Level));
    }

    private void Add(Transmitter transmitter, LevelSum level)
    {
        int index = Levels.FindIndex(entry => entry.Transmitter.IsSameAs(transmitter));
        if (index < 0)
        {
            Levels.Add((transmitter, level));
        }
        else
        {
            Levels[index] = (transmitter, Levels[index].Level.Plus(level));
        }
    }

    private void Extend(DateTimeOffset from, DateTimeOffset to, double? dbmOffset, IReadOnlyList<(double LowHz, double HighHz)> swept)
    {
        (From, To) = (from < From ? from : From, to > To ? to : To);
        (DbmOffset, Swept) = (dbmOffset, Spans.Join([.. Swept, .. swept]));
    }
}
