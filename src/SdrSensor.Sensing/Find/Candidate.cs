namespace SdrSensor.Sensing.Find;

/// <summary>Something above the floor. Candidates may overlap: each is one way of cutting up the spectrum, and the account chooses among them.</summary>
/// <param name="bin">The centre, in fractional bins.</param>
/// <param name="low">The first bin.</param>
/// <param name="high">The last bin.</param>
/// <param name="power">Over what lies under it, in full scale squared.</param>
/// <param name="noise">The density of what lies under it.</param>
internal abstract class Candidate(double bin, int low, int high, double power, double noise)
{
    public double Bin => bin;

    public int Low => low;

    public int High => high;

    public double Power => power;

    public double Noise => noise;

    public int NearestBin => (int)Math.Round(bin);

    public int Width => high - low + 1;

    public double Cn0DbHz => Statistics.ToDb(power / noise);

    public bool Contains(double other) => other >= low && other <= high;
}

/// <summary>A peak no wider than a few bins.</summary>
internal sealed class Line(double bin, int low, int high, double power, double noise) : Candidate(bin, low, high, power, noise);

/// <summary>A stretch of spectrum that may be one transmitter. Its power includes that of its lines.</summary>
internal sealed class Hump(double bin, int low, int high, double power, double noise) : Candidate(bin, low, high, power, noise)
{
    /// <summary>The widest that can be one microphone, with room for the skirts of a strong one.</summary>
    public const double WidestHz = 1.4 * Emitter.MicrophoneChannelHz;

    /// <summary>The lines that are taken for its own, strongest first.</summary>
    public IReadOnlyList<Line> Lines { get; init; } = [];

    /// <summary>The lines among its bins that have nothing opposite them, which a transmitter's own have.</summary>
    public IReadOnlyList<Line> Strangers { get; init; } = [];

    public HumpKind Kind { get; init; }

    public double ContinuumPower => Power - Lines.Sum(line => line.Power);
}

internal enum HumpKind
{
    /// <summary>Continuum that stands above the floor. It has to be accounted for.</summary>
    Raised,

    /// <summary>A guess at what belongs together. It counts only if something explains it.</summary>
    Guess,

    /// <summary>Such a guess made of neighbouring pieces, lines and all.</summary>
    Cluster,

    /// <summary>Such a guess made of lines that mirror each other about its centre.</summary>
    Comb,
}

/// <summary>Something too wide to stand above the local floor, because the floor follows it.</summary>
internal sealed class Block(int low, int high, double power, double noise) : Candidate((low + high) / 2.0, low, high, power, noise)
{
    /// <summary>Whether it comes in at one end of the spectrum at the level at which another runs off the other end.</summary>
    public bool IsFoldedBack { get; init; }
}

/// <summary>What was in the frames that the survey blanked, with its power averaged over the dwell.</summary>
internal sealed class Burst(int low, int high, double power, double noise) : Candidate((low + high) / 2.0, low, high, power, noise);

/// <summary>The part of a TV channel that is in view, with all the power there. Television need not stand above anything.</summary>
internal sealed class Slice(TvChannel channel, int low, int high, double power, double noise) : Candidate((low + high) / 2.0, low, high, power, noise)
{
    public TvChannel Channel => channel;
}

/// <summary>One of the equal parts into which the view is cut, with lines in it that could hide a microphone.</summary>
internal sealed class Tile(int low, int high, double power, double noise) : Candidate((low + high) / 2.0, low, high, power, noise)
{
    /// <summary>A band of this many tiles holds the whole of a microphone that is in the middle one.</summary>
    public const int Widths = 4;
}
