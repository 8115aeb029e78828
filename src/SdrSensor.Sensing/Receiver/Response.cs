namespace SdrSensor.Sensing.Receiver;

/// <summary>
/// The antenna's noise across the band at the configured gain, which shows how the tuner's gain tilts and steps. A step is the
/// receiver's where two hops hear the same air at different levels. Between steps only a gentle slope is, so that noise on
/// the air is never taken for gain.
/// </summary>
internal sealed class Response
{
    private const double LeastStepDb = 2.5;

    // Real sweeps tilt by up to 6 dB in 230 MHz.
    private const double SteepestDbPerHz = 0.03e-6;

    // A floor that is further than this over the quietest of its stretch is something on the air.
    private const double WidestSpreadDb = 4.5;
    private const int FewestInStretch = 2;

    private readonly Stretch[] _stretches;

    /// <param name="quiet">The noise, in dBFS/Hz, at each tuning that shows it; at least one.</param>
    /// <param name="stepsHz">The tunings at which the gain steps, in order.</param>
    public Response(IReadOnlyList<(double CentreHz, double NoiseDb)> quiet, IReadOnlyList<double> stepsHz)
    {
        Stretch whole = Fit(quiet, double.PositiveInfinity);
        double[] bounds = [0, .. stepsHz, double.PositiveInfinity];
        _stretches =
        [
            .. from span in bounds.Zip(bounds.Skip(1))
            let within = quiet.Where(reading => reading.CentreHz >= span.First && reading.CentreHz < span.Second).ToList()
            select within.Count >= FewestInStretch ? Fit(within, span.Second) : whole with { EndHz = span.Second },
        ];
        UsualDb = Median(quiet.Select(reading => NoiseDbAt(reading.CentreHz)));
        SpreadDb = quiet.Max(reading => NoiseDbAt(reading.CentreHz)) - quiet.Min(reading => NoiseDbAt(reading.CentreHz));
    }

    public double UsualDb { get; }

    /// <summary>How far the gain differs across the band.</summary>
    public double SpreadDb { get; }

    /// <param name="looks">Looks at one gain, in order of their tuning.</param>
    /// <param name="converter">The density of the converter's noise.</param>
    /// <param name="filterDb">The filter's gain at an offset from the tuning.</param>
    public static IEnumerable<double> StepsAmong(IReadOnlyList<Profile> looks, double converter, Func<double, double> filterDb)
    {
        double LevelDb(Profile look, double frequencyHz) =>
            look.Levels[look.CellsIn(frequencyHz - (look.CellHz / 2), frequencyHz + (look.CellHz / 2))] is [var level, ..] && Math.Exp(level) > converter
                ? Statistics.ToDb(Math.Exp(level) - converter) - filterDb(frequencyHz - look.CentreHz)
                : double.NaN;
        foreach ((Profile lower, Profile upper) in looks.Zip(looks.Skip(1)))
        {
            double[] jumps =
            [
                .. Enumerable.Range(0, lower.Levels.Length)
                    .Select(lower.FrequencyOf)
                    .Select(hz => LevelDb(upper, hz) - LevelDb(lower, hz))
                    .Where(double.IsFinite),
            ];
            if (jumps.Length > FewestInStretch && Math.Abs(Median(jumps)) > LeastStepDb)
            {
                yield return (lower.CentreHz + upper.CentreHz) / 2;
            }
        }
    }

    public double NoiseDbAt(double centreHz) =>
        Array.Find(_stretches, stretch => centreHz < stretch.EndHz)!.NoiseDbAt(centreHz);

    private static double Median(IEnumerable<double> values) => Statistics.Median([.. values.Select(value => (float)value)]);

    /// <summary>A line through the medians of the lower and the upper half.</summary>
    private static Stretch Fit(IReadOnlyList<(double CentreHz, double NoiseDb)> readings, double endHz)
    {
        double highestDb = Statistics.Quantile([.. readings.Select(reading => (float)reading.NoiseDb)], 0.1) + WidestSpreadDb;
        (double CentreHz, double NoiseDb)[] ordered = [.. readings.Where(reading => reading.NoiseDb < highestDb).OrderBy(reading => reading.CentreHz)];
        int half = Math.Max(1, ordered.Length / 2);
        double Apart(Func<(double CentreHz, double NoiseDb), double> of) => Median(ordered[^half..].Select(of)) - Median(ordered[..half].Select(of));
        double slope = Math.Clamp(Apart(reading => reading.NoiseDb) / Math.Max(1, Apart(reading => reading.CentreHz)), -SteepestDbPerHz, SteepestDbPerHz);
        double lowHz = ordered[0].CentreHz;
        return new Stretch(
            lowHz,
            ordered[^1].CentreHz,
            Median(ordered.Select(reading => reading.NoiseDb - (slope * (reading.CentreHz - lowHz)))),
            slope,
            endHz);
    }

    private sealed record Stretch(double LowHz, double HighHz, double LowDb, double DbPerHz, double EndHz)
    {
        public double NoiseDbAt(double centreHz) => LowDb + (DbPerHz * (Math.Clamp(centreHz, LowHz, HighHz) - LowHz));
    }
}
