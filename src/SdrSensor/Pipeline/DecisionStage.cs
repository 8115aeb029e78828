using System.Threading.Channels;
using SdrSensor.Show;

namespace SdrSensor.Pipeline;

/// <summary>Turns analysed dwells into channel decisions and reports, and asks the sweep for another look where one would help.</summary>
internal sealed class DecisionStage(PipelineSetup setup, Progress progress, BufferPool buffers, Steering steering)
{
    private const double AttenuationStepDb = 10;

    // What a capture may take beyond its dwell and the stall time, before a silent driver counts as a lost radio.
    private const double GraceSeconds = 1;

    // Two clocks are read a moment apart, and a busy machine may take this long over it.
    private static readonly TimeSpan ShortestSuspend = TimeSpan.FromSeconds(0.5);

    private readonly BandLog _log = new(setup.Log, setup.Settings, setup.Time);
    private readonly SweepLedger _ledger = new();
    private readonly ShowWatch _show = new(setup.Settings, setup.Known, setup.Log);
    private readonly long _started = setup.Time.GetTimestamp();
    private OccupancyTracker _tracker = TrackerFor(setup, isRecording: false);
    private TimeSpan _suspended = setup.Suspended();
    private IReadOnlyList<ChannelStatus> _channels = [];
    private TuningGuard? _tuning;
    private RadioInfo? _radio;

    private bool IsRecording => _radio is { IsRecording: true };

    /// <summary>Decisions run on monotonic time. The wall clock only labels the reports.</summary>
    private DateTimeOffset Now => DateTimeOffset.UnixEpoch + setup.Time.GetElapsedTime(_started);

    public async Task RunAsync(ChannelReader<Task<PipelineEvent>> input, CancellationToken abort)
    {
        RadioSettings radio = setup.Settings.Radio;
        var patience = TimeSpan.FromSeconds(
            radio.StallSeconds + GraceSeconds + ((setup.Settings.Sensing.DwellMs + (radio.SettleMs ?? 0)) / 1000)
        );
        while (true)
        {
            Task<bool> more = input.WaitToReadAsync(abort).AsTask();
            await ((Task)more.WaitAsync(patience, setup.Time, abort)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (!more.IsCompleted && !abort.IsCancellationRequested && _radio is { IsRealTime: true } && !_ledger.Tally.IsRadioLost)
            {
                Handle(new RadioLost("its driver has stopped answering"));
            }

            if (!await more)
            {
                return;
            }

            while (input.TryRead(out Task<PipelineEvent>? next))
            {
                Handle(await next);
                progress.Step(mayWait: IsRecording);
            }
        }
    }

    private static OccupancyTracker TrackerFor(PipelineSetup setup, bool isRecording)
    {
        bool isWholePlan = isRecording && setup.Settings.Sweep.Channels is null;
        var tracker = new OccupancyTracker(isWholePlan ? setup.Band.Plan.Channels : setup.Band.Swept, setup.Settings.Occupancy, isRecording)
        {
            DbmOffset = setup.Settings.Calibration.DbmOffset,
            IsSwept = true,
        };
        if (!isRecording && setup.Site is { } site)
        {
            tracker.Site = site;
        }

        return tracker;
    }

    private void Handle(PipelineEvent item)
    {
        NoticeSuspend();
        switch (item)
        {
            case RadioOpened opened:
                _radio = opened.Info;
                _tracker = IsRecording ? TrackerFor(setup, isRecording: true) : _tracker;
                _tracker.MaxAttenuationDb = opened.Info.MaxAttenuationDb;
                _tracker.IsInPass = !IsRecording;
                _tuning = IsRecording ? null : new TuningGuard(_tracker, _ledger, steering, trouble => Lose($"{opened.Info.Name}: {trouble}"));
                _log.Opened(opened, setup.Band);
                _show.Opened(opened.Info);
                break;
            case RadioLost lost:
                Lose(lost.Reason);
                break;
            case Analysed analysed:
                Observe(analysed);
                buffers.Return(analysed.Capture.Buffer);
                break;
            case Review review:
                bool startsOver = _tracker.Review(Now, review.IsWhole);
                review.StartsOver = _tuning?.Review(startsOver) ?? startsOver;
                AskForLooks();
                break;
            case StartedOver:
                _tuning!.StartOver();
                _tracker.StartOver();
                break;
            case Resettled resettled:
                Resettle(resettled.SettleSeconds);
                break;
            case SweepEnded sweep:
                EndSweep(sweep);
                sweep.Advice = setup.MayGlance ? _tracker.Advise() : null;
                break;
        }

        (item as Barrier)?.Reached.SetResult();
    }

    private void EndSweep(SweepEnded sweep)
    {
        _tuning?.EndSweep();
        if (sweep.IsWhole)
        {
            _tracker.EndSweep(Now);
        }

        _ledger.EndPass(sweep, _tracker);
        _log.Hearing(_tracker.Deafness);
        _tracker.IsInPass = false;
        Decide(ReportCause.Sweep);
        _tracker.IsInPass = !IsRecording;
        progress.Status = ReportTable.Summarise(_channels, _tracker.ListEmitters());
        _log.Swept(_ledger.Tally, progress.Status, _channels);
        _ledger.StartPass();
    }

    private void NoticeSuspend()
    {
        TimeSpan suspended = setup.Suspended();
        if (!IsRecording && suspended - _suspended > ShortestSuspend)
        {
            _suspended = suspended;
            _tracker.Interrupt();
            Decide(ReportCause.Stopped);
        }
    }

    /// <summary>Visits to watched channels come between routine looks. They must neither part a trial's looks, nor wait for their own.</summary>
    private void AskForLooks(bool followsVisit = false)
    {
        _tracker.DoubtsLooks = _tuning is { IsInDoubt: true };
        Ask(_tuning?.TakeRequests() ?? [], isUrgent: setup.Band.Watched.Count > 0);
        Ask(_tracker.TakeRequests(), isUrgent: followsVisit);
    }

    private void Ask(IReadOnlyList<LookRequest> requests, bool isUrgent)
    {
        foreach (LookRequest request in requests)
        {
            double seconds = request.IsGlance ? SweepPlan.GlanceSeconds : setup.Settings.Sensing.DwellMs / 1000;
            steering.TryAskForLook(new Look(new Tuning(request.CentreHz, seconds, request.AttenuationDb), request.IsGlance, Request: request), isUrgent);
        }
    }

    private bool IsWhereItSeems(DwellResult dwell)
    {
        bool isAccepted = _tuning!.Accepts(dwell, Now);
        AskForLooks();
        return isAccepted;
    }

    private void Resettle(double? settleSeconds)
    {
        _tuning!.Resettle(isLonger: settleSeconds is not null);
        if (settleSeconds is { } seconds)
        {
            _log.Resettled(seconds);
        }
    }

    private void Lose(string reason)
    {
        bool isNews = !_ledger.Tally.IsRadioLost;
        _ledger.Lose(reason);
        _tracker.LoseRadio();
        _log.Lost(reason);
        progress.Status = $"Waiting for the radio: {reason}";
        Decide(isNews ? ReportCause.RadioLost : null);
    }

    private void Observe(Analysed analysed)
    {
        (Tuning tuning, _, bool isWatched, LookRequest? request) = analysed.Capture.Look;
        DwellResult dwell = analysed.Result with { AttenuationDb = tuning.AttenuationDb, Request = request };
        _ledger.Count(dwell);
        if (!IsRecording && (_suspended - analysed.Capture.Suspended > ShortestSuspend || !IsWhereItSeems(dwell)))
        {
            return;
        }

        _ledger.Regain();
        _log.Receiving();

        // A clipped dwell is full of false signals, so it counts only when the gain can go no lower.
        if (
            dwell is { Quality: DwellQuality.Clipped, IsGlance: false }
            && tuning.AttenuationDb < _radio!.MaxAttenuationDb
            && steering.TryAskForLook(new Look(tuning with { AttenuationDb = Math.Min(_radio.MaxAttenuationDb, tuning.AttenuationDb + AttenuationStepDb) }, Request: request))
        )
        {
            return;
        }

        if (analysed.Trace is { } trace)
        {
            _ledger.Draw(trace, dwell);
        }

        _tracker.Observe(_show.Recognise(dwell), Now);
        AskForLooks(followsVisit: isWatched);
        Decide(null, setup.KeepsSamples ? analysed.Capture.Dwell : null);
    }

    /// <param name="cause">Why a report is due; null to report only if a channel has turned occupied.</param>
    /// <param name="evidence">The dwell to copy into such a report.</param>
    private void Decide(ReportCause? cause, Dwell? evidence = null)
    {
        IReadOnlyList<ChannelStatus> before = _channels;
        _channels = _tracker.Decide(Now);
        bool turnedOccupied = _channels
            .Index()
            .Any(entry =>
                entry.Item.State == ChannelState.Occupied && before.ElementAtOrDefault(entry.Index)?.State != ChannelState.Occupied
            );
        if (!IsRecording || cause is not null)
        {
            _log.Decided(_channels, _show.NameOf);
        }

        if ((cause ?? (turnedOccupied ? ReportCause.Occupied : null)) is { } due)
        {
            _tracker.Told(_channels);

            // Of a whole plan, only the channels that a recording touches are of interest.
            IReadOnlyList<ChannelStatus> listed =
                IsRecording && setup.Settings.Sweep.Channels is null
                    ? [.. _channels.Where(status => status.Coverage > 0 || status.Reason != "partial")]
                    : _channels;
            string source = _radio?.Name ?? setup.Settings.Radio.Source;
            var report = new Report(setup.Time.GetUtcNow(), setup.Settings.Node, source, due, listed, _tracker.ListEmitters())
            {
                ClippedFraction = _ledger.ClippedFraction,
                DbmOffset = setup.Settings.Calibration.DbmOffset,
                Tally = _ledger.Tally,
                Spectrum = due == ReportCause.Sweep ? _ledger.Spectrum : [],
                Site = due == ReportCause.Sweep && !IsRecording ? _tracker.Site : null,
                Samples = evidence is null ? null : evidence with { Samples = evidence.Samples.ToArray() },
            };
            setup.Publish(_show.Follow(report));
        }
        else if (!IsRecording)
        {
            _show.KeepUp(Now, () => new Report(setup.Time.GetUtcNow(), "", "", ReportCause.Occupied, _channels, _tracker.ListEmitters()) { Tally = _ledger.Tally });
        }
    }
}
