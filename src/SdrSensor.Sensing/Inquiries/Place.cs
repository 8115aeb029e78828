namespace SdrSensor.Sensing.Inquiries;

/// <summary>The part of the spectrum by which an emitter is measured in other looks, in dBFS as at the antenna.</summary>
/// <param name="Emitter">The emitter.</param>
/// <param name="Home">The look that it is known from.</param>
/// <param name="Receiver">What is known of the radio.</param>
internal sealed record Place(Emitter Emitter, DwellResult Home, ReceiverModel Receiver)
{
    private const double WidestHz = 2 * Emitter.MicrophoneChannelHz;

    // A measurement counts if the level that it has to show is this many times its error. A glance has this much more error.
    private const double Sigmas = 4;
    private const double GlanceErrorDb = 5;

    // The floor is known no better than this, and across the band than the next.
    private const double FloorError = 0.015;
    private const double BandFloorError = 0.05;

    // Echoes leave this much of a station standing over the floor that follows it.
    private const double StationError = 0.1;

    public double CentreHz { get; private init; } =
        Emitter.IsWide ? (Math.Max(Emitter.LowHz, Home.LowHz) + Math.Min(Emitter.HighHz, Home.HighHz)) / 2 : Emitter.FrequencyHz;

    /// <summary>Whether it counts only if a full look lists it, since a station's ripple or a show's products could pass for its power.</summary>
    public bool MustBeListed { get; init; }

    public double LevelDb => LevelDbIn(Home);

    private double WidthHz => Math.Clamp(Emitter.BandwidthHz, 2 * Home.Profile!.CellHz, WidestHz);

    private double ReachHz => (WidthHz / 2) + Home.Profile!.CellHz;

    /// <summary>Whether another signal would be measured along with a narrow emitter.</summary>
    public bool Holds(Emitter other) =>
        !Emitter.IsWide && other.Overlaps(CentreHz - ReachHz - Home.Profile!.CellHz, CentreHz + ReachHz + Home.Profile.CellHz);

    public Place Moved(double byHz) => this with { CentreHz = CentreHz + byHz, MustBeListed = false };

    /// <summary>Whether a full look with a cut in gain would show a level.</summary>
    /// <param name="levelDb">The level.</param>
    /// <param name="attenuationDb">The cut.</param>
    /// <param name="seen">A look that shows what else lies there. Null takes the emitter's own, if that holds the place.</param>
    public bool Shows(double levelDb, double attenuationDb, DwellResult? seen = null)
    {
        double noiseDb = Receiver.Response!.NoiseDbAt(CentreHz);
        double floor = Statistics.FromDb(noiseDb) + (Receiver.LeastFloor * Statistics.FromDb(Receiver.RealCutDb(attenuationDb)));
        double error = (Emitter.IsWide ? BandFloorError : FloorError) * floor;
        DwellResult look = seen ?? Home;
        if (!Emitter.IsWide && look.Profile!.Floors[look.Profile.CellsIn(CentreHz - WidthHz, CentreHz + WidthHz)] is { Length: > 0 } under)
        {
            double station = (under.Max() - Receiver.Converter) * Statistics.FromDb(Receiver.RealCutDb(look.AttenuationDb));
            error = Math.Max(error, station > 2 * floor ? StationError * station : 0);
        }

        return Statistics.FromDb(levelDb + noiseDb - Receiver.NoiseDb!.Value) > Sigmas * error * WidthHz;
    }

    /// <summary>A glance if that would show a level, and otherwise a full look.</summary>
    public Inquiry<DwellResult> Probe(LookRequest request, double levelDb, Looks looks) =>
        looks.Probe(request with { IsGlance = !MustBeListed && Shows(levelDb - GlanceErrorDb, request.AttenuationDb) });

    public double LevelDbIn(DwellResult look)
    {
        if (look.Profile is not { } profile || (MustBeListed && !look.Emitters.Any(IsSighting)))
        {
            return double.NegativeInfinity;
        }

        // A look's own floor follows a wide signal, and so does that of a twin's source.
        Range cells = profile.CellsIn(CentreHz - ReachHz, CentreHz + ReachHz);
        double noiseDb = Receiver.Response!.NoiseDbAt(look.CentreHz) - Receiver.RealCutDb(look.AttenuationDb) + Receiver.FilterDb(CentreHz - look.CentreHz);
        double floor = Emitter.IsWide
            ? (Statistics.FromDb(noiseDb) + Receiver.Converter) * profile.Totals[cells].Length
            : Statistics.Sum(profile.Floors.AsSpan(cells));
        double power = (Statistics.Sum(profile.Totals.AsSpan(cells)) - floor) * profile.CellHz;
        return Statistics.ToDb(power) + look.AttenuationDb + Receiver.CorrectionDb(look.Exposure!);
    }

    private bool IsSighting(Emitter seen) => seen is { Occupies: true, IsWide: false } && Math.Abs(seen.FrequencyHz - CentreHz) < ReachHz;
}
