namespace SdrSensor.Sensing.Find;

/// <summary>Step 1: everything in a surveyed dwell that stands above its floor.</summary>
internal sealed class Finder(Survey survey, NoiseFloor floor, SensingSettings settings, ChannelPlan plan)
{
    // The tails of a weak signal are lost in the floor, and some of its lines under the peak scan's threshold.
    private const double UnseenDb = 2;

    // Under this, stray lines are too likely in a cluster for its envelope to say anything.
    private const double WeakestSeedDbHz = 42;

    // The most that the middle of a passband stands over its ends, less one.
    private const double HighestDome = 4;

    // Bins that hold this many times a hump's own power are filled by something outside it.
    private const double MostOverOwn = 10;

    private readonly PeakScan _peaks = new(survey, floor, settings);
    private readonly HumpScan _humps = new(survey, floor);
    private readonly RidgeScan _ridges = new(survey, floor);
    private readonly PlateauScan _plateaus = new(survey);
    private readonly BlockScan _blocks = new(survey, floor);

    /// <param name="isFloorKnown">Whether no signal can be filling the view.</param>
    public Findings Find(bool isFloorKnown = false)
    {
        LineSet lines = _peaks.Find(out bool isCrowded);
        Dictionary<Line, Grid> grids = new GridScan(survey, lines).Find();
        HashSet<Line> leakage = [.. grids.Where(entry => entry.Value.IsWiderThanMicrophones).Select(entry => entry.Key)];
        var cutter = new HumpCutter(survey, lines, leakage);
        double weakestDbHz = settings.MinimumCn0DbHz - UnseenDb;
        List<Block> blocks = _blocks.Find(lines.Continuum, isFloorKnown);
        List<Hump> raised = _humps.Find(cutter);
        List<Hump> guesses =
        [
            .. _ridges.Find(cutter),
            .. _plateaus.Find(cutter),
            .. raised.Where(hump => hump.Width * survey.BinHz > Emitter.MicrophoneChannelHz).Select(hump => _humps.PeakOn(hump, cutter)).OfType<Hump>(),
            .. ClusterScan.Find(survey, cutter, [.. lines.All.Except(leakage), .. raised], WeakestSeedDbHz),
        ];
        guesses.RemoveAll(guess => IsPassband(guess) || IsOnLineBeside(guess));
        raised.AddRange(OnDcSkirts(raised, cutter));
        List<Hump> humps =
            [.. WithoutRepeats([.. raised, .. guesses]).Where(hump => hump.Cn0DbHz > weakestDbHz), .. new CombScan(survey, lines, leakage).Find(weakestDbHz)];
        if (lines.All.Count >= Recall.FewestLines)
        {
            ChanceGroups.Drop(humps);
        }

        return new Findings(survey, floor, lines)
        {
            Humps = humps,
            Grids = grids,
            Blocks = blocks,
            Slices = [.. plan.Channels.Select(SliceOf).OfType<Slice>()],
            Tiles = [.. TilesOf(lines)],
            Burst = BurstScan.Find(survey, floor),
            IsCrowded = isCrowded,
            IsClipped = survey.ClippingInGoodFrames > settings.ClippingLimit,
        };
    }

    /// <summary>Several scans often cut out the same thing. The first to have done so is kept.</summary>
    private static List<Hump> WithoutRepeats(List<Hump> humps)
    {
        List<Hump> kept = [];
        var index = new SpanIndex<Hump>(bucketWidth: 128);
        foreach (Hump hump in humps)
        {
            if (index.Find(hump.Low, hump.High, known => IsSameCut(known, hump)) is null)
            {
                index.Add(hump, hump.Low, hump.High);
                kept.Add(hump);
            }
        }

        return kept;
    }

    /// <summary>A narrow receiver's own passband is a ridge too.</summary>
    private bool IsPassband(Hump hump) =>
        hump.Low < 2 * survey.OuterBins
        && hump.High > survey.Bins - (2 * survey.OuterBins)
        && hump.Power < HighestDome * hump.Noise * hump.Width * survey.BinHz;

    /// <summary>Whether its bins hold mostly a line that lies outside them. Cut off there, even a pure CW has the envelope of FM.</summary>
    private bool IsOnLineBeside(Hump hump) =>
        (Statistics.Mean(survey.Psd[hump.Low..(hump.High + 1)]) - hump.Noise) * hump.Width * survey.BinHz > MostOverOwn * (hump.Power + hump.Strangers.Sum(line => line.Power));

    private static bool IsSameCut(Hump first, Hump second) =>
        Math.Abs(first.Low - second.Low) + Math.Abs(first.High - second.High) <= 2 + (second.Width / 8)
        && Math.Abs(first.Power - second.Power) < 0.03 * first.Power;

    private IEnumerable<Tile> TilesOf(LineSet lines)
    {
        int width = survey.WidthFor(Emitter.MicrophoneChannelHz / 2) / Tile.Widths;
        return
            from low in Enumerable.Range(0, survey.Bins / width).Select(i => i * width)
            let noise = floor.At(low + (width / 2))
            where lines.Between(low - (width / 2), low + (1.5 * width)).Count > 0
            select new Tile(low, low + width - 1, (Statistics.Mean(survey.Psd.Slice(low, width)) - noise) * width * survey.BinHz, noise);
    }

    private Slice? SliceOf(TvChannel channel)
    {
        int low = (int)Math.Max(survey.BinOf(channel.LowHz), survey.OuterBins);
        int end = (int)Math.Min(survey.BinOf(channel.HighHz), survey.Bins - survey.OuterBins);
        return end > low
            ? new Slice(channel, low, end - 1, Statistics.Sum(survey.Psd[low..end]) * survey.BinHz, floor.At((low + end) / 2.0))
            : null;
    }

    private List<Hump> OnDcSkirts(List<Hump> raised, HumpCutter cutter)
    {
        if (raised.Find(hump => DcSkirt.Reaches(survey, hump)) is not { } onDc)
        {
            return [];
        }

        int reach = Math.Min(survey.DcBin - onDc.Low, onDc.High - survey.DcBin) + survey.BinsIn(Emitter.MicrophoneChannelHz / 2);
        DcSkirt.RaiseFloor(survey, floor, cutter.Continuum, reach);
        return _humps.Find(cutter).FindAll(hump => onDc.Contains(hump.Bin) && !hump.Contains(survey.DcBin));
    }
}
