namespace SdrSensor.Pipeline;

/// <summary>What flows from the capture stage, through analysis, to the decision stage. Order is kept all the way.</summary>
internal abstract record PipelineEvent;

internal sealed record RadioOpened(RadioInfo Info, int Hops) : PipelineEvent;

internal sealed record RadioLost(string Reason) : PipelineEvent;

/// <summary>A dwell, which owns <paramref name="Buffer"/> until the decision stage gives it back to the pool.</summary>
internal sealed record Captured(Tuning Tuning, Dwell Dwell, byte[] Buffer) : PipelineEvent
{
    /// <summary>How long the machine had spent suspended when the capture began.</summary>
    public TimeSpan Suspended { get; init; }
}

/// <summary>A dwell with its result. It has no trace where no spectrum could be measured.</summary>
internal sealed record Analysed(Captured Capture, DwellResult Result, Trace? Trace) : PipelineEvent;

/// <summary>Completed by the decision stage once it has reviewed the band, so that the sweep knows it has had every request for another look.</summary>
internal sealed record Barrier(TaskCompletionSource Reached) : PipelineEvent;

internal sealed record SweepEnded(TimeSpan Took, long DroppedDwells) : PipelineEvent;
