namespace SdrSensor.Sensing.Inquiries;

/// <summary>
/// Is this floor the receiver's, or the top of a carrier that is wider than the range? Where the range shows too little to
/// tell, it looks outside. If the floor is lower there, the way down is followed to see whether it is the edge of a signal.
/// </summary>
internal sealed class OutsideFloor(InquiryContext context) : Doubt(context)
{
    private const double LowerDb = 3;
    private const double CutDb = 5;
    private const double ClearOfConverter = 2;

    // Out to beyond the widest carriers, and the reach of any blocking.
    private static readonly double[] DistancesHz = [4e6, 24e6];
    private static readonly TimeSpan Lasts = TimeSpan.FromMinutes(10);

    private DateTimeOffset _due;
    private double _insideDb;

    public override void AfterSweep(DateTimeOffset now)
    {
        Exposure[] open = [.. Picture.Floor.LooksOffStations.Where(look => !Receiver.IsBlocked(look.CentreHz))];

        // A show moves the floor inside all the time. A low floor outside may have been measured without the antenna.
        double insideDb = open.Where(_ => !Receiver.IsInShow).Select(Receiver.NoiseDbOf).DefaultIfEmpty(double.PositiveInfinity).Min();
        bool hasChanged = Math.Abs(insideDb - _insideDb) > LowerDb || (Receiver.IsInShow && Picture.Hearing.IsUneasy && IsFirstInSweep(this));
        if (Picture.Floor.IsTrusted)
        {
            Receiver.Outside = null;
        }
        else if (!Runner.IsOpen(Harm.Hearing) && (now >= _due || hasChanged))
        {
            Runner.Open(Harm.Hearing, this, looks => Find(open.MinBy(Receiver.NoiseDbOf), looks), outside =>
            {
                (Receiver.Outside, _insideDb, _due) = (outside, insideDb, now + Lasts);
                Picture.Floor.LearnResponse();
            });
        }
    }

    /// <param name="inside">The quietest look in the range; null if all are on stations or blocked.</param>
    /// <param name="looks">The radio.</param>
    /// <returns>Null if the range's own floor is as good as any.</returns>
    private async Inquiry<OutsideNoise?> Find(Exposure? inside, Looks looks)
    {
        // Near a show the tuner may be blocked by more than has been heard.
        IEnumerable<double> places = DistancesHz.Skip(Receiver.IsInShow ? 1 : 0)
            .SelectMany(hz => new[] { Picture.LowHz - hz - (UsableHz / 2), Picture.HighHz + hz + (UsableHz / 2) });
        LookRequest[] glances = [.. places.Where(hz => hz > 0 && !Receiver.IsBlocked(hz)).Select(GlanceAt)];
        if (glances.Length == 0)
        {
            return null;
        }

        // A show's products may fill the band, and fall faster than its noise does.
        bool mayCut = Receiver.IsInShow && Receiver.MaxAttenuationDb >= CutDb;
        DwellResult[] taken =
            await looks.InARow([.. glances, .. glances.Where(_ => mayCut).Select(glance => glance with { AttenuationDb = CutDb, CutsFrontEnd = true })]);
        DwellResult low = taken.Where(glance => glance.AttenuationDb == 0 || glance.Exposure?.Floor > ClearOfConverter * Receiver.Converter)
            .DefaultIfEmpty(taken[0])
            .MinBy(NoiseDb)!;
        var outside = new OutsideNoise(low.CentreHz, NoiseDb(low));
        if (inside is null || !(outside.NoiseDb < Receiver.NoiseDbOf(inside) - LowerDb))
        {
            return inside is null && double.IsFinite(outside.NoiseDb) ? outside : null;
        }

        DwellResult high = await looks.At(GlanceAt(inside.CentreHz));
        double middleDb = (outside.NoiseDb + Receiver.NoiseDbOf(inside)) / 2;
        for (double apartHz = Math.Abs(high.CentreHz - low.CentreHz); apartHz > UsableHz / 2; apartHz /= 2)
        {
            DwellResult between = await looks.At(GlanceAt((low.CentreHz + high.CentreHz) / 2));
            (low, high) = NoiseDb(between) < middleDb ? (between, high) : (low, between);
        }

        // Both now hold the same air. A step in the tuner's gain shows it at two levels, and an edge is within the view.
        double halfwayHz = (low.CentreHz + high.CentreHz) / 2;
        double stepDb = NoiseDb(high, halfwayHz) - NoiseDb(low, halfwayHz);
        double edgeDb = NoiseDb(low, halfwayHz + double.CopySign(UsableHz / 5, high.CentreHz - low.CentreHz)) - NoiseDb(low, (2 * low.CentreHz) - halfwayHz);
        bool isStep = double.IsFinite(stepDb) && stepDb > LowerDb && low.AttenuationDb == high.AttenuationDb;
        return isStep ? null : outside with { IsBesideCarrier = Math.Max(edgeDb, NoiseDb(high) - NoiseDb(low)) > LowerDb };
    }

    private LookRequest GlanceAt(double centreHz) => Receiver.Setup.LookAt(centreHz) with { IsGlance = true, IsProbe = true };

    private double NoiseDb(DwellResult glance) => NoiseDb(glance, glance.CentreHz);

    /// <summary>The antenna's noise about a frequency. What clips is taken for very loud.</summary>
    private double NoiseDb(DwellResult glance, double frequencyHz) =>
        glance is { Quality: DwellQuality.Good, Profile: { } profile }
        && profile.Totals[profile.CellsIn(frequencyHz - (UsableHz / 8), frequencyHz + (UsableHz / 8))] is { Length: > 0 } cells
            ? Receiver.NoiseDbOf(glance.Exposure! with { Floor = Statistics.Quantile(cells, Receiver.IsInShow ? 0.25 : 0.5) })
            : double.PositiveInfinity;
}
