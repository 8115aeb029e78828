using System.Text;

namespace SdrSensor.Known;

/// <summary>Reads a list of transmitters in any of the formats. The content says which, and never the file's name.</summary>
internal static class ListReader
{
    public const int MaxBytes = 16 << 20;

    /// <exception cref="InputException">The file cannot be read, is ambiguous, or holds no frequency.</exception>
    public static KnownList Read(string path, string? encodingName, Action<string> warn)
    {
        const int MostWarnings = 20;
        Encoding? legacy = encodingName is null
            ? null
            : ListText.EncodingNamed(encodingName)
                ?? throw new InputException(StrictBinder.Invalid("Known:Encoding", encodingName, "a code page, such as windows-1251, shift_jis or gbk"));
        var reading = new Reading(path);
        Parse(ListText.Decode(BytesOf(path, reading), legacy, reading), reading);
        if (reading.Entries.Count == 0)
        {
            throw reading.Fault($"it holds no frequency {TypedFrequency.Allowed(null)}");
        }

        reading.Warnings.Take(MostWarnings).ToList().ForEach(warn);
        if (reading.Warnings.Count > MostWarnings)
        {
            warn($"{path}: and {reading.Warnings.Count - MostWarnings} more like those");
        }

        return new KnownList(reading.Entries);
    }

    private static void Parse(string text, Reading reading)
    {
        if (XmlPlans.Is(text))
        {
            XmlPlans.Read(text, reading);
            return;
        }

        var table = Table.Of(text, reading);
        if (WorkbenchReport.Is(table))
        {
            WorkbenchReport.Read(table, reading);
        }
        else if (WsmList.Is(table))
        {
            WsmList.Read(table, reading);
        }
        else
        {
            new PlainList(table, reading).Read();
        }
    }

    private static byte[] BytesOf(string path, Reading reading)
    {
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            using var bytes = new MemoryStream();
            byte[] block = new byte[1 << 16];
            for (int read; (read = file.Read(block)) > 0;)
            {
                bytes.Write(block, 0, bytes.Length + read <= MaxBytes ? read : throw reading.Fault($"larger than the {MaxBytes >> 20} MB allowed for a list"));
            }

            return bytes.ToArray();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw reading.Fault(e is FileNotFoundException or DirectoryNotFoundException ? "no such file" : Directory.Exists(path) ? "it is a folder" : e.Message);
        }
    }
}
