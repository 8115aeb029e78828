namespace SdrSensor.Sensing.Receiver;

/// <summary>
/// The ways by which a receiver copies a strong signal to a place that can be worked out. An image or a harmonic moves with the
/// tuning, so its place gives it away. A twin, one sample rate or one crystal from its source, does not, and is known by its level.
/// </summary>
internal sealed class CopyPaths
{
    /// <summary>No receiver that works makes a copy that is less far down than this.</summary>
    public const double LeastRejectionDb = 22;

    /// <summary>Nor a twin, or the image of a tuner with an IF, than this.</summary>
    public const double LeastTwinRejectionDb = 40;

    /// <summary>Up to this part of the sample rate from the tuning, the filter has not yet reached its stopband.</summary>
    public const double SkirtReach = 0.72;

    // The middle of a modulated signal is known to this, and to a part of its width.
    private const double PlaceErrorHz = 12_000;
    private const double WidthsOfError = 0.2;

    private const double TwinMarginDb = 5;
    private const int RatiosKept = 7;

    private const double RtlSdrCrystalHz = 28.8e6;
    private const double FastestRtlSdrHz = 3.3e6;
    private static readonly int[] Harmonics = [2, -2, -3];

    private readonly Dictionary<double, Queue<float>> _twinRatiosDb = [];

    /// <summary>How far down the twins at each spacing have been found.</summary>
    public IEnumerable<(double SpacingHz, double RejectionDb)> Twins => _twinRatiosDb.Keys.Select(spacingHz => (spacingHz, -RatioDb(spacingHz)!.Value));

    /// <summary>Where a twin's source may be, from the twin.</summary>
    public static double[] TwinOffsets(double rateHz) => rateHz < FastestRtlSdrHz ? [-RtlSdrCrystalHz, RtlSdrCrystalHz, -rateHz, rateHz] : [-rateHz, rateHz];

    /// <summary>The source whose copy would lie just where an emitter does, and be like it and far stronger.</summary>
    /// <param name="emitter">The emitter, with its level as at the configured gain.</param>
    /// <param name="sourceHz">Where the source would have to be.</param>
    /// <param name="rejectionDb">The least by which it would be stronger.</param>
    /// <param name="sources">What is on the air.</param>
    public static Emitter? SourceAt(Emitter emitter, double sourceHz, double rejectionDb, IEnumerable<Emitter> sources)
    {
        // A microphone is no copy of a station, but the pilot is, and a shapeless piece may be part of anything's.
        bool IsThere(Emitter source) =>
            emitter.Class == EmitterClass.Other
                ? source.Overlaps(sourceHz - PlaceErrorHz, sourceHz + PlaceErrorHz) && (source.IsWide || !emitter.IsWide)
                : Math.Abs((source.PilotHz ?? source.FrequencyHz) - sourceHz) < PlaceErrorHz + (source.IsWide ? 0 : WidthsOfError * source.BandwidthHz)
                    && (!source.IsWide || !emitter.Occupies);
        return sources.FirstOrDefault(source => PowerDbfsUnder(emitter, source) > emitter.PowerDbfs + rejectionDb && IsThere(source));
    }

    /// <summary>The part of a source's power that a copy as wide as an emitter would hold.</summary>
    public static double PowerDbfsUnder(Emitter emitter, Emitter source) =>
        source.PowerDbfs + (source.IsWide && emitter.Occupies ? Math.Min(0, Statistics.ToDb(emitter.BandwidthHz / source.BandwidthHz)) : 0);

    /// <summary>The emitter as a copy that names its source; null if no known path and source account for it.</summary>
    public Emitter? Explain(Emitter emitter, double centreHz, double rateHz, IReadOnlyList<Emitter> sources)
    {
        double offsetHz = emitter.FrequencyHz - centreHz;
        double foldedHz = offsetHz - double.CopySign(rateHz, offsetHz);
        IEnumerable<(double OffsetHz, string Evidence)> moving =
        [
            (-offsetHz, Evidence.Image),
            .. Math.Abs(foldedHz) < SkirtReach * rateHz ? [(foldedHz, Evidence.Alias)] : Array.Empty<(double, string)>(),
            .. rateHz < FastestRtlSdrHz
                ? [((2 * IfHzAt(rateHz)) - offsetHz, Evidence.MixerImage)]
                : from order in Harmonics
                from turns in (int[])[-1, 0, 1]
                let sourceHz = (offsetHz + (turns * rateHz)) / order
                where Math.Abs(sourceHz) < rateHz / 2
                select (sourceHz, Evidence.Harmonic),
        ];
        foreach ((double fromHz, string evidence) in moving)
        {
            if (SourceAt(emitter, centreHz + fromHz, evidence == Evidence.MixerImage ? LeastTwinRejectionDb : LeastRejectionDb, sources) is { } source)
            {
                return emitter.AsCopy(evidence, source.FrequencyHz);
            }
        }

        return (
            from apartHz in TwinOffsets(rateHz)
            let ratioDb = RatioDb(Math.Abs(apartHz))
            where ratioDb is not null
            let source = SourceAt(emitter, emitter.FrequencyHz + apartHz, -ratioDb.Value - TwinMarginDb, sources)
            where source is not null
            select AsTwin(emitter, Math.Abs(apartHz), source.FrequencyHz)
        ).FirstOrDefault();
    }

    public static Emitter AsTwin(Emitter emitter, double spacingHz, double sourceHz) =>
        emitter.AsCopy(spacingHz == RtlSdrCrystalHz ? Evidence.CrystalSideband : Evidence.Alias, sourceHz);

    /// <summary>Takes note of a twin that has been proved.</summary>
    public void LearnTwin(double spacingHz, double ratioDb)
    {
        _twinRatiosDb.TryAdd(spacingHz, []);
        Queue<float> ratios = _twinRatiosDb[spacingHz];
        ratios.Enqueue((float)ratioDb);
        _ = ratios.Count > RatiosKept && ratios.TryDequeue(out _);
    }

    /// <summary>The IF that librtlsdr gives an R820T. The images of another tuner are found by inquiry, and name no source.</summary>
    private static double IfHzAt(double rateHz) => rateHz switch { > 2.43e6 => 3.57e6, > 2.05e6 => 1.815e6, _ => 1.625e6 };

    private double? RatioDb(double spacingHz) => _twinRatiosDb.TryGetValue(spacingHz, out Queue<float>? ratios) ? Statistics.Median([.. ratios]) : null;
}
