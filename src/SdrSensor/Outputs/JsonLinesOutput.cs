namespace SdrSensor.Outputs;

/// <summary>Each report as a line of JSON on standard output.</summary>
/// <param name="writer">Standard output.</param>
/// <param name="readerLeft">Called if the pipe is closed.</param>
internal sealed class JsonLinesOutput(TextWriter writer, Action readerLeft) : IOutput
{
    public Task PublishAsync(Report report)
    {
        try
        {
            // On this output's own thread. An asynchronous write would block one of the pool's.
            writer.WriteLine(ReportJson.Format(report));
        }
        catch (ReaderLeftException)
        {
            readerLeft();
        }

        return Task.CompletedTask;
    }
}
