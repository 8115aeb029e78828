using SdrSensor.Sensing.Explain;

namespace SdrSensor.Sensing.Occupancy;

/// <summary>What the joined spectrum says of one channel.</summary>
/// <param name="Station">What fills it, if anything does.</param>
/// <param name="IsInDoubt">Whether more looks at its edges would tell.</param>
internal sealed record StationVerdict(Emitter? Station, bool IsInDoubt)
{
    public static StationVerdict Empty { get; } = new(null, false);
}

/// <summary>
/// Finds what fills a channel, from the rise at its edges. A line where an ATSC pilot belongs says what rise to look for, so that less
/// is enough.
/// </summary>
internal sealed class Stations(JoinedSpectrum spectrum, ReceiverModel receiver)
{
    /// <summary>A channel needs room for two gaps, two roll-offs and a middle.</summary>
    public const double NarrowestChannelHz = 3e6;

    /// <summary>Each round is a look at both edges. A rise that is still in doubt after these is put down as the likelier thing.</summary>
    public const int MostRounds = 10;

    // Noise passes this in one of the runs of sweeps tried once in ten million reviews.
    private const double SureSigmas = 5.7;
    private const double SuspectSigmas = 3;

    // The FCC's level for television is a rise of 0.026, and 802.22's one of 0.009, which only a pilot proves.
    private const double LeastRise = 0.011;

    // Echoes leave an edge at least this much of the mean rise.
    private const double DeepestFade = 0.15;

    // With one edge, nothing cancels a slope in the floor.
    private const double LeastLoneRise = 0.04;

    // The log of the likelihood ratio at which a pilot's rise is taken to be there, or not to be.
    private const double PilotProof = 12;
    private const double PilotRefuted = -5;
    private const double WeakestPilotDbHz = 33.5;
    private const double TunerErrorPpm = 60;
    private const double StationOffsetHz = 30_000;
    private const double DcHz = 8000;

    // Under this, a rise gives a station's level better than the band's floor does.
    private const double WeakRise = 0.3;

    /// <summary>How much the floor itself rises and falls over an edge's width, beyond noise, as a variance.</summary>
    private double _roughness;

    /// <summary>
    /// Reads the floor's roughness at make-believe edges, in the middle of channels that show no sign of a station, whose ripple would
    /// count.
    /// </summary>
    public void Calibrate(IEnumerable<TvChannel> empty)
    {
        const double MedianOfAbsoluteNormal = 0.6745;
        Step[] controls =
        [
            .. from channel in empty
            let own = spectrum.EdgesOf(channel).Aggregate((all, sweep) => all.With(sweep)).Mean
            where own.Rise < Math.Max(LeastRise, 2 * own.Sigma)
            from part in (double[])[0.2, 0.25, 0.3]
            let inner = channel with { LowHz = channel.LowHz + (part * channel.WidthHz), HighHz = channel.HighHz - (part * channel.WidthHz) }
            let edges = spectrum.EdgesOf(inner).Aggregate((all, sweep) => all.With(sweep))
            where edges.AreBothUsable
            select edges.Mean,
        ];
        double Median(Func<Step, double> of) => Statistics.Median([.. controls.Select(control => (float)of(control))]);
        _roughness = controls.Length < 2
            ? 0
            : Math.Max(0, Math.Pow(Median(control => Math.Abs(control.Rise)) / MedianOfAbsoluteNormal, 2) - (2 * Median(control => control.Variance)));
    }

    /// <summary>
    /// Whether a channel rises enough to bend the shape that is learned from it. A bent shape passes for a rough floor,
    /// against which no station could then be proved.
    /// </summary>
    public bool MayBeFilled(TvChannel channel) => spectrum.EdgesOf(channel)[0].Mean is var mean && mean.Rise > Math.Max(LeastLoneRise, SureSigmas * mean.Sigma);

    /// <param name="channel">The channel.</param>
    /// <param name="floorDb">The band's usual floor, in dBFS/Hz.</param>
    /// <param name="rounds">How many rounds of extra looks this sweep has had.</param>
    public StationVerdict Judge(TvChannel channel, double? floorDb, int rounds)
    {
        bool mustDecide = rounds >= MostRounds;
        List<Edges> runs = RunsOf(spectrum.EdgesOf(channel));

        // Each edge may have fallen between two hops or on a DC line, and so may the pilot. One round of looks puts that right.
        if (runs.Count == 0 || (rounds == 0 && IsPilotUnderDc(channel)))
        {
            return new StationVerdict(null, rounds == 0);
        }

        List<Peak> pilots = PilotsOf(channel);
        Edges clearest = runs.MaxBy(run => Sigmas(run.Mean));
        if (rounds == 0 && !(runs[^1].Lower.IsKnown && runs[^1].Upper.IsKnown) && Sigmas(clearest.Mean) > SuspectSigmas)
        {
            // An edge that falls between two hops is whole in neither.
            return new StationVerdict(null, true);
        }

        if (Sigmas(clearest.Mean) > SureSigmas && Fills(clearest, 1) && RisesAtBoth(clearest, mustDecide))
        {
            return new StationVerdict(Describe(channel, runs[^1].AreBothUsable ? runs[^1] : clearest, pilots.Cast<Peak?>().FirstOrDefault(), floorDb), false);
        }

        bool isInDoubt = Sigmas(clearest.Mean) > SuspectSigmas && Fills(clearest, 0.8) && clearest.Mean.Rise > SureSigmas * Math.Sqrt(_roughness);
        foreach (Peak pilot in pilots.Where(pilot => pilot.Cn0DbHz > WeakestPilotDbHz))
        {
            double odds = runs.Max(run => LogOdds(run.Mean, pilot));
            double longest = LogOdds(runs[^1].Mean, pilot);
            bool canImprove = runs[^1].Mean.Variance > _roughness / 2;

            // Something else may raise the far edge. A pilot's own data starts right above it.
            bool hasData = runs.Exists(run => !run.Lower.IsKnown || LogOdds(run.Lower, pilot) > 1);
            if (hasData && (odds > PilotProof || ((mustDecide || !canImprove) && longest > -PilotRefuted / 2)))
            {
                return new StationVerdict(Describe(channel, runs[^1], pilot, floorDb), false);
            }

            isInDoubt |= canImprove && (longest > PilotRefuted || odds > -PilotRefuted);
        }

        return new StationVerdict(null, isInDoubt && !mustDecide);
    }

    /// <summary>The sums over the latest sweep, the latest two, and so on, for as long as each older sweep agrees with them.</summary>
    private static List<Edges> RunsOf(Edges[] sweeps)
    {
        List<Edges> runs = sweeps[0].Mean.IsKnown ? [sweeps[0]] : [];
        foreach (Edges older in sweeps.Skip(1).Where(sweep => runs.Count > 0 && sweep.Mean.IsKnown))
        {
            Step newer = runs[^1].Mean;
            if (Math.Abs(newer.Rise - older.Mean.Rise) > (4 * Math.Sqrt(newer.Variance + older.Mean.Variance)) + (0.3 * Math.Max(newer.Rise, older.Mean.Rise)))
            {
                break;
            }

            runs.Add(runs[^1].With(older));
        }

        return runs;
    }

    /// <summary>Echoes may fade one edge, but something that leaves it level does not fill the channel.</summary>
    private static bool Fills(Edges edges, double ease) =>
        edges.AreBothUsable
            ? edges.Mean.Rise > ease * LeastRise
                && Math.Min(edges.Lower.Rise + (2 * edges.Lower.Sigma), edges.Upper.Rise + (2 * edges.Upper.Sigma)) > DeepestFade * edges.Mean.Rise
            : edges.Mean.Rise > ease * LeastLoneRise;

    /// <summary>A bump in the floor at one edge gives as high a mean, so the other has to show a rise of its own.</summary>
    private static bool RisesAtBoth(Edges edges, bool mustDecide) =>
        !edges.AreBothUsable || new[] { edges.Lower, edges.Upper }.All(edge => edge.Rise > (mustDecide ? DeepestFade * edges.Mean.Rise : 2.5 * edge.Sigma));

    private double Sigmas(Step step) => step.Rise / Math.Sqrt(step.Variance + _roughness);

    private double LogOdds(Step step, Peak pilot)
    {
        double expected = Math.Log(1 + (Statistics.FromDb(pilot.Cn0DbHz) * AtscPilot.DataOverPilot / TvChannel.AtscDataWidthHz));
        return expected * (step.Rise - (expected / 2)) / (step.Variance + _roughness);
    }

    /// <summary>Whether the receiver's own line may have hidden a weak pilot from every look that held it.</summary>
    private bool IsPilotUnderDc(TvChannel channel)
    {
        double nominalHz = channel.LowHz + TvChannel.AtscPilotOffsetHz;
        double reachHz = DcHz + (nominalHz * TunerErrorPpm / 1e6);
        Profile[] looks =
        [
            .. spectrum.Latest.Where(look =>
                look.CellsIn(nominalHz - reachHz, nominalHz + reachHz) is var cells
                && (look.Levels[cells].Any(float.IsFinite) || Math.Abs(look.CentreHz - nominalHz) < reachHz)),
        ];
        return channel.CanCarryAtsc && looks.Length > 0 && Array.TrueForAll(looks, look => Math.Abs(look.CentreHz - nominalHz) < reachHz);
    }

    private List<Peak> PilotsOf(TvChannel channel)
    {
        // A fast crystal tunes high, so signals read low.
        double nominalHz = channel.LowHz + TvChannel.AtscPilotOffsetHz;
        double expectedHz = nominalHz / (1 + ((receiver.CrystalPpm ?? 0) / 1e6));
        double toleranceHz = StationOffsetHz + (receiver.CrystalPpm is null ? nominalHz * TunerErrorPpm / 1e6 : 0);
        return channel.CanCarryAtsc
            ? [.. spectrum.Latest.SelectMany(look => look.Peaks).Where(peak => Math.Abs(peak.FrequencyHz - expectedHz) < toleranceHz).OrderByDescending(peak => peak.Cn0DbHz)]
            : [];
    }

    /// <summary>Without a pilot, only television is steady and fills a 7 or 8 MHz channel to both its edges. LTE and audio links fit in 6 MHz.</summary>
    private Emitter Describe(TvChannel channel, Edges edges, Peak? pilot, double? floorDb)
    {
        double widthHz = pilot is null ? channel.WidthHz - (2 * Measure.CyclicPrefix.EdgeHz) : TvChannel.AtscDataWidthHz;
        double density = spectrum.DensityOf(channel);
        double floor = edges.Mean.Rise < WeakRise || floorDb is null
            ? density * Math.Exp(-edges.Mean.Rise)
            : Math.Min(Statistics.FromDb(floorDb.Value), density / (1 + WeakRise));
        double power = Math.Max(density - floor, LeastRise * floor / 2) * channel.WidthHz;
        Profile[] looks = [.. spectrum.Latest.Where(look => look.CellsIn(channel.LowHz, channel.HighHz).GetOffsetAndLength(look.Levels.Length).Length > 0)];
        bool isSteady = 3 * looks.Count(look => look.Pulsing.Contains(channel)) < looks.Length;
        bool isTelevision = isSteady && (pilot is not null || (channel.WidthHz > 6.5e6 && edges.AreBothUsable));
        return new Emitter(
            channel.CentreHz,
            isTelevision ? EmitterClass.Tv : EmitterClass.Other,
            widthHz,
            Statistics.ToDb(power / floor),
            Statistics.ToDb(power))
        {
            PilotHz = isTelevision ? pilot?.FrequencyHz : null,
            DecidedBy = isTelevision && pilot is not null ? [Evidence.Pilot, Evidence.Energy] : [Evidence.Energy],
        };
    }
}
