namespace SdrSensor.Sensing.Receiver;

/// <summary>What has been learned of a radio, for people to read. A null is something that its looks have not shown.</summary>
public sealed record ReceiverSummary
{
    /// <summary>The filter's gain at the lower and the upper end of the usable band.</summary>
    public (double LowDb, double HighDb)? Edges { get; init; }

    /// <summary>How far the antenna's noise is over the converter's, at the configured gain.</summary>
    public double? NoiseOverConverterDb { get; init; }

    /// <summary>How far the tuner's gain differs across the band.</summary>
    public double? ResponseSpreadDb { get; init; }

    /// <summary>How fast the crystal runs, beyond what the settings correct.</summary>
    public double? CrystalPpm { get; init; }

    /// <summary>The cuts in gain that have been measured: each label, and what it really gives.</summary>
    public IReadOnlyList<(double LabelDb, double RealDb)> GainSteps { get; init; } = [];

    /// <summary>The deepest cut in gain that each swept channel needs.</summary>
    public IReadOnlyList<double> CutsDb { get; init; } = [];

    /// <summary>How far from a signal it makes copies that keep their place, and how far down.</summary>
    public IReadOnlyList<(double SpacingHz, double RejectionDb)> Twins { get; init; } = [];

    /// <summary>Whether it has been found to make third-order products.</summary>
    public bool MakesProducts { get; init; }
}
