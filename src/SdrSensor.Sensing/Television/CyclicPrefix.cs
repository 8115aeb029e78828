using System.Numerics;
using System.Runtime.CompilerServices;
using SdrSensor.Sensing.Occupancy;
using SdrSensor.Sensing.Scan;

namespace SdrSensor.Sensing.Television;

/// <summary>
/// OFDM television by its cyclic prefix: y[n + Tu] conj(y[n]) has a non-zero mean during each guard interval, in any
/// slice of the channel. The products are folded at the symbol period, and the best window of a guard's length is
/// compared with the rest, which cancels the steady correlation that any CW has.
/// </summary>
internal sealed class CyclicPrefix(Survey survey, NoiseFloor floor)
{
    // The statistic is exponential with mean 1 in noise, and some 3,000 windows are tried: 1e-6 a channel.
    private const double Threshold = 22;

    // A wide view is first screened on its strongest part, which noise alone passes one time in twenty.
    private const double ScreenThreshold = 10.5, ScreenHz = 3e6;
    private const double EdgeHz = 250_000, NarrowestSliceHz = 150_000;
    private const int BlocksPerSymbol = 64, MostPhases = 2 * BlocksPerSymbol;

    private readonly IqBuffer _band = new(), _products = new(), _nextLag = new();
    private readonly FloatBuffer _gains = new();

    /// <param name="channel">The channel, of which any part may be in view.</param>
    /// <param name="anyWidth">Whether to try the modes of other channel widths too, for a signal that is off the plan.</param>
    public Emitter? Find(TvChannel channel, bool anyWidth)
    {
        double half = survey.UsableHz / 2 / survey.BinHz;
        int low = (int)Math.Max(survey.BinOf(channel.LowHz + EdgeHz), survey.DcBin - half), high = (int)Math.Min(survey.BinOf(channel.HighHz - EdgeHz), survey.DcBin + half);
        if (high - low < survey.BinsIn(NarrowestSliceHz))
        {
            return null;
        }

        int screen = Math.Min(high - low, 1 << BitOperations.Log2((uint)survey.BinsIn(ScreenHz))), start = Strongest(low, high, screen);
        (double Statistic, double Correlation) best = TestModes(start, start + screen, anyWidth ? null : channel.WidthHz);
        if (screen < high - low && best.Statistic < 2 * Threshold && (anyWidth || best.Statistic > ScreenThreshold))
        {
            best = TestModes(low, high, anyWidth ? null : channel.WidthHz);
        }

        if (best.Statistic < Threshold)
        {
            return null;
        }

        // The correlation coefficient in the guard is S / (S + N).
        double share = Math.Min(0.99, best.Correlation), widthHz = channel.WidthHz - (2 * EdgeHz);
        double power = share * Statistics.Mean(floor.Density[low..high]) * widthHz;
        return new Emitter(channel.CentreHz, EmitterClass.Tv, widthHz, Statistics.ToDb(share / (1 - share) * widthHz), Statistics.ToDb(power))
        {
            DecidedBy = [Evidence.CyclicPrefix],
            Borderline = best.Statistic < 2 * Threshold,
        };
    }

    private static double Sinc(double x) => x == 0 ? 1 : Math.Sin(Math.PI * x) / (Math.PI * x);

    /// <summary>The first bin of the lowest, middle or highest part of a range, whichever has the highest floor.</summary>
    private int Strongest(int low, int high, int width) =>
        new[] { (low + high - width) / 2, low, high - width }.MaxBy(start => Statistics.Mean(floor.Density.Slice(start, width)));

    private (double Statistic, double Correlation) TestModes(int low, int high, double? channelHz)
    {
        Baseband band = Whiten(low, high);
        (double Statistic, double Correlation) best = default;
        foreach (OfdmMode mode in OfdmMode.All.Where(mode => channelHz is null || Math.Abs(mode.ChannelHz - channelHz.Value) < 1000))
        {
            (double Statistic, double Correlation) result = Test(band, (high - low) * survey.BinHz / band.RateHz, mode);
            best = result.Statistic > best.Statistic ? result : best;
        }

        return best;
    }

    /// <summary>Extracts the slice with unit density, and with narrow signals cut down to the floor so that none dominates the products.</summary>
    private Baseband Whiten(int low, int high)
    {
        int width = Math.Min(survey.Bins, (int)BitOperations.RoundUpToPowerOf2((uint)(high - low))), centre = (low + high) / 2, first = centre - (width / 2);
        Span<float> gains = _gains.Take(width), density = floor.Density;
        ReadOnlySpan<float> psd = survey.Psd;
        gains.Clear();
        for (int k = Math.Max(low, first); k < Math.Min(high, first + width); k++)
        {
            gains[k - first] = psd[k] > 4 * density[k] ? 0 : 1 / MathF.Sqrt(psd[k] > 1.5f * density[k] ? psd[k] : density[k]);
        }

        return survey.Extract(centre, width, _band, gains);
    }

    /// <param name="band">The slice.</param>
    /// <param name="filled">The part of its sample rate that it fills.</param>
    /// <param name="mode">The mode to look for.</param>
    private (double Statistic, double Correlation) Test(Baseband band, double filled, OfdmMode mode)
    {
        const int WholeVectors = 16;
        double symbol = mode.SymbolSeconds * band.RateHz;
        int lag = (int)Math.Round(symbol), block = Math.Max(1, lag / BlocksPerSymbol);
        block = block < WholeVectors / 2 ? block : Math.Max(WholeVectors, block / WholeVectors * WholeVectors);
        int count = (band.Length - lag - 1) / block;
        if (count < 8 * BlocksPerSymbol)
        {
            return default;
        }

        IqSpan products = _products.Take(count);
        IqMath.CorrelateBlocks(band.Samples.Slice(lag, count * block), band.Samples, block, products);

        // A symbol is seldom a whole number of samples, and the lag on its other side holds the rest of the correlation.
        double miss = Math.Abs(symbol - lag), gain = Sinc(filled * miss);
        if (gain < 0.9)
        {
            IqMath.CorrelateBlocks(band.Samples.Slice(lag + Math.Sign(symbol - lag), count * block), band.Samples, block, _nextLag.Take(count));
            IqMath.AddScaled(_nextLag.Take(count), (float)(miss / (1 - miss)), products, products);
            gain += miss / (1 - miss) * Sinc(filled * (1 - miss));
        }

        Complex mean = IqMath.Sum(products) / count;
        double variance = (IqMath.Energy(products) / count) - mean.Norm();
        (double Statistic, double Mean) best = default;
        foreach (double guard in mode.Guards)
        {
            (double Statistic, double Mean) folded = Fold(products, mean, variance, symbol * (1 + guard) / block, guard / (1 + guard));
            best = folded.Statistic > best.Statistic ? folded : best;
        }

        return (best.Statistic, best.Statistic < Threshold ? 0 : best.Mean / gain / block / (IqMath.Energy(band.Samples) / band.Length));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Statistic, double Mean) Fold(IqSpan products, Complex mean, double variance, double period, double duty)
    {
        int phases = Math.Min(MostPhases, (int)period), window = Math.Max(1, (int)Math.Round(duty * phases));
        var sums = new IqSpan(stackalloc float[2 * phases], stackalloc float[2 * phases]);
        int symbols = (int)((products.Length - phases) / period) + 1;
        for (int s = 0; s < symbols; s++)
        {
            IqMath.AddScaled(products.Slice(Math.Min(products.Length - phases, (int)Math.Round(s * period)), phases), 1, sums, sums);
        }

        sums.Slice(0, phases).CopyTo(sums.Slice(phases, phases));
        Complex running = IqMath.Sum(sums.Slice(0, window)) - (mean * window * symbols);
        double peak = 0;
        for (int p = 0; p < phases; p++)
        {
            peak = Math.Max(peak, running.Norm());
            running += sums[p + window] - sums[p];
        }

        return (peak / (variance * window * symbols * (1 - duty)), Math.Sqrt(peak) / (window * symbols * (1 - duty)));
    }
}
