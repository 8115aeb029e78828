namespace SdrSensor.Outputs;

/// <summary>What an output is opened with.</summary>
/// <param name="Settings">The settings.</param>
/// <param name="Health">Its own record, for faults that come between reports.</param>
/// <param name="Running">The record of every output that is on.</param>
/// <param name="Log">The operator's log.</param>
/// <param name="Time">The clock.</param>
internal sealed record OutputContext(
    AppSettings Settings,
    OutputHealth Health,
    Func<IReadOnlyList<OutputHealth>> Running,
    ILogger Log,
    TimeProvider Time
);
