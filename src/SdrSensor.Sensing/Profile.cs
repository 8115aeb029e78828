namespace SdrSensor.Sensing;

/// <summary>A line of a dwell, whatever became of it.</summary>
internal readonly record struct Peak(double FrequencyHz, double Cn0DbHz);

/// <summary>One dwell's spectrum in cells of about 20 kHz, which is all that is kept of it. Densities are as received, in full scale squared per Hz.</summary>
/// <param name="CentreHz">The tuning.</param>
/// <param name="CellHz">The width of a cell.</param>
/// <param name="Levels">The natural logarithm of the continuum; NaN where a narrow signal, an image or the filter's edge spoils it.</param>
/// <param name="Totals">The density of everything.</param>
/// <param name="Floors">The density of the floor.</param>
/// <param name="Sigma">The standard error of a level in noise.</param>
internal sealed record Profile(double CentreHz, double CellHz, float[] Levels, float[] Totals, float[] Floors, double Sigma)
{
    /// <summary>The weakest microphone of any kind that this dwell would have found.</summary>
    public double WeakestCn0DbHz { get; init; }

    /// <summary>The lower quartile of the floor in the usable band.</summary>
    public double QuietFloor { get; init; }

    public double RateHz => CellHz * Levels.Length;

    /// <summary>The lines in the usable band that are no microphone's.</summary>
    public IReadOnlyList<Peak> Peaks { get; init; } = [];

    /// <summary>The channels whose power comes and goes, as television's never does.</summary>
    public IReadOnlyList<TvChannel> Pulsing { get; init; } = [];

    /// <summary>The cells whose middles lie between two frequencies.</summary>
    public Range CellsIn(double lowHz, double highHz) => CellFrom(lowHz)..Math.Max(CellFrom(lowHz), CellFrom(highHz));

    public double FrequencyOf(int cell) => CentreHz + ((cell + 0.5 - (Levels.Length / 2.0)) * CellHz);

    /// <summary>The power over the floor in a band, with its standard error.</summary>
    public (double Power, double Sigma) PowerIn(double lowHz, double highHz)
    {
        // The floor is an estimate too, and no more looking improves it past this.
        const double FloorError = 0.01;
        Range cells = CellsIn(lowHz - CellHz, highHz + CellHz);
        double floor = Statistics.Sum(Floors.AsSpan(cells)) * CellHz;
        int count = Math.Max(1, cells.End.Value - cells.Start.Value);
        return ((Statistics.Sum(Totals.AsSpan(cells)) * CellHz) - floor, floor * (FloorError + (Sigma / Math.Sqrt(count))));
    }

    private int CellFrom(double frequencyHz) =>
        (int)Math.Clamp(Math.Ceiling(((frequencyHz - CentreHz) / CellHz) + (Levels.Length / 2.0) - 0.5), 0, Levels.Length);
}
