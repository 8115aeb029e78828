using SdrSensor.Hosting;
using Serilog.Core;

namespace SdrSensor.Tests.Rigs;

/// <summary>
/// Faults through the real pipeline and outputs, on simulated time. First each comes alone, and has to be named. Then they
/// come in storms, overlapping at random. After each the node has to be right again.
/// </summary>
internal sealed class FaultStorm : IDisposable
{
    /// <summary>The documented delay: three sweeps at full depth.</summary>
    public const double DelaySweeps = 3;

    private const double DwellSeconds = 0.035;
    private const double HopsPerChannel = 1.5;
    private const double AloneSweeps = 8;
    private const int MomentLooks = 3;
    private const double RecoverySeconds = 60;

    private static readonly string[] Kinds =
        ["unplugged", "stall", "wrong rate", "dead", "clipping", "stuck", "late", "clock step", "suspend", "antenna", "stuck output"];

    // How each shows when it comes alone. A retune may be a part of a look late, or a whole one.
    private static readonly (string Kind, Func<Report, RadioInfo, bool> IsCaught)[] Signs =
    [
        ("none", (_, _) => true),
        ("unplugged", (report, _) => report.Channels[2].Reason == "radio-lost"),
        ("dead", (report, _) => report.Channels[2].Reason == "dead-stream"),
        ("clipping", (report, _) => report.Tally.ClippedDwells > 0 && report.Channels.All(status => status.State != ChannelState.Free)),
        ("stuck", (report, _) => report.Tally.LossReason?.Contains("same offsets", StringComparison.Ordinal) == true),
        ("suspend", (report, _) => report.Cause == ReportCause.Stopped && report.Channels[2].State == ChannelState.Unknown),
        ("antenna", (report, _) => report.Tally.Deafness is not null && report.Channels[2].Reason == "deaf"),
        ("partly late", (_, radio) => radio.SettleSeconds > 0),
        ("stuck for a moment", (_, _) => true),
        ("stall", (report, _) => report.Channels[2].Reason == "radio-lost"),
        ("wholly late", (_, radio) => radio.SettleSeconds > 0),
        ("wrong rate", (report, _) => report.Channels[2].Reason == "radio-lost"),
    ];

    private readonly Random _random;
    private readonly int _faults;
    private readonly SweptNode _node;
    private readonly Pipe _pipe = new();
    private readonly Lock _state = new();
    private readonly List<(string Kind, double From, double Until)> _storm = [];
    private readonly StormAir _air;
    private readonly Queue<string> _story = [];
    private readonly HashSet<double> _spoiltHz = [];
    private HashSet<string> _active = [];
    private double _longestSettle;
    private int _stuckLooks;
    private int _momentLooks;
    private int _failedAt = -1;
    private double _lastBlip = double.NegativeInfinity;
    private int _storms;
    private bool _isCaught = true;

    public FaultStorm(int seed, int faults, bool isHall)
    {
        _random = new Random(seed);
        _faults = faults;
        _air = new StormAir(_random, isHall);
        _node = NarrowNode.Over(_air.Now(hasAntenna: true), _air.Channels, DwellSeconds, 0.18);
        (_node.Settings.Occupancy.HoldSeconds, _node.Settings.Sweep.Workers) = (3, 1);
        _node.Radio.BeforeLook = Step;
        _node.Radio.Add = Spoil;
    }

    /// <summary>The one kind of fault that the storms are made of, or null for all.</summary>
    public string? Only { get; init; }

    public int Injected { get; private set; }

    public int ReportsChecked { get; private set; }

    public double Seconds => _node.Clock.Seconds;

    /// <summary>The longest that a microphone had been on when its channel was reported free, in full sweeps.</summary>
    public double WorstSweeps { get; private set; }

    public List<string> Failures { get; } = [];

    private double SweepSeconds => Math.Floor(HopsPerChannel * _air.Channels) * (_node.Radio.RetuneSeconds + _longestSettle + DwellSeconds);

    public void Dispose() => _pipe.Dispose();

    public async Task<FaultStorm> RunAsync()
    {
        using var scratch = new Scratch();
        _node.Settings.History.Path = scratch["history.db"];
        var outputs = new OutputSet(_node.Settings, _pipe, Logger.None, _node.Clock);
        _node.Take = report =>
        {
            outputs.Post(report);
            Check(report);
        };
        await _node.RunAsync(0);
        _pipe.Open.Set();
        await outputs.CloseAsync();
        return this;
    }

    /// <summary>Before each look, on the radio's thread.</summary>
    private void Step(Tuning tuning)
    {
        _node.Radio.Looks.Clear();
        lock (_state)
        {
            double now = Seconds;
            HashSet<string> before = _active;
            _active = [.. _storm.Where(fault => fault.From <= now && now < fault.Until).Select(fault => fault.Kind)];
            if (_air.Advance(now) || _active.Contains("antenna") != before.Contains("antenna"))
            {
                _node.Change(_air.Now(hasAntenna: !_active.Contains("antenna")) with { Seed = _random.Next() });
            }

            Apply([.. _active.Except(before)], now, tuning.Seconds == DwellSeconds);
            StickForAMoment(tuning);
        }

        if (_active.Contains("stall"))
        {
            _node.Clock.Spend(_node.Settings.Radio.StallSeconds);
        }

        if (_active.FirstOrDefault(kind => kind is "unplugged" or "stall" or "wrong rate") is { } loss)
        {
            _node.Radio.Info = _node.Radio.Info with { SettleSeconds = 0 };
            throw new RadioException(loss);
        }
    }

    private void Apply(string[] begun, double now, bool isFull)
    {
        SceneRadio radio = _node.Radio;
        _longestSettle = Math.Max(_longestSettle, radio.Info.SettleSeconds);

        // The documented limit: a tuning fault that ends before it can be proved is put right by the next pass.
        bool isStuck = _active.Contains("stuck") && !_active.Overlaps(["unplugged", "stall", "wrong rate", "dead", "clipping"]);
        bool isLate = _active.Overlaps(["late", "partly late", "wholly late"]);
        bool endsUnproved = (!isStuck && _stuckLooks is > 0 and < 3) || (!isLate && radio.LateSeconds > radio.Info.SettleSeconds);
        _lastBlip = endsUnproved ? now : _lastBlip;
        _stuckLooks = isStuck ? _stuckLooks + (isFull ? 1 : 0) : 0;
        radio.StuckAtHz = _active.Contains("stuck")
            ? radio.StuckAtHz ?? StormAir.Spurs[_random.Next(StormAir.Spurs.Length)].FrequencyHz + 60e3 + (150e3 * _random.NextDouble())
            : null;
        radio.LateSeconds = !isLate ? 0
            : begun.Contains("late") ? 2 * DwellSeconds * _random.NextDouble()
            : begun.Contains("partly late") ? 0.4 * DwellSeconds
            : begun.Contains("wholly late") ? 1.3 * DwellSeconds
            : radio.LateSeconds;
        _node.Clock.WallClockError += TimeSpan.FromSeconds(
            begun.Contains("clock step") ? (_random.Next(2) == 0 ? 45 : 3e7) * (_node.Clock.WallClockError.Ticks > 0 ? -1 : 1) : 0);
        if (begun.Contains("suspend"))
        {
            _node.Clock.Suspended += TimeSpan.FromHours(1);
        }

        (_active.Contains("stuck output") ? _pipe.Open.Reset : (Action)_pipe.Open.Set)();
        Tell(begun.Length > 0 ? $"{now:0.0} begins {string.Join(", ", begun)}" : null);
    }

    /// <summary>It obeys again by the time that it is tried, and every look that it spoilt has to be taken again before the sweep is reported.</summary>
    private void StickForAMoment(Tuning tuning)
    {
        bool isFull = tuning.Seconds == DwellSeconds;
        bool Holds(double hz) => isFull && Math.Abs(hz - tuning.CentreHz) < _node.Radio.Info.UsableHz / 2;
        if (_active.Contains("stuck for a moment") && _momentLooks < MomentLooks)
        {
            _node.Radio.StuckAtHz = StormAir.Spurs[1].FrequencyHz + 260e3;
            _momentLooks += isFull ? 1 : 0;
            _spoiltHz.UnionWith(_air.Places.Where(Holds));
        }
        else
        {
            _spoiltHz.RemoveWhere(Holds);
        }
    }

    private void Spoil(IqSpan samples, Tuning tuning)
    {
        if (_active.Contains("dead"))
        {
            samples.Clear();
        }
        else if (_active.Contains("clipping"))
        {
            IqMath.AddScaled(samples, 3000, samples);
        }
    }

    /// <summary>After each report, on the decision stage's thread.</summary>
    private void Check(Report report)
    {
        lock (_state)
        {
            double now = Seconds;
            string states = SweptNode.States(report);
            ReportsChecked++;
            Tell($"{now:0.0} {report.Cause} {states} on since {_air.OnSince[0]:0.0} {_air.OnSince[1]:0.0}");
            for (int i = 0; i < _air.OnSince.Length; i++)
            {
                if (report.Channels[i].State == ChannelState.Free && _air.OnSince[i] is { } since)
                {
                    double sweeps = (now - Math.Max(since, _lastBlip)) / SweepSeconds;
                    WorstSweeps = Math.Max(WorstSweeps, sweeps);
                    FailIf(sweeps > DelaySweeps, $"channel {i} is free over a microphone");
                }
            }

            double calmFrom = _storm.Select(fault => fault.Until).DefaultIfEmpty().Max();
            _isCaught = _isCaught || Signs[_storms - 1].IsCaught(report, _node.Radio.Info);
            FailIf(_storms <= 1 && _node.Warnings.Count > 0, $"a healthy radio is warned of: {_node.Warnings.FirstOrDefault()}");
            FailIf(_momentLooks == MomentLooks && _spoiltHz.Count > 0 && report.Cause == ReportCause.Sweep, "a sweep is reported from stuck looks");
            bool isOverdue = now > calmFrom + RecoverySeconds;
            FailIf(isOverdue, "it has not recovered");
            if (now > calmFrom + (_storms > 0 ? SweepSeconds : 0)
                && (StormAir.IsRight(report) || isOverdue)
                && report.Cause == ReportCause.Sweep
                && _active.Count == 0)
            {
                StartStorm(now);
            }
        }
    }

    private void StartStorm(double now)
    {
        // What was written while the pipe was stuck comes out once it is read again.
        FailIf(!SpinWait.SpinUntil(() => _pipe.Lines > _pipe.LinesAtLastStorm, 30_000), "standard output has not recovered");
        _pipe.LinesAtLastStorm = _pipe.Lines;
        FailIf(!_isCaught, "it was not caught");
        _longestSettle = _node.Radio.Info.SettleSeconds;
        _storm.Clear();
        _isCaught = ++_storms > Signs.Length;
        if (!_isCaught)
        {
            // Lateness shows only where a signal happens to be left behind, and this band has few.
            string kind = Signs[_storms - 1].Kind;
            _storm.Add((kind, now, now + ((kind.EndsWith("late", StringComparison.Ordinal) ? 3 : 1) * AloneSweeps * SweepSeconds)));
            return;
        }

        if (Injected >= _faults)
        {
            _node.Stop();
            return;
        }

        for (int i = _random.Next(2, 9); i > 0 && Injected < _faults; i--, Injected++)
        {
            double from = now + (6 * _random.NextDouble());
            _storm.Add((Only ?? Kinds[_random.Next(Kinds.Length)], from, from + 0.5 + (8 * Math.Pow(_random.NextDouble(), 2))));
        }
    }

    private void FailIf(bool isWrong, string what)
    {
        if (isWrong && _failedAt != _storms)
        {
            _failedAt = _storms;
            Failures.Add(
                $"After {Injected} faults, {what}:\n{string.Join('\n', _story)}\n{string.Join("; ", _storm.Select(fault => $"{fault.Kind} {fault.From:0.0}-{fault.Until:0.0}"))}");
        }
    }

    private void Tell(string? line)
    {
        if (line is not null)
        {
            _story.Enqueue(line);
            _ = _story.Count > 25 && _story.TryDequeue(out _);
        }
    }

    /// <summary>Standard output, with a reader that can stop reading.</summary>
    private sealed class Pipe : TextWriter
    {
        private int _lines;

        public ManualResetEventSlim Open { get; } = new(true);

        public int Lines => Volatile.Read(ref _lines);

        public int LinesAtLastStorm { get; set; }

        public override System.Text.Encoding Encoding => System.Text.Encoding.UTF8;

        public override void WriteLine(string? value)
        {
            Open.Wait();
            Interlocked.Increment(ref _lines);
        }
    }
}
