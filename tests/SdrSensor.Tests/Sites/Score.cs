namespace SdrSensor.Tests.Sites;

/// <summary>What a user would have seen go wrong at a site, in the reports, the events and the log.</summary>
internal sealed class Score
{
    private const double FccDbHz = 59;
    private const double HoldSeconds = 30;
    private const double BlockingDbHz = 106;
    private const double BlockingReachHz = 12e6;
    private const double ClippingDbfs = -10;

    private readonly Site _site;
    private readonly SweptNode _node;
    private readonly List<(double At, Report Report)> _reports;
    private readonly double[] _sweepEnds;

    public Score(Site site, SweptNode node)
    {
        (_site, _node) = (site, node);
        DateTimeOffset start = new SimulatedClock().GetUtcNow();
        _reports = node.Reports.ConvertAll(report => ((report.Time - start).TotalSeconds, report));
        _sweepEnds = [.. _reports.Where(entry => entry.Report.Cause == ReportCause.Sweep).Select(entry => entry.At)];
        Faults = [.. node.Warnings.Where(warning => !warning.StartsWith("A stranger", StringComparison.Ordinal))];
        Faults.AddRange(node.Reports.Any(report => report.Channels.Any(status => status.Reason == "stale")) ? ["stale"] : []);
        Details.AddRange(Faults.Distinct());
        List<Emitter> ghosts = [.. _reports.SelectMany(GhostsIn).DistinctBy(ghost => Math.Round(ghost.FrequencyHz / 200e3))];
        (LeakageGhosts, Ghosts) = (ghosts.Count(IsOfClutter), ghosts.Count(ghost => !IsOfClutter(ghost)));
        ScoreEvents(start);
        ScoreTime([.. ghosts.Where(IsOfClutter)]);
        ScoreStrangers();
        ghosts.ForEach(ghost => Details.Add($"{(IsOfClutter(ghost) ? "leakage" : "ghost")}: {Describe(ghost)}{TwinOf(ghost)}"));
    }

    /// <summary>Each thing that went wrong, in a line.</summary>
    public List<string> Details { get; } = [];

    public double Seconds => _sweepEnds[^1];

    public double WrongFreeSeconds { get; private set; }

    public List<string> Faults { get; }

    /// <summary>Occupants that were listed and are not on the air, but for those on a spur or on leakage.</summary>
    public int Ghosts { get; }

    public int LeakageGhosts { get; }

    public int FalseStrangers { get; private set; }

    public int WrongEvents { get; private set; }

    public int LateStrangers { get; private set; }

    /// <summary>The time of empty channels after the first minute, or third of a short run.</summary>
    public Share Available { get; } = new();

    /// <summary>The time of listed transmitters after the first sweep, but for the documented delay after each switches.</summary>
    public Share RightState { get; } = new();

    public double FirstSweepSeconds => _sweepEnds[0];

    public double PassSeconds => (_sweepEnds[^1] - _sweepEnds[0]) / Math.Max(1, _sweepEnds.Length - 1);

    public static string Describe(Emitter emitter) =>
        $"{emitter.Class} at {emitter.FrequencyHz / 1e6:0.000} MHz, {emitter.BandwidthHz / 1e3:0} kHz, {emitter.Cn0DbHz:0} dB-Hz, by {string.Join('+', emitter.DecidedBy)}";

    public static bool Is(Emitter emitter, SceneSignal signal) =>
        Math.Abs(emitter.FrequencyHz - signal.FrequencyHz) < Math.Max(Emitter.MicrophoneChannelHz, signal.WidthHz) / 2;

    private static bool IsOn(SceneSignal signal, double from, double to) => !(signal.StartSeconds > from) && !(signal.StopSeconds <= to);

    private static bool IsIn(SceneSignal signal, TvChannel channel) => signal.FrequencyHz > channel.LowHz && signal.FrequencyHz < channel.HighHz;

    /// <summary>Whether a signal may block the tuner at a channel, or clip a hop that holds part of it.</summary>
    private bool IsStrongNear(SceneSignal signal, TvChannel channel)
    {
        double gapHz = Math.Abs(signal.FrequencyHz - channel.CentreHz) - ((signal.WidthHz + channel.WidthHz) / 2);
        double dbfs = signal.Level + _site.Receiver.NoiseDbfs - Statistics.ToDb(Math.Max(_site.Radio.RateHz, signal.WidthHz));
        return (signal.Level > BlockingDbHz && gapHz < BlockingReachHz) || (dbfs > ClippingDbfs && gapHz < 0.85 * _site.Radio.RateHz);
    }

    private bool IsOfClutter(Emitter ghost) =>
        _site.Clutter.Exists(signal => Math.Abs(signal.FrequencyHz - ghost.FrequencyHz) < (signal.WidthHz / 2) + 40e3 && ghost.Cn0DbHz < signal.Level + 6);

    private string TwinOf(Emitter ghost) =>
        string.Concat(
            from source in _site.Transmitters
            from spacingHz in new[] { _site.Radio.RateHz, _site.Receiver.CrystalHz }
            where Math.Abs(Math.Abs(source.FrequencyHz - ghost.FrequencyHz) - spacingHz) < 20e3 + (source.WidthHz / 4)
            select $"; {spacingHz / 1e6} MHz from {source.Kind} at {source.FrequencyHz / 1e6:0.000}, {source.Level:0} dB-Hz");

    private bool IsReal(Emitter emitter, double at) => _site.Transmitters.Any(signal => Is(emitter, signal) && !(signal.StartSeconds > at));

    private IEnumerable<Emitter> GhostsIn((double At, Report Report) entry) =>
        entry.Report.Emitters.Where(emitter => emitter.Occupies && !IsReal(emitter, entry.At));

    /// <summary>When the third pass after a time ended.</summary>
    private double ThreePassesAfter(double seconds) => _sweepEnds.Where(end => end > seconds).Skip(2).FirstOrDefault(double.PositiveInfinity);

    private void ScoreEvents(DateTimeOffset start)
    {
        foreach (ShowEvent told in _node.Reports[^1].Show.Events)
        {
            double at = (told.Time - start).TotalSeconds;
            SceneSignal? listed = _site.Show.Find(signal => Site.ListedHz(signal) == told.FrequencyHz);
            bool isFalse = told.Kind == EventKind.Stranger
                && !_site.Strangers.Exists(signal => Is(told.Stay.Emitter, signal))
                && !IsOfClutter(told.Stay.Emitter);
            bool isWrong = told.Kind == EventKind.OnAir ? listed!.StartSeconds > at : told.Kind == EventKind.OffAir && !(listed!.StopSeconds < at);
            (FalseStrangers, WrongEvents) = (FalseStrangers + (isFalse ? 1 : 0), WrongEvents + (isWrong ? 1 : 0));
            Details.AddRange(isFalse || isWrong ? [$"wrong {told.Kind} at {at:0} s: {Describe(told.Stay.Emitter)}{TwinOf(told.Stay.Emitter)}"] : []);
        }
    }

    private void ScoreTime(Emitter[] leakageGhosts)
    {
        TvChannel[] empty =
        [
            .. _site.Channels.Where(channel =>
                !_site.Transmitters.Any(signal => IsIn(signal, channel) || IsStrongNear(signal, channel))
                && !leakageGhosts.Any(ghost => ghost.Overlaps(channel.LowHz, channel.HighHz))),
        ];
        Dictionary<string, double> lost = [];
        void Lose(string what, double seconds) => lost[what] = lost.GetValueOrDefault(what) + seconds;
        foreach (((double at, Report report), (double next, _)) in _reports.Zip(_reports.Skip(1)))
        {
            foreach (ChannelStatus status in report.Channels)
            {
                bool IsOverdue(SceneSignal signal) =>
                    IsOn(signal, at, at) && (signal.StartSeconds is not > 0 || at >= ThreePassesAfter(signal.StartSeconds.Value));
                if (status.State == ChannelState.Free
                    && _site.Transmitters.FirstOrDefault(signal => IsIn(signal, status.Channel) && signal.Level >= FccDbHz && IsOverdue(signal)) is { } missed)
                {
                    WrongFreeSeconds += next - at;
                    Lose($"FREE over {missed.Kind} at {missed.FrequencyHz / 1e6:0.000} MHz, {missed.Level:0} dB-Hz", next - at);
                }

                if (at > Math.Min(60, _site.Seconds * 0.6) && empty.Contains(status.Channel) && !Available.Add(status.Available, next - at))
                {
                    Lose($"channel {status.Channel.Name} not available ({status.Reason})", next - at);
                }
            }

            foreach (SceneSignal signal in at >= _sweepEnds[0] ? _site.Show : [])
            {
                bool hasJustStarted = signal.StartSeconds is > 0 and { } on && at >= on && at < ThreePassesAfter(on);
                bool hasJustStopped = signal.StopSeconds is { } off && at >= off && at < ThreePassesAfter(off + HoldSeconds);
                AirState state = report.Show.Known!.Single(known => known.FrequencyHz == Site.ListedHz(signal)).State;
                if (!hasJustStarted && !hasJustStopped && !RightState.Add(state == (IsOn(signal, at, at) ? AirState.OnAir : AirState.OffAir), next - at))
                {
                    Lose($"{signal.Kind} at {signal.FrequencyHz / 1e6:0.000} MHz, {signal.Level:0} dB-Hz, is {state}", next - at);
                }
            }
        }

        Details.AddRange(lost.Select(loss => $"{loss.Key} for {loss.Value:0} s"));
    }

    private void ScoreStrangers()
    {
        foreach (SceneSignal stranger in _site.Strangers.Where(signal => signal.Level >= 70))
        {
            // The pass in which it starts may already have gone by its place.
            double due = ThreePassesAfter(_sweepEnds.FirstOrDefault(end => end > stranger.StartSeconds, double.PositiveInfinity) - 1e-6);
            List<Report> reports = [.. _reports.Where(entry => entry.At > stranger.StartSeconds && entry.At <= due).Select(entry => entry.Report)];
            bool isFound = reports.Exists(report => report.Emitters.Any(emitter => emitter.Occupies && Is(emitter, stranger)));
            bool IsDeaf(ChannelStatus status) =>
                status.Reason is "deaf" or "clipped"
                || status.Coverage < 1
                || status.SensitivityDbfs + _site.DbmOffset - RandomReceivers.NoiseDbmPerHz > FccDbHz;
            if (double.IsFinite(due) && !isFound && !IsDeaf(reports[^1].Channels.Single(status => IsIn(stranger, status.Channel))))
            {
                LateStrangers++;
                Details.Add($"late: {stranger.Kind} at {stranger.FrequencyHz / 1e6:0.000} MHz, {stranger.Level:0} dB-Hz, on at {stranger.StartSeconds:0} s");
            }
        }
    }

    internal sealed class Share
    {
        public double Good { get; private set; }

        public double All { get; private set; }

        public bool Add(bool isGood, double seconds)
        {
            (Good, All) = (Good + (isGood ? seconds : 0), All + seconds);
            return isGood;
        }
    }
}
