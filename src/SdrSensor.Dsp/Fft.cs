using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace SdrSensor.Dsp;

/// <summary>
/// X[k] = sum_n x[n] exp(-2 pi j k n / N), for N a power of two.
/// The samples are read as M rows of V vector lanes. M-point transforms run down the columns, a twiddle and a
/// transpose follow, and V-point transforms finish, so every butterfly works on whole vectors at any lane count.
/// </summary>
public sealed unsafe class Fft
{
    private static readonly ConcurrentDictionary<int, Fft> Plans = new();

    [ThreadStatic]
    private static IqBuffer? t_scratch;

    private readonly int _lanes;
    private readonly Complex[] _smallRoots = [];
    private readonly float[] _rowRoots = [];
    private readonly float[] _laneRoots = [];
    private readonly IqBuffer _twiddles = new();

    private Fft(int length)
    {
        Length = length;
        _lanes = Vector<float>.Count;
        if (IsSmall)
        {
            _smallRoots = [.. Enumerable.Range(0, length).Select(k => Root(k, length))];
            return;
        }

        _rowRoots = InterleavedRoots(length / _lanes);
        _laneRoots = InterleavedRoots(_lanes);
        IqSpan twiddles = _twiddles.Take(length);
        for (int n = 0; n < length; n++)
        {
            twiddles[n] = Root((long)(n / _lanes) * (n % _lanes), length);
        }
    }

    public int Length { get; }

    private bool IsSmall => Length < _lanes * _lanes;

    /// <summary>The shared plan for a length. Any number of threads may use it.</summary>
    public static Fft Of(int length) => BitOperations.IsPow2(length)
        ? Plans.GetOrAdd(length, n => new Fft(n))
        : throw new ArgumentOutOfRangeException(nameof(length), length, "The length must be a power of two.");

    /// <summary>The smallest plan that holds <paramref name="samples"/>.</summary>
    public static Fft AtLeast(int samples) => Of((int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(1, samples)));

    /// <summary>The inverse transform in place, without the 1/N.</summary>
    public void Inverse(IqSpan data) => Forward(new IqSpan(data.Im, data.Re));

    /// <summary>The forward transform in place.</summary>
    public void Forward(IqSpan data)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(data.Length, Length);
        if (IsSmall)
        {
            ForwardSmall(data);
            return;
        }

        const int Stagger = 528; // Keeps the scratch out of the data's cache sets.
        IqSpan scratch = (t_scratch ??= new()).Take(Length + Stagger).Slice(Stagger, Length), twiddles = _twiddles.Take(Length);
        int rows = Length / _lanes;
        fixed (float* re = data.Re, im = data.Im, sr = scratch.Re, si = scratch.Im, tr = twiddles.Re, ti = twiddles.Im, rowRoots = _rowRoots, laneRoots = _laneRoots)
        {
            Parts from = new(re, im), to = new(sr, si);
            Columns(ref from, ref to, rows, _lanes, rowRoots);
            IqMath.Multiply(from.Span(Length), twiddles);
            Transposer.Transpose(from.Re, to.Re, rows);
            Transposer.Transpose(from.Im, to.Im, rows);
            Columns(ref to, ref from, _lanes, rows, laneRoots);
            if (to.Re != re)
            {
                scratch.CopyTo(data);
            }
        }
    }

    private static Complex Root(long k, int n) => Complex.FromPolarCoordinates(1, -2 * Math.PI * k / n);

    private static float[] InterleavedRoots(int n)
    {
        float[] roots = new float[2 * n];
        for (int k = 0; k < n; k++)
        {
            Complex root = Root(k, n);
            (roots[2 * k], roots[(2 * k) + 1]) = ((float)root.Real, (float)root.Imaginary);
        }

        return roots;
    }

    /// <summary>Stockham transforms down every column. The result is left in <paramref name="x"/>.</summary>
    private static void Columns(ref Parts x, ref Parts y, int rows, int width, float* roots)
    {
        for (int n = rows, stride = width; n > 1; n /= 4, stride *= 4)
        {
            if (n == 2)
            {
                Radix2(x, y, stride);
            }
            else
            {
                Radix4(x, y, n / 4, stride, roots, 2 * rows / n);
            }

            (x, y) = (y, x);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Radix4(Parts x, Parts y, nint groups, nint stride, float* roots, nint rootStep)
    {
        nint quarter = groups * stride;
        for (nint p = 0; p < groups; p++)
        {
            float* w1 = roots + (p * rootStep), w2 = roots + (2 * p * rootStep), w3 = roots + (3 * p * rootStep);
            Vector<float> w1r = new(w1[0]), w1i = new(w1[1]), w2r = new(w2[0]), w2i = new(w2[1]), w3r = new(w3[0]), w3i = new(w3[1]);
            float* xr = x.Re + (p * stride), xi = x.Im + (p * stride), yr = y.Re + (4 * p * stride), yi = y.Im + (4 * p * stride);
            for (float* end = xr + stride; xr < end; xr += Vector<float>.Count, xi += Vector<float>.Count, yr += Vector<float>.Count, yi += Vector<float>.Count)
            {
                Vector<float> ar = Vector.Load(xr), br = Vector.Load(xr + quarter), cr = Vector.Load(xr + (2 * quarter)), dr = Vector.Load(xr + (3 * quarter));
                Vector<float> ai = Vector.Load(xi), bi = Vector.Load(xi + quarter), ci = Vector.Load(xi + (2 * quarter)), di = Vector.Load(xi + (3 * quarter));
                (ar, cr, br, dr) = (ar + cr, ar - cr, br + dr, br - dr);
                (ai, ci, bi, di) = (ai + ci, ai - ci, bi + di, bi - di);
                (ar + br).Store(yr);
                (ai + bi).Store(yi);
                StoreProduct(cr + di, ci - dr, w1r, w1i, yr + stride, yi + stride);
                StoreProduct(ar - br, ai - bi, w2r, w2i, yr + (2 * stride), yi + (2 * stride));
                StoreProduct(cr - di, ci + dr, w3r, w3i, yr + (3 * stride), yi + (3 * stride));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Radix2(Parts x, Parts y, nint stride)
    {
        for (nint q = 0; q < stride; q += Vector<float>.Count)
        {
            Vector<float> ar = Vector.Load(x.Re + q), br = Vector.Load(x.Re + q + stride), ai = Vector.Load(x.Im + q), bi = Vector.Load(x.Im + q + stride);
            (ar + br).Store(y.Re + q);
            (ai + bi).Store(y.Im + q);
            (ar - br).Store(y.Re + q + stride);
            (ai - bi).Store(y.Im + q + stride);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreProduct(Vector<float> ar, Vector<float> ai, Vector<float> br, Vector<float> bi, float* re, float* im)
    {
        Vector.MultiplyAddEstimate(ar, br, -(ai * bi)).Store(re);
        Vector.MultiplyAddEstimate(ar, bi, ai * br).Store(im);
    }

    /// <summary>Plain radix 2, for lengths that do not fill a square of vectors.</summary>
    private void ForwardSmall(IqSpan data)
    {
        Span<Complex> x = stackalloc Complex[Length], y = stackalloc Complex[Length];
        for (int n = 0; n < Length; n++)
        {
            x[n] = data[n];
        }

        for (int half = Length / 2, stride = 1; half > 0; half /= 2, stride *= 2)
        {
            for (int p = 0; p < half; p++)
            {
                for (int q = 0; q < stride; q++)
                {
                    Complex a = x[(p * stride) + q], b = x[((p + half) * stride) + q];
                    y[(2 * p * stride) + q] = a + b;
                    y[(((2 * p) + 1) * stride) + q] = (a - b) * _smallRoots[p * stride];
                }
            }

            Span<Complex> previous = x;
            x = y;
            y = previous;
        }

        for (int n = 0; n < Length; n++)
        {
            data[n] = x[n];
        }
    }

    private readonly struct Parts(float* re, float* im)
    {
        public float* Re => re;

        public float* Im => im;

        public IqSpan Span(int length) => new(new Span<float>(re, length), new Span<float>(im, length));
    }
}
