using System.Threading.Channels;
using SdrSensor.Retrying;

namespace SdrSensor.Pipeline;

/// <summary>Sweeps the radio, and reopens it whenever it is lost. It blocks in drivers, so it has a thread of its own.</summary>
internal sealed class CaptureStage(
    PipelineSetup setup,
    BufferPool buffers,
    Steering steering,
    ChannelWriter<PipelineEvent> output,
    CancellationToken stop
)
{
    // Faults that keep coming must not keep a sweep from being reported.
    private const int MostTries = 3;

    private readonly Backoff _backoff = new();
    private readonly double _dwellSeconds = setup.Settings.Sensing.DwellMs / 1000;
    private readonly long _started = setup.Time.GetTimestamp();
    private double _droppedDwells;
    private long _lastVisit;
    private int _sweeps;

    private bool IsDone => setup.Settings.Sweep.Sweeps > 0 && _sweeps >= setup.Settings.Sweep.Sweeps;

    private double Seconds => setup.Time.GetElapsedTime(_started).TotalSeconds;

    public void Run()
    {
        while (!UseRadio())
        {
            Task.Delay(_backoff.Next(), setup.Time, stop).GetAwaiter().GetResult();
        }
    }

    /// <returns>False if the radio was lost before the work was done.</returns>
    private bool UseRadio()
    {
        IRadio? radio = null;
        try
        {
            radio = setup.OpenRadio();
            if (radio.Info.IsRecording)
            {
                Play(radio);
            }
            else
            {
                Sweep(radio);
            }

            return true;
        }
        catch (RadioException e) when (setup.WaitsForRadio && !e.IsMissingLibrary)
        {
            // Said before closing, because closing a dead radio is where drivers hang.
            Send(new RadioLost(e.Message));
            return false;
        }
        finally
        {
            radio?.Dispose();
        }
    }

    private void Play(IRadio recording)
    {
        long started = setup.Time.GetTimestamp();
        Send(new RadioOpened(recording.Info, 1));
        while (Capture(recording, new Look(new Tuning(0, _dwellSeconds)))) { }

        Await(new Review(IsWhole: true));
        Send(new SweepEnded(setup.Time.GetElapsedTime(started), 0, IsWhole: true));
    }

    private void Sweep(IRadio radio)
    {
        var plan = new SweepPlan(setup.Band, radio, setup.Settings, setup.MayGlance);
        Send(new RadioOpened(radio.Info, plan.Hops));
        if (plan.Hops == 0)
        {
            throw new InputException(
                $"{radio.Info.Name} tunes from {Hertz.Format(radio.Info.LowestHz)} to {Hertz.Format(radio.Info.HighestHz)}, and no chosen channel is in that range"
            );
        }

        for (IReadOnlyDictionary<double, HopAdvice>? advice = null; !IsDone; _sweeps++)
        {
            long started = setup.Time.GetTimestamp();
            long overflows = radio.Overflows;
            for (int tries = 1; !TryPass(radio, plan, tries == 1 ? advice : null, mayStartOver: tries < MostTries); tries++)
            {
                Send(new StartedOver());
            }

            _droppedDwells += radio.Overflows - overflows;
            advice = Await(new SweepEnded(setup.Time.GetElapsedTime(started), (long)_droppedDwells, plan.IsRoundDone)).Advice;
        }
    }

    /// <returns>False if a sweep at full depth has to take its place.</returns>
    private bool TryPass(IRadio radio, SweepPlan plan, IReadOnlyDictionary<double, HopAdvice>? advice, bool mayStartOver)
    {
        if (steering.TakeShorteningRequest() && radio.TryShortenSettling())
        {
            Send(new SettlingShortened(radio.Info.SettleSeconds));
        }

        foreach (Look look in plan.NextPass(advice, Seconds))
        {
            if (TryLengthenSettling(radio))
            {
                return false;
            }

            LookAgain(radio, plan);
            if (!plan.IsTaken(look))
            {
                Take(radio, plan, look);
            }
        }

        do
        {
            bool startsOver = Await(new Review(plan.IsRoundDone)).StartsOver;
            if (TryLengthenSettling(radio) || (startsOver && mayStartOver))
            {
                return false;
            }
        } while (LookAgain(radio, plan));

        return true;
    }

    private bool TryLengthenSettling(IRadio radio)
    {
        if (!steering.TakeSettlingRequest())
        {
            return false;
        }

        bool isLonger = radio.TryLengthenSettling();
        Send(new Resettled(isLonger ? radio.Info.SettleSeconds : null));
        return isLonger;
    }

    private T Await<T>(T barrier)
        where T : Barrier
    {
        Send(barrier);
        barrier.Reached.Task.Wait(stop);
        return barrier;
    }

    /// <summary>Takes the looks that have been asked for. The inquiries' runner keeps them to their share of the time.</summary>
    /// <returns>Whether there were any.</returns>
    private bool LookAgain(IRadio radio, SweepPlan plan)
    {
        for (bool hasLooked = false; ; hasLooked = true)
        {
            foreach (Look visit in steering.HasOnlyRoutineLooks ? plan.VisitDue(setup.Time.GetElapsedTime(_lastVisit).TotalSeconds) : [])
            {
                Take(radio, plan, visit);
            }

            while (!steering.HasUrgentLooks && plan.Overdue(Seconds) is { } overdue)
            {
                Take(radio, plan, overdue);
            }

            if (!steering.TryTakeLook(out Look look))
            {
                return hasLooked;
            }

            Capture(radio, look with { Tuning = look.Tuning with { CentreHz = Math.Clamp(look.Tuning.CentreHz, radio.Info.LowestHz, radio.Info.HighestHz) } });
            if (look.Request is { IsRetake: true })
            {
                plan.Retook(look.Tuning, Seconds);
            }
        }
    }

    private void Take(IRadio radio, SweepPlan plan, Look planned)
    {
        // A glance has to have the gain of the look that it is set beside.
        LookRequest bearable = steering.Receiver.LookAt(planned.Tuning.CentreHz);
        double attenuationDb = planned.IsGlance ? planned.Tuning.AttenuationDb : bearable.AttenuationDb;
        Look look = planned with { Tuning = planned.Tuning with { AttenuationDb = attenuationDb, CutsFrontEnd = bearable.CutsFrontEnd } };
        Capture(radio, look);
        plan.Took(look, Seconds);
        _lastVisit = planned.IsWatched ? setup.Time.GetTimestamp() : _lastVisit;
        if (planned is { IsGlance: true, IsWatched: true })
        {
            // Its analysis takes a moment, and the full look that it may call for then comes next.
            Await(new Barrier());
        }
    }

    private bool Capture(IRadio radio, Look look)
    {
        // While this waits for a buffer, a live radio's stream runs on and is thrown away.
        stop.ThrowIfCancellationRequested();
        long asked = setup.Time.GetTimestamp();
        byte[] buffer = buffers.Rent(radio.Info.BufferBytes(Math.Max(_dwellSeconds, look.Tuning.Seconds)), stop);
        _droppedDwells += radio.Info.IsRealTime ? setup.Time.GetElapsedTime(asked).TotalSeconds / _dwellSeconds : 0;
        TimeSpan suspended = setup.Suspended();
        look = look with { Tuning = look.Tuning with { AttenuationDb = radio.AttenuationOf(look.Tuning.AttenuationDb) } };
        Dwell? dwell = null;
        try
        {
            dwell = radio.Capture(look.Tuning, buffer, stop);
        }
        finally
        {
            if (dwell is null)
            {
                buffers.Return(buffer);
            }
        }

        if (dwell is not null)
        {
            _backoff.Reset();
            Send(new Captured(look, dwell, buffer) { Suspended = suspended, Receiver = steering.Receiver });
        }

        if (radio.Info is { IsRealTime: false, IsRecording: false })
        {
            // A simulator that can wait keeps in step with the decisions, so that a seed gives the same run every time.
            Await(new Barrier());
        }

        return dwell is not null;
    }

    private void Send(PipelineEvent item) => output.WriteAsync(item, stop).AsTask().GetAwaiter().GetResult();
}
