using System.Threading.Channels;
using SdrSensor.Show;

namespace SdrSensor.Pipeline;

/// <summary>Turns analysed dwells into channel decisions and reports, and asks the sweep for another look where one would help.</summary>
internal sealed class DecisionStage(PipelineSetup setup, Progress progress, BufferPool buffers, Steering steering)
{
    // What a capture may take beyond its dwell and the stall time, before a silent driver counts as a lost radio.
    private const double GraceSeconds = 1;

    // Two clocks are read a moment apart, and a busy machine may take this long over it.
    private static readonly TimeSpan ShortestSuspend = TimeSpan.FromSeconds(0.5);

    private readonly BandLog _log = new(setup.Log, setup.Settings, setup.Time);
    private readonly SweepLedger _ledger = new(setup.Settings.Sweep.KeepCopies);
    private readonly ShowWatch _show = new(setup.Settings, setup.Known, setup.Log);
    private readonly long _started = setup.Time.GetTimestamp();
    private OccupancyTracker _tracker = new(setup.Band.Swept, setup.Settings.Occupancy, isRecording: false);
    private SiteRadio? _siteRadio;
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

    private void Open(RadioOpened opened)
    {
        // A radio that comes back as it was keeps its picture, and all that has been learned of it.
        RadioInfo radio = _radio = opened.Info;
        SiteRadio siteRadio = SiteCarrier.Describe(radio, setup.Settings.Radio);
        _log.Opened(opened, setup.Band);
        if (IsRecording || siteRadio != _siteRadio)
        {
            SiteMemory? site = IsRecording
                ? null
                : SiteCarrier.To(_siteRadio is null ? setup.Site : _tracker.Site with { Radio = _siteRadio }, siteRadio, _log.Relearned);
            (_tracker, _siteRadio) = (TrackerFor(radio, site), siteRadio);
        }

        _tracker.MaxAttenuationDb = radio.MaxAttenuationDb;
        _tracker.IsInPass = !IsRecording;
        TuningCheck check = _tracker.CheckTuning(isShared: !radio.AcknowledgesTuning);
        _tuning = radio is { IsRecording: false, MayMistune: true }
            ? new TuningGuard(check, _tracker, _ledger, steering, trouble => Lose($"{radio.Name}: {trouble}"))
            : null;
        steering.Receiver = _tracker.Setup;
        _show.Opened(radio);
    }

    private OccupancyTracker TrackerFor(RadioInfo radio, SiteMemory? site)
    {
        AppSettings settings = setup.Settings;
        CalibrationSettings calibration = settings.Calibration;
        bool isWholePlan = radio.IsRecording && settings.Sweep.Channels is null;
        var tracker = new OccupancyTracker(isWholePlan ? setup.Band.Plan.Channels : setup.Band.Swept, settings.Occupancy, radio.IsRecording)
        {
            DbmOffset = calibration.DbmOffset,
            CalibratedCutDb = calibration.DbmOffset is null ? 0 : Math.Round(radio.GainDb - calibration.GainDb ?? 0, 1),
            CalibratedAtHz = calibration.FrequencyHz,
            Plan = setup.Band.Plan.Channels,
            ListedAs = _show.ListedFrequencyOf,
            IsSwept = true,
            IsThorough = !setup.WaitsForRadio,
        };
        if (site is not null)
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
                Open(opened);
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
                _tuning?.StartOver();
                _tracker.StartOver();
                break;
            case Resettled resettled:
                Resettle(resettled.SettleSeconds);
                break;
            case SettlingShortened shortened:
                _log.SettlingShortened(shortened.SettleSeconds);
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
        _tuning?.EndSweep(Now);
        if (sweep.IsWhole)
        {
            _tracker.EndSweep(Now);
            _log.Relearned(_tracker.Relearned);
        }
        else
        {
            _tracker.EndPass();
        }

        steering.Receiver = _tracker.Setup;
        _ledger.EndPass(sweep, _tracker);
        _log.Hearing(_tracker.Deafness);
        _tracker.IsInPass = false;
        Decide(ReportCause.Sweep);
        _tracker.IsInPass = !IsRecording;
        progress.Status = ReportTable.Summarise(_channels, _tracker.ListEmitters());
        _log.Calibrated(_tracker, _radio!);
        _log.Swept(_ledger.Tally, progress.Status, _channels, _tracker.DbmOffset);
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
        steering.Receiver = _tracker.Setup;
        foreach (LookRequest request in _tracker.TakeRequests())
        {
            steering.TryAskForLook(Look.For(request, setup.Settings.Sensing.DwellMs / 1000, _radio!.SampleRateHz), followsVisit || request.IsUrgent);
        }
    }

    private void Resettle(double? settleSeconds)
    {
        _tuning!.Resettle(isLonger: settleSeconds is not null, Now);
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
        bool spansSuspend = !IsRecording && _suspended - analysed.Capture.Suspended > ShortestSuspend;
        if (spansSuspend || _tuning?.Accepts(dwell, Now) == false)
        {
            AskForLooks();
            return;
        }

        _ledger.Regain();
        _log.Receiving();
        bool counts = _tracker.Counts(dwell);
        if (counts && analysed.Trace is { } trace)
        {
            // A plot of a recording shows all that is in it.
            _ledger.Draw(trace, dwell, trace.StepHz == Trace.CoordinationStepHz ? _show.OwnIn(dwell) : []);
        }

        _tracker.Observe(counts ? _show.Recognise(dwell) : dwell, Now);
        AskForLooks(followsVisit: isWatched);
        Decide(null, setup.KeepsSamples && !dwell.IsGlance ? analysed.Capture.Dwell : null);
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
                DbmOffset = _tracker.DbmOffset,
                Tally = _ledger.Tally,
                Spectrum = due == ReportCause.Sweep ? _ledger.Spectrum : [],
                Site = due == ReportCause.Sweep && !IsRecording ? _tracker.Site with { Radio = _siteRadio } : null,
                Receiver = due == ReportCause.Sweep ? _tracker.DescribeReceiver() : null,
                Samples = evidence is null ? null : evidence with { Samples = evidence.Samples.ToArray() },
            };
            setup.Publish(_show.Follow(report));
        }
        else if (!IsRecording)
        {
            _show.KeepUp(Now, () =>
                new Report(setup.Time.GetUtcNow(), "", "", ReportCause.Occupied, _channels, _tracker.ListEmitters()) { Tally = _ledger.Tally });
        }
    }
}
