using System.Text;

namespace SdrSensor.Radios.Recordings;

/// <summary>Knows formats that cannot be read by their first bytes. Each mark is long enough for samples not to make it by chance.</summary>
internal static class Signatures
{
    /// <summary>How much of a file's start is enough to know it: one tar header.</summary>
    public const int Bytes = 512;

    private const string Unpack = "unpack it first, since only gzip and zstd are read as they are";
    private const string Convert = "convert it to SigMF, WAV or raw IQ";
    private const string NotIq = "it holds no IQ samples";

    // Each character of a mark is one byte.
    private static readonly (int Offset, string Mark, string Name, string Advice)[] Foreign =
    [
        (0, "\u00FD7zXZ\0", "an xz file", Unpack),
        (4, "1AY&SY", "a bzip2 file", Unpack),
        (0, "\u0004\"M\u0018", "an lz4 file", Unpack),
        (0, "\u0002!L\u0018", "an lz4 file", Unpack),
        (0, "LZIP\u0001", "an lzip file", Unpack),
        (0, "\u0089LZO\0", "an lzop file", Unpack),
        (0, "]\0\0\u0080\0\u00FF\u00FF\u00FF\u00FF", "an lzma file", Unpack),
        (0, "\u001F\u009D\u0090", "a Unix compress (.Z) file", Unpack),
        (4, "sNaPpY", "a Snappy file", Unpack),
        (0, "PK\u0003\u0004", "a zip archive", Unpack),
        (0, "PK\u0005\u0006", "a zip archive", Unpack),
        (0, "PK\u0007\u0008", "a zip archive", Unpack),
        (0, "7z\u00BC\u00AF'\u001C", "a 7z archive", Unpack),
        (0, "Rar!\u001A\u0007", "a RAR archive", Unpack),
        (0, "MSCF\0\0\0\0", "a cabinet archive", Unpack),
        (0, "!<arch>\n", "an ar archive", Unpack),
        (0, "070701", "a cpio archive", Unpack),
        (0, "ZIQ_", "a SatDump ZIQ file", Convert),
        (0, "ZIQ2", "a SatDump ZIQ2 file", Convert),
        (0, "BLUE", "a MIDAS Blue file", Convert),
        (0, "fLaC", "a FLAC file", Convert),
        (0, "wvpk", "a WavPack file", Convert),
        (0, "OggS", "an Ogg file", Convert),
        (0, "ID3\u0003\0", "an MP3 file", Convert),
        (0, "ID3\u0004\0", "an MP3 file", Convert),
        (4, "ftyp", "an MP4 file", Convert),
        (0, "\u001AE\u00DF\u00A3", "a Matroska file", Convert),
        (8, "AVI LIST", "an AVI file", Convert),
        (0, "RIFX", "a big-endian WAV (RIFX) file", Convert),
        (0, "riff.\u0091", "a Wave64 file", Convert),
        (8, "AIFF", "an AIFF file", Convert),
        (8, "AIFC", "an AIFF file", Convert),
        (0, "caff\0\u0001", "a CAF file", Convert),
        (0, ".snd\0", "an AU file", Convert),
        (0, "\u0093NUMPY", "a NumPy file", Convert),
        (0, "\u0089HDF\r\n", "an HDF5 file", Convert),
        (0, "MATLAB ", "a MATLAB file", Convert),
        (0, "\u00D4\u00C3\u00B2\u00A1\u0002\0", "a pcap file", Convert),
        (0, "M<\u00B2\u00A1\u0002\0", "a pcap file", Convert),
        (8, "M<+\u001A", "a pcapng file", Convert),
        (0, "<?xml", "an XML file", Convert),
        (0, "\u0089PNG\r\n", "a PNG image", NotIq),
        (6, "JFIF\0", "a JPEG image", NotIq),
        (6, "Exif\0", "a JPEG image", NotIq),
        (0, "%PDF-", "a PDF document", NotIq),
        (0, "SQLite format", "an SQLite database", NotIq),
        (0, "\u007FELF", "an ELF program", NotIq),
        (0, "version https://git-lfs", "a Git LFS pointer", "fetch the recording with git lfs pull"),
    ];

    public static bool IsTar(ReadOnlySpan<byte> head) => Has(head, 257, "ustar");

    /// <param name="head">A file's first bytes, after any gzip or zstd has been unpacked.</param>
    /// <param name="subject">How the refusal starts: "it is".</param>
    public static void RefuseForeign(ReadOnlySpan<byte> head, string subject)
    {
        if (Packing.Of(head) is { } inner)
        {
            throw new InvalidDataException($"{subject} compressed twice, with {inner.Name} inside; unpack it once");
        }

        foreach ((int offset, string mark, string name, string advice) in Foreign)
        {
            if (Has(head, offset, mark))
            {
                throw new InvalidDataException($"{subject} {name}; {advice}");
            }
        }
    }

    private static bool Has(ReadOnlySpan<byte> head, int offset, string mark) =>
        head.Length > offset && head[offset..].StartsWith(Encoding.Latin1.GetBytes(mark));
}
