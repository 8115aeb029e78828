namespace SdrSensor.Sensing;

/// <summary>Whether a dwell can vouch for an empty band. Only <see cref="Good"/> can.</summary>
public enum DwellQuality
{
    Good,

    /// <summary>Too many samples were on the converter's rails.</summary>
    Clipped,

    /// <summary>The samples hold no noise: a constant, a pattern or non-finite values.</summary>
    Dead,

    /// <summary>Too few samples to estimate a spectrum.</summary>
    TooShort,

    /// <summary>More candidates than the limit, so some went unexamined.</summary>
    Crowded,
}

/// <summary>What one dwell showed between <paramref name="LowHz"/> and <paramref name="HighHz"/>, the part that counts as covered.</summary>
public sealed record DwellResult(double LowHz, double HighHz, DwellQuality Quality, IReadOnlyList<Emitter> Emitters)
{
    public double CentreHz => (LowHz + HighHz) / 2;

    public double ClippedFraction { get; init; }

    /// <summary>The median noise density in the covered part, or NaN where none could be measured.</summary>
    public double NoiseDbfsPerHz { get; init; } = double.NaN;

    /// <summary>How far under the configured gain it was taken. Its levels are as they were received.</summary>
    public double AttenuationDb { get; init; }

    /// <summary>The request that it answers, if there was one.</summary>
    public LookRequest? Request { get; init; }

    /// <summary>Whether it is only a spectrum, from <see cref="DwellAnalyzer.Glance"/>. It then lists nothing and covers nothing.</summary>
    public bool IsGlance { get; internal init; }

    /// <summary>A request for a full look at the same tuning and gain.</summary>
    internal LookRequest Retake => new(CentreHz, AttenuationDb) { CutsFrontEnd = Request?.CutsFrontEnd ?? false };

    /// <summary>The density of the noise that rounding to its format adds.</summary>
    internal double RoundingDensity { get; init; }

    /// <summary>Whether zero lies between two codes of its format, so that the last bit toggles however little comes in.</summary>
    internal bool IsUnsigned { get; init; }

    /// <summary>Whether a cut in gain has left too little noise to dither the converter, whose rounding then distorts what is weak.</summary>
    internal bool IsUndithered => AttenuationDb > 0 && !(Exposure?.Floor > 2.5 * RoundingDensity);

    /// <summary>Whether it was read through the receiver's known shape.</summary>
    internal bool IsEqualised { get; init; }

    internal Exposure? Exposure => Profile is null ? null : new Exposure(CentreHz, AttenuationDb, Profile.QuietFloor);

    internal Profile? Profile { get; init; }

    /// <summary>What it leaves in no doubt, in order of frequency.</summary>
    internal IReadOnlyList<Proof> Proofs { get; init; } = [];

    internal Snapshots? Snapshots { get; init; }

    /// <summary>What might be a microphone, on evidence too thin for one look.</summary>
    internal IReadOnlyList<Hint> Hints { get; init; } = [];

    /// <summary>Whether this dwell would have found an emitter, were it there. For TV that is the part where the pilot would be.</summary>
    public bool SeesWhole(Emitter emitter) =>
        emitter.IsWide
            ? (emitter.PilotHz ?? emitter.FrequencyHz) is var at
                && Math.Abs(at - CentreHz) < Math.Max((HighHz - LowHz) / 4, ((HighHz - LowHz) / 2) - (2 * Emitter.MicrophoneChannelHz))
            : emitter.LowHz >= LowHz && emitter.HighHz <= HighHz;
}
