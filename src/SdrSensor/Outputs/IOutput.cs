namespace SdrSensor.Outputs;

/// <summary>Somewhere that the daemon's reports go. It may be slow or fail: an <see cref="OutputQueue"/> stands in front of it.</summary>
internal interface IOutput
{
    string Name { get; }

    Task PublishAsync(Report report);
}
