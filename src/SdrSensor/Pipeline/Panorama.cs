using System.Numerics.Tensors;

namespace SdrSensor.Pipeline;

/// <summary>Joins the traces of one sweep, with the receiver's shape divided out, holding the peak wherever a frequency was seen more than once.</summary>
internal sealed class Panorama
{
    private readonly Dictionary<double, List<Trace>> _byTuning = [];

    public void Add(Trace trace, double centreHz, double gainDb)
    {
        TensorPrimitives.Add(trace.LevelsDbfs, (float)gainDb, trace.LevelsDbfs);
        _byTuning.TryAdd(centreHz, []);
        Hold(_byTuning[centreHz], trace);
    }

    public void Clear() => _byTuning.Clear();

    /// <summary>Hands over the sweep, in order of frequency, and starts the next.</summary>
    /// <param name="passbandDb">The receiver's gain at an offset from its tuning.</param>
    public IReadOnlyList<Trace> Take(Func<double, double> passbandDb)
    {
        List<Trace> joined = [];
        foreach ((double centreHz, Trace trace) in _byTuning.SelectMany(tuning => tuning.Value.Select(trace => (tuning.Key, trace))))
        {
            Hold(joined, trace with { LevelsDbfs = [.. trace.Points.Select(point => point.LevelDbfs - (float)passbandDb(point.FrequencyHz - centreHz))] });
        }

        Clear();
        joined.Sort((a, b) => a.FirstStep.CompareTo(b.FirstStep));
        return joined;
    }

    /// <summary>The highest level at each frequency of two sweeps.</summary>
    public static IReadOnlyList<Trace> PeakOf(IReadOnlyList<Trace> earlier, IReadOnlyList<Trace> later)
    {
        List<Trace> held = [];
        earlier.Concat(later).ToList().ForEach(trace => Hold(held, trace with { LevelsDbfs = [.. trace.LevelsDbfs] }));
        held.Sort((a, b) => a.FirstStep.CompareTo(b.FirstStep));
        return held;
    }

    private static void Hold(List<Trace> traces, Trace trace)
    {
        List<Trace> unseen = [trace];
        foreach (Trace known in traces.Where(known => known.FirstStep < trace.EndStep && known.EndStep > trace.FirstStep))
        {
            Trace common = trace.Between(known.FirstStep, known.EndStep);
            Span<float> held = known.LevelsDbfs.AsSpan((int)(common.FirstStep - known.FirstStep), common.LevelsDbfs.Length);
            TensorPrimitives.Max(held, common.LevelsDbfs, held);
            unseen =
            [
                .. unseen
                    .SelectMany(part => new[] { part.Between(long.MinValue, known.FirstStep), part.Between(known.EndStep, long.MaxValue) })
                    .Where(part => part.LevelsDbfs.Length > 0),
            ];
        }

        traces.AddRange(unseen.Where(part => part.LevelsDbfs.Length > 0));
    }
}
