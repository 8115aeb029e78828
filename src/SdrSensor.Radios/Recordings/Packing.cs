using System.IO.Compression;
using ZstdSharp;

namespace SdrSensor.Radios.Recordings;

/// <summary>A compression that is unpacked as a stream.</summary>
/// <param name="Name">Its name in messages.</param>
/// <param name="Unpack">Wraps the packed stream, and leaves it open when disposed.</param>
internal sealed record Packing(string Name, Func<Stream, Stream> Unpack)
{
    private static readonly Packing Gzip = new("gzip", packed => new GZipStream(packed, CompressionMode.Decompress, leaveOpen: true));
    private static readonly Packing Zstd = new("zstd", packed => new DecompressionStream(packed, leaveOpen: true));

    // For a host whose configuration lacks it. Without it the runtime takes a gzip file that was cut short for a whole one.
    static Packing() => AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);

    public static IReadOnlyList<string> Extensions { get; } = [".gz", ".zst", ".gzip", ".zstd"];

    public static Packing? Of(ReadOnlySpan<byte> head) =>
        head switch
        {
            [0x1F, 0x8B, 0x08, < 0x20, ..] => Gzip,
            [0x28, 0xB5, 0x2F, 0xFD, ..] => Zstd,
            [>= 0x50 and <= 0x5F, 0x2A, 0x4D, 0x18, ..] => Zstd, // A skippable frame, which pzstd writes first.
            _ => null,
        };
}
