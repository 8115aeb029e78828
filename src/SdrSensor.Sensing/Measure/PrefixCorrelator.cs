using System.Numerics;
using System.Runtime.CompilerServices;

namespace SdrSensor.Sensing.Measure;

/// <summary>
/// One OFDM mode's evidence: y[n + Tu] conj(y[n]) has a non-zero mean during each guard interval. The products are
/// summed in blocks and folded at the symbol period, and the best window of a guard's length is compared with the
/// rest, which cancels the steady correlation that any CW has.
/// </summary>
internal sealed class PrefixCorrelator(OfdmMode mode)
{
    private const int BlocksPerSymbol = 64;
    private const int MostPhases = 2 * BlocksPerSymbol;
    private const int FewestSymbols = 8;
    private const int WholeVectors = 16;

    private readonly IqBuffer _products = new();
    private readonly IqBuffer _atNextLag = new();
    private double _symbol;
    private double _nextLagWeight;
    private double _gain;
    private double _guard;
    private Complex _mean;
    private double _variance;
    private int _lag;
    private int _block;
    private int _count;
    private int _done;

    public OfdmMode Mode { get; set; } = mode;

    /// <summary>For the best guard and timing. For any one of them it is exponential with mean 1 in noise.</summary>
    public double Statistic { get; private set; }

    /// <summary>The correlation coefficient within that guard.</summary>
    public double Coefficient { get; private set; }

    /// <param name="band">The slice.</param>
    /// <param name="filled">The part of its sample rate that it fills.</param>
    public void Start(Baseband band, double filled)
    {
        _symbol = Mode.SymbolSeconds * band.RateHz;
        _lag = (int)Math.Round(_symbol);
        _block =
            _lag / BlocksPerSymbol is var exact && exact < WholeVectors / 2
                ? Math.Max(1, exact)
                : Math.Max(1, exact / WholeVectors) * WholeVectors;
        _count = band.Length < FewestSymbols * _lag ? 0 : (band.Length - _lag - 1) / _block;
        _done = 0;

        // A symbol is seldom a whole number of samples, and the lag on its other side holds the rest of the correlation.
        double miss = Math.Abs(_symbol - _lag);
        _nextLagWeight = Sinc(filled * miss) < 0.8 ? miss / (1 - miss) : 0;
        _gain = Sinc(filled * miss) + (_nextLagWeight * Sinc(filled * (1 - miss)));
    }

    /// <summary>Adds the blocks that need no sample from <paramref name="end"/> on.</summary>
    public void CorrelateUpTo(IqSpan y, int end)
    {
        int blocks = Math.Min(_count, (end - _lag - 1) / _block) - _done;
        int start = _done * _block;
        int length = blocks * _block;
        if (blocks <= 0)
        {
            return;
        }

        IqSpan products = _products.Take(_count).Slice(_done, blocks);
        IqSpan earlier = y.Slice(start, length);
        IqMath.CorrelateBlocks(y.Slice(start + _lag, length), earlier, _block, products);
        if (_nextLagWeight > 0)
        {
            IqMath.CorrelateBlocks(y.Slice(start + _lag + Math.Sign(_symbol - _lag), length), earlier, _block, _atNextLag.Take(blocks));
            IqMath.AddScaled(_atNextLag.Take(blocks), (float)_nextLagWeight, products);
        }

        _done += blocks;
    }

    /// <param name="power">The mean power of the slice.</param>
    public void Finish(double power)
    {
        Statistic = 0;
        IqSpan products = _products.Take(_count);
        _mean = IqMath.Sum(products) / _count;
        _variance = (IqMath.Energy(products) / _count) - _mean.Norm();
        foreach (double guard in _count > 0 ? Mode.Guards : [])
        {
            (double statistic, double inGuard) = Fold(products, _mean, _variance, _symbol * (1 + guard) / _block, guard / (1 + guard));
            if (statistic > Statistic)
            {
                Statistic = statistic;
                Coefficient = inGuard / _gain / _block / power;
                _guard = guard;
            }
        }
    }

    /// <summary>The statistic for the best guard at a period that slips by three whole symbols over the dwell.</summary>
    public double OffRhythm()
    {
        double period = _symbol * (1 + _guard) / _block;
        return Fold(_products.Take(_count), _mean, _variance, period * (1 + (3 * period / _count)), _guard / (1 + _guard)).Statistic;
    }

    private static double Sinc(double x) => x == 0 ? 1 : Math.Sin(Math.PI * x) / (Math.PI * x);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Statistic, double Mean) Fold(IqSpan products, Complex mean, double variance, double period, double duty)
    {
        int phases = Math.Min(MostPhases, (int)period);
        int window = Math.Max(1, (int)Math.Round(duty * phases));

        // Sums are taken in whole vectors, and what they pick up past the last phase is overwritten.
        int padded = (phases + WholeVectors - 1) / WholeVectors * WholeVectors;
        int symbols = (int)((products.Length - padded - 1) / period) + 1;
        var sums = new IqSpan(stackalloc float[2 * padded], stackalloc float[2 * padded]);
        for (int s = 0; s < symbols; s++)
        {
            IqMath.AddScaled(products.Slice((int)((s * period) + 0.5), padded), 1, sums);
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
