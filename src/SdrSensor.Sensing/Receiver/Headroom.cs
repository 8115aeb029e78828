namespace SdrSensor.Sensing.Receiver;

/// <summary>Where the band is strong enough to clip, and so the cut in gain that a tuning needs. It is immutable.</summary>
internal sealed class Headroom
{
    /// <summary>Cuts are multiples of this, so that there are few to measure.</summary>
    public const double StepDb = 5;

    // Noise, or several carriers, clip from -8 dBFS. A lone carrier then has that much room to swell.
    private const double HighestDbfs = -9;
    private const double LightestDbfs = -35;
    private const double LoadHz = 100_000;

    // A peak is held through fades, halving with each look, but not once its signal is this far down.
    private const double Decay = 0.5;
    private const double SkirtDecay = 0.2;
    private const double GoneShare = 1e-3;

    // Once every sample is on a rail, the signal is at least 3 dB over full scale, and this is a guess at the rest.
    private const double UnseenOverdriveDb = 5;

    private readonly Dictionary<long, Load> _loads;
    private readonly double _rateHz;

    private Headroom(Dictionary<long, Load> loads, double rateHz) => (_loads, _rateHz) = (loads, rateHz);

    public static Headroom Empty { get; } = new([], 0);

    public static double RoundUp(double db) => StepDb * Math.Ceiling(Math.Max(0, db) / StepDb);

    /// <summary>How far over full scale a carrier is that puts I or Q on a rail in this share of its samples.</summary>
    public static double OverdriveDb(double clippedFraction) =>
        (-2 * Statistics.ToDb(Math.Cos(Math.PI / 4 * clippedFraction))) + (clippedFraction > 0.9 ? UnseenOverdriveDb : 0);

    /// <summary>The power, as at the configured gain, of what has clipped about a frequency.</summary>
    public double LoadDbfsAt(double frequencyHz) => Statistics.ToDb(Enumerable.Range(-1, 3).Sum(i => _loads.GetValueOrDefault(PlaceOf(frequencyHz) + i).Power));

    public double CutDbAt(double centreHz)
    {
        double power = 0;
        for (long place = PlaceOf(centreHz - (_rateHz / 2)); _loads.Count > 0 && place <= PlaceOf(centreHz + (_rateHz / 2)); place++)
        {
            power += _loads.GetValueOrDefault(place).Power;
        }

        return RoundUp(Statistics.ToDb(power) - HighestDbfs);
    }

    /// <summary>The same after one more look. Only what has clipped is kept, so a band that never does has all its gain.</summary>
    public Headroom With(DwellResult look, Profile profile)
    {
        bool isClipped = look.Quality == DwellQuality.Clipped;
        bool isEasy = !isClipped && look.AttenuationDb <= 0;
        if (isEasy && _loads.Count == 0)
        {
            return this;
        }

        double scale = profile.CellHz * Statistics.FromDb(look.AttenuationDb + (isClipped ? OverdriveDb(look.ClippedFraction) : 0));
        Dictionary<long, Load> loads = new(_loads);
        foreach (IGrouping<long, int> cells in Enumerable.Range(0, profile.Totals.Length).GroupBy(c => PlaceOf(profile.FrequencyOf(c))))
        {
            // On the filter's skirt a signal reads low, so a load there only dies away.
            double now = scale * cells.Sum(c => profile.Totals[c]);
            Load before = loads.GetValueOrDefault(cells.Key);
            bool isUsable = cells.Key > PlaceOf(look.LowHz) && cells.Key < PlaceOf(look.HighHz);
            bool isGone = before.IsGuess || now < GoneShare * before.Power;
            double kept = isClipped ? 1 : isUsable ? (isGone || isEasy ? 0 : Decay) : isGone ? SkirtDecay : 1;
            loads[cells.Key] = now > kept * before.Power && !isEasy ? new Load(now, isClipped) : before with { Power = kept * before.Power };
            if (loads[cells.Key].Power < Statistics.FromDb(LightestDbfs))
            {
                loads.Remove(cells.Key);
            }
        }

        return new Headroom(loads, profile.RateHz);
    }

    /// <summary>The same after a look with so little gain that it held nothing at all.</summary>
    public Headroom Without(DwellResult look) =>
        new(_loads.Where(load => Math.Abs(load.Key - PlaceOf(look.CentreHz)) > PlaceOf(_rateHz / 2) + 1).ToDictionary(), _rateHz);

    private static long PlaceOf(double frequencyHz) => (long)(frequencyHz / LoadHz);

    /// <summary>A power as at the configured gain, and whether it comes from a look that clipped.</summary>
    private readonly record struct Load(double Power, bool IsGuess);
}
