using SdrSensor.Sensing.Inquiries;

namespace SdrSensor.Sensing.Occupancy;

/// <summary>
/// Step 5: dwell results in, one picture of the band kept, and a decision per channel out. Every call is told the
/// time, which has to be monotonic; there is no clock here.
/// </summary>
public sealed class OccupancyTracker
{
    private readonly bool _isRecording;
    private readonly ReceiverModel _receiver = new();
    private readonly BandPicture _picture;
    private readonly InquiryRunner _runner;
    private readonly Doubt[] _doubts;
    private readonly ChannelDecisions _decisions;
    private bool _radioLost;
    private bool _isReviewed;

    /// <param name="channels">The channels to decide on.</param>
    /// <param name="settings">Hold and other times.</param>
    /// <param name="isRecording">Whether one decision is wanted for a whole recording: nothing expires, and no doubt is forgotten.</param>
    public OccupancyTracker(IReadOnlyList<TvChannel> channels, OccupancySettings settings, bool isRecording)
    {
        _isRecording = isRecording;
        _picture = new BandPicture(channels, settings, _receiver, isRecording);
        _runner = new InquiryRunner(new LookBudget(TimeSpan.FromSeconds(settings.StaleSeconds)));
        _doubts = isRecording ? [] : Doubt.All(new InquiryContext(_picture, _receiver, _runner));
        _decisions = new ChannelDecisions(_picture, _receiver, settings);
    }

    /// <summary>Doubtful emitters that wait for a look at another tuning.</summary>
    public IEnumerable<Emitter> Unconfirmed => _picture.InDoubt;

    /// <summary>dBm at the antenna less dBFS, on a calibrated node. Once set, it reads as it is at the configured gain.</summary>
    public double? DbmOffset { get => field - _receiver.RealCutDb(_receiver.CalibratedCutDb); init; }

    /// <summary>How far under the configured gain, by the labels, the offset was measured.</summary>
    public double CalibratedCutDb { get => _receiver.CalibratedCutDb; init => _receiver.CalibratedCutDb = value; }

    /// <summary>Where it was measured; null if that is not known.</summary>
    public double? CalibratedAtHz { get => _receiver.ReferenceHz; init => _receiver.ReferenceHz = value; }

    /// <summary>Every channel of the plan, so that stations outside the sweep can show that the antenna works.</summary>
    public IReadOnlyList<TvChannel> Plan { get => _picture.Plan; init => _picture.Plan = value; }

    /// <summary>Gives the listed frequency that an emitter is on, if it is on one.</summary>
    public Func<Emitter, double?> ListedAs { get => _picture.Copies.ListedAs; init => _picture.Copies.ListedAs = value; }

    /// <summary>Whether one sweep is all that is wanted, so that its doubts may take several times as long as it does.</summary>
    public bool IsThorough { get => _runner.Budget.IsGenerous; init => _runner.Budget.IsGenerous = value; }

    /// <summary>
    /// Whether the caller sweeps, and calls <see cref="Review"/> and <see cref="EndSweep"/>. No channel is then free before its first
    /// review.
    /// </summary>
    public bool IsSwept { get; init => (field, _picture.Copies.IsTesting) = (value, value && !_isRecording); }

    /// <summary>Whether the looks themselves are in doubt, so that none of them frees a channel for now.</summary>
    public bool DoubtsLooks { get; set; }

    /// <summary>Whether a pass is under way. Its looks have yet to be checked, so they may keep a channel free but not make it so.</summary>
    public bool IsInPass { get; set; }

    /// <summary>How far the radio can lower its gain.</summary>
    public double MaxAttenuationDb
    {
        get => _receiver.MaxAttenuationDb;
        set => _receiver.MaxAttenuationDb = value;
    }

    /// <summary>What the node has learned to expect. Setting it adds what was learned in an earlier run.</summary>
    public SiteMemory Site
    {
        get => _picture.Hearing.Memory;
        set => _picture.Hearing.Memory = value;
    }

    /// <summary>Why the whole node is deaf; null if it is not.</summary>
    public string? Deafness => _picture.Hearing.Trouble;

    /// <summary>Why the site was learned afresh in the last sweep, if it was.</summary>
    public string? Relearned => _picture.Hearing.Relearned;

    /// <summary>The shape of the receiver's floor, in dB, at an offset from its tuning, as the sweeps so far show it.</summary>
    public Func<double, double> PassbandDb => _receiver.FloorShapeDb();

    /// <summary>How to take and read the next look.</summary>
    public ReceiverSetup Setup => _receiver.Setup;

    public ReceiverSummary DescribeReceiver() => _receiver.Summarise(_picture.Channels);

    /// <summary>Makes the check of a newly opened radio's tuning. Its requests come with this tracker's own.</summary>
    /// <param name="isShared">Whether a retune may fail, or be undone by another program, without a word.</param>
    public TuningCheck CheckTuning(bool isShared)
    {
        _runner.Abandon(_ => true);
        return new TuningCheck(_runner, isShared);
    }

    /// <summary>The emitters, with their levels and frequencies as at the antenna.</summary>
    public IReadOnlyList<Emitter> ListEmitters() => _picture.List().ConvertAll(_decisions.AtAntenna);

    /// <summary>What to add to the levels of a look, as received, to have them as at the antenna.</summary>
    public double CorrectionDb(DwellResult look) => look.AttenuationDb + (look.Exposure is { } exposure ? _receiver.CorrectionDb(exposure) : 0);

    /// <summary>The receiver's copies in the looks at a tuning, at the frequencies that it gives them.</summary>
    public IEnumerable<Emitter> CopiesAt(double centreHz) => _picture.Copies.At(centreHz);

    /// <summary>
    /// Whether a look would be part of the picture of the band. One that only answers a question is not, nor one that is to be taken
    /// again with another gain.
    /// </summary>
    public bool Counts(DwellResult dwell) => dwell.Request is not { IsProbe: true } && !IsRetaken(dwell);

    public void Observe(DwellResult dwell, DateTimeOffset time)
    {
        _runner.Budget.IsInShow = _receiver.IsInShow;
        _runner.Budget.Charge(dwell, time);
        if (!_isRecording && dwell.Request is not { IsProbe: true })
        {
            _receiver.Observe(dwell);
        }

        if (IsRetaken(dwell))
        {
            double leastDb = dwell.Quality == DwellQuality.Clipped ? Math.Min(MaxAttenuationDb, dwell.AttenuationDb + Headroom.StepDb) : 0;
            _runner.Repeat(dwell, Math.Max(leastDb, Setup.LookAt(dwell.CentreHz).AttenuationDb));
            return;
        }

        IReadOnlyList<Emitter> doubtful = !Counts(dwell) ? [] : dwell.IsGlance ? _picture.Glance(dwell, time) : Add(dwell, time);
        _runner.Deliver(dwell);
        foreach (Doubt doubt in Counts(dwell) ? _doubts : [])
        {
            doubt.AfterLook(dwell, doubtful);
        }
    }

    /// <summary>Weighs what takes many looks to see. Call it when a pass's looks are in, and again after any that it asks for.</summary>
    /// <param name="time">The time.</param>
    /// <param name="isWhole">Whether every hop has had a full look since <see cref="EndSweep"/>.</param>
    /// <returns>Whether a sweep at full depth has to come before the next report.</returns>
    public bool Review(DateTimeOffset time, bool isWhole)
    {
        _runner.Review();

        // It is dear, so it waits for the inquiries that the last one opened.
        if (isWhole && !(_isReviewed && _runner.IsBusy))
        {
            _isReviewed = true;
            _picture.Review(time);
            Array.ForEach(IsSwept ? _doubts : [], doubt => doubt.AfterSweep(time));
        }

        return _picture.TakeAlarm(isWhole);
    }

    /// <summary>Where the next pass may save time, by centre frequency. A tuning that is not here needs a full look.</summary>
    public IReadOnlyDictionary<double, HopAdvice> Advise() => _picture.Advise();

    /// <summary>Forgets what was first seen since a time, in looks that have turned out not to be where they seemed.</summary>
    public void Retract(DateTimeOffset since) => _picture.Retract(since);

    /// <summary>Closes a pass that leaves some hops still to have their full look.</summary>
    public void EndPass()
    {
        _isReviewed = false;
        _runner.Budget.StartPass();
        if (_radioLost)
        {
            _runner.Budget.StartAfresh();
        }
    }

    /// <summary>Closes a whole sweep, after its last review.</summary>
    public void EndSweep(DateTimeOffset time)
    {
        _picture.EndSweep(time);
        EndPass();
    }

    /// <summary>Begins a sweep in place of one that was cut short.</summary>
    public void StartOver()
    {
        _picture.StartSweep();
        EndPass();
    }

    /// <summary>Hands over the looks that are wanted now, most urgent first. Give each back with its <see cref="DwellResult.Request"/>.</summary>
    public IReadOnlyList<LookRequest> TakeRequests() => _runner.TakeRequests();

    /// <summary>Nothing seen before a loss can free a channel after it.</summary>
    public void LoseRadio()
    {
        _radioLost = true;
        Interrupt();
    }

    /// <summary>The same for time that has passed unmeasured, as in a suspend.</summary>
    public void Interrupt()
    {
        _picture.ForgetLooks();
        _runner.Abandon(harm => harm > Harm.Tuning);
        _runner.Budget.StartAfresh();
        _isReviewed = false;
        _decisions.Interrupt();
    }

    /// <summary>Takes note of decisions that have been made known. A doubt that is settled before anyone is told of it breaks no run of free time.</summary>
    public void Told(IReadOnlyList<ChannelStatus> statuses) => _decisions.Told(statuses);

    public IReadOnlyList<ChannelStatus> Decide(DateTimeOffset now) => _decisions.Decide(now, new(DbmOffset, IsSwept, IsInPass, DoubtsLooks, _radioLost));

    /// <summary>A clipped look is full of false signals, and one with too little gain is empty. Each counts only where no other gain would do better.</summary>
    private bool IsRetaken(DwellResult dwell) =>
        !_isRecording
        && dwell is { IsGlance: false, Request: not { IsProbe: true } }
        && dwell.Quality switch
        {
            DwellQuality.Clipped => dwell.AttenuationDb < MaxAttenuationDb,
            DwellQuality.Dead => (Setup with { Headroom = Headroom.Empty }).LookAt(dwell.CentreHz).AttenuationDb < dwell.AttenuationDb - (Headroom.StepDb / 2),
            _ => false,
        };

    private List<Emitter> Add(DwellResult dwell, DateTimeOffset time)
    {
        // A gap that this dwell is about to close still breaks the run of free time.
        Decide(time);
        _radioLost = false;
        List<Emitter> doubtful = _picture.Observe(dwell, time);
        Decide(time);
        return doubtful;
    }
}
