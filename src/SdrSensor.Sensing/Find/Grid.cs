namespace SdrSensor.Sensing.Find;

/// <summary>Evenly spaced lines of much the same strength, as digital electronics leak, with the bins that they span.</summary>
internal sealed record Grid(double Power, double SpacingHz, int Low, int High, bool IsWiderThanMicrophones)
{
    // No line of a picture stands this far over the stronger ones around it.
    private const double StrongestLine = 4;

    // Gating and uneven packets smear about a tenth of each line around it.
    private const double SmearOfLine = 0.2;
    private const double PlaceBins = 3;

    /// <summary>Where one of its lines is.</summary>
    public required double Bin { get; init; }

    /// <summary>The power of one of its stronger lines.</summary>
    public required double LinePower { get; init; }

    /// <summary>Whether this much power at one of its places is more than leakage alone would put there.</summary>
    public bool IsOutdoneBy(double power) => power > StrongestLine * LinePower;

    /// <summary>
    /// The most that it can leave in a run of bins: the smear of the lines there, and a line that was not counted if one belongs in the
    /// middle.
    /// </summary>
    public double MostIn(int low, int high, double binHz)
    {
        double spacing = SpacingHz / binHz;
        bool isAtPlace = Math.Abs(Math.IEEERemainder(((low + high) / 2.0) - Bin, spacing)) < PlaceBins && high - low < spacing;
        return LinePower * ((SmearOfLine * Math.Max(1, (high - low + 1) / spacing)) + (isAtPlace ? StrongestLine : 0));
    }
}
