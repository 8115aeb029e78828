using SdrSensor.Pipeline;
using SdrSensor.Sensing.Paper;

namespace SdrSensor.Diagnosis;

/// <summary>Opens the configured radio and looks at a few hops across the band.</summary>
internal static class RadioChecks
{
    private const int HopsTried = 6;
    private const double LossTestSeconds = 1;
    private const double LossTestSlackSeconds = 0.04;

    /// <param name="open">Opens the radio.</param>
    /// <param name="settings">The settings.</param>
    /// <param name="band">The channels.</param>
    /// <param name="time">The clock.</param>
    /// <param name="sweep">The checks that take a whole sweep of a live radio.</param>
    public static async Task<List<Finding>> RunAsync(
        Func<IRadio> open,
        AppSettings settings,
        Band band,
        TimeProvider time,
        Func<IRadio, Task<List<Finding>>> sweep)
    {
        List<Finding> findings = [];
        try
        {
            using IRadio radio = open();
            findings.Add(new Finding(FindingLevel.Ok, $"{radio.Info.Name}: opens, at {radio.Info.SampleRateHz / 1e6:0.######} MS/s"));
            List<double> hops = HopGrid.Cover(band.Swept, radio.Info, 0);
            if (hops.Count == 0)
            {
                return
                [
                    .. findings,
                    new Finding(FindingLevel.Fault, "No chosen channel is within the tuner's range; change Sweep:Channels"),
                ];
            }

            findings.Add(CheckLevels(radio, [.. hops.Chunk((hops.Count / HopsTried) + 1).Select(part => part[0])], settings, band));
            findings.AddRange(radio.Info.IsRealTime ? [CheckLoss(radio, hops[0], time)] : []);
            findings.AddRange(radio.Info.IsRecording ? [] : await sweep(radio));
        }
        catch (RadioException e)
        {
            findings.Add(new Finding(FindingLevel.Fault, e.Message));
        }

        return findings;
    }

    private static Finding CheckLevels(IRadio radio, double[] hops, AppSettings settings, Band band)
    {
        double seconds = settings.Sensing.DwellMs / 1000;
        var analyzer = new DwellAnalyzer(settings.Sensing, Thresholds.For(settings.Sensing), band.Plan);
        byte[] buffer = new byte[radio.Info.BufferBytes(seconds)];
        DwellResult? Look(double centreHz, double cutDb) =>
            radio.Capture(new Tuning(centreHz, seconds, cutDb), buffer, CancellationToken.None) is { } dwell ? analyzer.Analyze(dwell) : null;

        // The sweep turns down a hop that clips, so that is a fault only where the gain can go no lower.
        DwellResult[] results = [.. hops.Select(centreHz => Look(centreHz, 0)).OfType<DwellResult>()];
        bool Clips(DwellResult look) =>
            look.Quality == DwellQuality.Clipped
            && (radio.Info.MaxAttenuationDb == 0 || Look(look.CentreHz, radio.Info.MaxAttenuationDb)?.Quality == DwellQuality.Clipped);
        double noiseDbfs = results.Min(result => result.NoiseDbfsPerHz) + Statistics.ToDb(radio.Info.SampleRateHz);
        return Array.Find(results, result => result.Quality == DwellQuality.Dead || Clips(result)) switch
        {
            { Quality: DwellQuality.Clipped } bad => new Finding(
                Array.TrueForAll(results, result => result.Quality == DwellQuality.Clipped) ? FindingLevel.Fault : FindingLevel.Note,
                $"Clipping at {Hertz.Format(bad.CentreHz)}: {100 * bad.ClippedFraction:0.0}% of samples are on a rail, and no lower gain clears it; move the antenna, or fit a filter or an attenuator"
            ),
            { } bad => new Finding(
                FindingLevel.Fault,
                $"No noise in the samples at {Hertz.Format(bad.CentreHz)}, or the tuner did not lock; raise the gain, or plug the radio in again"
            ),
            _ => new Finding(FindingLevel.Ok, $"No clipping that the gain cannot clear, on {results.Length} hop(s); the noise is {noiseDbfs:0} dBFS"),
        };
    }

    /// <summary>An RTL-SDR does not report losses, but a long capture then takes longer than a short one by more than it should.</summary>
    private static Finding CheckLoss(IRadio radio, double centreHz, TimeProvider time)
    {
        const double ShortSeconds = 0.02;
        byte[] buffer = new byte[radio.Info.BufferBytes(LossTestSeconds + ShortSeconds)];
        double Timed(double seconds)
        {
            long started = time.GetTimestamp();
            radio.Capture(new Tuning(centreHz, seconds), buffer, CancellationToken.None);
            return time.GetElapsedTime(started).TotalSeconds - seconds;
        }

        // A busy host can only make a capture late, so the quicker of two counts.
        double Least(double seconds) => Math.Min(Timed(seconds), Timed(seconds));
        double overheadSeconds = Least(ShortSeconds);
        double lateSeconds = Least(LossTestSeconds + ShortSeconds) - overheadSeconds;
        return radio.Overflows > 0 || lateSeconds > LossTestSlackSeconds
            ? new Finding(
                FindingLevel.Fault,
                $"Samples are being lost ({radio.Overflows} overflow(s); a second of them took {LossTestSeconds + lateSeconds:0.00} s); lower Radio:SampleRateHz, or use another port, cable or link"
            )
            : new Finding(FindingLevel.Ok, "A second of samples arrived in time, with no overflow");
    }
}
