using System.Text.Json;
using System.Text.Json.Nodes;

namespace SdrSensor.Radios.Recordings;

/// <summary>Writes the metadata half of a SigMF pair.</summary>
public static class SigMfWriter
{
    /// <summary>A band of the recording and what is in it.</summary>
    public sealed record Annotation(double LowHz, double HighHz, string Label, string Comment, long SampleStart, long SampleCount);

    public static void WriteMeta(string path, RadioInfo radio, double centreHz, string description, IEnumerable<Annotation> annotations)
    {
        var meta = new JsonObject
        {
            ["global"] = new JsonObject
            {
                ["core:datatype"] = radio.Format switch { SampleFormat.Cu8 => "cu8", SampleFormat.Cs8 => "ci8", SampleFormat.Cs16 => "ci16_le", _ => "cf32_le" },
                ["core:version"] = "1.2.5",
                ["core:sample_rate"] = radio.SampleRateHz,
                ["core:recorder"] = "sdr-sensor",
                ["core:description"] = description,
            },
            ["captures"] = new JsonArray(new JsonObject { ["core:sample_start"] = 0, ["core:frequency"] = centreHz }),
            ["annotations"] = new JsonArray([.. annotations.OrderBy(annotation => annotation.SampleStart).Select(annotation => new JsonObject
            {
                ["core:sample_start"] = annotation.SampleStart,
                ["core:sample_count"] = annotation.SampleCount,
                ["core:freq_lower_edge"] = annotation.LowHz,
                ["core:freq_upper_edge"] = annotation.HighHz,
                ["core:label"] = annotation.Label,
                ["core:comment"] = annotation.Comment,
            })]),
        };
        File.WriteAllText(path, meta.ToJsonString(new JsonSerializerOptions { WriteIndented = true }) + "\n");
    }
}
