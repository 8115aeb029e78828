using System.Numerics.Tensors;

namespace SdrSensor.Pipeline;

/// <summary>Joins the traces of one sweep as they were at the antenna, holding the peak wherever a frequency was seen more than once.</summary>
internal sealed class Panorama
{
    // Less than this raises a step by no more than its own noise does.
    private const double VisibleDbHz = 44;

    private readonly Dictionary<(double CentreHz, double AttenuationDb), Hop> _hops = [];

    /// <param name="trace">A look's spectrum, as received.</param>
    /// <param name="look">The look.</param>
    /// <param name="own">What it holds that is the receiver's own.</param>
    public void Add(Trace trace, DwellResult look, IEnumerable<Emitter> own)
    {
        _hops.TryAdd((look.CentreHz, look.AttenuationDb), new Hop(look));
        Hop hop = _hops[(look.CentreHz, look.AttenuationDb)];
        Hold(hop.Traces, trace);
        hop.Own.AddRange(own);
        hop.HasClipped |= look.Quality == DwellQuality.Clipped;
        hop.Suspects.AddRange(look.Emitters.Where(emitter => emitter is { Occupies: true, IsWide: false, Cn0DbHz: > VisibleDbHz }));
    }

    public void Clear() => _hops.Clear();

    /// <summary>Hands over the sweep, in order of frequency, and starts the next.</summary>
    /// <param name="tracker">Knows the receiver.</param>
    /// <param name="keepsCopies">Whether to leave in what the receiver has made itself.</param>
    public IReadOnlyList<Trace> Take(OccupancyTracker tracker, bool keepsCopies)
    {
        Func<double, double> passbandDb = tracker.PassbandDb;
        double crystal = (tracker.DescribeReceiver().CrystalPpm ?? 0) / 1e6;
        Emitter[] occupants = [.. tracker.ListEmitters().Where(emitter => emitter.Occupies)];
        Emitter[] transmitters = Array.FindAll(occupants, emitter => !emitter.IsWide);
        List<Trace> joined = [];
        List<(double LowHz, double HighHz)> doubts = [];
        foreach ((Hop hop, Trace trace) in _hops.Values.SelectMany(hop => hop.Traces.Select(trace => (hop, trace))))
        {
            double centreHz = hop.Look.CentreHz;
            double correctionDb = tracker.CorrectionDb(hop.Look);
            float[] levels = [.. trace.Points.Select(point => (float)(point.LevelDbfs + correctionDb - passbandDb(point.FrequencyHz - centreHz)))];
            if (!keepsCopies)
            {
                List<Emitter> copies = [.. hop.Own, .. tracker.CopiesAt(centreHz)];
                copies.ForEach(copy => Bridge(trace with { LevelsDbfs = levels }, copy, transmitters));
                doubts.AddRange(Unaccounted(hop.Suspects, [.. occupants, .. copies], trace.StepHz));
                doubts.AddRange(hop.HasClipped ? [((trace.FirstStep - 1) * trace.StepHz, trace.EndStep * trace.StepHz)] : []);
            }

            Hold(joined, trace with { FirstStep = trace.FirstStep + (long)Math.Round(centreHz * crystal / trace.StepHz), LevelsDbfs = levels });
        }

        Clear();
        return
        [
            .. from trace in joined
               orderby trace.FirstStep
               let within = doubts.FindAll(doubt => doubt.LowHz < trace.EndStep * trace.StepHz && doubt.HighHz >= trace.FirstStep * trace.StepHz)
               select trace with { Doubts = within },
        ];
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

    /// <summary>Where a look heard a transmitter that the picture of the band has taken neither for one nor for a copy.</summary>
    private static IEnumerable<(double LowHz, double HighHz)> Unaccounted(List<Emitter> suspects, Emitter[] accounted, double stepHz) =>
        from suspect in suspects
        where !Array.Exists(accounted, known => known.Overlaps(suspect.FrequencyHz - stepHz, suspect.FrequencyHz + stepHz))
        let reachHz = suspect.BandwidthHz + (2 * stepHz)
        select (suspect.FrequencyHz - reachHz, suspect.FrequencyHz + reachHz);

    /// <summary>Brings the steps under a copy down to the level beside it, unless a transmitter is there too.</summary>
    private static void Bridge(Trace trace, Emitter copy, Emitter[] transmitters)
    {
        // The tails of a copy reach past the width that it is listed with.
        double tailHz = copy.IsWide ? 0 : copy.BandwidthHz / 2;
        float[] levels = trace.LevelsDbfs;
        int IndexOf(double frequencyHz) => (int)Math.Clamp(Math.Round(frequencyHz / trace.StepHz) - trace.FirstStep, -1, levels.Length);
        (int before, int after) = (IndexOf(copy.LowHz - tailHz - trace.StepHz), IndexOf(copy.HighHz + tailHz + trace.StepHz));
        float LevelAt(int index) => index >= 0 && index < levels.Length ? levels[index] : float.MaxValue;
        float beside = Math.Min(LevelAt(before), LevelAt(after));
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

        public List<Emitter> Own { get; } = [];

        /// <summary>Clipping makes signals all over a look, and another look that does not clip cannot take them out of the peak.</summary>
        public bool HasClipped { get; set; }

        /// <summary>What its looks, each by itself, took for transmitters.</summary>
        public List<Emitter> Suspects { get; } = [];
    }
}
