using System.Numerics.Tensors;

namespace SdrSensor.Sensing.Occupancy;

/// <summary>When each part of one channel was last looked at, and how well.</summary>
internal sealed class Coverage(TvChannel channel)
{
    // Tunings are whole hertz, so parts that should meet can miss by that much.
    private const double SlackHz = 2;

    // A strong neighbour's skirt may deafen this much of each end without making the channel deaf.
    private const double SkirtHz = 250_000;

    private readonly List<Part> _parts = [];

    /// <summary>Records a look. It replaces older looks at the same frequencies, unless <paramref name="keepDoubt"/> and those were bad.</summary>
    public void Add(DwellResult dwell, DateTimeOffset time, bool keepDoubt)
    {
        double low = Math.Max(channel.LowHz, dwell.LowHz);
        double high = Math.Min(channel.HighHz, dwell.HighHz);
        if (
            high <= low
            || (
                keepDoubt
                && _parts.Exists(part =>
                    part.Quality is not (DwellQuality.Good or DwellQuality.TooShort) && part.LowHz < high && part.HighHz > low
                )
            )
        )
        {
            return;
        }

        foreach (Part old in _parts.FindAll(part => part.LowHz < high && part.HighHz > low))
        {
            _parts.Remove(old);
            _parts.AddRange(new[] { old with { HighHz = low }, old with { LowHz = high } }.Where(rest => rest.HighHz > rest.LowHz));
        }

        _parts.Add(new Part(low, high, time, dwell.Quality, NoiseOf(dwell, low, high)));
    }

    public void Clear() => _parts.Clear();

    /// <summary>The fraction seen in good samples since a time, and what is wrong with the rest; null if there is no rest.</summary>
    public (double Fraction, string? Doubt) Since(DateTimeOffset oldest)
    {
        double goodHz = _parts
            .Where(part => part.Quality == DwellQuality.Good && part.Time >= oldest)
            .Sum(part => part.HighHz - part.LowHz);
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

    /// <summary>The weakest microphone that would have been found anywhere in the channel.</summary>
    public double? SensitivityDbfs(DateTimeOffset oldest) => Heard(oldest).Max(noise => (double?)noise.WeakestDbfs);

    /// <summary>The lowest floor among the looks at the configured gain, in dBFS/Hz.</summary>
    public double? FloorDb(DateTimeOffset oldest) => Heard(oldest).Min(noise => noise.FloorDb);

    private IEnumerable<Noise> Heard(DateTimeOffset oldest) =>
        _parts.Where(part => part.Quality == DwellQuality.Good && part.Time >= oldest).Select(part => part.Noise).OfType<Noise>();

    private Noise? NoiseOf(DwellResult dwell, double lowHz, double highHz)
    {
        double edgeHz = Math.Min(SkirtHz, channel.WidthHz / 4);
        if (dwell.Profile is not { } profile)
        {
            return null;
        }

        ReadOnlySpan<float> floors = profile.Floors.AsSpan(profile.CellsIn(Math.Max(lowHz, channel.LowHz + edgeHz), Math.Min(highHz, channel.HighHz - edgeHz)));
        return floors.IsEmpty
            ? null
            : new Noise(
                Statistics.ToDb(TensorPrimitives.Max(floors)) + dwell.AttenuationDb + profile.WeakestCn0DbHz,
                dwell.AttenuationDb == 0 && 4 * (highHz - lowHz) > Math.Min(channel.WidthHz, dwell.HighHz - dwell.LowHz) ? Statistics.ToDb(Statistics.Median(floors)) : null
            );
    }

    private sealed record Noise(double WeakestDbfs, double? FloorDb);

    private sealed record Part(double LowHz, double HighHz, DateTimeOffset Time, DwellQuality Quality, Noise? Noise);
}
