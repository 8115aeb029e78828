namespace SdrSensor.Radios.Streaming;

/// <summary>What one kind of radio has shown of its sample rate, kept from each opening to the next.</summary>
/// <param name="configured">The user's settings. A rate that they give is never changed.</param>
internal sealed class RateFallback(RadioSettings configured)
{
    // A host that only just carries a rate loses samples whenever it has other work.
    private const double Headroom = 0.8;
    private const double SameFactor = 0.05;

    // A radio that has carried its rate for this long has met a passing trouble, and is given that rate again.
    private static readonly TimeSpan Proven = TimeSpan.FromMinutes(10);

    private double? _loweredHz;
    private double? _toldFactor;

    /// <summary>What to open the radio with.</summary>
    public RadioSettings Settings => configured with { SampleRateHz = configured.SampleRateHz ?? _loweredHz };

    /// <param name="lowerRatesHz">The radio's useful rates under the one that failed.</param>
    /// <param name="carriedHz">The most that it can have carried.</param>
    /// <param name="ranFor">How long it had been open.</param>
    /// <returns>The rate of the next opening; null if that stays as it was.</returns>
    public double? Lower(IEnumerable<double> lowerRatesHz, double carriedHz, TimeSpan ranFor)
    {
        double[] possibleHz = [.. lowerRatesHz.Where(hertz => hertz < Math.Min(carriedHz, _loweredHz ?? carriedHz)).OrderDescending()];
        return configured.SampleRateHz is not null || ranFor >= Proven || possibleHz.Length == 0
            ? null
            : _loweredHz = possibleHz.FirstOrDefault(hertz => hertz <= Headroom * carriedHz, possibleHz[^1]);
    }

    /// <summary>The true rate over the set one, or the figure last given if that is near, so that a lasting fault is logged once.</summary>
    public double Steadied(double factor)
    {
        _toldFactor = _toldFactor is { } told && Math.Abs(factor - told) < SameFactor && (factor > 1) == (told > 1) ? told : factor;
        return _toldFactor.Value;
    }
}
