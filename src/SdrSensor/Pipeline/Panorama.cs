using System.Numerics.Tensors;

namespace SdrSensor.Pipeline;

/// <summary>Joins the traces of one sweep, holding the peak wherever a frequency was seen more than once.</summary>
internal sealed class Panorama
{
    private List<Trace> _traces = [];

    public void Add(Trace trace, double gainDb)
    {
        TensorPrimitives.Add(trace.LevelsDbfs, (float)gainDb, trace.LevelsDbfs);
        List<Trace> unseen = [trace];
        foreach (Trace known in _traces.Where(known => known.FirstStep < trace.EndStep && known.EndStep > trace.FirstStep))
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

        _traces.AddRange(unseen.Where(part => part.LevelsDbfs.Length > 0));
    }

    /// <summary>Hands over the sweep, in order of frequency, and starts the next.</summary>
    public IReadOnlyList<Trace> Take()
    {
        (List<Trace> taken, _traces) = (_traces, []);
        taken.Sort((a, b) => a.FirstStep.CompareTo(b.FirstStep));
        return taken;
    }
}
