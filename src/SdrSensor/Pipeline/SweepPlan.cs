namespace SdrSensor.Pipeline;

/// <summary>
/// Which look comes next. A round gives every hop one full look, and is spread over several passes. In the passes between,
/// a hop gets a glance, or nothing if it lies within TV stations. With no advice, a round is one pass: the plain sweep.
/// </summary>
internal sealed class SweepPlan
{
    public const double GlanceSeconds = 0.01;

    // A round's glances may take about as long as its full looks do, as long as those stay recent and reports do not come in a flood.
    private const double GlancesOverFull = 1.05;
    private const int MostPasses = 6;
    private const double ShareOfStale = 0.85;
    private const double LatestShareOfStale = 0.95;
    private const double OverdueShareOfStale = 0.97;
    private const double MostSweepsUnvisited = 2.25;
    private const int MostRevisits = 2;
    private const double ShortestPassSeconds = 0.5;

    // A watched channel's microphone is found and confirmed within this, which leaves a little for its analysis.
    private const double WatchedSeconds = 1.85;

    // Where slow retunes leave no room for another pass, a hop within stations gets a look this long in all but one round of a few.
    private const double StationCheckSeconds = 0.04;
    private const int RoundsPerLookOnStation = 4;

    private readonly Band _band;
    private readonly IRadio _radio;
    private readonly double _dwellSeconds;
    private readonly double _staleSeconds;
    private readonly bool _mayGlance;
    private readonly Hop[] _watched;
    private readonly Hop[] _others;
    private int _round = -1;
    private int _pass;
    private int _passes;
    private int _visits;
    private bool _isPressed;
    private bool _followsPlainSweep;
    private double _passSeconds;
    private double _passStarted;
    private double _plannedEnd = double.PositiveInfinity;

    public SweepPlan(Band band, IRadio radio, AppSettings settings, bool mayGlance)
    {
        _band = band;
        _radio = radio;
        _dwellSeconds = settings.Sensing.DwellMs / 1000;
        _staleSeconds = settings.Occupancy.StaleSeconds;
        _mayGlance = mayGlance && _dwellSeconds > 2 * GlanceSeconds;
        _watched = [.. HopGrid.Cover(band.Watched, radio.Info, 0).Select(_ => new Hop())];
        _others = [.. HopGrid.Cover(band.Swept.Except(band.Watched), radio.Info, 0).Select(_ => new Hop())];
    }

    public int Hops => _watched.Length + _others.Length;

    /// <summary>Whether every hop has had its full look of this round.</summary>
    public bool IsRoundDone => _watched.Concat(_others).All(hop => hop.Round == _round);

    private double RetuneSeconds => _radio.RetuneSeconds + _radio.Info.SettleSeconds;

    /// <summary>How many times as long the other hops take, for the visits to the watched ones.</summary>
    private double Stretch => _watched.Length == 0 ? 1 : 1 + (VisitSeconds / Math.Max(RetuneSeconds + _dwellSeconds, VisitEvery - VisitSeconds));

    private double VisitEvery => WatchedSeconds - RetuneSeconds - _dwellSeconds;

    private double GlancingVisitSeconds => _watched.Length * (RetuneSeconds + GlanceSeconds);

    /// <summary>Whether each visit can afford a full look at one of its hops, in turn.</summary>
    private bool VisitsGoDeep => GlancingVisitSeconds + _dwellSeconds < VisitEvery / 2;

    private double VisitSeconds =>
        _mayGlance ? GlancingVisitSeconds + (VisitsGoDeep ? _dwellSeconds : 0) : _watched.Length * (RetuneSeconds + _dwellSeconds);

    /// <param name="advice">What the picture of the band advises. With none, a round starts that is one pass at full depth.</param>
    /// <param name="now">Monotonic time, in seconds.</param>
    public IEnumerable<Look> NextPass(IReadOnlyDictionary<double, HopAdvice>? advice, double now)
    {
        double extraSeconds = Math.Max(0, now - _plannedEnd);
        bool startsRound = IsRoundDone || advice is null;
        advice ??= new Dictionary<double, HopAdvice>();
        if (startsRound)
        {
            StartRound(advice);
        }

        // Extra looks can stretch a round, so a hop's look may be about to go stale before its turn.
        double oldest = now + _passSeconds + extraSeconds - (LatestShareOfStale * _staleSeconds);
        List<Look> others = [];
        _plannedEnd = _passStarted = now;
        for (int i = 0; i < _others.Length; i++)
        {
            bool isAgeing = _others[i].LookedAt < oldest + (_passSeconds * i / _others.Length);
            if (LookAt(i, advice, isAgeing) is { } look)
            {
                others.Add(look);
                _plannedEnd += Stretch * (RetuneSeconds + look.Tuning.Seconds);
            }
        }

        _pass++;
        return _watched.Length == 0 ? others : WithVisits(others, advice, now);
    }

    /// <summary>The glances at watched hops that have to come before one more unplanned look; none if there is time for it.</summary>
    public IEnumerable<Look> VisitDue(double secondsSinceVisit) =>
        _mayGlance && _others.Length > 0 && VisitSeconds + secondsSinceVisit + RetuneSeconds + _dwellSeconds > VisitEvery
            ? _watched.Where(hop => hop.Round >= 0).Select(GlanceAtWatched)
            : [];

    /// <summary>Takes note of when a look really was, which extra looks may have made later than planned.</summary>
    public void Took(Look look, double now)
    {
        foreach (Hop hop in _others.Where(hop => hop.CentreHz == look.Tuning.CentreHz))
        {
            (hop.VisitedAt, hop.TakenAt, hop.Visit) = (now, look.IsGlance ? hop.TakenAt : now, look.Tuning);
        }
    }

    /// <summary>Takes note of a look that was asked for, since a glance has to have the gain of the last one at its tuning.</summary>
    public void Retook(Tuning tuning, double now)
    {
        foreach (Hop hop in _others.Where(hop => hop.CentreHz == tuning.CentreHz))
        {
            (hop.VisitedAt, hop.Visit) = (now, tuning);
        }
    }

    /// <summary>Whether a planned look's hop has had an overdue one in this pass.</summary>
    public bool IsTaken(Look look) => _others.Any(hop => hop.CentreHz == look.Tuning.CentreHz && hop.TakenAt > _passStarted);

    /// <summary>What cannot wait for its turn: a full look at a hop that is about to go stale, or a glance at one that extra looks have kept waiting.</summary>
    public Look? Overdue(double now)
    {
        double plainSeconds = Stretch * _others.Length * (RetuneSeconds + _dwellSeconds);
        double latestSeconds = OverdueShareOfStale * _staleSeconds;
        Hop[] hops = Array.FindAll(_others, hop => _mayGlance && now - hop.TakenAt < _staleSeconds);
        if (2 * plainSeconds < latestSeconds && Array.Find(hops, hop => now - hop.TakenAt > latestSeconds) is { } ageing)
        {
            return new Look(new Tuning(ageing.CentreHz, _dwellSeconds));
        }

        bool IsWaiting(Hop hop) => hop.Revisits < MostRevisits && !hop.IsInStation && now - hop.VisitedAt > MostSweepsUnvisited * plainSeconds;
        if (_others.Length < 2 || Array.Find(hops, hop => hop.Visit.CentreHz == hop.CentreHz && IsWaiting(hop)) is not { } waiting)
        {
            return null;
        }

        waiting.Revisits++;
        return new Look(waiting.Visit with { Seconds = GlanceSeconds }, IsGlance: true);
    }

    private static Look GlanceAtWatched(Hop hop) => new(new Tuning(hop.CentreHz, GlanceSeconds, hop.AttenuationDb), IsGlance: true, IsWatched: true);

    /// <returns>Null if the hop needs none in this pass.</returns>
    private Look? LookAt(int index, IReadOnlyDictionary<double, HopAdvice> advice, bool isAgeing)
    {
        // The golden ratio spreads the full looks evenly, and keeps each at the same point of a round of any length.
        Hop hop = _others[index];
        (hop.IsInStation, hop.Revisits) = (advice.GetValueOrDefault(hop.CentreHz).IsInStation, 0);
        bool isDue = hop.Round != _round && ((int)(index * 0.6180339887 % 1 * _passes) <= _pass || (isAgeing && !_followsPlainSweep));
        if (!advice.TryGetValue(hop.CentreHz, out HopAdvice given) || isDue)
        {
            bool isCheck = _isPressed && given.IsInStation && (index + _round) % RoundsPerLookOnStation != 0;
            return Full(hop, _plannedEnd, isWatched: false, isCheck ? StationCheckSeconds : _dwellSeconds);
        }

        if (given.IsInStation)
        {
            return null;
        }

        if (!isAgeing || hop.Round == _round)
        {
            return new Look(new Tuning(hop.CentreHz, GlanceSeconds, given.AttenuationDb), IsGlance: true);
        }

        // A plain sweep leaves its first hops older than a round does. They keep their turn, or the passes would stay uneven.
        hop.LookedAt = _plannedEnd;
        return new Look(new Tuning(hop.CentreHz, _dwellSeconds));
    }

    private void StartRound(IReadOnlyDictionary<double, HopAdvice> advice)
    {
        (_round, _followsPlainSweep, _pass) = (_round + 1, _pass == 1, 0);
        List<double> watchedHz = HopGrid.Cover(_band.Watched, _radio.Info, _round);
        List<double> othersHz = HopGrid.Cover(_band.Swept.Except(_band.Watched), _radio.Info, _round);
        foreach ((Hop hop, double centreHz) in _watched.Zip(watchedHz).Concat(_others.Zip(othersHz)))
        {
            hop.NextCentreHz = centreHz;
        }

        double plain = _others.Length * (RetuneSeconds + _dwellSeconds);
        double glances = _others.Count(hop => !advice.GetValueOrDefault(hop.CentreHz).IsInStation) * (RetuneSeconds + GlanceSeconds);
        bool Fits(int passes) =>
            (passes - 1) * glances <= GlancesOverFull * plain
            && plain + ((passes - 1) * glances) is var round
            && Stretch * round <= ShareOfStale * _staleSeconds
            && round / passes >= ShortestPassSeconds;
        _passes = Enumerable.Range(2, MostPasses - 1).LastOrDefault(passes => _mayGlance && Fits(passes), 1);
        _isPressed = _mayGlance && _dwellSeconds > StationCheckSeconds && Stretch * (plain + (_passes * glances)) > ShareOfStale * _staleSeconds;
        _passSeconds = Stretch * (plain + ((_passes - 1) * glances)) / _passes;
    }

    /// <summary>It is lazy, so that it plans with the retune time as that comes to be measured.</summary>
    private IEnumerable<Look> WithVisits(List<Look> others, IReadOnlyDictionary<double, HopAdvice> advice, double now)
    {
        int next = 0;
        do
        {
            double spent = 0;
            Hop turn = _watched[_visits++ % _watched.Length];
            foreach (Hop hop in _watched)
            {
                hop.AttenuationDb = advice.TryGetValue(hop.CentreHz, out HopAdvice given) ? given.AttenuationDb : hop.AttenuationDb;
                Look look = !_mayGlance || others.Count == 0 || hop.Round < 0 || (hop == turn && (VisitsGoDeep || hop.Round != _round))
                    ? Full(hop, now, isWatched: true, _dwellSeconds)
                    : GlanceAtWatched(hop);
                spent += RetuneSeconds + look.Tuning.Seconds;
                yield return look;
            }

            for (int first = next; next < others.Count && (next == first || spent + RetuneSeconds + others[next].Tuning.Seconds <= VisitEvery); next++)
            {
                spent += RetuneSeconds + others[next].Tuning.Seconds;
                yield return others[next];
            }
        } while (next < others.Count || (_pass >= _passes && !IsRoundDone));
    }

    private Look Full(Hop hop, double now, bool isWatched, double seconds)
    {
        (hop.CentreHz, hop.Round, hop.LookedAt) = (hop.NextCentreHz, _round, now);
        return new Look(new Tuning(hop.CentreHz, seconds), false, isWatched);
    }

    private sealed class Hop
    {
        /// <summary>Where its last full look was, which is where a glance has to be.</summary>
        public double CentreHz { get; set; }

        public double NextCentreHz { get; set; }

        public double AttenuationDb { get; set; }

        public int Round { get; set; } = -1;

        /// <summary>When its last full look was planned for.</summary>
        public double LookedAt { get; set; }

        /// <summary>When that really was.</summary>
        public double TakenAt { get; set; } = double.NegativeInfinity;

        /// <summary>Its last look or glance.</summary>
        public Tuning Visit { get; set; }

        public double VisitedAt { get; set; }

        public bool IsInStation { get; set; }

        /// <summary>How many glances out of turn it has had in this pass.</summary>
        public int Revisits { get; set; }
    }
}
