namespace SdrSensor.Pipeline;

/// <summary>A look that the plan or the decisions call for.</summary>
internal readonly record struct Look(Tuning Tuning, bool IsGlance = false, bool IsWatched = false, LookRequest? Request = null)
{
    // A dwell in analysis takes 16 bytes a sample, so a wide radio's long look is a shorter one.
    private const int DwellsInLongLook = 3;
    private const double LongestSeconds = 0.5;
    private const double MostSamples = 6e6;

    public static Look For(LookRequest request, double dwellSeconds, double rateHz)
    {
        double longSeconds = Math.Clamp(Math.Min(LongestSeconds, MostSamples / rateHz), dwellSeconds, DwellsInLongLook * dwellSeconds);
        double seconds = request.IsGlance ? SweepPlan.GlanceSeconds : request.IsLong ? longSeconds : dwellSeconds;
        var tuning = new Tuning(request.CentreHz, seconds, request.AttenuationDb) { CutsFrontEnd = request.CutsFrontEnd };
        return new Look(tuning, request.IsGlance, Request: request);
    }
}

/// <summary>What flows from the capture stage, through analysis, to the decision stage. Order is kept all the way.</summary>
internal abstract record PipelineEvent;

internal sealed record RadioOpened(RadioInfo Info, int Hops) : PipelineEvent;

internal sealed record RadioLost(string Reason) : PipelineEvent;

/// <summary>A dwell, which owns <paramref name="Buffer"/> until the decision stage gives it back to the pool.</summary>
internal sealed record Captured(Look Look, Dwell Dwell, byte[] Buffer) : PipelineEvent
{
    /// <summary>How long the machine had spent suspended when the capture began.</summary>
    public TimeSpan Suspended { get; init; }

    /// <summary>What was known of the receiver then.</summary>
    public ReceiverSetup Receiver { get; init; } = ReceiverSetup.Unknown;
}

/// <summary>A dwell with its result. It has no trace where no spectrum could be measured.</summary>
internal sealed record Analysed(Captured Capture, DwellResult Result, Trace? Trace) : PipelineEvent;

/// <summary>Completed by the decision stage when it gets there, so that the sweep knows it has had every request for another look.</summary>
internal record Barrier : PipelineEvent
{
    public TaskCompletionSource Reached { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
}

/// <summary>The barrier at the end of a pass, at which the band is reviewed. After a whole one, every hop has had its full look.</summary>
internal sealed record Review(bool IsWhole) : Barrier
{
    /// <summary>The answer: whether a sweep at full depth has to come before the next report.</summary>
    public bool StartsOver { get; set; }
}

internal sealed record StartedOver : PipelineEvent;

/// <summary>The answer to a request for a longer settling time: the new one, or null if it can grow no more.</summary>
internal sealed record Resettled(double? SettleSeconds) : PipelineEvent;

internal sealed record SettlingShortened(double SettleSeconds) : PipelineEvent;

internal sealed record SweepEnded(TimeSpan Took, long DroppedDwells, bool IsWhole) : Barrier
{
    /// <summary>The answer: where the next pass may save time; null if nowhere.</summary>
    public IReadOnlyDictionary<double, HopAdvice>? Advice { get; set; }
}
