using System.Text.Json;
using System.Text.Json.Nodes;
using SdrSensor.Radios.Recordings;

namespace SdrSensor.Diagnosis;

/// <summary>Lends a radio to the pipeline, and keeps one look at each hop as a SigMF sweep. The radio stays its owner's to close.</summary>
/// <param name="radio">The radio.</param>
/// <param name="hops">The tunings to keep.</param>
/// <param name="data">Where their samples go.</param>
internal sealed class SweepRecorder(IRadio radio, IEnumerable<double> hops, Stream data) : IRadio
{
    private readonly HashSet<double> _wanted = [.. hops];
    private readonly JsonArray _captures = [];
    private long _samples;

    public RadioInfo Info => radio.Info;

    public long Overflows => radio.Overflows;

    public double RetuneSeconds => radio.RetuneSeconds;

    public bool TryLengthenSettling() => radio.TryLengthenSettling();

    public double AttenuationOf(double askedDb) => radio.AttenuationOf(askedDb);

    public Dwell? Capture(Tuning tuning, Memory<byte> buffer, CancellationToken cancellation)
    {
        Dwell? dwell = radio.Capture(tuning, buffer, cancellation);
        if (dwell is not null && _wanted.Remove(tuning.CentreHz))
        {
            data.Write(dwell.Samples.Span);
            _captures.Add(new JsonObject { ["core:sample_start"] = _samples, ["core:frequency"] = dwell.CentreHz });
            _samples += dwell.Samples.Length / dwell.Format.BytesPerSample();
        }

        return dwell;
    }

    /// <returns>The contents of the .sigmf-meta file.</returns>
    public string Describe(string description)
    {
        JsonNode meta = JsonNode.Parse(SigMfWriter.Describe(Info.Format, Info.SampleRateHz, 0, null, description, []))!;
        meta["captures"] = _captures.DeepClone();
        return meta.ToJsonString(new JsonSerializerOptions { WriteIndented = true }) + "\n";
    }

    public void Dispose() { }
}
