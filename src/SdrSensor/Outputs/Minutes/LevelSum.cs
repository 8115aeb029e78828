namespace SdrSensor.Outputs.Minutes;

/// <summary>One transmitter's level over the time that it was on the air. The lowest shows a dropout, and the mean a slow fall.</summary>
internal readonly record struct LevelSum(double Seconds, double MutedSeconds, double LowestDb, double MeanDb, double HighestDb)
{
    public static LevelSum Of(double levelDb, double seconds, bool isMuted) => new(seconds, isMuted ? seconds : 0, levelDb, levelDb, levelDb);

    /// <summary>Both together. The mean is that of the power.</summary>
    public LevelSum Plus(LevelSum other)
    {
        double seconds = Seconds + other.Seconds;
        double energy = (Statistics.FromDb(MeanDb) * Seconds) + (Statistics.FromDb(other.MeanDb) * other.Seconds);
        return new LevelSum(
            seconds,
            MutedSeconds + other.MutedSeconds,
            Math.Min(LowestDb, other.LowestDb),
            Statistics.ToDb(energy / seconds),
            Math.Max(HighestDb, other.HighestDb)
        );
    }

    public LevelSum Part(double share) => this with { Seconds = Seconds * share, MutedSeconds = MutedSeconds * share };
}
