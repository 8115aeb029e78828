using System.Numerics;
using System.Runtime.CompilerServices;

namespace SdrSensor.Sensing.Paper;

/// <summary>
/// X[k] = N^(-1/2) sum_n x[n] exp(-2 pi j k n / N) for the few bins around 0 Hz that the paper's statistics read, for
/// each clean segment of a baseband. Segments are set in milliseconds, so N is rarely a power of two.
/// </summary>
internal sealed class SegmentDft
{
    private readonly IqBuffer _basis = new();
    private readonly IqBuffer _segment = new();
    private Complex[] _values = [];
    private int _reach;

    public int SegmentLength { get; private set; }

    public int Count { get; private set; }

    /// <summary>Bins -reach to +reach of one segment.</summary>
    public ReadOnlySpan<Complex> this[int segment] => _values.AsSpan(segment * Width, Width);

    private int Width => (2 * _reach) + 1;

    /// <summary>A segment padded with zeros to whole vectors.</summary>
    private int Stride => (SegmentLength + 15) / 16 * 16;

    /// <param name="baseband">The signal.</param>
    /// <param name="segmentMs">The length of a segment.</param>
    /// <param name="most">How many segments to take; 0 for all.</param>
    /// <param name="reach">The highest bin wanted.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Transform(Baseband baseband, double segmentMs, int most, int reach)
    {
        Prepare(baseband.SegmentLength(segmentMs), reach);
        int length = SegmentLength;
        int available = baseband.Length / length;
        int clean = 0;
        if (_values.Length < available * Width)
        {
            _values = new Complex[available * Width];
        }

        for (int s = 0; s < available; s++)
        {
            clean += baseband.IsClean(s * length, length) ? 1 : 0;
        }

        IqSpan basis = _basis.Take(Width * Stride);
        IqSpan padded = _segment.Take(Stride);
        padded.Clear();
        Count = 0;
        for (int s = 0; s < available && (most == 0 || Count < most); s++)
        {
            if (clean == 0 || baseband.IsClean(s * length, length))
            {
                baseband.Samples.Slice(s * length, length).CopyTo(padded);
                for (int k = 0; k < Width; k++)
                {
                    _values[(Count * Width) + k] = IqMath.Correlate(padded, basis.Slice(k * Stride, Stride));
                }

                Count++;
            }
        }
    }

    /// <summary>The averaged periodogram, xi_a, for bins -reach to +reach.</summary>
    public void AveragePeriodogram(Span<double> xi)
    {
        xi.Clear();
        for (int i = 0; i < Count * Width; i++)
        {
            xi[i % Width] += _values[i].Norm() / Count;
        }
    }

    private void Prepare(int length, int reach)
    {
        if (length == SegmentLength && reach == _reach)
        {
            return;
        }

        (SegmentLength, _reach) = (length, reach);
        IqSpan basis = _basis.Take(Width * Stride);
        basis.Clear();
        basis.Re.Fill(1 / MathF.Sqrt(length));
        for (int k = 0; k < Width; k++)
        {
            IqMath.Mix(basis.Slice(k * Stride, length), (k - reach) / (double)length);
        }
    }
}
