namespace SdrSensor.Outputs;

/// <summary>Somewhere that the daemon's reports go. It may be slow or fail: an <see cref="OutputQueue"/> stands in front of it.</summary>
internal interface IOutput
{
    /// <summary>How many reports may wait for it before the oldest is dropped.</summary>
    int Backlog => 256;

    /// <summary>Whether it takes the reports that carry <see cref="Report.Samples"/>, and only those.</summary>
    bool WantsSamples => false;

    /// <summary>Takes one report at a time, in order. An exception drops that report.</summary>
    Task PublishAsync(Report report);

    /// <summary>Called once, after the last report.</summary>
    Task CloseAsync() => Task.CompletedTask;
}
