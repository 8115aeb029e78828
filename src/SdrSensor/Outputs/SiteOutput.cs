namespace SdrSensor.Outputs;

/// <summary>Stores what the node has learned of its site, only when that changes.</summary>
internal sealed class SiteOutput(SiteFile file) : IOutput
{
    private SiteMemory _saved = new(new Dictionary<string, double>(), new Dictionary<string, double>());

    public static IOutput? Open(OutputContext context) => SiteFile.Of(context.Settings) is { } file ? new SiteOutput(file) : null;

    public Task PublishAsync(Report report)
    {
        if (report.Site is { } site && !IsSaved(site))
        {
            file.Save(site);
            _saved = site;
        }

        return Task.CompletedTask;
    }

    private bool IsSaved(SiteMemory site) =>
        site.Radio == _saved.Radio
        && site.StationsDbfs.SequenceEqual(_saved.StationsDbfs)
        && site.FloorsDbfsPerHz.SequenceEqual(_saved.FloorsDbfsPerHz)
        && site.MicrophonesDbfs.SequenceEqual(_saved.MicrophonesDbfs);
}
