namespace SdrSensor.Sensing;

/// <summary>In rising order of precedence, when verdicts on one signal or reasons for one channel differ.</summary>
public enum EmitterClass
{
    Spur,
    Other,
    Microphone,
    Tv,
}

/// <summary>One transmitter or spur, however many spectral lines it has.</summary>
public sealed record Emitter(double FrequencyHz, EmitterClass Class, double BandwidthHz, double Cn0DbHz, double PowerDbfs)
{
    /// <summary>The channel of one microphone. What lies within half of it from a carrier belongs to that carrier.</summary>
    public const double MicrophoneChannelHz = 200_000;

    /// <summary>The paper's T_p; null where there is no carrier to test.</summary>
    public double? Tp { get; init; }

    /// <summary>The paper's T_a; null where there is no carrier to test.</summary>
    public double? Ta { get; init; }

    /// <summary>Where an ATSC signal has its pilot, as the receiver measures it.</summary>
    public double? PilotHz { get; init; }

    /// <summary>The tests behind <see cref="Class"/>, from <see cref="Evidence"/>.</summary>
    public IReadOnlyList<string> DecidedBy { get; init; } = [];

    /// <summary>Whether the verdict is doubtful enough that a radio should look again.</summary>
    public bool Borderline { get; init; }

    /// <summary>Whether it is a doubt that any number of ordinary looks would only repeat.</summary>
    internal bool NeedsLongLook { get; init; }

    /// <summary>The frequency of the signal that this is the receiver's copy of, where that is known.</summary>
    public double? CopyOfHz { get; init; }

    /// <summary>The frequencies a, b and c of stronger emitters, if this one is on the air at a + b - c.</summary>
    public IReadOnlyList<double>? ProductOfHz { get; init; }

    /// <summary>Whether it clipped the radio at its least gain, and so is stronger than it is listed.</summary>
    public bool IsLowerBound { get; init; }

    /// <summary>Whether it has been shown to be made in the receiver, from some other signal.</summary>
    public bool IsCopy =>
        DecidedBy is [Evidence.Image or Evidence.Alias or Evidence.Clipping or Evidence.Intermodulation or Evidence.MixerImage or Evidence.Harmonic or Evidence.CrystalSideband or Evidence.Copy];

    /// <summary>The look that it was measured in, once it is part of the picture of the band.</summary>
    internal Exposure? Exposure { get; init; }

    public double LowHz => FrequencyHz - (BandwidthHz / 2);

    public double HighHz => FrequencyHz + (BandwidthHz / 2);

    public bool Occupies => Class != EmitterClass.Spur;

    public bool IsWide => BandwidthHz > 2 * MicrophoneChannelHz;

    public bool Overlaps(double lowHz, double highHz) => LowHz < highHz && HighHz > lowHz;

    /// <summary>Makes one emitter of pieces that overlap, or that have less than some gap between them. It takes the strongest one's verdict.</summary>
    internal static List<Emitter> Join(IEnumerable<Emitter> pieces, double gapHz)
    {
        List<Emitter> joined = [];
        foreach (Emitter piece in pieces.OrderBy(emitter => emitter.LowHz))
        {
            if (joined is [.., var last] && piece.LowHz - last.HighHz < gapHz)
            {
                joined[^1] = (piece.Cn0DbHz > last.Cn0DbHz ? piece : last).Spanning(last, piece);
            }
            else
            {
                joined.Add(piece);
            }
        }

        return joined;
    }

    internal Emitter AsCopy(string evidence, double? sourceHz) =>
        this with { Class = EmitterClass.Spur, Borderline = false, DecidedBy = [evidence], CopyOfHz = sourceHz };

    /// <summary>This emitter, stretched over two others.</summary>
    internal Emitter Spanning(Emitter first, Emitter second)
    {
        double lowHz = Math.Min(first.LowHz, second.LowHz);
        double highHz = Math.Max(first.HighHz, second.HighHz);
        return this with { FrequencyHz = (lowHz + highHz) / 2, BandwidthHz = highHz - lowHz };
    }
}
