using System.Text.RegularExpressions;

namespace SdrSensor.Radios.Recordings;

/// <summary>What a file's name says: by the pattern of the program that wrote it, or failing that by its numbers' units.</summary>
internal static partial class FileNames
{
    private static readonly SampleEncoding Floats = new('f', 4);

    // Each pattern has the groups "centre" and "rate", and may have "centrePrefix", "ratePrefix" and "type".
    private static readonly (string Program, Regex Pattern, SampleEncoding? Encoding)[] Programs =
    [
        ("gqrx", Gqrx(), Floats),
        ("SigDigger", SigDigger(), Floats),
        ("osmocom_fft", OsmocomFft(), Floats),
        ("SatDump", SatDump(), null),
        ("URH", Urh(), null),
    ];

    /// <summary>The path without any <c>.gz</c> or <c>.zst</c>.</summary>
    public static string Unpacked(string path) =>
        Packing.Extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase) ? Path.ChangeExtension(path, null) : path;

    /// <summary>The extension under any <c>.gz</c> or <c>.zst</c>, in lower case.</summary>
    public static string ExtensionOf(string path) => Path.GetExtension(Unpacked(path)).ToLowerInvariant();

    public static Recording Describe(string path)
    {
        string name = Path.GetFileName(Unpacked(path));
        var encoding = SampleEncoding.Parse(ExtensionOf(path).TrimStart('.'));
        foreach ((string program, Regex pattern, SampleEncoding? written) in Programs)
        {
            if (pattern.Match(name) is { Success: true } match)
            {
                double Value(string group) =>
                    Hertz.Scale(match.Groups[group].Value.Replace('_', '.').Replace(',', '.'), match.Groups[group + "Prefix"].Value);

                // An extension that names a format outranks the program's habit, since files are converted and keep their stems.
                SampleEncoding? stated = ExtensionOf(path) == ".data" ? written ?? encoding : encoding ?? written;
                return Recording.Whole(
                    path,
                    stated ?? SampleEncoding.Parse("c" + match.Groups["type"].Value),
                    Value("rate"),
                    Value("centre"),
                    $"the {program} file name"
                );
            }
        }

        (double[] centresHz, double[] ratesHz) = NameQuantities.Read(name);
        return Recording.Whole(path, encoding, ratesHz is [var rateHz] ? rateHz : null, centresHz is [var centreHz] ? centreHz : null, "the file name") with
        {
            RivalRatesHz = ratesHz.Length > 1 ? ratesHz : [],
            RivalCentresHz = centresHz.Length > 1 ? centresHz : [],
        };
    }

    /// <summary><c>gqrx_20260131_180405_515000000_2400000_fc.raw</c></summary>
    [GeneratedRegex("gqrx_[0-9]{8}_[0-9]{6}_(?<centre>[0-9]+)_(?<rate>[0-9]+)_fc", RegexOptions.IgnoreCase)]
    private static partial Regex Gqrx();

    /// <summary><c>sigdigger_20260131_180405Z_2400000_515000000_float32_iq.raw</c>. Older versions leave out the time.</summary>
    [GeneratedRegex("sigdigger_([0-9]{8}_[0-9]{6}Z_)?(?<rate>[0-9]+)_(?<centre>[0-9]+)_float32_iq", RegexOptions.IgnoreCase)]
    private static partial Regex SigDigger();

    /// <summary><c>name-f5.150000e+08-s2.400000e+06-t20260131180405.cfile</c></summary>
    [GeneratedRegex(
        @"-f(?<centre>[0-9]([.,_][0-9]+)?e\+?[0-9]{1,2})-s(?<rate>[0-9]([.,_][0-9]+)?e\+?[0-9]{1,2})(?![0-9])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex OsmocomFft();

    /// <summary><c>2026-01-31_18-04-05_2400000SPS_515000000Hz.cs16</c>. Older versions write <c>.s16</c> and the like, which elsewhere are not IQ.</summary>
    [GeneratedRegex(
        @"[0-9]{2}-[0-9]{2}-[0-9]{2}(-[0-9]{3,4})?_(?<rate>[0-9]+)SPS_(?<centre>[0-9]+([.,][0-9]+)?)Hz(.*\.(?<type>[fsu][0-9]+)$)?",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex SatDump();

    /// <summary><c>HackRF-20260131_180405-515_5MHz-2_4MSps-2MHz.complex16s</c>, where the last is the bandwidth and <c>_</c> the decimal point.</summary>
    [GeneratedRegex(
        "-(?<centre>[0-9]{1,3}([.,_][0-9]{1,3})?)(?<centrePrefix>[KMG])Hz-(?<rate>[0-9]{1,3}([.,_][0-9]{1,3})?)(?<ratePrefix>[KM])Sps",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Urh();
}
