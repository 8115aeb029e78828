using System.Numerics;

namespace SdrSensor.Sensing.Measure;

/// <summary>The best evidence of a cyclic prefix in a slice.</summary>
/// <param name="Statistic">For the best mode, guard and timing. For any one of them it is exponential with mean 1 in noise.</param>
/// <param name="Control">The same a little off that symbol length, or off that rhythm, whichever is more. Pulses raise it as much, and OFDM does not.</param>
/// <param name="Coefficient">The correlation within the guard, which is S / (S + N).</param>
/// <param name="Pulsing">The variance of the power from one half millisecond to the next, over its square, beyond that of noise.</param>
internal sealed record PrefixReading(double Statistic, double Control, double Coefficient, double Pulsing)
{
    public static PrefixReading None { get; } = new(0, 0, 0, 0);
}

/// <summary>OFDM television by its cyclic prefix, which shows in any slice of the channel. <see cref="PrefixCorrelator"/> has the statistic.</summary>
internal sealed class CyclicPrefix(Survey survey, NoiseFloor floor)
{
    /// <summary>Some 3,000 windows are tried, so noise passes this in one channel in a million.</summary>
    public const double Threshold = 22;

    /// <summary>How much of each end of a channel the signal may leave empty.</summary>
    public const double EdgeHz = 250_000;

    // Far enough from the symbol length to miss its peak, and no multiple of an LTE symbol.
    private const double ControlLagSeconds = 11e-6;

    // A wide view is screened on its strongest part. Only the modes that pass get a look at twice as much.
    private const double ScreenThreshold = 11;
    private const double ScreenHz = 3e6;
    private const double NarrowestSliceHz = 150_000;

    // Few enough to stay in the cache while every mode reads them.
    private const int ChunkSamples = 16_384;

    private readonly PrefixCorrelator[] _modes = [.. OfdmMode.All.Select(mode => new PrefixCorrelator(mode))];
    private readonly PrefixCorrelator _control = new(OfdmMode.All[0]);
    private readonly IqBuffer _band = new();
    private readonly FloatBuffer _gains = new();
    private double _pulsing;

    /// <param name="channel">The channel, of which any part may be in view.</param>
    /// <param name="anyWidth">Whether to try the modes of other channel widths too, for a signal that is off the plan.</param>
    public PrefixReading Measure(TvChannel channel, bool anyWidth)
    {
        double half = survey.UsableHz / 2 / survey.BinHz;
        int low = (int)Math.Max(survey.BinOf(channel.LowHz + EdgeHz), survey.DcBin - half);
        int high = (int)Math.Min(survey.BinOf(channel.HighHz - EdgeHz), survey.DcBin + half);
        if (high - low < survey.BinsIn(NarrowestSliceHz))
        {
            return PrefixReading.None;
        }

        int screen = 1 << BitOperations.Log2((uint)survey.BinsIn(ScreenHz));
        PrefixCorrelator[] modes = Array.FindAll(_modes, mode => anyWidth || Math.Abs(mode.Mode.ChannelHz - channel.WidthHz) < 1000);
        int most = screen;
        PrefixCorrelator? best = Test(modes, low, high, most);
        if (screen < high - low && best is { Statistic: > ScreenThreshold and < 2 * Threshold })
        {
            most = 2 * screen;
            best = Test(Array.FindAll(modes, mode => mode.Statistic > ScreenThreshold), low, high, most);
        }

        if (best is not { Statistic: >= Threshold })
        {
            return PrefixReading.None;
        }

        _control.Mode = best.Mode.Shortened(ControlLagSeconds);
        Test([_control], low, high, most);
        return new PrefixReading(best.Statistic, Math.Max(_control.Statistic, best.OffRhythm()), best.Coefficient, _pulsing);
    }

    private static double PulsingOf(Baseband band, double widthHz)
    {
        const double BlockMs = 0.25;
        int block = Math.Max(1, band.SegmentLength(BlockMs));
        double changes = 0;
        double squares = double.Epsilon;
        for (int start = 0; start + (3 * block) <= band.Length; start += block)
        {
            if (band.IsClean(start, 3 * block))
            {
                double before = IqMath.Energy(band.Samples.Slice(start, block));
                double after = IqMath.Energy(band.Samples.Slice(start + (2 * block), block));
                changes += (after - before) * (after - before) / 2;
                squares += before * after;
            }
        }

        return (changes / squares) - (1000 / BlockMs / widthHz);
    }

    /// <summary>Measures the modes on up to <paramref name="most"/> bins of a range: its lowest, middle or highest, whichever have the highest floor.</summary>
    private PrefixCorrelator? Test(PrefixCorrelator[] modes, int low, int high, int most)
    {
        if (modes.Length == 0)
        {
            return null;
        }

        int bins = Math.Min(most, high - low);
        int first = new[] { (low + high - bins) / 2, low, high - bins }.MaxBy(start => Statistics.Mean(floor.Density.Slice(start, bins)));
        Baseband band = Whiten(first, bins);
        _pulsing = modes[0] == _control ? PulsingOf(band, bins * survey.BinHz) : 0;
        foreach (PrefixCorrelator mode in modes)
        {
            mode.Start(band, bins * survey.BinHz / band.RateHz);
        }

        for (int start = 0; start < band.Length; start += ChunkSamples)
        {
            foreach (PrefixCorrelator mode in modes)
            {
                mode.CorrelateUpTo(band.Samples, start + ChunkSamples);
            }
        }

        // Whitening leaves the slice with unit density.
        double power = bins * survey.BinHz;
        foreach (PrefixCorrelator mode in modes)
        {
            mode.Finish(power);
        }

        return modes.MaxBy(mode => mode.Statistic);
    }

    /// <summary>Extracts a slice with unit density.</summary>
    private Baseband Whiten(int low, int bins)
    {
        int width = (int)BitOperations.RoundUpToPowerOf2((uint)bins);
        int centre = low + (bins / 2);
        int first = centre - (width / 2);
        Span<float> gains = _gains.Take(width);
        gains.Clear();
        floor.Whiten(low, gains.Slice(low - first, bins));
        return survey.Extract(centre, width, _band, gains);
    }
}
