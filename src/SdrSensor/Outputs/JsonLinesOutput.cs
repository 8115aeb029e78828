namespace SdrSensor.Outputs;

/// <summary>Each report as a line of JSON on standard output.</summary>
internal sealed class JsonLinesOutput(TextWriter writer) : IOutput
{
    public Task PublishAsync(Report report) => writer.WriteLineAsync(ReportJson.Format(report));
}
