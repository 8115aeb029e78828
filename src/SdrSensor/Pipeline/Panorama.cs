using System.Numerics.Tensors;

namespace SdrSensor.Pipeline;

/// <summary>Joins the traces of one sweep as they were at the antenna, holding the peak wherever a frequency was seen more than once.</summary>
internal sealed class Panorama
{
    private readonly Dictionary<(double CentreHz, double AttenuationDb), Hop> _hops = [];

    /// <param name="trace">A look's spectrum, as received.</param>
    /// <param name="look">The look.</param>
    /// <param name="own">What it holds that is the receiver's own.</param>
    public void Add(Trace trace, DwellResult look, IEnumerable<Emitter> own)
    {
        _hops.TryAdd((look.CentreHz, look.AttenuationDb), new Hop(look));
        Hop hop = _hops[(look.CentreHz, look.AttenuationDb)];
        Hold(hop.Traces, trace);
        hop.Own = [.. own];
    }

    public void Clear() => _hops.Clear();

    /// <summary>Hands over the sweep, in order of frequency, and starts the next.</summary>
    /// <param name="tracker">Knows the receiver.</param>
    /// <param name="keepsCopies">Whether to leave in what the receiver has made itself.</param>
    public IReadOnlyList<Trace> Take(OccupancyTracker tracker, bool keepsCopies)
    {
        Func<double, double> passbandDb = tracker.PassbandDb;
        double crystal = (tracker.DescribeReceiver().CrystalPpm ?? 0) / 1e6;
        Emitter[] transmitters = [.. tracker.ListEmitters().Where(emitter => emitter is { Occupies: true, IsWide: false })];
        List<Trace> joined = [];
        foreach ((Hop hop, Trace trace) in _hops.Values.SelectMany(hop => hop.Traces.Select(trace => (hop, trace))))
        {
            double centreHz = hop.Look.CentreHz;
            double correctionDb = tracker.CorrectionDb(hop.Look);
            float[] levels = [.. trace.Points.Select(point => (float)(point.LevelDbfs + correctionDb - passbandDb(point.FrequencyHz - centreHz)))];
            foreach (Emitter copy in keepsCopies ? [] : hop.Own.Concat(tracker.CopiesAt(centreHz)))
            {
                Bridge(trace with { LevelsDbfs = levels }, copy, transmitters);
            }

            Hold(joined, trace with { FirstStep = trace.FirstStep + (long)Math.Round(centreHz * crystal / trace.StepHz), LevelsDbfs = levels });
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

    /// <summary>Brings the steps under a copy down to the level beside it, unless a transmitter is there too.</summary>
    private static void Bridge(Trace trace, Emitter copy, Emitter[] transmitters)
    {
        // The tails of a copy reach past the width that it is listed with.
        double tailHz = copy.IsWide ? 0 : copy.BandwidthHz / 2;
        float[] levels = trace.LevelsDbfs;
        int IndexOf(double frequencyHz) => (int)Math.Clamp(Math.Round(frequencyHz / trace.StepHz) - trace.FirstStep, -1, levels.Length);
        (int before, int after) = (IndexOf(copy.LowHz - tailHz - trace.StepHz), IndexOf(copy.HighHz + tailHz + trace.StepHz));
        float beside = Math.Min(before >= 0 && before < levels.Length ? levels[before] : float.MaxValue, after >= 0 && after < levels.Length ? levels[after] : float.MaxValue);
        for (int i = before + 1; i < after; i++)
        {
            double frequencyHz = (trace.FirstStep + i) * trace.StepHz;
            bool isShared = Array.Exists(transmitters, transmitter => transmitter.Overlaps(frequencyHz - trace.StepHz, frequencyHz + trace.StepHz));
            levels[i] = isShared ? levels[i] : Math.Min(levels[i], beside);
        }
    }

    private sealed record Hop(DwellResult Look)
    {
        public List<Trace> Traces { get; } = [];

        public Emitter[] Own { get; set; } = [];
    }
}
