using System.Globalization;
using System.Text.Json;

namespace SdrSensor.Settings;

/// <summary>Keeps what the node always hears across restarts. It holds only for the place, radio, gain and plan that it was learned with.</summary>
internal sealed class SiteFile(string path, string learnedWith)
{
    private const int Version = 1;
    private const string FileName = "site.json";

    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>Null where the node has nowhere to keep it.</summary>
    public static SiteFile? Of(AppSettings settings)
    {
        string? folder = StateDirectory.Own ?? (settings.History.Path is { } history ? Path.GetDirectoryName(Path.GetFullPath(history)) : null);
        RadioSettings radio = settings.Radio;
        string gains = string.Join(',', radio.Gains.OrderBy(gain => gain.Key).Select(gain => string.Create(CultureInfo.InvariantCulture, $"{gain.Key}={gain.Value}")));
        string learnedWith = string.Create(
            CultureInfo.InvariantCulture,
            $"site={settings.Site.Name} driver={radio.Source.Split(':')[0]} gain={radio.GainDb} gains={gains} rate={radio.SampleRateHz} plan={settings.Sweep.Plan}"
        );
        return (settings.Site.Path ?? (folder is null ? null : Path.Combine(folder, FileName))) is { } path ? new SiteFile(path, learnedWith) : null;
    }

    /// <summary>What was learned, if it still holds.</summary>
    public SiteMemory? Load(Action<string> warn)
    {
        try
        {
            Stored? stored = File.Exists(path) ? JsonSerializer.Deserialize<Stored>(File.ReadAllBytes(path), Options) : null;
            return stored is null ? null
                : stored.Version != Version ? throw new JsonException($"its version is {stored.Version}, and this program reads {Version}")
                : stored.LearnedWith == learnedWith ? new SiteMemory(stored.StationsDbfs, stored.FloorsDbfsPerHz)
                : null;
        }
        catch (Exception e) when (e is JsonException or IOException or UnauthorizedAccessException)
        {
            warn($"{path} cannot be read ({e.Message}). The stations are learned afresh, and the file is kept as {path}.unread");
            return null;
        }
    }

    /// <summary>A file that cannot be read is set aside, not overwritten.</summary>
    public void Save(SiteMemory site)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        Load(_ => Aside.Move(path, "unread"));
        using (FileStream draft = File.Create(path + ".new"))
        {
            JsonSerializer.Serialize(draft, new Stored(Version, learnedWith, site.StationsDbfs, site.FloorsDbfsPerHz), Options);
            draft.Flush(flushToDisk: true);
        }

        File.Move(path + ".new", path, overwrite: true);
    }

    private sealed record Stored(int Version, string LearnedWith, IReadOnlyDictionary<string, double> StationsDbfs, IReadOnlyDictionary<string, double> FloorsDbfsPerHz);
}
