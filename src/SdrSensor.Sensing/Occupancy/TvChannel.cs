namespace SdrSensor.Sensing.Occupancy;

/// <summary>One channel of a plan. A <paramref name="Reserved"/> one may be free but is never available.</summary>
public sealed record TvChannel(string Name, double LowHz, double HighHz, bool Reserved = false)
{
    public const double AtscPilotOffsetHz = 309_441;

    public double WidthHz => HighHz - LowHz;

    public double CentreHz => (LowHz + HighHz) / 2;

    public bool CanCarryAtsc => Math.Abs(WidthHz - 6e6) < 1000;
}
