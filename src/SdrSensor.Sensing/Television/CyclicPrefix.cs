using System.Numerics;
using SdrSensor.Sensing.Occupancy;
using SdrSensor.Sensing.Scan;

namespace SdrSensor.Sensing.Television;

/// <summary>OFDM television by its cyclic prefix, which shows in any slice of the channel. <see cref="PrefixCorrelator"/> has the statistic.</summary>
internal sealed class CyclicPrefix(Survey survey, NoiseFloor floor)
{
    // The statistic is exponential with mean 1 in noise, and some 3,000 windows are tried: 1e-6 a channel.
    private const double Threshold = 22;

    // A wide view is screened on its strongest part. Only the modes that pass get a look at twice as much.
    private const double ScreenThreshold = 11;
    private const double ScreenHz = 3e6;
    private const double EdgeHz = 250_000;
    private const double NarrowestSliceHz = 150_000;

    // Few enough to stay in the cache while every mode reads them.
    private const int ChunkSamples = 16_384;

    private readonly PrefixCorrelator[] _modes = [.. OfdmMode.All.Select(mode => new PrefixCorrelator(mode))];
    private readonly IqBuffer _band = new();
    private readonly FloatBuffer _gains = new();

    /// <param name="channel">The channel, of which any part may be in view.</param>
    /// <param name="anyWidth">Whether to try the modes of other channel widths too, for a signal that is off the plan.</param>
    public Emitter? Find(TvChannel channel, bool anyWidth)
    {
        double half = survey.UsableHz / 2 / survey.BinHz;
        int low = (int)Math.Max(survey.BinOf(channel.LowHz + EdgeHz), survey.DcBin - half);
        int high = (int)Math.Min(survey.BinOf(channel.HighHz - EdgeHz), survey.DcBin + half);
        if (high - low < survey.BinsIn(NarrowestSliceHz))
        {
            return null;
        }

        int screen = 1 << BitOperations.Log2((uint)survey.BinsIn(ScreenHz));
        PrefixCorrelator[] modes = Array.FindAll(_modes, mode => anyWidth || Math.Abs(mode.ChannelHz - channel.WidthHz) < 1000);
        PrefixCorrelator? best = Test(modes, low, high, screen);
        if (screen < high - low && best is { Statistic: > ScreenThreshold and < 2 * Threshold })
        {
            best = Test(Array.FindAll(modes, mode => mode.Statistic > ScreenThreshold), low, high, 2 * screen);
        }

        if (best is not { Statistic: >= Threshold })
        {
            return null;
        }

        // The correlation coefficient in the guard is S / (S + N).
        double share = Math.Min(0.99, best.Coefficient);
        double widthHz = channel.WidthHz - (2 * EdgeHz);
        double power = share * Statistics.Mean(floor.Density[low..high]) * widthHz;
        return new Emitter(
            channel.CentreHz,
            EmitterClass.Tv,
            widthHz,
            Statistics.ToDb(share / (1 - share) * widthHz),
            Statistics.ToDb(power)
        )
        {
            DecidedBy = [Evidence.CyclicPrefix],
            Borderline = best.Statistic < 2 * Threshold,
        };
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

    /// <summary>Extracts a slice with unit density, and with narrow signals cut down to the floor so that none dominates the products.</summary>
    private Baseband Whiten(int low, int bins)
    {
        int width = (int)BitOperations.RoundUpToPowerOf2((uint)bins);
        int centre = low + (bins / 2);
        int first = centre - (width / 2);
        Span<float> gains = _gains.Take(width);
        Span<float> density = floor.Density;
        ReadOnlySpan<float> psd = survey.Psd;
        gains.Clear();
        for (int k = low; k < low + bins; k++)
        {
            gains[k - first] = psd[k] > 4 * density[k] ? 0 : 1 / MathF.Sqrt(psd[k] > 1.5f * density[k] ? psd[k] : density[k]);
        }

        return survey.Extract(centre, width, _band, gains);
    }
}
