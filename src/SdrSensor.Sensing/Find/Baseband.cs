using System.Runtime.CompilerServices;

namespace SdrSensor.Sensing.Find;

/// <summary>A decimated band, and which of its samples were blanked as glitches or bursts.</summary>
internal readonly ref struct Baseband(IqSpan samples, double rateHz, ReadOnlySpan<bool> blankedFrames = default)
{
    private readonly ReadOnlySpan<bool> _blankedFrames = blankedFrames;

    public IqSpan Samples { get; } = samples;

    public double RateHz => rateHz;

    public int Length => Samples.Length;

    /// <summary>The noise bandwidth, where the band was extracted with the usual taper.</summary>
    public double NoiseHz => rateHz * FilterBank.NoiseFraction;

    public double Seconds => Length / rateHz;

    /// <summary>The band with its blanked samples taken for zeros, which keeps a tone in phase across them.</summary>
    public Baseband WithGaps => new(Samples, rateHz);

    /// <summary>Other samples that cover the same time.</summary>
    public Baseband With(IqSpan replacement) => new(replacement, rateHz, _blankedFrames);

    /// <summary>A slower band: the mean of each clean run of about <paramref name="ms"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Baseband Averaged(double ms, IqBuffer into)
    {
        int block = Math.Max(1, (int)Math.Round(ms * rateHz / 1000));
        IqSpan means = into.Take(Length / block);
        int count = 0;
        for (int start = 0; start + block <= Length; start += block)
        {
            float re = 0;
            float im = 0;
            for (int n = start; n < start + block; n++)
            {
                (re, im) = (re + Samples.Re[n], im + Samples.Im[n]);
            }

            (means.Re[count], means.Im[count]) = (re / block, im / block);
            count += _blankedFrames.IsEmpty || IsClean(start, block) ? 1 : 0;
        }

        return new Baseband(means.Slice(0, count), rateHz / block);
    }

    public bool IsClean(int start, int length)
    {
        if (_blankedFrames.IsEmpty)
        {
            return true;
        }

        // Every sample is made from two overlapping frames.
        int hop = Length / (_blankedFrames.Length - 1);
        return !_blankedFrames[(start / hop)..(((start + length - 1) / hop) + 2)].Contains(true);
    }

    /// <summary>
    /// The length of segments of about <paramref name="ms"/>. The filter bank trims a frame from each dwell, so
    /// segments shrink by up to 2% rather than lose the last one.
    /// </summary>
    public int SegmentLength(double ms)
    {
        double exact = ms * rateHz / 1000;
        double count = Length / exact;
        return Math.Ceiling(count) <= count * 1.02 ? (int)(Length / Math.Ceiling(count)) : Math.Min(Length, (int)exact);
    }
}
