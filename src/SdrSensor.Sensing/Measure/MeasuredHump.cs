namespace SdrSensor.Sensing.Measure;

/// <summary>What is known of a hump.</summary>
internal sealed class MeasuredHump(Hump hump, Measurements dwell) : Measured(hump, dwell)
{
    private const double TailShare = 0.1;
    private const double NoiseKurtosis = 1.9;
    private const double ProvenShare = 0.9;
    private const int FewestSmearingLines = 5;
    private const double LinesOverSmear = 3;

    // Over S^2, speech gives 0.35 or more, and the harmonics of real jittery clocks up to 0.25 and 5 standard errors.
    // On a bump in the floor as strong as itself, speech gives a quarter as much.
    private const double LeastSweep = 0.3;
    private const double LeastSweepOnABump = 0.08;
    private const double UnmistakableSigmas = 7;

    // Less than this besides its spurs cannot be the weakest microphone.
    private const double UnseenDb = 2;

    public Hump Hump => hump;

    public override bool IsProvenSpur =>
        ProvenPower is var proven and > 0
        && (Statistics.ToDb((hump.Power - proven) / hump.Noise) < Settings.MinimumCn0DbHz - UnseenDb || (hump.Kind == HumpKind.Comb && proven > hump.Power / 2));

    /// <summary>The envelope of everything in its bins.</summary>
    public Envelope Whole => field ??= Bench.Envelopes.Plain(hump, []);

    /// <summary>The envelope without the lines that seem not to be its own.</summary>
    public Envelope Own => field ??= Spoilers.Count == 0 ? Whole : Bench.Envelopes.Plain(hump, Spoilers);

    /// <inheritdoc cref="EnvelopeMeter.Sifted"/>
    public Envelope Sifted => field ??= hump.Kind == HumpKind.Comb ? Bench.Envelopes.Sifted(hump, Dwell.Findings.Continuum) : Envelope.Unreadable;

    /// <summary>The envelope of its continuum alone.</summary>
    public Envelope Bare => field ??= HasLines ? Bench.Envelopes.Plain(hump, [.. hump.Lines, .. hump.Strangers]) : Whole;

    /// <summary>
    /// Whether its envelope is surely that of noise, with nothing on top that could have made it so. A station's ripple makes dozens of
    /// these.
    /// </summary>
    public bool IsBareNoise => !HasLines
    && !Survey.IsImpulsive
    && !hump.Contains(Survey.DcBin)
    && Whole.Kurtosis.Value - (3 * Whole.Kurtosis.Sigma) > NoiseKurtosis;

    /// <summary>
    /// The envelope with a spur taken from on top of it: its strongest line, its middle one, or the receiver's own at DC, whichever
    /// leaves it steadiest.
    /// </summary>
    public Envelope Restored
    {
        get
        {
            IEnumerable<Line> suspects = hump.Lines.Take(1).Concat(hump.Lines.Where(line => Math.Abs(line.Bin - hump.Bin) < 1.5).Take(1)).Distinct();
            return field ??= suspects
                .Where(line => line.Power > EnvelopeMeter.SmallestSpoilerShare * hump.Power)
                .Select(line => Bench.Envelopes.Restored(hump, line, Dwell.Of(line).Paper.FrequencyHz))
                .Append(
                    hump.Contains(Survey.DcBin)
                        ? Bench.Envelopes.Restored(hump, Dwell.Findings.Lines.Within(1, Survey.DcBin).FirstOrDefault(), Survey.CentreHz)
                        : Envelope.Unreadable)
                .MinBy(reading => reading.Kurtosis.Value)!;
        }
    }

    public Switching Switching => field ??= Bench.Keying.Measure(Isolate(out double passedHz), hump.Noise, passedHz);

    public bool IsKeyed => Switching.IsKeyed && !SwingsOut && !PulsesWithTheNoise;

    /// <summary>
    /// Whether it comes in bursts. A strong microphone that is switched on or off during the dwell does not. A weak one cannot be told
    /// from the end of an FSK packet.
    /// </summary>
    public bool IsBursty => IsKeyed && !(Switching.StartsOrStops && Cn0DbHz > Levels.StrongDbHz);

    public Movement Movement => field ??= Deviation.Of(Isolate(out double passedHz), hump.Noise * passedHz);

    public Sweep Sweep =>
        field ??= Bench.Sweeping.Measure(Bench.Envelopes.Isolate(hump, [.. hump.Lines, .. hump.Strangers], out _), WidthHz);

    /// <summary>Whether its continuum is one tone that moves as slowly as sound moves it.</summary>
    public bool SweepsLikeSound =>
        Sweep.Cumulant > (Sweep.Sigmas > UnmistakableSigmas ? LeastSweepOnABump : LeastSweep) * hump.ContinuumPower * hump.ContinuumPower;

    public Shifting Shifting => field ??= Shifting.Of(Isolate(out _));

    public LineContent Lines => field ??= Bench.Envelopes.LinesOf(Isolate(out double passedHz), hump.Noise, passedHz);

    public Mask Mask => field ??= Mask.Of(hump, Dwell.Findings.Continuum, Survey.BinHz);

    public SymbolLines Symbols => field ??= Bench.SymbolClock.Measure(hump, Mask, Dwell.Findings.Continuum);

    /// <summary>The hump as a carrier, for one that is only a few kHz wide.</summary>
    public MeasuredLine AsCarrier => field ??= new MeasuredLine(hump, Dwell);

    /// <summary>The line in its middle, if it has one.</summary>
    public MeasuredLine? Carrier => CarrierAt(hump.Bin);

    /// <summary>How much more of its continuum is on one side of the receiver's centre than on the other, as a share of both.</summary>
    public double Lopsidedness
    {
        get
        {
            int dc = Survey.DcBin;
            int half = Math.Clamp(Math.Max(dc - hump.Low, hump.High - dc), 1, dc - 1);
            double above = Statistics.Mean(Dwell.Findings.Continuum.Slice(dc + 1, half)) - hump.Noise;
            double below = Statistics.Mean(Dwell.Findings.Continuum.Slice(dc - half, half)) - hump.Noise;
            return Math.Abs(above - below) / Math.Max(double.Epsilon, above + below);
        }
    }

    /// <summary>The width that holds 80% of what is in its bins, its strangers aside.</summary>
    public double CoreHz
    {
        get
        {
            double[] excess = new double[hump.Width];
            for (int k = 0; k < excess.Length; k++)
            {
                excess[k] = (hump.Strangers.Any(line => line.Contains(hump.Low + k)) ? Dwell.Findings.Continuum : Survey.Psd)[hump.Low + k] - hump.Noise;
            }

            double total = excess.Sum();
            double sum = 0;
            return excess.Count(part => (sum += part) > TailShare * total && sum - part < (1 - TailShare) * total) * Survey.BinHz;
        }
    }

    /// <summary>Whether its lines carry on, as strong, at their own spacing beyond its ends. Those of FM die away.</summary>
    public bool GoesOn
    {
        get
        {
            double[] bins = [.. hump.Lines.Where(line => line.Power > hump.Lines[0].Power / 10).Select(line => line.Bin).Order()];
            double spacing = bins.Zip(bins.Skip(1), (a, b) => b - a).DefaultIfEmpty().Min();
            if (hump.Lines is [var strongest, ..] && Dwell.Of(strongest).Grid is { } grid && hump.Power < grid.Power / 2)
            {
                return true;
            }

            return hump.Kind == HumpKind.Comb
                && bins.Length > 1
                && new[] { bins[0] - spacing, bins[^1] + spacing }.Any(next =>
                    Dwell.Findings.Lines.Within(LineSet.MirrorBins, next).Any(line => line.Power > hump.Lines[0].Power / 4)
                );
        }
    }

    /// <summary>Whether it is a guess at some of a set of steady lines, all of which are too close together to be two transmitters.</summary>
    public bool IsPartOfComb =>
        hump.Kind == HumpKind.Guess
        && Dwell.StrongestFirst.OfType<MeasuredHump>().TakeWhile(whole => whole.Hump.Power > 1.3 * hump.Power).Any(whole =>
            whole is { Hump.Kind: HumpKind.Raised, WidthHz: < Emitter.MicrophoneChannelHz / 2 } && whole.Hump.Contains(hump.Bin) && whole.Lines.Share > 0.9
        );

    /// <summary>Whether it stands around a stronger line of a grid, which gating smears.</summary>
    public bool IsSkirtOfLeakage =>
        hump.Lines.Concat(hump.Strangers).Any(line => Math.Abs(line.Bin - hump.Bin) < 3 && line.Power > hump.Power / 2 && IsOnWideGrid(line));

    /// <summary>Whether its continuum is weak, and small beside a grid's lines on it. That is what uneven packets smear between them.</summary>
    public bool IsSmearOfLeakage =>
        Statistics.ToDb(hump.ContinuumPower / hump.Noise) < Levels.StrongDbHz
        && hump.Lines.Concat(hump.Strangers).Where(Dwell.Findings.Grids.ContainsKey).ToList() is { Count: >= FewestSmearingLines } onGrid
        && onGrid.Sum(line => line.Power) > LinesOverSmear * hump.ContinuumPower;

    /// <summary>Whether most of its power is in lines that have been proved to be spurs, and so are no transmitter's.</summary>
    public bool IsMostlyProven => ProvenPower > ProvenShare * hump.Power;

    private double ProvenPower => hump.Lines.Sum(line => Dwell.Of(line).IsProvenSpur ? line.Power : 0);

    private bool HasLines => hump.Lines.Count + hump.Strangers.Count > 0;

    private List<Line> Spoilers => field ??= [.. hump.Strangers.Where(line => line.Power > EnvelopeMeter.SmallestSpoilerShare * hump.Power)];

    /// <summary>
    /// Whether most of what a reading shows can only be a grid's lines. Less its steady part, a gated line may well have a constant
    /// envelope.
    /// </summary>
    public bool IsLeakage(Envelope reading)
    {
        double leaked = hump.Lines.Concat(hump.Strangers).Where(IsOnWideGrid).Sum(line => line.Power);
        return leaked > 0 && hump.Power + hump.Strangers.Sum(line => line.Power) - leaked < reading.Kurtosis.Power / 2;
    }

    /// <summary>The hump as the microphone that one reading of its envelope shows.</summary>
    public Emitter AsMicrophone(Envelope reading, string decidedBy)
    {
        double power = reading.Kurtosis.Power;
        Emitter plain = As(EmitterClass.Microphone, decidedBy) with
        {
            FrequencyHz = Survey.FrequencyOf(reading.CentreBin),
            Cn0DbHz = Statistics.ToDb(power / hump.Noise),
            PowerDbfs = Statistics.ToDb(power),
        };
        if (hump.Lines.Count == 0)
        {
            return plain;
        }

        // The paper's statistics are those of the carrier, or of the strongest line where that is missing.
        Hump? comb = hump.Kind == HumpKind.Comb ? hump : Dwell.Findings.Humps.FirstOrDefault(other => IsItsComb(other, power));
        double centre = comb is null || comb == hump ? reading.CentreBin : comb.Bin;
        MeasuredLine? carrier = CarrierAt(centre);
        PaperReading paper = (carrier ?? Dwell.Of(hump.Lines[0])).Paper;
        return plain with
        {
            FrequencyHz = carrier is null ? Survey.FrequencyOf(centre) : paper.FrequencyHz,
            BandwidthHz = comb is null
                ? plain.BandwidthHz
                : ((2 * comb.Lines.Where(line => line.Power > comb.Lines[0].Power / 100).Max(line => Math.Abs(line.Bin - comb.Bin))) + 4) * Survey.BinHz,
            Tp = paper.Tp,
            Ta = paper.Ta,
        };
    }

    /// <summary>The axis of a symmetric set of lines gives a transmitter's centre better than a centroid does, on which noise and spurs pull.</summary>
    private bool IsItsComb(Hump other, double power) =>
        other.Kind == HumpKind.Comb
        && hump.Contains(other.Bin)
        && Math.Abs(other.Power - power) < power / 4
        && Math.Abs((other.Lines.Sum(line => line.Power * line.Bin) / other.Power) - other.Bin) < 1;

    private bool IsOnWideGrid(Line line) => Dwell.Of(line).Grid is { IsWiderThanMicrophones: true };

    private MeasuredLine? CarrierAt(double bin) =>
        hump.Lines.FirstOrDefault(line => Math.Abs(line.Bin - bin) < Math.Max(1, hump.Width / 50.0)) is { } line ? Dwell.Of(line) : null;

    private Baseband Isolate(out double passedHz) => Bench.Envelopes.Isolate(hump, Spoilers, out passedHz);
}
