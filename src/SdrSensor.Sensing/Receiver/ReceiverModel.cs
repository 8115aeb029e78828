namespace SdrSensor.Sensing.Receiver;

/// <summary>The antenna's noise, in dBFS/Hz, at a tuning outside the swept range.</summary>
internal sealed record OutsideNoise(double CentreHz, double NoiseDb)
{
    /// <summary>Whether a signal's edge lies between there and the range, which is then on top of that signal.</summary>
    public bool IsBesideCarrier { get; init; }
}

/// <summary>
/// What this radio does to the air, learned from its own looks. A look's floor is g N + Q: the antenna's noise N comes through
/// whatever gain g the tuner really has, and the converter's noise Q does not. So once Q is known, a floor that is lower
/// than it should be shows the gain that blocking or hidden clipping has taken.
/// </summary>
internal sealed class ReceiverModel
{
    /// <summary>The FCC's level for a microphone, over the antenna's noise at an 8 dB noise figure.</summary>
    public const double FccMicrophoneDbHz = 59;

    // Q is known to this share of itself, and a smaller share of the floor than the next cannot be told from it.
    private const double ConverterError = 0.02;
    private const double LeastNoiseShare = 0.25;
    private const double SureNoiseShare = 1.05 * LeastNoiseShare;

    // Where it is mostly rounding, it depends by this share on what dithers the last bit.
    private const double RoundingError = 0.15;

    // Less of the antenna's noise than this, over Q, is too little to show the gain. Such a look is deaf anyway.
    private const double ShowingShare = 0.08;

    // The floor wanders by this much with no loss of gain.
    private const double FloorWanderDb = 1;

    private readonly Dictionary<double, double> _realCutsDb = [];
    private float[]? _converter;
    private double _rounding;
    private double _toggling;
    private double _lowestFloor = double.NaN;

    public ReceiverModel() => Overload = new Overload(this);

    public ReceiverSetup Setup { get; set; } = ReceiverSetup.Unknown;

    public Overload Overload { get; }

    public CopyPaths Copies { get; } = new();

    public Response? Response { get; private set; }

    /// <summary>The density of the converter's noise; 0 until it has been measured.</summary>
    public double Converter { get; private set; }

    /// <summary>The lowest floor that a look can have, which is higher where the last bit only toggles.</summary>
    public double LeastFloor => Math.Max(Converter, _toggling);

    /// <summary>The floor outside the swept range, if that is to be trusted rather than the range's own.</summary>
    public OutsideNoise? Outside { get; set; }

    /// <summary>How far under the configured gain the node was calibrated, by the labels.</summary>
    public double CalibratedCutDb { get; set; }

    public double? CrystalPpm { get; private set; }

    /// <summary>Levels are given as at the gain that the tuner has here. Null takes the band's usual gain.</summary>
    public double? ReferenceHz { get; set; }

    public double RateHz { get; private set; }

    public double MaxAttenuationDb
    {
        get => Setup.MaxAttenuationDb;
        set => Setup = Setup with { MaxAttenuationDb = value };
    }

    /// <summary>The antenna's noise, in dBFS/Hz, on the scale on which levels are given.</summary>
    public double? NoiseDb => ReferenceHz is { } hz ? Response?.NoiseDbAt(hz) : Response?.UsualDb;

    /// <summary>The whole floor at the configured gain, in dBFS/Hz. Before the first review it is the lowest that any look implies.</summary>
    public double FloorDb => Statistics.ToDb(
        Response is null ? _lowestFloor : Statistics.FromDb(Response.UsualDb) + SureConverter(Statistics.FromDb(Response.UsualDb) + Converter));

    /// <summary>Whether something is strong enough to take gain from the hops around it.</summary>
    public bool IsInShow => Setup.Blockers.Count > 0;

    /// <summary>The same outside the swept range; null if it has not been looked for there.</summary>
    public double? OutsideFloorDb => Outside is null ? null : Statistics.ToDb(Statistics.FromDb(Outside.NoiseDb) + Converter);

    public bool IsBlocked(double centreHz) => Setup.Blockers.Any(blocker => Math.Abs(blocker.FrequencyHz - centreHz) < Levels.BlockingReachHz);

    /// <summary>Whether a look is so quiet that the last bit only toggles.</summary>
    public bool IsToggling(Exposure? look) => look?.Floor < _toggling;

    public bool HasMeasured(double cutDb) => _realCutsDb.Keys.Any(labelDb => IsSameStep(labelDb, cutDb));

    /// <summary>What a cut in gain really gives, or its label if it has not been measured.</summary>
    public double RealCutDb(double cutDb) => cutDb + _realCutsDb.Where(cut => IsSameStep(cut.Key, cutDb)).Select(cut => cut.Value - cut.Key).FirstOrDefault();

    /// <summary>The antenna's part of a look's floor, in dBFS/Hz, as at the configured gain.</summary>
    public double NoiseDbOf(Exposure look) => Statistics.ToDb(look.Floor - SureConverter(look.Floor)) + RealCutDb(look.AttenuationDb);

    /// <summary>What to add to a look's levels, which are corrected by the labels, to have them as at the antenna.</summary>
    /// <param name="look">How it was taken.</param>
    /// <param name="isWorstCase">Whether to give the most that it may be, as for a sensitivity, and not the least.</param>
    public double CorrectionDb(Exposure look, bool isWorstCase = false)
    {
        double cutDb = RealCutDb(look.AttenuationDb);
        if (Response is null)
        {
            return cutDb - look.AttenuationDb;
        }

        double expectedDb = Response.NoiseDbAt(look.CentreHz);
        double error = Converter * (_toggling > 0 ? RoundingError : ConverterError);
        double heardDb = Statistics.ToDb(
            isWorstCase ? Math.Max(look.Floor - Converter, ConverterError * ConverterError * Converter) : Math.Max(0, look.Floor - Converter) + error);
        double noise = Statistics.FromDb(expectedDb);
        bool showsGain = noise > SureNoiseShare * (noise + Converter) && noise > ShowingShare * Converter * Statistics.FromDb(cutDb);

        // With nothing in sight to take gain, a low floor is no reason to raise a level unless it is well clear of the converter's.
        showsGain &= isWorstCase || IsBlocked(look.CentreHz) || noise > 2 * LeastFloor * Statistics.FromDb(cutDb);

        // A last bit that only toggles hides how much noise is left under it.
        if (isWorstCase && IsToggling(look) && IsBlocked(look.CentreHz))
        {
            (showsGain, heardDb) = (true, Math.Min(expectedDb - cutDb, Statistics.ToDb(ConverterError * Converter)) - (2 * FloorWanderDb));
        }

        double lostDb = showsGain && expectedDb - cutDb - heardDb > FloorWanderDb ? expectedDb - heardDb : cutDb;
        return lostDb - look.AttenuationDb + NoiseDb!.Value - expectedDb;
    }

    /// <summary>An emitter of a look, with its level as at the configured gain by the labels.</summary>
    public Emitter AtFullGain(Emitter emitter, DwellResult look)
    {
        // With less gain the converter's noise is more of the floor, and is no part of the air.
        double powerDbfs = emitter.PowerDbfs + look.AttenuationDb;
        bool isStrong = emitter.Occupies || emitter.Cn0DbHz > Levels.CopiedDbHz - look.AttenuationDb;
        bool isOnTheAir = look.AttenuationDb > 0 && isStrong && emitter is { IsWide: false, DecidedBy: not [Evidence.Dc] };
        double cn0DbHz = isOnTheAir ? double.MaxNumber(emitter.Cn0DbHz, powerDbfs - FloorDb) : emitter.Cn0DbHz;
        return emitter with
        {
            PowerDbfs = powerDbfs,
            Cn0DbHz = cn0DbHz,
            Exposure = look.Exposure,
            IsLowerBound = look.Quality == DwellQuality.Clipped && emitter.Occupies,
        };
    }

    /// <summary>An emitter with its frequencies and its level as at the antenna.</summary>
    public Emitter AtAntenna(Emitter emitter)
    {
        double crystal = 1 + ((CrystalPpm ?? 0) / 1e6);
        double correctionDb = emitter.Exposure is not { } look
            ? 0
            : CorrectionDb(look) - (emitter.IsWide ? 0 : FilterDb(emitter.FrequencyHz - look.CentreHz));
        return emitter with
        {
            // A station is listed in the middle of its channel, and a wide block is cut at the edges of channels.
            FrequencyHz = emitter.FrequencyHz * (emitter.IsWide || emitter.DecidedBy is [Evidence.Energy] ? 1 : crystal),
            CopyOfHz = emitter.CopyOfHz * crystal,
            ProductOfHz = emitter.ProductOfHz?.Select(hz => hz * crystal).ToArray(),
            PowerDbfs = emitter.PowerDbfs + correctionDb,
        };
    }

    public double FilterDb(double offsetHz) => Setup.Equaliser?.FilterDb(offsetHz / RateHz) ?? 0;

    /// <summary>The shape of the usual floor, by offset from the tuning, as it is known now.</summary>
    public Func<double, double> FloorShapeDb()
    {
        (Equaliser? equaliser, double rateHz, double noise) = (Setup.Equaliser, RateHz, Statistics.FromDb(Response?.UsualDb ?? 0));
        return offsetHz => equaliser?.FloorDb(offsetHz / rateHz, noise) ?? 0;
    }

    /// <summary>Takes each look that a live radio takes for the picture of the band, clipped or not.</summary>
    public void Observe(DwellResult look)
    {
        if (look.Profile is { } profile)
        {
            RateHz = profile.RateHz;
            double floor = look.Quality == DwellQuality.Good ? profile.QuietFloor * Statistics.FromDb(look.AttenuationDb) : double.NaN;
            _lowestFloor = double.MinNumber(_lowestFloor, floor);
            Setup = Setup with { Headroom = Setup.Headroom.With(look, profile), UsableHz = look.HighHz - look.LowHz };
        }

        if (look is { Quality: DwellQuality.Dead, AttenuationDb: > 0 })
        {
            Setup = Setup with { Headroom = Setup.Headroom.Without(look) };
        }
    }

    /// <param name="least">A look with the least gain.</param>
    /// <param name="usual">One at the same tuning with the usual gain.</param>
    public void LearnConverter(DwellResult least, Exposure usual)
    {
        // A last bit that only toggles has three times the power of rounding, and is no noise that adds to the antenna's.
        const double Toggling = 3.15;
        const double LabelErrorDb = 4;
        bool isRounding = !(least.Exposure?.Floor > Toggling * least.RoundingDensity) && (least.IsUnsigned || !(least.Exposure?.Floor > least.RoundingDensity));
        double left = Statistics.FromDb(usual.AttenuationDb - least.AttenuationDb - LabelErrorDb);
        double floor = least.Exposure?.Floor ?? 0;
        Converter = isRounding ? least.RoundingDensity : Math.Max(least.RoundingDensity, floor - (Math.Max(0, usual.Floor - floor) * left / (1 - left)));
        _rounding = least.RoundingDensity;
        _toggling = isRounding && least.IsUnsigned ? Toggling * least.RoundingDensity * Statistics.FromDb(FloorWanderDb) : 0;
        _converter = isRounding || !least.Profile!.Levels.Any(float.IsFinite)
            ? null
            : Array.ConvertAll(Passband.FloorOf(least.Profile), density => (float)(density / floor));
    }

    /// <param name="looks">The looks of the last few sweeps, oldest first.</param>
    /// <param name="isTaken">Whether something wide is known to be at a frequency.</param>
    public void LearnPassband(IReadOnlyList<(Profile Profile, Exposure Exposure)> looks, Func<double, bool> isTaken)
    {
        // Under a last bit that only toggles there may be more of the converter's noise than its rounding.
        if (_toggling > 0 && Passband.FlatPartOf(looks.Select(look => look.Profile), isTaken) is { } flat)
        {
            Converter = Math.Clamp(flat, _rounding, _toggling);
        }

        // The filter shows best with most gain.
        double leastDb = looks.Min(look => look.Exposure.AttenuationDb);
        double mostDb = looks.Count(look => look.Exposure.AttenuationDb == leastDb) > 1 ? leastDb : double.PositiveInfinity;
        (Profile Profile, Exposure Exposure)[] clearest = [.. looks.Where(look => look.Exposure.AttenuationDb <= mostDb)];

        // A look that is full of signals shows little of it.
        int Shown(Profile look) => look.Levels.Count(float.IsFinite);
        int most = clearest.Max(look => Shown(look.Profile));
        clearest = Array.FindAll(clearest, look => 2 * Shown(look.Profile) >= most);
        double level = Math.Max(float.Epsilon, SureConverter(clearest.Min(look => look.Exposure.Floor)));
        float[] converter = [.. Enumerable.Range(0, looks[0].Profile.Levels.Length).Select(c => (float)level * (_converter?.ElementAtOrDefault(c) ?? 1))];
        RateHz = looks[0].Profile.RateHz;
        Setup = Setup with { Equaliser = Passband.Learn([.. clearest.Select(look => look.Profile)], converter, isTaken) };
    }

    public void ForgetPassband() => Setup = Setup with { Equaliser = null };

    /// <param name="quiet">The looks of this sweep whose floor is the receiver's own.</param>
    /// <param name="unattenuated">All of its looks that had the configured gain.</param>
    public void LearnResponse(IEnumerable<Exposure> quiet, IEnumerable<Profile> unattenuated)
    {
        List<(double CentreHz, double NoiseDb)> readings = Outside is { } outside
            ? [(outside.CentreHz, outside.NoiseDb)]
            : [.. quiet.Select(look => (look.CentreHz, NoiseDbOf(look)))];
        if (readings.Count > 0)
        {
            Response = new Response(readings, [.. Response.StepsAmong([.. unattenuated.OrderBy(look => look.CentreHz)], Converter, FilterDb)]);
            Setup = Setup with { ConverterShare = Converter / Statistics.FromDb(Response.UsualDb) };
        }
    }

    public void LearnCut(double cutDb, double realDb) => _realCutsDb[cutDb] = realDb;

    /// <summary>A station may be licensed to offset its pilot, so most of them have to agree.</summary>
    public void LearnCrystal(IReadOnlyList<float> errorsPpm)
    {
        const double AgreePpm = 3;
        const double LeastChangePpm = 0.5;
        double median = errorsPpm.Count > 0 ? Statistics.Median([.. errorsPpm]) : double.NaN;
        if (2 * errorsPpm.Count(ppm => Math.Abs(ppm - median) < AgreePpm) > errorsPpm.Count && !(Math.Abs(median - CrystalPpm ?? double.NaN) < LeastChangePpm))
        {
            CrystalPpm = median;
        }
    }

    /// <summary>Whether a weak bump in a look that was not equalised is only the passband's.</summary>
    public bool IsPassband(Emitter bump, Profile look)
    {
        float[] flat = [.. look.Totals.Zip(Setup.Equaliser!.ShapeUnder(look.Levels.Select(MathF.Exp)), (density, shape) => density / shape)];
        float[] own = flat[look.CellsIn(bump.LowHz, bump.HighHz)];
        double around =
            Statistics.Median(flat.AsSpan(look.CellsIn(bump.LowHz - (2 * Emitter.MicrophoneChannelHz), bump.HighHz + (2 * Emitter.MicrophoneChannelHz))));
        return own.Sum(density => density - around) * look.CellHz < Statistics.FromDb(bump.PowerDbfs) / 2;
    }

    /// <param name="channels">The channels that are swept.</param>
    public ReceiverSummary Summarise(IEnumerable<TvChannel> channels) =>
        new()
        {
            CutsDb = [.. channels.Select(channel => new[] { channel.LowHz, channel.CentreHz, channel.HighHz }.Max(hz => Setup.LookAt(hz).AttenuationDb))],
            Edges = Setup.Equaliser is null ? null : (FilterDb(-Setup.UsableHz / 2), FilterDb(Setup.UsableHz / 2)),
            NoiseOverConverterDb = Converter > 0 ? Response?.UsualDb - Statistics.ToDb(Converter) : null,
            ResponseSpreadDb = Response?.SpreadDb,
            CrystalPpm = CrystalPpm,
            GainSteps = [.. _realCutsDb.Select(cut => (cut.Key, cut.Value)).Order()],
            Twins = [.. Copies.Twins],
            MakesProducts = Setup.ProductGainDb is not null,
        };

    /// <summary>A radio makes the nearest cut that it has.</summary>
    private static bool IsSameStep(double firstDb, double secondDb) => firstDb * secondDb > 0 && Math.Abs(firstDb - secondDb) < Headroom.StepDb / 4;

    /// <summary>
    /// A floor that hardly follows the gain may be the converter's, or the gain may do nothing. So only most of it is put down to the
    /// converter.
    /// </summary>
    private double SureConverter(double floor) => Math.Min(Converter, (1 - LeastNoiseShare) * floor);
}
