using System.Formats.Tar;
using System.Text.Json;

namespace SdrSensor.Radios.Recordings;

/// <summary>Reads SigMF metadata, from a pair named by either file or from an archive.</summary>
internal static class SigMfReader
{
    private const string Meta = ".sigmf-meta";
    private const string Data = ".sigmf-data";
    private const string Archive = ".sigmf";
    private const int MostEntries = 20_000;

    public static bool NamesPair(string path) => FileNames.ExtensionOf(path) is Meta or Data;

    public static bool NamesArchive(string path) => FileNames.ExtensionOf(path) is Archive;

    public static Recording DescribePair(string path, Action<string> warn)
    {
        string metaPath = Sibling(path, Meta);
        using var metaFile = RecordingStream.Open(
            File.Exists(metaPath) ? metaPath : throw new InvalidDataException($"its metadata, {metaPath}, is missing")
        );
        using JsonDocument meta = JsonText.Read(metaFile, metaPath, allowsLegacyBytes: true);
        string dataPath = Member(Member(meta.RootElement, "global"), "core:dataset") is { ValueKind: JsonValueKind.String } name
            ? PlainOrPacked(Path.Combine(Path.GetDirectoryName(path) ?? "", Path.GetFileName(name.GetString()!)))
            : Sibling(path, Data);
        using var data = RecordingStream.Open(
            File.Exists(dataPath) ? dataPath : throw new InvalidDataException($"its samples, {dataPath}, are missing")
        );

        // Another format's length says nothing of the captures, so it is named before they are checked against it.
        if (Count(Captures(meta.RootElement)[0], "core:header_bytes") == 0)
        {
            Signatures.RefuseForeign(data.Peek(Signatures.Bytes), $"{dataPath} is");
        }

        return Describe(meta.RootElement, dataPath, 0, data.Length, warn);
    }

    public static Recording DescribeArchive(RecordingStream file, string path, Action<string> warn)
    {
        if (!file.CanSeek)
        {
            throw new InvalidDataException("it is a tar archive, which cannot be read from a pipe; name the file");
        }

        // Each description is read as it goes by, because going back in a compressed archive means unpacking it again.
        using var tar = new TarReader(file, leaveOpen: true);
        List<(string Name, JsonElement Root)> descriptions = [];
        Dictionary<string, TarEntry> datasets = new(StringComparer.OrdinalIgnoreCase);
        long describedBytes = 0;
        for (int entries = 1; NextEntry(tar) is { } entry; entries++)
        {
            bool isMeta = entry.Name.EndsWith(Meta, StringComparison.OrdinalIgnoreCase)
                && !Path.GetFileName(entry.Name).StartsWith("._", StringComparison.Ordinal);
            describedBytes += isMeta ? entry.Length : 0;
            if (entries > MostEntries || describedBytes > JsonText.MaxBytes)
            {
                throw new InvalidDataException(
                    $"the archive holds over {MostEntries} files or {JsonText.MaxBytes >> 20} MB of metadata; unpack it and name each recording"
                );
            }

            if (isMeta)
            {
                using JsonDocument json = JsonText.Read(entry.DataStream ?? Stream.Null, $"{path}: {entry.Name}", allowsLegacyBytes: true);
                descriptions.Add((entry.Name, json.RootElement.Clone()));
            }
            else
            {
                datasets.TryAdd(entry.Name, entry);
            }
        }

        List<Recording> recordings = descriptions.ConvertAll(meta =>
            datasets.TryGetValue(Path.ChangeExtension(meta.Name, Data), out TarEntry? data)
                ? Describe(meta.Root, path, data.DataOffset, data.Length, warn)
                : throw new InvalidDataException($"the archive has no samples for {meta.Name}")
        );
        return recordings.DistinctBy(recording => (recording.Encoding, recording.SampleRateHz)).Count() == 1
            ? recordings[0] with
            {
                Segments = [.. recordings.SelectMany(recording => recording.Segments)],
            }
            : throw new InvalidDataException(
                recordings.Count == 0
                    ? "it is a tar archive with no .sigmf-meta file; unpack it and name the recording"
                    : "the archive's recordings differ in rate or datatype; unpack it and name each"
            );
    }

    private static TarEntry? NextEntry(TarReader tar)
    {
        try
        {
            return tar.GetNextEntry();
        }
        catch (Exception e) when (e is NotSupportedException or OverflowException or ArgumentException or InvalidOperationException)
        {
            throw new InvalidDataException($"the tar archive has an entry that cannot be read; unpack it first ({e.Message})", e);
        }
    }

    private static string Sibling(string path, string extension) =>
        FileNames.ExtensionOf(path) == extension ? path
        : PlainOrPacked(Path.ChangeExtension(FileNames.Unpacked(path), extension.ToUpperInvariant())) is var upper && File.Exists(upper) ? upper
        : PlainOrPacked(Path.ChangeExtension(FileNames.Unpacked(path), extension));

    private static string PlainOrPacked(string path) =>
        Packing.Extensions.Select(extension => path + extension).Prepend(path).FirstOrDefault(File.Exists) ?? path;

    private static JsonElement[] Captures(JsonElement root) =>
        Member(root, "captures") is { ValueKind: JsonValueKind.Array } list && list.GetArrayLength() > 0
            ? [.. list.EnumerateArray()]
            : [default];

    private static Recording Describe(JsonElement root, string dataPath, long start, long length, Action<string> warn)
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

        // SDRangel keeps its 24-bit samples in 32, unshifted.
        bool isFromSdrAngel = Number(global, "sdrangel:rx_bits") is not null
            || Member(global, "sdrangel:version").ValueKind == JsonValueKind.String
            || Member(global, "core:recorder").ToString().StartsWith("SDRangel", StringComparison.OrdinalIgnoreCase);
        encoding = isFromSdrAngel && encoding is { Kind: 'i', Bytes: 4 } ? encoding with { SpareBits = 8 } : encoding;
        JsonElement[] captures = Captures(root);
        if (captures.Select(capture => Number(capture, "sdrangel:sample_rate")).OfType<double>().Distinct().Count() > 1)
        {
            throw new InvalidDataException("its captures differ in sdrangel:sample_rate, and only one rate can be read");
        }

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
            if (from >= end && i > 0)
            {
                warn($"its samples end before capture {i}, so {captures.Length - i} of its {captures.Length} captures are left out");
                break;
            }

            if (from > Math.Min(to, end))
            {
                throw new InvalidDataException(
                    $"capture {i} runs from byte {from} to {to}, but the samples end at byte {end} and captures must be in order"
                );
            }

            segments.Add(new Segment(start + from, Math.Min(to, end) - from, Number(captures[i], "core:frequency")));
        }

        return new Recording(dataPath, encoding, Number(global, "core:sample_rate"), segments, "the SigMF metadata");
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
