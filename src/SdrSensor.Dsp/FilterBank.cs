using System.Collections.Concurrent;
using System.Numerics.Tensors;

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
    private static readonly ConcurrentDictionary<int, float[]> Tapers = new();

    private readonly IqBuffer _frames = new(), _work = new();
    private readonly FloatBuffer _powerSum = new(), _energies = new(), _clipped = new(), _response = new();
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

    public IqSpan Frame(int index) => _frames.Take(FrameCount * (Bins + FramePadding)).Slice(index * (Bins + FramePadding), Bins);

    /// <summary>Transforms every whole frame of <paramref name="raw"/>.</summary>
    public void Load(ReadOnlySpan<byte> raw, SampleFormat format, int bins)
    {
        int size = format.BytesPerSample(), hop = bins / 2;
        (Bins, FrameCount) = (bins, Math.Max(0, (raw.Length / size / hop) - 1));
        if (_window.Length != bins)
        {
            // The alternating sign moves the centre frequency to the middle bin.
            _window = [.. Enumerable.Range(0, bins).Select(n => (float)Math.Pow(Math.Sin(Math.PI * n / bins), 2) * (n % 2 == 0 ? WindowGain : -WindowGain))];
        }

        var fft = Fft.Of(bins);
        IqSpan work = _work.Take(bins);
        PowerSum.Clear();
        for (int f = 0; f < FrameCount; f++)
        {
            FrameClipping[f] = SampleCodec.Decode(raw[(f * hop * size)..], format, _window, work) / (float)bins;
            fft.Forward(work);
            FramePowers[f] = IqMath.AddPower(work, 1, PowerSum);
            work.CopyTo(Frame(f));
        }
    }

    /// <summary>
    /// The band of <paramref name="width"/> bins around <paramref name="centreBin"/>, at width/N of the input rate and
    /// unit gain. Output sample 0 is input sample N/2: the half frames at each end are not complete and are left out.
    /// <paramref name="gains"/>, if given, weights each of the band's bins.
    /// </summary>
    public IqSpan Extract(int centreBin, int width, IqBuffer into, ReadOnlySpan<float> gains = default)
    {
        int hop = width / 2, first = centreBin - hop;
        int from = Math.Max(0, first), count = Math.Min(Bins, first + width) - from;
        Span<float> taper = _response.Take(width);
        Tapers.GetOrAdd(width, Taper).CopyTo(taper);
        if (!gains.IsEmpty)
        {
            TensorPrimitives.Multiply(taper, gains, taper);
        }

        var fft = Fft.Of(width);
        IqSpan output = into.Take((FrameCount + 1) * hop), work = _work.Take(width);
        output.Clear();
        for (int f = 0; f < FrameCount; f++)
        {
            work.Clear();
            Frame(f).Slice(from, count).CopyTo(work.Slice(from - first, count));
            IqMath.Multiply(work, taper);
            fft.Inverse(work);

            // Each frame's phase starts afresh; a band that begins on an odd bin turns half a cycle a hop.
            float sign = (f & first & 1) == 0 ? 1 : -1;
            IqMath.AddScaled(work, sign / (Bins * WindowGain), output.Slice(f * hop, width));
        }

        IqSpan whole = output.Slice(hop, Math.Max(0, FrameCount - 1) * hop);
        IqMath.Mix(whole, 0.5);
        return whole;
    }

    private static float[] Taper(int width) => [.. Enumerable.Range(0, width).Select(k =>
    {
        double fromEdge = Math.Min(k, width - k) / (width * (1 - FlatFraction) / 2);
        return (float)Math.Pow(Math.Sin(Math.PI / 2 * Math.Min(1, fromEdge)), 2);
    })];
}
