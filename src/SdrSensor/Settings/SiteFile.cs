using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace SdrSensor.Settings;

/// <summary>
/// Keeps what the node always hears across restarts, with the radio that heard it. It holds only for the place and the plan that it was
/// learned with.
/// </summary>
internal sealed partial class SiteFile(string path, AppSettings settings)
{
    private const int Version = 2;
    private const string FileName = "site.json";

    // Version 1 leaves a default gain blank.
    private const double RtlSdrGainDb = 29.7;
    private const double HackRfGainDb = 56;

    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>Null where the node has nowhere to keep it.</summary>
    public static SiteFile? Of(AppSettings settings) => In(settings, null);

    /// <summary>The same for a command that runs outside the service, and reads what the service has learned.</summary>
    public static SiteFile? OfService(AppSettings settings) =>
        In(settings, settings.Radio.Source.StartsWith("sim", StringComparison.OrdinalIgnoreCase) ? null : StateDirectory.Packaged);

    /// <summary>What was learned, if it is of this place.</summary>
    public SiteMemory? Load(Action<string> warn)
    {
        try
        {
            using JsonDocument? file = File.Exists(path) ? JsonDocument.Parse(File.ReadAllBytes(path)) : null;
            Stored? stored = file?.Deserialize<Header>(Options)?.Version switch
            {
                null => null,
                1 => Upgrade(file.Deserialize<StoredFirst>(Options)!),
                Version => file.Deserialize<Stored>(Options),
                int other => throw new JsonException($"its version is {other}, and this program reads up to {Version}"),
            };
            return stored is not null
                && stored.Site == (settings.Site.Name ?? "")
                && stored.Plan.Equals(settings.Sweep.Plan, StringComparison.OrdinalIgnoreCase)
                ? new SiteMemory(stored.StationsDbfs, stored.FloorsDbfsPerHz) { MicrophonesDbfs = stored.MicrophonesDbfs, Radio = stored.Radio }
                : null;
        }
        catch (Exception e) when (e is JsonException or IOException or UnauthorizedAccessException)
        {
            warn($"{path} cannot be read ({e.Message}). The stations are learned afresh, and the file is kept, with .unread in its name");
            return null;
        }
    }

    /// <summary>A file that cannot be read is set aside, not overwritten.</summary>
    public void Save(SiteMemory site)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        Load(_ => Aside.Move(path, "unread"));
        var stored =
            new Stored(Version, settings.Site.Name ?? "", settings.Sweep.Plan, site.Radio, site.StationsDbfs, site.FloorsDbfsPerHz, site.MicrophonesDbfs);
        using (FileStream draft = File.Create(path + ".new"))
        {
            JsonSerializer.Serialize(draft, stored, Options);
            draft.Flush(flushToDisk: true);
        }

        File.Move(path + ".new", path, overwrite: true);
    }

    private static SiteFile? In(AppSettings settings, string? otherwise)
    {
        string? folder = StateDirectory.Own ?? (settings.History.Path is { } history ? Path.GetDirectoryName(Path.GetFullPath(history)) : otherwise);
        return (settings.Site.Path ?? (folder is null ? null : Path.Combine(folder, FileName))) is { } path ? new SiteFile(path, settings) : null;
    }

    [GeneratedRegex("^site=(?<site>.*) driver=(?<driver>.*) gain=(?<gain>.*) gains=(?<gains>.*) rate=(?<rate>.*) plan=(?<plan>.*)$", RegexOptions.Singleline)]
    private static partial Regex LearnedWith();

    /// <summary>Version 1 has the settings that it was learned with in one line. Where they are the same now, so is the radio.</summary>
    private Stored Upgrade(StoredFirst first)
    {
        GroupCollection then = LearnedWith().Match(first.LearnedWith).Groups;
        double? Number(string name) => double.TryParse(then[name].Value, CultureInfo.InvariantCulture, out double value) ? value : null;
        RadioSettings now = settings.Radio;
        string gains =
            string.Join(',', now.Gains.OrderBy(gain => gain.Key).Select(gain => string.Create(CultureInfo.InvariantCulture, $"{gain.Key}={gain.Value}")));
        string driver = then["driver"].Value.ToLowerInvariant();
        bool isSameGain = Number("gain") == now.GainDb && then["gains"].Value == gains;
        bool isSameFloor = isSameGain && Number("rate") == now.SampleRateHz;
        var radio = new SiteRadio(
            driver == "auto" ? null : driver,
            isSameGain ? null : Number("gain") ?? (driver == "hackrf" ? HackRfGainDb : RtlSdrGainDb),
            null,
            null);
        return new Stored(
            Version,
            then["site"].Value,
            then["plan"].Value,
            radio,
            first.StationsDbfs,
            isSameFloor ? first.FloorsDbfsPerHz : new Dictionary<string, double>(),
            new Dictionary<double, double>());
    }

    private sealed record Header(int Version);

    private sealed record StoredFirst(
        string LearnedWith,
        IReadOnlyDictionary<string, double> StationsDbfs,
        IReadOnlyDictionary<string, double> FloorsDbfsPerHz);

    private sealed record Stored(
        int Version,
        string Site,
        string Plan,
        SiteRadio? Radio,
        IReadOnlyDictionary<string, double> StationsDbfs,
        IReadOnlyDictionary<string, double> FloorsDbfsPerHz,
        IReadOnlyDictionary<double, double> MicrophonesDbfs
    );
}
