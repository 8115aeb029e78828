using System.Numerics;
using System.Runtime.CompilerServices;

namespace SdrSensor.Dsp.Fourier;

/// <summary>
/// One transform down each lane of a column of vectors, by decimation in frequency: radix 8 or 4 in place, then a
/// last pass that needs no twiddles and puts the rows in their natural order. No data moves between lanes.
/// </summary>
internal sealed unsafe class ColumnFft<T>
    where T : struct, ILanes<T>
{
    private readonly int _length, _lastRadix;
    private readonly float[] _roots;
    private readonly int[] _radices, _firstOutputs;

    /// <param name="length">A power of two, 4 or more.</param>
    public ColumnFft(int length)
    {
        // Passes are what costs, so as few as can be: eights, and up to two fours for the bits left over.
        int bits = BitOperations.Log2((uint)length), fours = (3 - (bits % 3)) % 3;
        int[] radices = [.. Enumerable.Repeat(4, fours), .. Enumerable.Repeat(8, (bits - (2 * fours)) / 3)];
        (_length, _lastRadix, _radices) = (length, radices[^1], radices[..^1]);
        (_roots, _firstOutputs) = (new float[2 * length], new int[length / _lastRadix]);
        for (int k = 0; k < length; k++)
        {
            Complex root = IqMath.Phasor(-(double)k / length);
            (_roots[2 * k], _roots[(2 * k) + 1]) = ((float)root.Real, (float)root.Imaginary);
        }

        for (int group = 0; group < _firstOutputs.Length; group++)
        {
            // The group's number with its digits reversed.
            for (int rest = group, pass = _radices.Length - 1; pass >= 0; rest /= _radices[pass--])
            {
                _firstOutputs[group] = (_radices[pass] * _firstOutputs[group]) + (rest % _radices[pass]);
            }
        }
    }

    /// <summary><paramref name="work"/> may be the source, but not the destination.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Transform(Rows source, Rows work, Rows destination)
    {
        fixed (float* roots = _roots)
        {
            for (int pass = 0, size = _length; pass < _radices.Length; size /= _radices[pass++], source = work)
            {
                if (_radices[pass] == 4)
                {
                    Pass<Four>(source, work, size, roots);
                }
                else
                {
                    Pass<Eight>(source, work, size, roots);
                }
            }
        }

        if (_lastRadix == 4)
        {
            LastPass<Four>(source, destination);
        }
        else
        {
            LastPass<Eight>(source, destination);
        }
    }

    /// <summary>Stores a value, turned by a root if asked. That is a constant wherever this is inlined, so it costs nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put(T xr, T xi, float* re, float* im, bool turns, float* root)
    {
        if (turns)
        {
            T wr = T.Broadcast(root[0]), wi = T.Broadcast(root[1]);
            (xr, xi) = (T.MultiplySubtract(xr, wr, xi * wi), T.MultiplyAdd(xr, wi, xi * wr));
        }

        xr.Store(re);
        xi.Store(im);
    }

    /// <summary>Stores the transform of four values, with output k turned by the root at <c>root + k turn</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put4(
        T ar,
        T ai,
        T br,
        T bi,
        T cr,
        T ci,
        T dr,
        T di,
        float* re,
        float* im,
        nint to,
        bool turnsFirst,
        bool turnsRest,
        float* root,
        nint turn)
    {
        (ar, cr, br, dr) = (ar + cr, ar - cr, br + dr, br - dr);
        (ai, ci, bi, di) = (ai + ci, ai - ci, bi + di, bi - di);
        Put(ar + br, ai + bi, re, im, turnsFirst, root);
        Put(cr + di, ci - dr, re + to, im + to, turnsRest, root + turn);
        Put(ar - br, ai - bi, re + (2 * to), im + (2 * to), turnsRest, root + (2 * turn));
        Put(cr - di, ci + dr, re + (3 * to), im + (3 * to), turnsRest, root + (3 * turn));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Butterfly4(float* re, float* im, nint from, float* yr, float* yi, nint to, bool turns, float* roots, nint turn) =>
        Put4(T.Load(re), T.Load(im), T.Load(re + from), T.Load(im + from), T.Load(re + (2 * from)), T.Load(im + (2 * from)), T.Load(re + (3 * from)), T.Load(im + (3 * from)),
            yr, yi, to, false, turns, roots, turn);

    /// <summary>Every row is read before any is written, so it may work in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Butterfly8(float* re, float* im, nint from, float* yr, float* yi, nint to, bool turns, float* roots, nint turn)
    {
        // Sums of rows four apart give the even outputs. Their differences, turned by eighths of a cycle, give the odd.
        const float Half = 0.70710678f;
        float* re4 = re + (4 * from), im4 = im + (4 * from);
        T ar = T.Load(re), br = T.Load(re + from), cr = T.Load(re + (2 * from)), dr = T.Load(re + (3 * from));
        T ai = T.Load(im), bi = T.Load(im + from), ci = T.Load(im + (2 * from)), di = T.Load(im + (3 * from));
        T er = T.Load(re4), fr = T.Load(re4 + from), gr = T.Load(re4 + (2 * from)), hr = T.Load(re4 + (3 * from));
        T ei = T.Load(im4), fi = T.Load(im4 + from), gi = T.Load(im4 + (2 * from)), hi = T.Load(im4 + (3 * from));
        Put4(ar + er, ai + ei, br + fr, bi + fi, cr + gr, ci + gi, dr + hr, di + hi, yr, yi, 2 * to, false, turns, roots, 2 * turn);
        (br, bi, dr, di) = (br - fr, bi - fi, dr - hr, di - hi);
        Put4(ar - er, ai - ei, (br + bi) * T.Broadcast(Half), (bi - br) * T.Broadcast(Half), ci - gi, gr - cr, (di - dr) * T.Broadcast(Half), (dr + di) * T.Broadcast(-Half),
            yr + to, yi + to, 2 * to, turns, turns, roots + turn, 2 * turn);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pass<TRadix>(Rows x, Rows y, nint size, float* roots)
        where TRadix : struct, IRadix
    {
        nint part = size / TRadix.Size, blocks = _length / size, from = part * x.Stride, to = part * y.Stride;
        for (nint p = 0, turn = 0; p < part; p++, turn += 2 * blocks)
        {
            float* re = x.Re + (p * x.Stride), im = x.Im + (p * x.Stride), yr = y.Re + (p * y.Stride), yi = y.Im + (p * y.Stride);
            for (nint left = blocks; left > 0; left--, re += TRadix.Size * from, im += TRadix.Size * from, yr += TRadix.Size * to, yi += TRadix.Size * to)
            {
                Butterfly<TRadix>(re, im, from, yr, yi, to, true, roots, turn);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LastPass<TRadix>(Rows x, Rows y)
        where TRadix : struct, IRadix
    {
        nint from = x.Stride, to = _firstOutputs.Length * y.Stride;
        float* re = x.Re, im = x.Im;
        foreach (int first in _firstOutputs)
        {
            Butterfly<TRadix>(re, im, from, y.Re + (first * y.Stride), y.Im + (first * y.Stride), to, false, null, 0);
            re += TRadix.Size * from;
            im += TRadix.Size * from;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Butterfly<TRadix>(float* re, float* im, nint from, float* yr, float* yi, nint to, bool turns, float* roots, nint turn)
        where TRadix : struct, IRadix
    {
        if (typeof(TRadix) == typeof(Four))
        {
            Butterfly4(re, im, from, yr, yi, to, turns, roots, turn);
        }
        else
        {
            Butterfly8(re, im, from, yr, yi, to, turns, roots, turn);
        }
    }

    private interface IRadix
    {
        static abstract int Size { get; }
    }

    private struct Four : IRadix
    {
        public static int Size => 4;
    }

    private struct Eight : IRadix
    {
        public static int Size => 8;
    }
}
