namespace SdrSensor.Radios.Streaming;

/// <summary>One stage of a radio's gain, in its driver's own units.</summary>
/// <param name="Name">The driver's name for it.</param>
/// <param name="Least">The value that gives the least gain, which is the larger one where the stage is a reduction.</param>
/// <param name="Most">The value that gives the most.</param>
/// <param name="Step">The size of its steps; 0 if it has none.</param>
internal sealed record GainStage(string Name, double Least, double Most, double Step)
{
    /// <summary>What it is set to when nothing clips.</summary>
    public double Value { get; init; }

    /// <summary>0 where a unit's worth is not known. Such a stage is never turned down, since levels could not be corrected for it.</summary>
    public double DbPerUnit { get; init; } = 1;

    public double SpareDb => Math.Max(0, (Value - Least) * Math.Sign(Most - Least)) * DbPerUnit;

    /// <summary>The value that is at least so much quieter, or else the quietest.</summary>
    public double TurnedDown(double db)
    {
        if (SpareDb == 0)
        {
            return Value;
        }

        double units = Step > 0 ? Math.Ceiling(db / DbPerUnit / Step) * Step : db / DbPerUnit;
        return Value - (Math.Sign(Most - Least) * Math.Min(units, Math.Abs(Value - Least)));
    }
}
