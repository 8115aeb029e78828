namespace SdrSensor.Known;

/// <summary>One frequency of a coordinator's list: a transmitter's own, or one that is kept clear as a backup.</summary>
internal sealed record Listed(double FrequencyHz, string Name, bool IsBackup);
