namespace SdrSensor.Sensing.Occupancy;

/// <summary>What a node has learned to expect where it stands, by channel name, at its configured gain.</summary>
/// <param name="StationsDbfs">The power of each station that it always hears.</param>
/// <param name="FloorsDbfsPerHz">The floor in each channel that holds none.</param>
public sealed record SiteMemory(IReadOnlyDictionary<string, double> StationsDbfs, IReadOnlyDictionary<string, double> FloorsDbfsPerHz)
{
    /// <summary>The usual power of each listed microphone that it has heard, by frequency.</summary>
    public IReadOnlyDictionary<double, double> MicrophonesDbfs { get; init; } = new Dictionary<double, double>();

    /// <summary>The radio that it was learned with; null if that is not known.</summary>
    public SiteRadio? Radio { get; init; }
}

/// <summary>What a site's levels depend on. A null is not known, and is taken to be as it is now.</summary>
/// <param name="Name">Which radio it is.</param>
/// <param name="GainDb">Its gain.</param>
/// <param name="SampleRateHz">Its sample rate.</param>
/// <param name="PowersAmplifier">Whether its bias tee is on.</param>
public sealed record SiteRadio(string? Name, double? GainDb, double? SampleRateHz, bool? PowersAmplifier);
