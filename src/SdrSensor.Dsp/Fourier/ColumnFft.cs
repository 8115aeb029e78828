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
                    Radix4(source, work, size, roots);
                }
                else
                {
                    Radix8(source, work, size, roots);
                }
            }
        }

        if (_lastRadix == 4)
        {
            Last4(source, destination);
        }
        else
        {
            Last8(source, destination);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreProduct(T ar, T ai, T br, T bi, float* re, float* im)
    {
        T.MultiplySubtract(ar, br, ai * bi).Store(re);
        T.MultiplyAdd(ar, bi, ai * br).Store(im);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store4(T ar, T ai, T br, T bi, T cr, T ci, T dr, T di, float* re, float* im, nint step)
    {
        (ar, cr, br, dr) = (ar + cr, ar - cr, br + dr, br - dr);
        (ai, ci, bi, di) = (ai + ci, ai - ci, bi + di, bi - di);
        (ar + br).Store(re);
        (ai + bi).Store(im);
        (cr + di).Store(re + step);
        (ci - dr).Store(im + step);
        (ar - br).Store(re + (2 * step));
        (ai - bi).Store(im + (2 * step));
        (cr - di).Store(re + (3 * step));
        (ci + dr).Store(im + (3 * step));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Radix4(Rows x, Rows y, nint size, float* roots)
    {
        nint quarter = size / 4, blocks = _length / size, from = quarter * x.Stride, to = quarter * y.Stride;
        for (nint p = 0; p < quarter; p++)
        {
            float* w1 = roots + (2 * p * blocks), w2 = roots + (4 * p * blocks), w3 = roots + (6 * p * blocks);
            T w1r = T.Broadcast(w1[0]), w1i = T.Broadcast(w1[1]), w2r = T.Broadcast(w2[0]), w2i = T.Broadcast(w2[1]), w3r = T.Broadcast(w3[0]), w3i = T.Broadcast(w3[1]);
            float* xr = x.Re + (p * x.Stride), xi = x.Im + (p * x.Stride), yr = y.Re + (p * y.Stride), yi = y.Im + (p * y.Stride);
            for (nint left = blocks; left > 0; left--, xr += 4 * from, xi += 4 * from, yr += 4 * to, yi += 4 * to)
            {
                T ar = T.Load(xr), br = T.Load(xr + from), cr = T.Load(xr + (2 * from)), dr = T.Load(xr + (3 * from));
                T ai = T.Load(xi), bi = T.Load(xi + from), ci = T.Load(xi + (2 * from)), di = T.Load(xi + (3 * from));
                (ar, cr, br, dr) = (ar + cr, ar - cr, br + dr, br - dr);
                (ai, ci, bi, di) = (ai + ci, ai - ci, bi + di, bi - di);
                (ar + br).Store(yr);
                (ai + bi).Store(yi);
                StoreProduct(cr + di, ci - dr, w1r, w1i, yr + to, yi + to);
                StoreProduct(ar - br, ai - bi, w2r, w2i, yr + (2 * to), yi + (2 * to));
                StoreProduct(cr - di, ci + dr, w3r, w3i, yr + (3 * to), yi + (3 * to));
            }
        }
    }

    /// <summary><see cref="Store4"/>, with output k turned by the root at <c>root + k rootStep</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreTurned4(T ar, T ai, T br, T bi, T cr, T ci, T dr, T di, float* re, float* im, nint step, float* root, nint rootStep)
    {
        (ar, cr, br, dr) = (ar + cr, ar - cr, br + dr, br - dr);
        (ai, ci, bi, di) = (ai + ci, ai - ci, bi + di, bi - di);
        float* w1 = root + rootStep, w2 = w1 + rootStep, w3 = w2 + rootStep;
        StoreProduct(ar + br, ai + bi, T.Broadcast(root[0]), T.Broadcast(root[1]), re, im);
        StoreProduct(cr + di, ci - dr, T.Broadcast(w1[0]), T.Broadcast(w1[1]), re + step, im + step);
        StoreProduct(ar - br, ai - bi, T.Broadcast(w2[0]), T.Broadcast(w2[1]), re + (2 * step), im + (2 * step));
        StoreProduct(cr - di, ci + dr, T.Broadcast(w3[0]), T.Broadcast(w3[1]), re + (3 * step), im + (3 * step));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Radix8(Rows x, Rows y, nint size, float* roots)
    {
        nint eighth = size / 8, blocks = _length / size, from = eighth * x.Stride, to = eighth * y.Stride;
        T half = T.Broadcast(MathF.Sqrt(0.5f)), minusHalf = T.Broadcast(-MathF.Sqrt(0.5f));
        for (nint p = 0, turn = 0; p < eighth; p++, turn += 2 * blocks)
        {
            float* re = x.Re + (p * x.Stride), im = x.Im + (p * x.Stride), yr = y.Re + (p * y.Stride), yi = y.Im + (p * y.Stride);
            for (nint left = blocks; left > 0; left--, re += 8 * from, im += 8 * from, yr += 8 * to, yi += 8 * to)
            {
                // As in Last8, but every row is read before any is written, since this pass works in place.
                float* re4 = re + (4 * from), im4 = im + (4 * from);
                T ar = T.Load(re), br = T.Load(re + from), cr = T.Load(re + (2 * from)), dr = T.Load(re + (3 * from));
                T ai = T.Load(im), bi = T.Load(im + from), ci = T.Load(im + (2 * from)), di = T.Load(im + (3 * from));
                T er = T.Load(re4), fr = T.Load(re4 + from), gr = T.Load(re4 + (2 * from)), hr = T.Load(re4 + (3 * from));
                T ei = T.Load(im4), fi = T.Load(im4 + from), gi = T.Load(im4 + (2 * from)), hi = T.Load(im4 + (3 * from));
                StoreTurned4(ar + er, ai + ei, br + fr, bi + fi, cr + gr, ci + gi, dr + hr, di + hi, yr, yi, 2 * to, roots, 2 * turn);
                (br, bi, dr, di) = (br - fr, bi - fi, dr - hr, di - hi);
                StoreTurned4(ar - er, ai - ei, (br + bi) * half, (bi - br) * half, ci - gi, gr - cr, (di - dr) * half, (dr + di) * minusHalf,
                    yr + to, yi + to, 2 * to, roots + turn, 2 * turn);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Last4(Rows x, Rows y)
    {
        nint from = x.Stride, to = _firstOutputs.Length * y.Stride;
        float* re = x.Re, im = x.Im;
        foreach (int first in _firstOutputs)
        {
            Store4(T.Load(re), T.Load(im), T.Load(re + from), T.Load(im + from), T.Load(re + (2 * from)), T.Load(im + (2 * from)), T.Load(re + (3 * from)), T.Load(im + (3 * from)),
                y.Re + (first * y.Stride), y.Im + (first * y.Stride), to);
            re += 4 * from;
            im += 4 * from;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Last8(Rows x, Rows y)
    {
        nint from = x.Stride, to = _firstOutputs.Length * y.Stride;
        T half = T.Broadcast(MathF.Sqrt(0.5f)), minusHalf = T.Broadcast(-MathF.Sqrt(0.5f));
        float* re = x.Re, im = x.Im;
        foreach (int first in _firstOutputs)
        {
            // Sums of rows four apart give the even outputs. Their differences, turned by eighths of a cycle, give the odd.
            float* re4 = re + (4 * from), im4 = im + (4 * from), yr = y.Re + (first * y.Stride), yi = y.Im + (first * y.Stride);
            T ar = T.Load(re), br = T.Load(re + from), cr = T.Load(re + (2 * from)), dr = T.Load(re + (3 * from));
            T ai = T.Load(im), bi = T.Load(im + from), ci = T.Load(im + (2 * from)), di = T.Load(im + (3 * from));
            T er = T.Load(re4), fr = T.Load(re4 + from), gr = T.Load(re4 + (2 * from)), hr = T.Load(re4 + (3 * from));
            T ei = T.Load(im4), fi = T.Load(im4 + from), gi = T.Load(im4 + (2 * from)), hi = T.Load(im4 + (3 * from));
            Store4(ar + er, ai + ei, br + fr, bi + fi, cr + gr, ci + gi, dr + hr, di + hi, yr, yi, 2 * to);
            (br, bi, dr, di) = (br - fr, bi - fi, dr - hr, di - hi);
            Store4(ar - er, ai - ei, (br + bi) * half, (bi - br) * half, ci - gi, gr - cr, (di - dr) * half, (dr + di) * minusHalf, yr + to, yi + to, 2 * to);
            re += 8 * from;
            im += 8 * from;
        }
    }
}
