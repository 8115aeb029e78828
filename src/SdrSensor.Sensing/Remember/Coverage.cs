namespace SdrSensor.Sensing.Occupancy;

/// <summary>When each part of one channel was last looked at, and whether in good samples.</summary>
internal sealed class Coverage(TvChannel channel)
{
    // Tunings are whole hertz, so parts that should meet can miss by that much.
    private const double SlackHz = 2;

    private readonly List<Part> _parts = [];

    /// <summary>Records a look. It replaces older looks at the same frequencies, unless <paramref name="keepDoubt"/> and those were bad.</summary>
    public void Add(DwellResult dwell, DateTimeOffset time, bool keepDoubt)
    {
        double low = Math.Max(channel.LowHz, dwell.LowHz);
        double high = Math.Min(channel.HighHz, dwell.HighHz);
        List<Part> under = high > low ? _parts.FindAll(part => part.LowHz < high && part.HighHz > low) : [];
        if (high <= low || (keepDoubt && under.Exists(part => part.Quality is not (DwellQuality.Good or DwellQuality.TooShort))))
        {
            return;
        }

        foreach (Part old in under)
        {
            _parts.Remove(old);
            _parts.AddRange(new[] { old with { HighHz = low }, old with { LowHz = high } }.Where(rest => rest.HighHz > rest.LowHz));
        }

        _parts.Add(new Part(low, high, time, dwell.Quality, FloorOf(dwell, low, high)));
    }

    public void Clear() => _parts.Clear();

    /// <summary>The fraction seen in good samples since a time, and what is wrong with the rest; null if there is no rest.</summary>
    public (double Fraction, string? Doubt) Since(DateTimeOffset oldest)
    {
        double goodHz = Good(oldest).Sum(part => part.HighHz - part.LowHz);
        if (goodHz >= channel.WidthHz - SlackHz)
        {
            return (1, null);
        }

        string doubt = _parts.Find(part => part.Quality != DwellQuality.Good)?.Quality switch
        {
            DwellQuality.Clipped => "clipped",
            DwellQuality.Dead => "dead-stream",
            DwellQuality.TooShort => "too-short",
            DwellQuality.Crowded => "crowded",
            _ => _parts.Exists(part => part.Time < oldest) ? "stale" : "partial",
        };
        return (goodHz / channel.WidthHz, doubt);
    }

    /// <summary>The lowest floor among the looks at the configured gain, in dBFS/Hz.</summary>
    public double? FloorDb(DateTimeOffset oldest) => Good(oldest).Min(part => part.FloorDb);

    private IEnumerable<Part> Good(DateTimeOffset oldest) => _parts.Where(part => part.Quality == DwellQuality.Good && part.Time >= oldest);

    /// <returns>Null for a look with less gain, or one that holds only a sliver of the channel.</returns>
    private double? FloorOf(DwellResult dwell, double lowHz, double highHz) =>
        dwell is { AttenuationDb: 0, Profile: { } profile }
        && 4 * (highHz - lowHz) > Math.Min(channel.WidthHz, dwell.HighHz - dwell.LowHz)
        && profile.Floors[profile.CellsIn(lowHz, highHz)] is { Length: > 0 } floors
            ? Statistics.ToDb(Statistics.Median(floors))
            : null;

    private sealed record Part(double LowHz, double HighHz, DateTimeOffset Time, DwellQuality Quality, double? FloorDb);
}
