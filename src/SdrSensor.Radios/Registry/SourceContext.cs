using SdrSensor.Radios.Simulation;

namespace SdrSensor.Radios;

/// <summary>What opening a source needs from the program around it.</summary>
public sealed record SourceContext(Func<string, Scene> ReadScene, Action<string> Warn, TimeProvider Time);
