using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace SdrSensor.Radios;

/// <summary>Reads JSON as people save it: with a byte-order mark, in UTF-16, with comments and trailing commas.</summary>
public static partial class JsonText
{
    public const int MaxBytes = 64 << 20;

    public static JsonDocument Read(string path)
    {
        try
        {
            using FileStream file = File.OpenRead(path);
            return Read(file, path);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path}: {Describe(e)}", e);
        }
    }

    public static JsonDocument Read(Stream stream, string name) => Read(stream, name, allowsLegacyBytes: false);

    /// <param name="stream">The text.</param>
    /// <param name="name">What to call it in an error.</param>
    /// <param name="allowsLegacyBytes">
    /// Whether a byte that is not UTF-8 becomes U+FFFD. That suits a file whose prose nothing depends on, and not one that holds a password.
    /// </param>
    internal static JsonDocument Read(Stream stream, string name, bool allowsLegacyBytes)
    {
        using var bytes = new MemoryStream();
        byte[] block = new byte[1 << 16];
        for (int read; (read = stream.Read(block)) > 0;)
        {
            bytes.Write(
                block,
                0,
                bytes.Length + read <= MaxBytes
                    ? read
                    : throw new InputException($"{name}: larger than the {MaxBytes >> 20} MB allowed for JSON")
            );
        }

        // JSON starts with ASCII, so a zero byte there means UTF-16 without a mark.
        Encoding encoding = bytes.GetBuffer() switch
        {
            [not 0, 0, ..] when bytes.Length > 1 => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => new UTF8Encoding(false, throwOnInvalidBytes: !allowsLegacyBytes),
        };
        bytes.Position = 0;
        try
        {
            using var reader = new StreamReader(bytes, encoding, detectEncodingFromByteOrderMarks: true);
            JsonDocument document = JsonDocument.Parse(
                allowsLegacyBytes ? BrokenEscape().Replace(reader.ReadToEnd(), "\uFFFD") : reader.ReadToEnd(),
                new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }
            );

            // Parsing lets a broken escape through. Writing the document reads every string.
            using var nowhere = new Utf8JsonWriter(Stream.Null);
            document.WriteTo(nowhere);
            return document;
        }
        catch (InvalidOperationException e)
        {
            throw new InputException($"{name}: not valid JSON: {e.Message}", e);
        }
        catch (DecoderFallbackException e)
        {
            throw new InputException($"{name}: not UTF-8 or UTF-16 text; save it as UTF-8", e);
        }
        catch (JsonException e)
        {
            throw new InputException($"{name}: not valid JSON at line {e.LineNumber + 1}: {e.Message.Split(" LineNumber:")[0]}", e);
        }
    }

    internal static string Describe(Exception e) => e is FileNotFoundException or DirectoryNotFoundException ? "no such file" : e.Message;

    /// <summary>
    /// The escapes that legacy bytes leave. Python writes one as the second half of a surrogate pair with no first half, and
    /// the second byte of a Shift JIS character may be a backslash.
    /// </summary>
    [GeneratedRegex(@"(?<!\\|\\ud[89ab][0-9a-f]{2})\\udc[89a-f][0-9a-f]|(?<=[^\x00-\x7F])\\(?![""\\/bfnrtu])", RegexOptions.IgnoreCase)]
    private static partial Regex BrokenEscape();
}
