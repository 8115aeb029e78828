using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SdrSensor.Dsp.Fourier;

/// <summary>Turns a band of bins in many frames back into samples: weight, inverse transform, overlap-add.</summary>
internal abstract unsafe class Synthesis
{
    /// <summary>Frames are taken in groups of up to this many, so there must be room for a whole last group.</summary>
    public const int LargestGroup = 16;

    // Past this a group of frames no longer fits the first-level cache.
    private const int WidestInGroups = 256;

    private static readonly ConcurrentDictionary<int, Synthesis> Plans = new();

    public static Synthesis Of(int width) => Plans.GetOrAdd(width, bins =>
        bins > WidestInGroups ? new FrameByFrame(bins)
        : Vector512.IsHardwareAccelerated ? new InGroups<Lanes512>(bins)
        : Vector256.IsHardwareAccelerated ? new InGroups<Lanes256>(bins)
        : new InGroups<Lanes128>(bins));

    /// <param name="frames">The band's first bin in each frame.</param>
    /// <param name="count">How many frames.</param>
    /// <param name="gains">A weight for each bin. The middle bin lands on 0 Hz.</param>
    /// <param name="alternate">Whether every other frame is negated.</param>
    /// <param name="output">The sum of the frames, each at its own row. The rows are half a frame apart.</param>
    /// <param name="work">Working memory.</param>
    public abstract void Run(Rows frames, int count, float* gains, bool alternate, Rows output, FloatBuffer work);

    private sealed class FrameByFrame(int width) : Synthesis
    {
        private readonly Fft _fft = Fft.Of(width);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Run(Rows frames, int count, float* gains, bool alternate, Rows output, FloatBuffer work)
        {
            int half = width / 2;
            Span<float> parts = work.Take(2 * width);
            var signal = new IqSpan(parts[..width], parts[width..]);
            output.Span(0, half).Clear();
            for (int f = 0; f < count; f++)
            {
                float sign = alternate && f % 2 == 1 ? -1 : 1;
                IqSpan bins = frames.Span(f, width), overlap = output.Span(f, half);
                IqMath.Weight(bins.Slice(half, half), new ReadOnlySpan<float>(gains + half, half), sign, signal.Slice(0, half));
                IqMath.Weight(bins.Slice(0, half), new ReadOnlySpan<float>(gains, half), sign, signal.Slice(half, half));

                // No processor guesses a stride of a whole frame.
                for (nint k = (f + 1) * frames.Stride, end = k + width; Sse.IsSupported && k < end; k += 16)
                {
                    Sse.Prefetch1(frames.Re + k);
                    Sse.Prefetch1(frames.Im + k);
                }

                _fft.Inverse(signal);
                IqMath.AddScaled(signal.Slice(0, half), 1, overlap);
                signal.Slice(half, half).CopyTo(output.Span(f + 1, half));
            }
        }
    }

    /// <summary>Each frame takes one lane of a vector, so even the shortest transform runs at full width.</summary>
    private sealed class InGroups<T>(int width) : Synthesis
        where T : struct, ILanes<T>
    {
        private readonly ColumnFft<T> _fft = new(width);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Run(Rows frames, int count, float* gains, bool alternate, Rows output, FloatBuffer work)
        {
            int row = 2 * T.Count;
            output.Span(0, (count + LargestGroup) * width / 2).Clear();
            fixed (float* bins = work.Take((2 * width * row) + T.Count))
            {
                float* samples = bins + (width * row), signs = samples + (width * row);
                for (int lane = 0; lane < T.Count; lane++)
                {
                    signs[lane] = alternate && lane % 2 == 1 ? -1 : 1;
                }

                // Swapping real and imaginary parts on the way in and out makes a forward transform an inverse one.
                Rows spectrum = new(bins + T.Count, bins, row), signal = new(samples + T.Count, samples, row);
                for (nint f = 0; f < count; f += T.Count)
                {
                    Gather(frames.Re + (f * frames.Stride), frames.Stride, gains, signs, bins);
                    Gather(frames.Im + (f * frames.Stride), frames.Stride, gains, signs, bins + T.Count);
                    _fft.Transform(spectrum, spectrum, signal);
                    Scatter(samples, output.Re + (f * output.Stride), output.Stride);
                    Scatter(samples + T.Count, output.Im + (f * output.Stride), output.Stride);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Gather(float* from, nint stride, float* gains, float* signs, float* bins)
        {
            nint row = 2 * T.Count, half = width / 2;
            for (nint k = 0; k < width; k += Tile.Size)
            {
                for (nint lane = 0; lane < T.Count; lane += Tile.Size)
                {
                    Tile.LoadTransposed(from + (lane * stride) + k, stride).Store(bins + ((k ^ half) * row) + lane, row);
                }
            }

            for (nint k = 0; k < width; k++)
            {
                float* bin = bins + ((k ^ half) * row);
                (T.Load(bin) * T.Load(signs) * T.Broadcast(gains[k])).Store(bin);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Scatter(float* samples, float* to, nint stride)
        {
            nint row = 2 * T.Count;
            for (nint lane = 0; lane < T.Count; lane += Tile.Size)
            {
                for (nint n = 0; n < width; n += Tile.Size)
                {
                    Tile.LoadTransposed(samples + (n * row) + lane, row).AddTo(to + (lane * stride) + n, stride);
                }
            }
        }
    }
}
