using System.Collections.Concurrent;
using System.Formats.Tar;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using SdrSensor.Radios.Recordings;
using ZstdSharp;

namespace SdrSensor.Tests.Radios;

/// <summary>One scene, at 515 MHz and 1 MS/s, written in each form that a recording takes.</summary>
internal static class RecordingForms
{
    private static readonly ConcurrentDictionary<string, byte[]> Encoded = new();

    private static readonly float[] Scene = MemoryMarshal
        .Cast<byte, float>(
            Scenes
                .Render(
                    new SceneReceiver { SampleRateHz = 1e6, Format = SampleFormat.Cf32 },
                    Scenes.CentreHz,
                    Scenes.At(200e3, SignalKind.Soft, -15),
                    Scenes.At(-250e3, SignalKind.Cw, -15)
                )
                .Samples.Span
        )
        .ToArray();

    public static byte[] ReadAll(string path, RadioSettings? settings = null, Action<string>? warn = null)
    {
        using var radio = RecordingRadio.Open(path, settings ?? new RadioSettings(), warn ?? (_ => { }));
        List<byte> all = [];
        for (byte[] buffer = new byte[radio.Info.BufferBytes(0.15)]; radio.Capture(new Tuning(0, 0.15), buffer, default) is { } dwell;)
        {
            all.AddRange(dwell.Samples.Span);
        }

        return [.. all];
    }

    public static string Meta(string datatype, string moreCaptures = "") =>
        $$"""{ "global": { "core:datatype": "{{datatype}}", "core:sample_rate": 1e6 }, "captures": [ { "core:sample_start": 0, "core:frequency": 515e6 }{{moreCaptures}} ] }""";

    public static byte[] Encode(string datatype) => Encoded.GetOrAdd(datatype, EncodeAfresh);

    private static byte[] EncodeAfresh(string datatype) =>
        [
            .. Scene.SelectMany(value =>
            {
                byte[] bytes = datatype.Split('_')[0] switch
                {
                    "cu8" => [(byte)(128 + (128 * value))],
                    "ci8" => [(byte)(sbyte)Math.Round(128 * value)],
                    "ci16" => BitConverter.GetBytes((short)(32768 * value)),
                    "cu16" => BitConverter.GetBytes((ushort)(32768 * (1 + value))),
                    "ci32" => BitConverter.GetBytes((int)(2147483648.0 * value)),
                    "cu32" => BitConverter.GetBytes((uint)(2147483648.0 * (1.0 + value))),
                    "cf32" => BitConverter.GetBytes(value),
                    _ => BitConverter.GetBytes((double)value),
                };
                return datatype.EndsWith("_be", StringComparison.Ordinal) ? Enumerable.Reverse(bytes) : bytes;
            }),
        ];

    public static byte[] Wav(string datatype, bool rf64, int auxiHz, long? statedBytes = null)
    {
        byte[] data = Encode(datatype);
        int bytes = data.Length / Scene.Length;
        byte[] format =
        [
            (byte)(datatype[1] == 'f' ? 3 : 1),
            0,
            2,
            0,
            .. BitConverter.GetBytes(1_000_000),
            .. BitConverter.GetBytes(2_000_000 * bytes),
            (byte)(2 * bytes),
            0,
            (byte)(8 * bytes),
            0,
        ];
        return Chunk(
            rf64 ? "RF64" : "RIFF",
            [
                .. "WAVE"u8,
                .. rf64 ? Chunk("ds64", [.. new byte[8], .. BitConverter.GetBytes(statedBytes ?? data.Length), .. new byte[12]]) : [],
                .. Chunk("fmt ", format),
                .. auxiHz > 0 ? Chunk("auxi", [.. new byte[32], .. BitConverter.GetBytes(auxiHz)]) : [],
                .. Chunk("data", data, rf64 ? -1 : (int?)statedBytes),
            ],
            rf64 ? -1 : null
        );
    }

    public static byte[] Chunk(string tag, byte[] body, int? size = null) =>
        [.. Encoding.ASCII.GetBytes(tag), .. BitConverter.GetBytes(size ?? body.Length), .. body];

    public static byte[] SdrIq(int bits)
    {
        byte[] header =
        [
            .. BitConverter.GetBytes(1_000_000),
            .. BitConverter.GetBytes(515_000_000L),
            .. BitConverter.GetBytes(1_769_882_645_000L),
            .. BitConverter.GetBytes(bits),
            .. new byte[4],
        ];
        byte[] samples = bits == 16 ? Encode("ci16_le") : [.. Scene.SelectMany(value => BitConverter.GetBytes((int)(value * (1 << 23))))];

        // A gzip file ends with the same CRC-32 of its contents, and then their size.
        return [.. header, .. Pack("gz", header)[^8..^4], .. samples];
    }

    public static byte[] Pack(string extension, byte[] bytes, int times = 1)
    {
        using var packed = new MemoryStream();
        using (Stream packer = extension == "gz" ? new GZipStream(packed, CompressionLevel.Fastest) : new CompressionStream(packed, level: 1))
        {
            packer.Write(bytes);
        }

        return [.. Enumerable.Repeat(packed.ToArray(), times).SelectMany(member => member)];
    }

    public static byte[] Tar(params (string Name, byte[] Bytes)[] files)
    {
        using var archive = new MemoryStream();
        using (var tar = new TarWriter(archive))
        {
            foreach ((string name, byte[] bytes) in files)
            {
                tar.WriteEntry(new PaxTarEntry(TarEntryType.RegularFile, name) { DataStream = new MemoryStream(bytes) });
            }
        }

        return archive.ToArray();
    }

    public static string Refusal(string path, RadioSettings? settings = null) => Assert.Throws<InputException>(() => ReadAll(path, settings)).Message;

    public static async Task AssertSceneAsync(params string[] paths)
    {
        Outcome outcome = await Outcome.Of(["analyze", "--json", .. paths]);
        Assert.All(outcome.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries), line => Assert.Matches(" INF .*: rate 1 MS/s from ", line));
        Assert.Equal(paths.Length, outcome.Reports.Count);
        outcome.Reports.ForEach(AssertScene);
    }

    public static void AssertScene(JsonNode report) =>
        Assert.Equal(
            "514.75 spur, 515 spur, 515.2 microphone",
            string.Join(
                ", ",
                report["emitters"]!
                    .AsArray()
                    .Select(emitter => $"{Math.Round((double)emitter!["frequencyHz"]! / 1e6, 3)} {emitter["class"]}")
            )
        );
}
