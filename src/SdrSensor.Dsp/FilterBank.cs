using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace SdrSensor.Dsp;

/// <summary>
/// A fast-convolution filter bank. One pass of half-overlapped Hann frames gives the averaged spectrum and is kept.
/// Any narrow band is then filtered and decimated from its own bins alone: taper, small inverse FFT, overlap-add.
/// Bin N/2 is the centre frequency.
/// </summary>
public sealed class FilterBank
{
    /// <summary>The part of an extracted band that is flat. The rest is the anti-alias taper.</summary>
    public const double FlatFraction = 0.75;

    /// <summary>A sum over many bins has this many times the variance that it would have if they were independent.</summary>
    public const double BinCorrelation = 35.0 / 18;

    // A gap after each frame keeps one bin's history from landing in a single cache set.
    private const int FramePadding = 16;
    private const int PrefetchBins = 256;
    private static readonly ConcurrentDictionary<int, float[]> Tapers = new();

    private readonly IqBuffer _frames = new(), _work = new();
    private readonly FloatBuffer _powerSum = new(), _energies = new(), _clipped = new();
    private float[] _window = [];

    public int Bins { get; private set; }

    public int FrameCount { get; private set; }

    /// <summary>Per bin, the sum over frames of the power. White noise of variance v adds v/N a frame.</summary>
    public Span<float> PowerSum => _powerSum.Take(Bins);

    /// <summary>The mean power of the samples in each frame.</summary>
    public Span<float> FramePowers => _energies.Take(FrameCount);

    /// <summary>The fraction of each frame's samples that are on a rail.</summary>
    public Span<float> FrameClipping => _clipped.Take(FrameCount);

    private float WindowGain => MathF.Sqrt(8f / 3) / Bins;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public IqSpan Frame(int index) => _frames.Take(FrameCount * (Bins + FramePadding)).Slice(index * (Bins + FramePadding), Bins);

    /// <summary>Transforms every whole frame of <paramref name="raw"/>.</summary>
    public void Load(ReadOnlySpan<byte> raw, SampleFormat format, int bins)
    {
        int size = format.BytesPerSample(), hop = bins / 2;
        (Bins, FrameCount) = (bins, Math.Max(0, (raw.Length / size / hop) - 1));
        if (_window.Length != bins)
        {
            // The alternating sign moves the centre frequency to the middle bin.
            _window = new float[bins];
            for (int n = 0; n < bins; n++)
            {
                _window[n] = (float)(0.5 - (0.5 * Math.Cos(Math.Tau * n / bins))) * (n % 2 == 0 ? WindowGain : -WindowGain);
            }
        }

        var fft = Fft.Of(bins);
        IqSpan work = _work.Take(bins);
        PowerSum.Clear();
        for (int f = 0; f < FrameCount; f++)
        {
            FrameClipping[f] = SampleCodec.Decode(raw[(f * hop * size)..], format, _window, work) / (float)bins;
            fft.Forward(work);
            FramePowers[f] = IqMath.AddPower(work, 1, PowerSum);
            IqMath.Stream(work, Frame(f));
        }
    }

    /// <summary>
    /// The band of <paramref name="width"/> bins around <paramref name="centreBin"/>, at width/N of the input rate and
    /// unit gain. Output sample 0 is input sample N/2: the half frames at each end are not complete and are left out.
    /// <paramref name="gains"/>, if given, weights each of the band's bins in place of the taper.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public IqSpan Extract(int centreBin, int width, IqBuffer into, ReadOnlySpan<float> gains = default)
    {
        int hop = width / 2, ahead = Math.Max(1, PrefetchBins / width);
        gains = gains.IsEmpty ? Tapers.GetOrAdd(width, Taper) : gains;
        var fft = Fft.Of(width);
        IqSpan output = into.Take((FrameCount + 1) * hop), work = _work.Take(width), upper = work.Slice(0, hop), lower = work.Slice(hop, hop);
        output.Slice(0, hop).Clear();
        float scale = 1 / (Bins * WindowGain);
        for (int f = 0; f < FrameCount; f++)
        {
            IqSpan frame = Frame(f), overlap = output.Slice(f * hop, hop);
            Gather(frame, centreBin, gains[hop..], scale, upper);
            Gather(frame, centreBin - hop, gains[..hop], scale, lower);
            Prefetch(Frame(Math.Min(f + ahead, FrameCount - 1)), centreBin - hop, width);
            fft.Inverse(work);
            IqMath.AddScaled(upper, 1, overlap, overlap);
            lower.CopyTo(output.Slice((f + 1) * hop, hop));

            // Each frame's phase starts afresh; a band on an odd bin turns half a cycle a hop.
            scale = centreBin % 2 == 0 ? scale : -scale;
        }

        return output.Slice(hop, Math.Max(0, FrameCount - 1) * hop);
    }

    /// <summary>No processor guesses a stride of a whole frame. This is only a hint, so it may point past the passband.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Prefetch(IqSpan bins, int start, int count)
    {
        if (Sse.IsSupported)
        {
            fixed (float* re = bins.Re, im = bins.Im)
            {
                for (int k = start & ~15; k < start + count; k += 16)
                {
                    Sse.Prefetch1(re + k);
                    Sse.Prefetch1(im + k);
                }
            }
        }
    }

    /// <summary>Weighted bins from <paramref name="start"/> on, with zeros for those beyond the passband.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Gather(IqSpan frame, int start, ReadOnlySpan<float> gains, float scale, IqSpan into)
    {
        int from = Math.Max(0, start), count = Math.Min(frame.Length, start + into.Length) - from;
        if (count < into.Length)
        {
            into.Clear();
        }

        if (count > 0)
        {
            IqMath.Weight(frame.Slice(from, count), gains[(from - start)..], scale, into.Slice(from - start, count));
        }
    }

    private static float[] Taper(int width) => [.. Enumerable.Range(0, width).Select(k =>
    {
        double fromEdge = Math.Min(k, width - k) / (width * (1 - FlatFraction) / 2);
        return (float)Math.Pow(Math.Sin(Math.PI / 2 * Math.Min(1, fromEdge)), 2);
    })];
}
