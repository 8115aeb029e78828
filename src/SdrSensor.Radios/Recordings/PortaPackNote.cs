namespace SdrSensor.Radios.Recordings;

/// <summary>The <c>.TXT</c> that a PortaPack writes beside a <c>.C16</c> or <c>.C8</c>: lines of <c>key=value</c>, in hertz.</summary>
internal static class PortaPackNote
{
    private const int LargestBytes = 1 << 16;

    /// <returns>Null if the file is not such a capture, or has no note.</returns>
    public static Recording? Describe(string path)
    {
        string capture = FileNames.Unpacked(path);
        FileInfo[] notes = [new(Path.ChangeExtension(capture, ".TXT")), new(Path.ChangeExtension(capture, ".txt"))];
        if (FileNames.ExtensionOf(path) is not (".c16" or ".c8") || Array.Find(notes, file => file is { Exists: true, Length: < LargestBytes }) is not { } note)
        {
            return null;
        }

        string[][] lines = [.. File.ReadLines(note.FullName).Select(line => line.Split('=', StringSplitOptions.TrimEntries))];
        double? Value(string key) =>
            Array.Find(lines, line => line.Length == 2 && line[0].Equals(key, StringComparison.OrdinalIgnoreCase)) is not [_, var text] ? null
            : !Hertz.TryParse(text, out double hertz) ? throw new InvalidDataException($"{key} in {note.Name} is '{text}', which is not a number")
            : hertz > 0 ? hertz
            : null;
        return Recording.Whole(path, null, Value("sample_rate"), Value("center_frequency"), note.Name);
    }
}
