namespace SdrSensor.Sensing.Measure;

/// <summary>Step 2: a record for each of a dwell's candidates. It is valid until the next dwell.</summary>
internal sealed class Measurements
{
    private readonly Dictionary<Candidate, Measured> _records;
    private double? _imageRatio;

    public Measurements(Findings findings, Bench bench, Recall recall)
    {
        Recall = recall;
        Findings = findings;
        Bench = bench;
        _records = findings.Candidates.ToDictionary(
            candidate => candidate,
            candidate =>
                candidate switch
                {
                    Line line => new MeasuredLine(line, this),
                    Hump hump => new MeasuredHump(hump, this),
                    Slice slice => new MeasuredSlice(slice, this),
                    Tile tile => new MeasuredTile(tile, this),
                    _ => new Measured(candidate, this),
                }
        );
        StrongestFirst = [.. _records.Values.OrderByDescending(record => record.Candidate.Power)];
    }

    public Findings Findings { get; }

    public Bench Bench { get; }

    public Recall Recall { get; }

    public IReadOnlyList<Measured> StrongestFirst { get; }

    /// <inheritdoc cref="WideImage.Ratio"/>
    public double ImageRatio => _imageRatio ??= WideImage.Ratio(Findings.Survey);

    public Measured Of(Candidate candidate) => _records[candidate];

    public MeasuredLine Of(Line line) => (MeasuredLine)_records[line];
}

/// <summary>What is known of one candidate. Each quantity is worked out when it is first read, and never changes.</summary>
internal class Measured(Candidate candidate, Measurements dwell)
{
    // Noise in a line's own bins pulls a true swing of 1 down to 0.6 at the weakest level.
    private const double LeastSwing = 0.3;

    // The clicks of keying spill under a tenth.
    private const double MostSpill = 0.3;

    private const int DcBins = 2;

    private (double Swing, double Spill)? _surroundings;

    public Candidate Candidate => candidate;

    public Measurements Dwell => dwell;

    public Survey Survey => dwell.Findings.Survey;

    public SensingSettings Settings => dwell.Bench.Settings;

    public double FrequencyHz => Survey.FrequencyOf(candidate.Bin);

    public double Cn0DbHz => candidate.Cn0DbHz;

    public double WidthHz => candidate.Width * Survey.BinHz;

    /// <summary>What earlier looks made of it.</summary>
    public Proof? Proof { get; } = candidate is Line or Hump ? Recalled(candidate, dwell.Findings.Survey, dwell.Recall) : null;

    /// <summary>Whether that stands for this look. The line at DC moves with the tuning, so it is not one of a crowd.</summary>
    public bool IsTrusted =>
        Proof is not null
        && dwell.Recall.Trusts(Proof, Survey.CentreHz, dwell.Findings.Lines.All.Count >= Recall.FewestLines && Math.Abs(candidate.Bin - Survey.DcBin) > DcBins);

    /// <summary>Whether it is nothing but lines that have been proved to be spurs, and have not changed.</summary>
    public virtual bool IsProvenSpur => false;

    public ImageCoherence Image => field ??= ImageCoherence.Of(Survey, candidate);

    /// <summary>
    /// The power that the receiver's imbalance copies into its bins from the other side of the centre, for a candidate too wide to be
    /// tested bin by bin.
    /// </summary>
    public double WideImagePower =>
        dwell.ImageRatio * Statistics.Sum(Survey.Psd.Between(Survey.Bins - candidate.High, Survey.Bins - candidate.Low + 1)) * Survey.BinHz;

    /// <summary>Whether the power that leaves it turns up around it, as when sound swings a carrier out of its bins.</summary>
    protected bool SwingsOut => Surroundings.Swing > LeastSwing;

    /// <summary>Whether what is around it rises and falls with it, so that it is wideband noise that pulses.</summary>
    protected bool PulsesWithTheNoise => Surroundings.Spill > MostSpill;

    protected Bench Bench => dwell.Bench;

    private (double Swing, double Spill) Surroundings => _surroundings ??= Bench.Keying.SwingOf(candidate);

    /// <summary>The candidate as an emitter.</summary>
    public virtual Emitter As(EmitterClass verdict, params IReadOnlyList<string> decidedBy) =>
        new(FrequencyHz, verdict, WidthHz, Cn0DbHz, Statistics.ToDb(candidate.Power)) { DecidedBy = decidedBy };

    private static Proof? Recalled(Candidate candidate, Survey survey, Recall recall) =>
        recall.Find(survey.FrequencyOf(candidate.Bin), candidate.Cn0DbHz, candidate is Line ? 0 : candidate.Width * survey.BinHz);
}
