using System.Threading.Channels;
using SdrSensor.Retrying;

namespace SdrSensor.Pipeline;

/// <summary>Sweeps the radio, and reopens it whenever it is lost. It blocks in drivers, so it has a thread of its own.</summary>
internal sealed class CaptureStage(
    PipelineSetup setup,
    BufferPool buffers,
    ChannelReader<Tuning> anotherLook,
    ChannelWriter<PipelineEvent> output,
    CancellationToken stop
)
{
    private readonly Backoff _backoff = new();
    private readonly double _dwellSeconds = setup.Settings.Sensing.DwellMs / 1000;
    private double _droppedDwells;
    private int _sweeps;

    private bool IsDone => setup.Settings.Sweep.Sweeps > 0 && _sweeps >= setup.Settings.Sweep.Sweeps;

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
        while (Capture(recording, new Tuning(0, _dwellSeconds))) { }

        AwaitReview();
        Send(new SweepEnded(setup.Time.GetElapsedTime(started), 0));
    }

    private void Sweep(IRadio radio)
    {
        var plan = new SweepPlan(setup.Band, radio.Info, _dwellSeconds);
        Send(new RadioOpened(radio.Info, plan.Hops(0).Count));
        for (; !IsDone; _sweeps++)
        {
            long started = setup.Time.GetTimestamp();
            long overflows = radio.Overflows;
            List<double> hops = plan.Hops(_sweeps) is { Count: > 0 } reachable
                ? reachable
                : throw new InputException(
                    $"{radio.Info.Name} tunes from {Hertz.Format(radio.Info.LowestHz)} to {Hertz.Format(radio.Info.HighestHz)}, and no chosen channel is in that range"
                );

            // A band full of doubt must not keep the sweep from ending.
            int looksLeft = 8 + (4 * Math.Max(hops.Count, setup.Band.Swept.Count));
            foreach (double centreHz in hops)
            {
                LookAgain(radio, ref looksLeft);
                Capture(radio, new Tuning(centreHz, _dwellSeconds));
            }

            do
            {
                AwaitReview();
            } while (LookAgain(radio, ref looksLeft));

            _droppedDwells += radio.Overflows - overflows;
            Send(new SweepEnded(setup.Time.GetElapsedTime(started), (long)_droppedDwells));
        }
    }

    private void AwaitReview()
    {
        var decided = new Barrier(new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
        Send(decided);
        decided.Reached.Task.Wait(stop);
    }

    private bool LookAgain(IRadio radio, ref int looksLeft)
    {
        int before = looksLeft;
        for (; looksLeft > 0 && anotherLook.TryRead(out Tuning tuning); looksLeft--)
        {
            Capture(radio, tuning with { CentreHz = Math.Clamp(tuning.CentreHz, radio.Info.LowestHz, radio.Info.HighestHz) });
        }

        return looksLeft < before;
    }

    private bool Capture(IRadio radio, Tuning tuning)
    {
        // While this waits for a buffer, a live radio's stream runs on and is thrown away.
        stop.ThrowIfCancellationRequested();
        long asked = setup.Time.GetTimestamp();
        byte[] buffer = buffers.Rent(radio.Info.BufferBytes(tuning.Seconds), stop);
        _droppedDwells += radio.Info.IsRealTime ? setup.Time.GetElapsedTime(asked).TotalSeconds / tuning.Seconds : 0;
        TimeSpan suspended = setup.Suspended();
        Dwell? dwell = null;
        try
        {
            dwell = radio.Capture(tuning, buffer, stop);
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
            Send(new Captured(tuning, dwell, buffer) { Suspended = suspended });
        }

        return dwell is not null;
    }

    private void Send(PipelineEvent item) => output.WriteAsync(item, stop).AsTask().GetAwaiter().GetResult();
}
