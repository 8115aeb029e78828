namespace SdrSensor.Sensing.Measure;

/// <summary>What is known of a line, or of a narrow hump taken for a carrier.</summary>
internal sealed class MeasuredLine(Candidate line, Measurements dwell) : Measured(line, dwell)
{
    private const double DcHz = 10;
    private const double NearCarrierMs = 1;
    private const double NeighbourHz = 25_000;

    // Two of a display's lines are a line rate or two apart, and differ by less than a carrier does from its tone key.
    private const double NearestSiblingHz = 15_000;
    private const double FurthestSiblingHz = 280_000;
    private const double SiblingRatio = 25;
    private const double MostOverSibling = 8;
    private const double GatedKurtosis = 1.06;

    // Blanking alone gives 1.04, and fading next to nothing.
    private const double BlankedKurtosis = 1.025;

    // Two equal carriers give 1.5, and one that is on three quarters of the time gives 1.33.
    private const double FluctuatingKurtosis = 1.3;

    private const double SteadyShare = 0.85;

    private Lazy<Grid?>? _grid;
    private bool? _whines;
    private Lazy<double?>? _strongerToneHz;
    private bool? _isInComb;

    public override bool IsProvenSpur => IsTrusted && Proof!.Emitter is not { Occupies: true };

    public PaperReading Paper => field ??= Bench.Carriers.Read(Candidate);

    public double FromCentreHz => Math.Abs(Paper.FrequencyHz - Survey.CentreHz);

    public bool IsAtDc => FromCentreHz < DcHz;

    public bool IsPureCw => Paper.RejectedCwBy.Count == 0;

    public Wander Wander => field ??= Wander.Of(Locked);

    public Movement Movement => field ??= Bench.Deviation.OfCarrier(Locked, Candidate.Noise);

    /// <inheritdoc cref="Deviation.Whines"/>
    public bool Whines => _whines ??= Bench.Deviation.Whines(Locked.WithGaps, Survey.BlankedFrames > 0);

    /// <summary>The envelope within about 7 kHz.</summary>
    public Kurtosis Envelope => field ??= Kurtosis.Of(Locked, Candidate.Noise, Locked.NoiseHz);

    /// <summary>The envelope within about 500 Hz.</summary>
    public Kurtosis NearEnvelope => field ??= Bench.Carriers.KurtosisOver(NearCarrierMs, Locked, Candidate.Noise);

    public LineContent Lines => field ??= Bench.Envelopes.LinesOf(Locked, Candidate.Noise, Locked.NoiseHz);

    /// <summary>Whether it switches on and off. A carrier that speech swings out of its band does not.</summary>
    public bool IsKeyed => Switching.IsKeyed && !SwingsOut && !PulsesWithTheNoise;

    /// <summary>Whether its own amplitude changes fast, by keying or in any other way.</summary>
    public bool Fluctuates => (Switching.IsKeyed || Envelope.Value > FluctuatingKurtosis + (3 * Envelope.Sigma)) && !SwingsOut;

    public Switching Switching => field ??= Bench.Keying.Measure(Locked, Candidate.Noise, Locked.NoiseHz);

    public SidebandSet Sidebands => field ??= Bench.Sidebands.Measure(
        LineSet,
        Candidate,
        Paper.FrequencyHz + (StrongerToneHz ?? 0),
        IsTwoTones ? Following.OneOfTwo : Following.Drift);

    /// <summary>The sidebands that move with the carrier as quiet speech moves it.</summary>
    public SidebandSet MovingSidebands => field ??= Bench.Sidebands.Measure(LineSet, Candidate, Paper.FrequencyHz, Following.Sound);

    /// <inheritdoc cref="TwoTones"/>
    public bool IsTwoTones => StrongerToneHz is not null;

    /// <summary>The leakage that it is a line of: a long run of them, or a few that one picture gates.</summary>
    public Grid? Grid => (_grid ??= new(GridOf)).Value;

    /// <summary>Whether it is a line of leakage that a picture gates.</summary>
    public bool IsGated => Grid is { IsWiderThanMicrophones: true } && Gating != Repetition.Never;

    /// <summary>A wide grid that reaches across it, whether or not it is one of that grid's lines.</summary>
    public Grid? GridAround => Dwell.Findings.Grids.Values.FirstOrDefault(grid =>
        grid.IsWiderThanMicrophones && grid.Low < Candidate.Bin && Candidate.Bin < grid.High);

    /// <summary>Whether it is the middle, or one end, of three evenly spaced lines a few kHz apart and of much the same strength.</summary>
    public bool IsInComb => _isInComb ??= Candidate is Line own && HasLevelNeighbours(own);

    private double? StrongerToneHz => (_strongerToneHz ??= new(() => IsPureCw ? null : Bench.TwoTones.StrongerOf(Locked, Candidate.Noise, Envelope))).Value;

    private Baseband Locked => Bench.Carriers.Lock(Candidate);

    /// <summary>Sound that repeats moves a carrier, where a picture changes its strength.</summary>
    private Repetition Gating =>
        field ??= !IsPureCw && Bench.Carriers.RepetitionOf(Candidate) is { Returns.Length: > 0 } found && ChangesLikeAPicture && !SwingsOut
            ? found
            : Repetition.Never;

    private bool ChangesLikeAPicture => NearEnvelope.Value > BlankedKurtosis && NearEnvelope.Value * NearEnvelope.Fading > GatedKurtosis;

    private LineSet LineSet => Dwell.Findings.Lines;

    public override Emitter As(EmitterClass verdict, params IReadOnlyList<string> decidedBy)
    {
        (double frequencyHz, double widthHz, double? tp, double? ta) =
            IsProvenSpur && verdict == EmitterClass.Spur && Proof!.Emitter is { } spur
                ? (spur.FrequencyHz, spur.BandwidthHz, spur.Tp, spur.Ta)
                : (Paper.FrequencyHz, Paper.ResolutionHz, Paper.Tp, Paper.Ta);
        return base.As(verdict, decidedBy) with { FrequencyHz = frequencyHz, BandwidthHz = widthHz, Tp = tp, Ta = ta };
    }

    private Grid? GridOf()
    {
        Grid? run = Candidate is Line own ? Dwell.Findings.Grids.GetValueOrDefault(own) : null;
        if (run is not null && IsSomethingOn(run))
        {
            return null;
        }

        if (run is { IsWiderThanMicrophones: true } || IsProvenSpur || Gating == Repetition.Never)
        {
            return run;
        }

        double ApartHz(Line other) => Math.Abs(other.Bin - Candidate.Bin) * Survey.BinHz;
        Line? sibling = LineSet
            .Within(FurthestSiblingHz / Survey.BinHz, Candidate.Bin)
            .Where(other =>
                ApartHz(other) > NearestSiblingHz && other.Power < SiblingRatio * Candidate.Power && Candidate.Power < MostOverSibling * other.Power)
            .OrderBy(ApartHz)
            .FirstOrDefault(other => Dwell.Of(other).Gating.IsInStepWith(Gating));
        return sibling is null
            ? run
            : new Grid(
                Candidate.Power + sibling.Power,
                ApartHz(sibling),
                Math.Min(Candidate.Low, sibling.Low),
                Math.Max(Candidate.High, sibling.High),
                IsWiderThanMicrophones: true)
            {
                Bin = Candidate.Bin,
                LinePower = (Candidate.Power + sibling.Power) / 2,
            };
    }

    /// <summary>
    /// A clock's own line stands over its grid too, but only by what is steady in it. A transmitter that happens to lie there does so
    /// by the rest.
    /// </summary>
    private bool IsSomethingOn(Grid grid) =>
        Cn0DbHz > Levels.StrongDbHz
        && grid.IsOutdoneBy(Candidate.Power)
        && this is { IsProvenSpur: false, IsPureCw: false, Lines.StrongestShare: < SteadyShare }
        && grid.IsOutdoneBy((1 - Lines.StrongestShare) * Candidate.Power);

    private bool HasLevelNeighbours(Line own) =>
        LineSet
            .Within(NeighbourHz / Survey.BinHz, own.Bin)
            .Any(other => other != own && other.Power > own.Power / 5 && (LineSet.IsMirrored(other, own.Bin) || LineSet.IsMirrored(own, other.Bin)));
}
