using System.Text.RegularExpressions;
using SdrSensor.Radios.Recordings;

namespace SdrSensor.Outputs;

/// <summary>
/// Saves the dwell that turned a channel occupied, as annotated SigMF. The dwell is kept whole and as it came, since
/// the verdict depends on the floor and the neighbours too. The oldest recordings make room for new ones.
/// </summary>
internal sealed partial class EvidenceOutput(string folder, long quotaBytes) : IOutput
{
    private const string Data = ".sigmf-data";
    private const string Meta = ".sigmf-meta";

    public int Backlog => 8;

    public bool WantsSamples => true;

    public static IOutput? Open(OutputContext context) =>
        context.Settings.Evidence is { Enabled: true } settings
            ? new EvidenceOutput(
                settings.Folder ?? Path.Combine(StateDirectory.Own ?? "", "evidence"),
                (long)(settings.QuotaMegabytes * 1e6)
            )
            : null;

    public Task PublishAsync(Report report)
    {
        Dwell dwell = report.Samples!;
        long count = dwell.Samples.Length / dwell.Format.BytesPerSample();
        byte[] meta = SigMfWriter.Describe(
            dwell.Format,
            dwell.SampleRateHz,
            dwell.CentreHz,
            report.Time,
            $"A channel turned occupied at {report.Node}, on {report.Source}",
            from emitter in report.Emitters
            where emitter.Occupies && emitter.Overlaps(dwell.CentreHz - (dwell.UsableHz / 2), dwell.CentreHz + (dwell.UsableHz / 2))
            select new SigMfWriter.Annotation(
                emitter.LowHz,
                emitter.HighHz,
                emitter.Class.Name(),
                $"C/N0 {emitter.Cn0DbHz:0.0} dB-Hz, by {string.Join('+', emitter.DecidedBy)}",
                0,
                count
            )
        );
        MakeRoom(dwell.Samples.Length + meta.Length);

        string stem = Path.Combine(folder, $"evidence_{report.Time.UtcDateTime:yyyyMMdd'T'HHmmssfff}Z_{dwell.CentreHz:0}Hz");
        try
        {
            // The metadata goes last, so a pair that has it is whole.
            File.WriteAllBytes(stem + Data, dwell.Samples.Span);
            File.WriteAllBytes(stem + Meta, meta);
        }
        catch
        {
            File.Delete(stem + Data);
            File.Delete(stem + Meta);
            throw;
        }

        return Task.CompletedTask;
    }

    private void MakeRoom(long bytes)
    {
        if (bytes > quotaBytes)
        {
            throw new IOException($"one dwell takes {bytes / 1e6:0.0} MB, which is more than Evidence:QuotaMegabytes");
        }

        List<FileInfo> own = [.. Directory.CreateDirectory(folder).EnumerateFiles().Where(file => OwnName().IsMatch(file.Name))];
        long used = own.Sum(file => file.Length);
        foreach (
            IGrouping<string, FileInfo> pair in own.GroupBy(file => Path.GetFileNameWithoutExtension(file.Name))
                .OrderBy(pair => pair.Key, StringComparer.Ordinal)
                .TakeWhile(_ => used + bytes > quotaBytes)
        )
        {
            used -= pair.Sum(file => file.Length);
            pair.ToList().ForEach(file => file.Delete());
        }
    }

    [GeneratedRegex(@"^evidence_[0-9]{8}T[0-9]{9}Z_[0-9]+Hz\.sigmf-(data|meta)$")]
    private static partial Regex OwnName();
}
