using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace SdrSensor.Known;

/// <summary>A list's bytes as text with plain line feeds, from whichever encoding they mark, declare or are said to have.</summary>
internal static partial class ListText
{
    private const int WesternCodePage = 1252;
    private const string ExportInstead = "export the coordination report as CSV, or give the show (.shw), the WSM project or the spreadsheet itself";

    /// <summary>Null for a name that .NET does not know.</summary>
    public static Encoding? EncodingNamed(string name)
    {
        name = name.Trim();
        try
        {
            return (CodePage().Match(name) is { Success: true } page ? CodePagesEncodingProvider.Instance.GetEncoding(int.Parse(page.Groups[1].Value, provider: null)) : null)
                ?? CodePagesEncodingProvider.Instance.GetEncoding(name)
                ?? Encoding.GetEncoding(name);
        }
        catch (Exception e) when (e is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <param name="bytes">The file.</param>
    /// <param name="legacy">What a file that is not Unicode is in, if the user has said.</param>
    /// <param name="reading">Takes the warning when that has to be guessed.</param>
    public static string Decode(byte[] bytes, Encoding? legacy, Reading reading)
    {
        if (bytes is [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            throw reading.Fault("it is an old .xls workbook, or one with a password; save the list as CSV, or as .xlsx without one");
        }

        if (bytes.AsSpan(0, Math.Min(bytes.Length, 1024)).IndexOf("%PDF-"u8) >= 0)
        {
            throw reading.Fault($"it is a PDF; {ExportInstead}");
        }

        string text = WideEncodingOf(bytes)?.GetString(bytes)
            ?? (Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : (legacy ?? DeclaredIn(bytes))?.GetString(bytes) ?? Guess(bytes, reading));
        if (Markup().Match(text) is { Success: true } markup)
        {
            throw reading.Fault(markup.Groups["rtf"].Success ? "it is rich text (RTF); save it as plain text" : $"it is an HTML page; {ExportInstead}");
        }

        return text.IndexOf('\0', StringComparison.Ordinal) is >= 0 and var zero
            ? throw reading.Fault(LineAt(text, zero), "it holds a zero byte, so it is not text; save the list as CSV")
            : text.Replace("\uFEFF", "", StringComparison.Ordinal).TrimEnd('\u001A').ReplaceLineEndings("\n");
    }

    /// <summary>Without a mark, UTF-16 shows in the zero halves of its digits.</summary>
    private static Encoding? WideEncodingOf(byte[] bytes)
    {
        int ZerosFrom(int first) => bytes.Where((value, i) => value == 0 && i % 2 == first).Count();
        return bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ when bytes.AsSpan().Count((byte)0) <= bytes.Length / 8 => null,
            _ => ZerosFrom(1) > ZerosFrom(0) ? Encoding.Unicode : Encoding.BigEndianUnicode,
        };
    }

    private static Encoding? DeclaredIn(byte[] bytes) =>
        Declaration().Match(Encoding.Latin1.GetString(bytes, 0, Math.Min(bytes.Length, 200))) is { Success: true } declared
        && EncodingNamed(declared.Groups[1].Value) is { } encoding and not (UTF8Encoding or UnicodeEncoding)
            ? encoding
            : null;

    /// <summary>No code page moves the digits or the separators, so a wrong guess can spoil only names. What is UTF-8 among them stays so.</summary>
    private static string Guess(ReadOnlySpan<byte> bytes, Reading reading)
    {
        Encoding western = CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!;
        var decoded = new StringBuilder(bytes.Length);
        int? firstGuess = null;
        for (int length; !bytes.IsEmpty; bytes = bytes[length..])
        {
            bool isUtf8 = Rune.DecodeFromUtf8(bytes, out Rune letter, out length) == OperationStatus.Done;
            firstGuess ??= isUtf8 ? null : decoded.Length;
            decoded.Append(isUtf8 ? letter.ToString() : western.GetString(bytes[..length]));
        }

        string text = decoded.ToString();
        int line = LineAt(text, firstGuess!.Value);
        reading.Warn(
            line,
            $"it is not Unicode, and is read as windows-1252: {Reading.Quote(text.ReplaceLineEndings("\n").Split('\n')[line - 1])}. If that is wrong, save the list as UTF-8 or set Known:Encoding"
        );
        return text;
    }

    private static int LineAt(string text, int index) => 1 + text[..index].ReplaceLineEndings("\n").AsSpan().Count('\n');

    [GeneratedRegex(
        @"\A[\s\uFEFF]*(?:(?<rtf>\{\\rtf)|(?><\?xml[^>]*>\s*|<!--(?s:.*?)-->\s*)*<(?:!doctype\s+html|(?:html|head|body|meta|table|style|div)[\s>]))",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Markup();

    [GeneratedRegex("^(?:cp)?-?([0-9]{3,4})$", RegexOptions.IgnoreCase)]
    private static partial Regex CodePage();

    [GeneratedRegex("""^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)""")]
    private static partial Regex Declaration();
}
