using System.Numerics;
using System.Numerics.Tensors;

namespace SdrSensor.Sensing.Find;

/// <summary>One dwell in the filter bank: its averaged spectrum with sparks and bursts left out, and any band of it on demand.</summary>
internal sealed class Survey
{
    private const double WidestBinHz = 1500;

    private const double ByteStep = 1.0 / 128;
    private const float BurstOverUsual = 3;
    private const float LoudOverUsual = 5;
    private const float ClippedFrameFraction = 0.01f;

    private readonly BroadbandLevel _broadband = new();
    private readonly Sparks _sparks;
    private readonly FloatBuffer _psd = new();
    private readonly FloatBuffer _burst = new();
    private bool[] _blanked = [];

    public Survey() => _sparks = new Sparks(Bank, _broadband);

    public FilterBank Bank { get; } = new();

    public Snapshots? Snapshots { get; private set; }

    /// <summary>What the power in each cell has been divided by; null if by nothing.</summary>
    public float[]? Shape { get; private set; }

    public int CellBins => Math.Clamp(Bins / 32, 2, 16);

    public double CentreHz { get; private set; }

    public double BinHz { get; private set; }

    public double UsableHz { get; private set; }

    public int Bins => Bank.Bins;

    public double RateHz => Bins * BinHz;

    /// <summary>How many bins at each end are outside the usable band.</summary>
    public int OuterBins => Math.Max(0, (Bins - BinsIn(UsableHz)) / 2);

    public int DcBin => Bins / 2;

    public int BlankedFrames { get; private set; }

    public int LongestBlankedRun { get; private set; }

    /// <summary>Whether the noise is full of short impulses, so that its envelope is not that of Gaussian noise.</summary>
    public bool IsImpulsive { get; private set; }

    /// <summary>Whether so little comes in that the last bit of unsigned bytes does little but toggle, which makes the converter a limiter.</summary>
    public bool IsToggling { get; private set; }

    public int GoodFrames => Bank.FrameCount - BlankedFrames;

    /// <summary>The fraction of samples on a rail in the frames that are not blanked.</summary>
    public double ClippingInGoodFrames =>
        Enumerable.Range(0, Bank.FrameCount).Sum(f => _blanked[f] ? 0 : Bank.FrameClipping[f]) / Math.Max(1, GoodFrames);

    public double FrameSeconds => 0.5 / BinHz;

    /// <summary>The standard deviation of one bin of <see cref="Psd"/> in noise, over its mean.</summary>
    public double RelativeSigma => Math.Sqrt(1.06 / GoodFrames);

    /// <summary>Power density, in full scale squared per Hz.</summary>
    public ReadOnlySpan<float> Psd => _psd.Take(Bins);

    /// <summary>The mean density in the blanked frames.</summary>
    public ReadOnlySpan<float> BurstPsd => _burst.Take(Bins);

    public ReadOnlySpan<bool> Blanked => _blanked.AsSpan(0, Bank.FrameCount);

    /// <param name="dwell">The samples.</param>
    /// <param name="equaliser">The receiver's shape, to be divided out of them; null if it is not known.</param>
    public void Load(Dwell dwell, Equaliser? equaliser)
    {
        int bins = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(32, dwell.SampleRateHz / WidestBinHz));
        CentreHz = dwell.CentreHz;
        BinHz = dwell.SampleRateHz / bins;
        UsableHz = dwell.UsableHz;
        BlankedFrames = 0;
        Bank.Load(dwell.Samples.Span, dwell.Format, bins);
        Snapshots = Snapshots.Take(Bank, OuterBins, BinHz, _burst);
        Shape = null;
        if (Bank.FrameCount > 0)
        {
            IsToggling = dwell.Format == SampleFormat.Cu8 && Statistics.Sum(Bank.PowerSum) / Bank.FrameCount < ByteStep * ByteStep;
            Equalise(equaliser);
            Clean();
        }
    }

    /// <summary>What the power in a bin has been divided by.</summary>
    public float ShapeAt(double bin) => Shape is null ? 1 : Cells.At(Shape, bin, CellBins);

    /// <summary>Puts the receiver's shape back into <see cref="Psd"/>, once nothing more is to be measured.</summary>
    public void Restore()
    {
        for (int k = 0; k < Bins && Shape is not null; k++)
        {
            _psd.Take(Bins)[k] *= ShapeAt(k);
        }
    }

    public double FrequencyOf(double bin) => CentreHz + ((bin - DcBin) * BinHz);

    public double BinOf(double frequencyHz) => DcBin + ((frequencyHz - CentreHz) / BinHz);

    public int BinsIn(double widthHz) => (int)Math.Round(widthHz / BinHz);

    /// <summary>The narrowest extraction that is flat out to <paramref name="halfWidthHz"/> each side.</summary>
    public int WidthFor(double halfWidthHz) =>
        Math.Min(Bins, (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(16, 2 * halfWidthHz / BinHz / FilterBank.FlatFraction)));

    /// <summary>Down-converts, filters and decimates. <paramref name="centreBin"/> lands on 0 Hz.</summary>
    public Baseband Extract(int centreBin, int width, IqBuffer into, ReadOnlySpan<float> gains = default) =>
        new(Bank.Extract(centreBin, width, into, gains), width * BinHz, BlankedFrames > 0 ? Blanked : default);

    /// <summary>The standard deviation of the mean of some bins of <see cref="Psd"/> in noise, over that mean.</summary>
    public double RelativeSigmaOver(double bins) => RelativeSigma * Math.Sqrt(Math.Min(1, FilterBank.BinCorrelation / bins));

    private void Equalise(Equaliser? equaliser)
    {
        int size = CellBins;
        if (equaliser?.Cells != Bins / size)
        {
            return;
        }

        bool IsUsable(int cell) => cell * size >= OuterBins && (cell + 1) * size <= Bins - OuterBins;
        double DensityIn(int cell) => Statistics.Mean(Bank.PowerSum.Slice(cell * size, size)) / (Bank.FrameCount * BinHz);
        Shape = equaliser.ShapeUnder(Enumerable.Range(0, equaliser.Cells).Select(c => IsUsable(c) ? (float)DensityIn(c) : float.NaN));
        Span<float> gains = _burst.Take(Bins);
        for (int k = 0; k < Bins; k++)
        {
            gains[k] = 1 / MathF.Sqrt(ShapeAt(k));
            Bank.PowerSum[k] *= gains[k] * gains[k];
        }

        for (int f = 0; f < Bank.FrameCount; f++)
        {
            IqMath.Weight(Bank.Frame(f), gains, 1, Bank.Frame(f));
        }
    }

    /// <summary>A narrow signal may come and go as it likes. Only what fills the passband, and so spoils every other signal, is taken out.</summary>
    private void Clean()
    {
        Span<float> psd = _psd.Take(Bins);
        TensorPrimitives.Multiply(Bank.PowerSum, (float)(1 / (Bank.FrameCount * BinHz)), psd);
        bool isAllOneSignal = RateHz < Emitter.MicrophoneChannelHz;
        _broadband.Measure(Bank, isAllOneSignal);
        bool hadSparks = !isAllOneSignal && _sparks.Remove(2 * FrameSeconds);
        IsImpulsive = hadSparks && _sparks.AreDense;
        ChooseBlanked();
        if (hadSparks || BlankedFrames > 0)
        {
            Average(psd, _burst.Take(Bins));
        }
    }

    private void ChooseBlanked()
    {
        int frames = Bank.FrameCount;
        int clipped = 0;
        if (_blanked.Length < frames)
        {
            _blanked = new bool[2 * frames];
        }

        foreach (float fraction in Bank.FrameClipping)
        {
            clipped += fraction > ClippedFrameFraction ? 1 : 0;
        }

        // Where clipping is the rule, blanking it would leave nothing to judge.
        bool blanksClipped = clipped < frames / 8;

        // The skirts of a loud packet are everywhere too. Fading never has so high a peak for so short a time.
        float loud = LoudOverUsual * Statistics.Median(Bank.FramePowers);
        bool blanksLoud = Statistics.Quantile(Bank.FramePowers, 7 / 8.0) < loud / 2;
        bool IsOutlier(int f) =>
            f >= 0
            && f < frames
            && (
                _broadband.Levels[f] > BurstOverUsual
                || (blanksClipped && Bank.FrameClipping[f] > ClippedFrameFraction)
                || (blanksLoud && Bank.FramePowers[f] > loud)
            );
        LongestBlankedRun = 0;
        for (int f = 0, run = 0; f < frames; f++)
        {
            // The frames on each side hold the burst's edges.
            _blanked[f] = IsOutlier(f - 1) || IsOutlier(f) || IsOutlier(f + 1);
            BlankedFrames += _blanked[f] ? 1 : 0;
            run = _blanked[f] ? run + 1 : 0;
            LongestBlankedRun = Math.Max(LongestBlankedRun, run);
        }

        if (BlankedFrames > frames / 2)
        {
            Array.Clear(_blanked);
            BlankedFrames = 0;
        }
    }

    private void Average(Span<float> psd, Span<float> burst)
    {
        psd.Clear();
        burst.Clear();
        for (int f = 0; f < Bank.FrameCount; f++)
        {
            if (_blanked[f])
            {
                IqMath.AddPower(Bank.Frame(f), (float)(1 / (BlankedFrames * BinHz)), burst);
                Bank.Frame(f).Clear();
            }
            else
            {
                IqMath.AddPower(Bank.Frame(f), (float)(1 / (GoodFrames * BinHz)), psd);
            }
        }
    }
}
