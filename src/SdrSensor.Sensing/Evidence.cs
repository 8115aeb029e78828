namespace SdrSensor.Sensing;

/// <summary>The names that reports give in <c>decidedBy</c>.</summary>
public static class Evidence
{
    public const string Tp = "tp";
    public const string Ta = "ta";
    public const string Steady = "steady";
    public const string Weak = "weak";
    public const string Sidebands = "fm-sidebands";
    public const string Deviation = "deviation";
    public const string Envelope = "constant-envelope";
    public const string Spread = "spread";
    public const string Keyed = "keyed";
    public const string Burst = "burst";
    public const string Comb = "comb";
    public const string NoiseLike = "noise-like";
    public const string Dc = "dc";
    public const string Image = "iq-image";
    public const string Alias = "alias";
    public const string Pilot = "atsc-pilot";
    public const string CyclicPrefix = "cyclic-prefix";
    public const string Energy = "energy";
    public const string Memory = "memory";

    internal const string SymbolRate = "symbol-rate";
    internal const string Fsk = "fsk";
    internal const string Clipping = "clipping";
    internal const string Intermodulation = "intermodulation";
    internal const string MixerImage = "mixer-image";
    internal const string Harmonic = "harmonic";
    internal const string CrystalSideband = "crystal-sideband";
    internal const string Copy = "copy";
    internal const string Unexplained = "unexplained";
}
