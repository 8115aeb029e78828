namespace SdrSensor.Sensing.Occupancy;

/// <summary>What a node has learned to expect where it stands, by channel name, at its configured gain.</summary>
/// <param name="StationsDbfs">The power of each station that it always hears.</param>
/// <param name="FloorsDbfsPerHz">The floor in each channel that holds none.</param>
public sealed record SiteMemory(IReadOnlyDictionary<string, double> StationsDbfs, IReadOnlyDictionary<string, double> FloorsDbfsPerHz);
