namespace SdrSensor.Pipeline;

/// <summary>Where to tune, and in what order, so that a radio's flat passband covers the band.</summary>
internal sealed class SweepPlan(Band band, RadioInfo radio, double dwellSeconds)
{
    // Every microphone, and every ATSC pilot with floor on both sides, lies whole in some hop.
    private const double OverlapHz = 1.4 * Emitter.MicrophoneChannelHz;

    // Successive sweeps move by more than the width of the hump at DC.
    private const double ShiftRangeHz = 450_000;
    private static readonly double[] Shifts = [0, 2 / 3.0, 1 / 3.0, 1];

    // Leaves room, in the 2 s allowed, for the dwell that finds a microphone and one more that confirms it.
    private const double WatchedRevisitSeconds = 1.2;
    private const double RetuneSeconds = 0.02;

    /// <summary>The centre frequencies of one sweep, with the watched channels' hops repeated among the others.</summary>
    public List<double> Hops(int sweep)
    {
        List<double> watched = Cover(band.Watched, sweep);
        List<double> others = Cover(band.Swept.Except(band.Watched), sweep);
        int between = Math.Max(1, (int)(WatchedRevisitSeconds / (dwellSeconds + RetuneSeconds + radio.SettleSeconds)) - watched.Count);
        return others.Count == 0 ? watched : [.. others.Chunk(between).SelectMany(chunk => watched.Concat(chunk))];
    }

    private List<double> Cover(IEnumerable<TvChannel> channels, int sweep)
    {
        double overlapHz = Math.Min(OverlapHz, radio.UsableHz / 3);
        double stepHz = radio.UsableHz - overlapHz;
        double rangeHz = Math.Min(ShiftRangeHz, stepHz / 3);
        List<double> hops = [];
        foreach ((double lowHz, double highHz) in TvChannel.Join(channels, OverlapHz))
        {
            // The span is widened by half an overlap each side, for microphones on its outer edges.
            int count = (int)Math.Ceiling((highHz - lowHz + rangeHz) / stepHz);
            double firstHz = ((lowHz + highHz - ((count - 1) * stepHz)) / 2) + ((Shifts[sweep % Shifts.Length] - 0.5) * rangeHz);
            hops.AddRange(Enumerable.Range(0, count).Select(i => Math.Round(firstHz + (i * stepHz))));
        }

        // What the radio cannot reach is never covered, and so stays unknown.
        return hops.FindAll(centreHz => centreHz >= radio.LowestHz && centreHz <= radio.HighestHz);
    }
}
