using System.Text.Json;
using System.Text.Json.Nodes;

namespace SdrSensor.Radios.Recordings;

/// <summary>Makes the metadata half of a SigMF pair.</summary>
public static class SigMfWriter
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    /// <summary>A band of the recording and what is in it.</summary>
    public sealed record Annotation(double LowHz, double HighHz, string Label, string Comment, long SampleStart, long SampleCount);

    /// <returns>The contents of the .sigmf-meta file.</returns>
    public static byte[] Describe(
        SampleFormat format,
        double sampleRateHz,
        double centreHz,
        DateTimeOffset? time,
        string description,
        IEnumerable<Annotation> annotations
    )
    {
        var capture = new JsonObject { ["core:sample_start"] = 0, ["core:frequency"] = centreHz };
        if (time is { } taken)
        {
            capture["core:datetime"] = taken.UtcDateTime;
        }

        var meta = new JsonObject
        {
            ["global"] = new JsonObject
            {
                ["core:datatype"] = format switch
                {
                    SampleFormat.Cu8 => "cu8",
                    SampleFormat.Cs8 => "ci8",
                    SampleFormat.Cs16 => "ci16_le",
                    _ => "cf32_le",
                },
                ["core:version"] = "1.2.5",
                ["core:sample_rate"] = sampleRateHz,
                ["core:recorder"] = "sdr-sensor",
                ["core:description"] = description,
            },
            ["captures"] = new JsonArray(capture),
            ["annotations"] = new JsonArray([
                .. annotations
                    .OrderBy(annotation => annotation.SampleStart)
                    .Select(annotation => new JsonObject
                    {
                        ["core:sample_start"] = annotation.SampleStart,
                        ["core:sample_count"] = annotation.SampleCount,
                        ["core:freq_lower_edge"] = annotation.LowHz,
                        ["core:freq_upper_edge"] = annotation.HighHz,
                        ["core:label"] = annotation.Label,
                        ["core:comment"] = annotation.Comment,
                    }),
            ]),
        };
        return [.. JsonSerializer.SerializeToUtf8Bytes(meta, Indented), (byte)'\n'];
    }
}
