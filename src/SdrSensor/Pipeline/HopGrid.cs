namespace SdrSensor.Pipeline;

/// <summary>Where to tune, so that a radio's flat passband covers some channels.</summary>
internal static class HopGrid
{
    // Every microphone, and every ATSC pilot with floor on both sides, lies whole in some hop.
    private const double OverlapHz = 1.4 * Emitter.MicrophoneChannelHz;

    // Successive sweeps move by more than the width of the hump at DC. They move by less than the overlap, so that no
    // gap opens while some hops have moved and others have not.
    private const double ShiftRangeHz = 450_000;
    private static readonly double[] Shifts = [0, 0.5, 1, 0.5];

    /// <summary>The centre frequencies of one sweep. Every sweep has as many.</summary>
    public static List<double> Cover(IEnumerable<TvChannel> channels, RadioInfo radio, int sweep)
    {
        double overlapHz = Math.Min(OverlapHz, radio.UsableHz / 3);
        double stepHz = radio.UsableHz - overlapHz;
        double rangeHz = Math.Min(ShiftRangeHz, stepHz / 3);
        List<double> hops = [];
        foreach ((double lowHz, double highHz) in TvChannel.Join(channels, OverlapHz))
        {
            // The span is widened by half an overlap each side, for microphones on its outer edges.
            int count = (int)Math.Ceiling((highHz - lowHz + rangeHz) / stepHz);
            double firstHz = (lowHz + highHz - ((count - 1) * stepHz)) / 2;

            // What the radio cannot reach is never covered, and so stays unknown.
            hops.AddRange(
                from i in Enumerable.Range(0, count)
                let middleHz = firstHz + (i * stepHz)
                where middleHz >= radio.LowestHz && middleHz <= radio.HighestHz
                select Math.Clamp(OffRaster(middleHz + ((Shifts[sweep % Shifts.Length] - 0.5) * rangeHz), stepHz), radio.LowestHz, radio.HighestHz)
            );
        }

        return hops;
    }

    /// <summary>Microphones are tuned in steps of 25 kHz, so a tuning between two steps never has one's carrier under its DC line.</summary>
    private static double OffRaster(double centreHz, double stepHz)
    {
        const double RasterHz = 25_000;
        return Math.Round(stepHz > 10 * RasterHz ? (Math.Floor(centreHz / RasterHz) + 0.49) * RasterHz : centreHz);
    }
}
