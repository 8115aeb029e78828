using System.Formats.Tar;
using System.Text.Json;

namespace SdrSensor.Radios.Recordings;

/// <summary>Reads SigMF metadata, from a pair named by either file or from an archive.</summary>
internal static class SigMfReader
{
    private const string Meta = ".sigmf-meta";
    private const string Data = ".sigmf-data";
    private const string Archive = ".sigmf";

    public static bool Handles(string path) => Path.GetExtension(path).ToLowerInvariant() is Meta or Data or Archive;

    public static Recording Describe(string path)
    {
        if (path.EndsWith(Archive, StringComparison.OrdinalIgnoreCase))
        {
            return DescribeArchive(path);
        }

        using JsonDocument meta = JsonText.Read(Sibling(path, Meta));
        string? dataset = Member(Member(meta.RootElement, "global"), "core:dataset") is { ValueKind: JsonValueKind.String } name
            ? name.GetString()
            : null;
        string dataPath = dataset is null
            ? Sibling(path, Data)
            : Path.Combine(Path.GetDirectoryName(path) ?? "", Path.GetFileName(dataset));
        return Describe(
            meta.RootElement,
            dataPath,
            0,
            File.Exists(dataPath) ? FileLength(dataPath) : throw new InvalidDataException($"its samples, {dataPath}, are missing")
        );
    }

    private static long FileLength(string path)
    {
        using FileStream file = File.OpenRead(path);
        return file.Length;
    }

    private static string Sibling(string path, string extension) =>
        path.EndsWith(extension, StringComparison.OrdinalIgnoreCase) ? path
        : Path.ChangeExtension(path, extension.ToUpperInvariant()) is var upper && File.Exists(upper) ? upper
        : Path.ChangeExtension(path, extension);

    private static Recording DescribeArchive(string path)
    {
        using FileStream file = File.OpenRead(path);
        using var tar = new TarReader(file);
        List<TarEntry> entries = [];
        while (tar.GetNextEntry() is { } entry)
        {
            entries.Add(entry);
        }

        List<Recording> recordings = [];
        foreach (
            TarEntry meta in entries.Where(entry =>
                entry.Name.EndsWith(Meta, StringComparison.OrdinalIgnoreCase)
                && !Path.GetFileName(entry.Name).StartsWith("._", StringComparison.Ordinal)
            )
        )
        {
            TarEntry data = entries.Find(entry =>
                entry.Name.Equals(Path.ChangeExtension(meta.Name, Data), StringComparison.OrdinalIgnoreCase)
            ) ?? throw new InvalidDataException($"the archive has no samples for {meta.Name}");
            using JsonDocument json = JsonText.Read(meta.DataStream ?? Stream.Null, $"{path}: {meta.Name}");
            recordings.Add(Describe(json.RootElement, path, data.DataOffset, data.Length));
        }

        return recordings.DistinctBy(recording => (recording.Encoding, recording.SampleRateHz)).Count() == 1
            ? recordings[0] with
            {
                Segments = [.. recordings.SelectMany(recording => recording.Segments)],
            }
            : throw new InvalidDataException(
                recordings.Count == 0
                    ? "the archive holds no .sigmf-meta file"
                    : "the archive's recordings differ in rate or datatype; unpack it and name each"
            );
    }

    private static Recording Describe(JsonElement root, string dataPath, long start, long length)
    {
        JsonElement global = Member(root, "global");
        string datatype = Member(global, "core:datatype") is { ValueKind: JsonValueKind.String } text
            ? text.GetString()!
            : throw new InvalidDataException("the metadata has no global core:datatype");
        SampleEncoding encoding = SampleEncoding.Parse(datatype)
            ?? throw new InvalidDataException($"core:datatype is '{datatype}', which is not a complex SigMF datatype");
        if (Number(global, "core:num_channels") is { } channels and not 1)
        {
            throw new InvalidDataException($"core:num_channels is {channels}; only one channel can be read");
        }

        JsonElement[] captures =
            Member(root, "captures") is { ValueKind: JsonValueKind.Array } list && list.GetArrayLength() > 0
                ? [.. list.EnumerateArray()]
                : [default];
        long first = Count(global, "core:offset");
        long end = length - Count(global, "core:trailing_bytes");
        long headers = 0;
        long ByteOf(JsonElement capture) =>
            (Count(capture, "core:sample_start") - (Count(captures[0], "core:sample_start") >= first ? first : 0)) * 2 * encoding.Bytes;
        List<Segment> segments = [];
        for (int i = 0; i < captures.Length; i++)
        {
            headers += Count(captures[i], "core:header_bytes");
            long from = ByteOf(captures[i]) + headers;
            long to = i + 1 < captures.Length ? ByteOf(captures[i + 1]) + headers : end;
            if (from > to || to > end)
            {
                throw new InvalidDataException(
                    $"capture {i} runs from byte {from} to {to}, but the samples end at byte {end} and captures must be in order"
                );
            }

            segments.Add(new Segment(start + from, to - from, Number(captures[i], "core:frequency") ?? segments.LastOrDefault()?.CentreHz));
        }

        return new Recording(dataPath, encoding, Number(global, "core:sample_rate"), segments);
    }

    private static JsonElement Member(JsonElement parent, string name) =>
        parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out JsonElement value) ? value : default;

    private static double? Number(JsonElement parent, string name) =>
        Member(parent, name) switch
        {
            { ValueKind: JsonValueKind.Undefined or JsonValueKind.Null } => null,
            var value when Hertz.TryParse(value.ToString(), out double number) => number,
            var value => throw new InvalidDataException($"{name} is {value.GetRawText()}, which is not a number"),
        };

    private static long Count(JsonElement parent, string name) =>
        (Number(parent, name) ?? 0) is var count and >= 0 and < 1e17
            ? (long)count
            : throw new InvalidDataException($"{name} is out of range");
}
