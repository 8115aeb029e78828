using System.Numerics;
using System.Numerics.Tensors;

namespace SdrSensor.Sensing.Scan;

/// <summary>One dwell in the filter bank: its averaged spectrum with glitches and bursts left out, and any band of it on demand.</summary>
internal sealed class Survey
{
    private const double WidestBinHz = 1500;

    // Full AM peaks at four times its carrier's power, so only more than that is a burst.
    private const float BurstOverMedian = 4.5f;
    private const float ClippedFrameFraction = 0.01f;

    private readonly FloatBuffer _psd = new();
    private readonly FloatBuffer _burst = new();
    private bool[] _blanked = [];

    public FilterBank Bank { get; } = new();

    public double CentreHz { get; private set; }

    public double BinHz { get; private set; }

    public double UsableHz { get; private set; }

    public int Bins => Bank.Bins;

    public int DcBin => Bins / 2;

    public int BlankedFrames { get; private set; }

    public int GoodFrames => Bank.FrameCount - BlankedFrames;

    public double FrameSeconds => 0.5 / BinHz;

    /// <summary>The standard deviation of one bin of <see cref="Psd"/> in noise, over its mean.</summary>
    public double RelativeSigma => Math.Sqrt(1.06 / GoodFrames);

    /// <summary>Power density, in full scale squared per Hz.</summary>
    public ReadOnlySpan<float> Psd => _psd.Take(Bins);

    /// <summary>The mean density in the blanked frames.</summary>
    public ReadOnlySpan<float> BurstPsd => _burst.Take(Bins);

    public ReadOnlySpan<bool> Blanked => _blanked.AsSpan(0, Bank.FrameCount);

    public void Load(Dwell dwell)
    {
        int bins = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(32, dwell.SampleRateHz / WidestBinHz));
        (CentreHz, BinHz, UsableHz, BlankedFrames) = (dwell.CentreHz, dwell.SampleRateHz / bins, dwell.UsableHz, 0);
        Bank.Load(dwell.Samples.Span, dwell.Format, bins);
        if (Bank.FrameCount > 0)
        {
            BlankOutliers();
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

    private void BlankOutliers()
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
        bool blankClipped = clipped < frames / 8;
        float limit = BurstOverMedian * Statistics.Median(Bank.FramePowers);
        bool IsOutlier(int f) =>
            f >= 0 && f < frames && (Bank.FramePowers[f] > limit || (blankClipped && Bank.FrameClipping[f] > ClippedFrameFraction));

        Span<float> psd = _psd.Take(Bins);
        Span<float> burst = _burst.Take(Bins);
        burst.Clear();
        for (int f = 0; f < frames; f++)
        {
            // The frames on each side hold the burst's edges.
            _blanked[f] = IsOutlier(f - 1) || IsOutlier(f) || IsOutlier(f + 1);
            BlankedFrames += _blanked[f] ? 1 : 0;
        }

        if (BlankedFrames > frames * 3 / 4)
        {
            Array.Clear(_blanked);
            BlankedFrames = 0;
        }

        if (BlankedFrames == 0)
        {
            TensorPrimitives.Multiply(Bank.PowerSum, (float)(1 / (frames * BinHz)), psd);
            return;
        }

        psd.Clear();
        for (int f = 0; f < frames; f++)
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
