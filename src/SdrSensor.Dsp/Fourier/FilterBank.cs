using System.Collections.Concurrent;
using System.Numerics.Tensors;
using System.Runtime.Intrinsics.X86;
using SdrSensor.Dsp.Fourier;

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

    /// <summary>The part of an extracted band's noise that the taper lets through.</summary>
    public const double NoiseFraction = FlatFraction + ((1 - FlatFraction) * 3 / 8);

    /// <summary>A sum over many bins has this many times the variance that it would have if they were independent.</summary>
    public const double BinCorrelation = 35.0 / 18;

    // A gap after each frame keeps one bin's history from landing in a single cache set.
    private const int FramePadding = 16;
    private static readonly ConcurrentDictionary<int, float[]> Tapers = new();

    private readonly IqBuffer _frames = new(), _work = new();
    private readonly FloatBuffer _powerSum = new(), _energies = new(), _clipped = new(), _weights = new(), _synthesis = new();
    private float[] _window = [];

    public int Bins { get; private set; }

    public int FrameCount { get; private set; }

    /// <summary>Per bin, the sum over frames of the power. White noise of variance v adds v/N a frame.</summary>
    public Span<float> PowerSum => _powerSum.Take(Bins);

    /// <summary>The mean power of the samples in each frame.</summary>
    public Span<float> FramePowers => _energies.Take(FrameCount);

    /// <summary>The fraction of each frame's samples that are on a rail: the format's own, or one where the dwell's samples pile up.</summary>
    public Span<float> FrameClipping => _clipped.Take(FrameCount);

    private float WindowGain => MathF.Sqrt(8f / 3) / Bins;

    private int Stride => Bins + FramePadding;

    /// <summary>The frames, after one spare and before a spare group, so that a band may hang over any edge.</summary>
    private IqSpan Store => _frames.Take((FrameCount + 1 + Synthesis.LargestGroup) * Stride);

    public IqSpan Frame(int index) => Store.Slice((index + 1) * Stride, Bins);

    /// <summary>The energy of a run of bins in each frame.</summary>
    public unsafe Span<float> EnergiesOf(int firstBin, int width, FloatBuffer into)
    {
        // The frames are not in the cache, and no processor guesses a stride of a whole one.
        const int Ahead = 4, LineFloats = 16;
        Span<float> energies = into.Take(FrameCount);
        IqSpan store = Store;
        fixed (float* re = store.Re, im = store.Im)
        {
            for (int f = 0, at = Stride + firstBin; f < energies.Length; f++, at += Stride)
            {
                for (nint k = at + (Ahead * Stride), end = k + width + LineFloats; Sse.IsSupported && k < end; k += LineFloats)
                {
                    Sse.Prefetch0(re + k);
                    Sse.Prefetch0(im + k);
                }

                energies[f] = (float)IqMath.Energy(store.Slice(at, width));
            }
        }

        return energies;
    }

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
            FramePowers[f] = IqMath.AddPowerAndKeep(work, PowerSum, Frame(f));
        }

        // The search comes second so that a quiet 8-bit dwell, which is the usual one, can go without it.
        if (FrameCount > 0 && RailSearch.Find(raw, format, TensorPrimitives.Max(FramePowers)) is { } rails)
        {
            for (int f = 0; f < FrameCount; f++)
            {
                FrameClipping[f] = SampleCodec.Decode(raw[(f * hop * size)..], format, rails, _window, work) / (float)bins;
            }
        }

        // What a longer dwell left there is weighted by zero, which does not cancel a NaN.
        Frame(FrameCount).Clear();
    }

    /// <summary>
    /// The band of <paramref name="width"/> bins around <paramref name="centreBin"/>, at width/N of the input rate and
    /// unit gain. Output sample 0 is input sample N/2: the half frames at each end are not complete and are left out.
    /// <paramref name="gains"/>, if given, weights each of the band's bins in place of the taper.
    /// </summary>
    public unsafe IqSpan Extract(int centreBin, int width, IqBuffer into, ReadOnlySpan<float> gains = default)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(width, Bins);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)centreBin, (uint)Bins);
        int hop = width / 2, first = centreBin - hop;
        Span<float> weights = _weights.Take(width);
        gains = gains.IsEmpty ? Tapers.GetOrAdd(width, Taper) : gains;
        for (int k = 0; k < width; k++)
        {
            weights[k] = first + k >= 0 && first + k < Bins ? gains[k] / (Bins * WindowGain) : 0;
        }

        IqSpan store = Store, output = into.Take((FrameCount + Synthesis.LargestGroup) * hop);
        fixed (float* re = store.Re, im = store.Im, outRe = output.Re, outIm = output.Im, w = weights)
        {
            // Each frame's phase starts afresh; a band on an odd bin turns half a cycle a hop.
            Synthesis.Of(width)
                .Run(new Rows(re + Stride + first, im + Stride + first, Stride), FrameCount, w, centreBin % 2 == 1, new Rows(outRe, outIm, hop), _synthesis);
        }

        return output.Slice(hop, Math.Max(0, FrameCount - 1) * hop);
    }

    private static float[] Taper(int width) => [.. Enumerable.Range(0, width).Select(k =>
    {
        double fromEdge = Math.Min(k, width - k) / (width * (1 - FlatFraction) / 2);
        return (float)Math.Pow(Math.Sin(Math.PI / 2 * Math.Min(1, fromEdge)), 2);
    })];
}
