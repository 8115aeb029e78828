using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace SdrSensor.Dsp;

/// <summary>Element-wise kernels on complex samples.</summary>
public static unsafe class IqMath
{
    /// <summary>x[n] *= y[n].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(IqSpan x, IqSpan y)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(y.Length, x.Length);
        int n = 0;
        fixed (float* xr = x.Re, xi = x.Im, yr = y.Re, yi = y.Im)
        {
            for (int last = x.Length - Vector<float>.Count; n <= last; n += Vector<float>.Count)
            {
                Vector<float> a = Vector.Load(xr + n), b = Vector.Load(xi + n), c = Vector.Load(yr + n), d = Vector.Load(yi + n);
                ((a * c) - (b * d)).Store(xr + n);
                ((a * d) + (b * c)).Store(xi + n);
            }
        }

        for (; n < x.Length; n++)
        {
            x[n] *= y[n];
        }
    }

    /// <summary>product[n] = scale gains[n] x[n]. It may be <paramref name="x"/> itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Weight(IqSpan x, ReadOnlySpan<float> gains, float scale, IqSpan product)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(gains.Length, product.Length), x.Length);
        fixed (float* xr = x.Re, xi = x.Im, g = gains, yr = product.Re, yi = product.Im)
        {
            nint n = 0;
            for (; n + Vector<float>.Count <= x.Length; n += Vector<float>.Count)
            {
                Vector<float> gain = Vector.Load(g + n) * scale;
                (Vector.Load(xr + n) * gain).Store(yr + n);
                (Vector.Load(xi + n) * gain).Store(yi + n);
            }

            for (; n < x.Length; n++)
            {
                (yr[n], yi[n]) = (xr[n] * (g[n] * scale), xi[n] * (g[n] * scale));
            }
        }
    }

    /// <summary>sum[n] += gain x[n].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(IqSpan x, float gain, IqSpan sum)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(sum.Length, x.Length);
        fixed (float* xr = x.Re, xi = x.Im, re = sum.Re, im = sum.Im)
        {
            nint n = 0;
            for (; n + Vector<float>.Count <= x.Length; n += Vector<float>.Count)
            {
                (Vector.Load(re + n) + (Vector.Load(xr + n) * gain)).Store(re + n);
                (Vector.Load(im + n) + (Vector.Load(xi + n) * gain)).Store(im + n);
            }

            for (; n < x.Length; n++)
            {
                (re[n], im[n]) = (re[n] + (xr[n] * gain), im[n] + (xi[n] * gain));
            }
        }
    }

    /// <summary>sum[n] = y[n] + gain x[n]. It may be <paramref name="y"/> itself.</summary>
    public static void AddScaled(IqSpan x, float gain, IqSpan y, IqSpan sum)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(y.Length, sum.Length), x.Length);
        TensorPrimitives.MultiplyAdd(x.Re, gain, y.Re[..x.Length], sum.Re);
        TensorPrimitives.MultiplyAdd(x.Im, gain, y.Im[..x.Length], sum.Im);
    }

    /// <summary>
    /// <see cref="AddPower"/> and a copy that goes past the cache, in one pass. The length is whole vectors, and the
    /// copy starts on a cache line.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static float AddPowerAndKeep(IqSpan x, Span<float> sum, IqSpan copy)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(sum.Length, copy.Length), x.Length);
        Vector<float> energies = Vector<float>.Zero;
        fixed (float* re = x.Re, im = x.Im, total = sum, keptRe = copy.Re, keptIm = copy.Im)
        {
            for (nint n = 0; n + Vector<float>.Count <= x.Length; n += Vector<float>.Count)
            {
                Vector<float> a = Vector.Load(re + n), b = Vector.Load(im + n), power = Vector.MultiplyAddEstimate(a, a, b * b);
                energies += power;
                (Vector.Load(total + n) + power).Store(total + n);
                a.StoreAlignedNonTemporal(keptRe + n);
                b.StoreAlignedNonTemporal(keptIm + n);
            }
        }

        return Vector.Sum(energies);
    }

    /// <summary>sum[n] += gain |x[n]|^2.</summary>
    /// <returns>The energy of <paramref name="x"/>, without the gain.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float AddPower(IqSpan x, float gain, Span<float> sum)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(sum.Length, x.Length);
        int n = 0;
        Vector<float> energies = Vector<float>.Zero, gains = new(gain);
        fixed (float* re = x.Re, im = x.Im, total = sum)
        {
            for (int last = x.Length - Vector<float>.Count; n <= last; n += Vector<float>.Count)
            {
                Vector<float> a = Vector.Load(re + n), b = Vector.Load(im + n), power = (a * a) + (b * b);
                energies += power;
                (Vector.Load(total + n) + (power * gains)).Store(total + n);
            }
        }

        float energy = Vector.Sum(energies);
        for (; n < x.Length; n++)
        {
            float power = (x.Re[n] * x.Re[n]) + (x.Im[n] * x.Im[n]);
            energy += power;
            sum[n] += gain * power;
        }

        return energy;
    }

    /// <summary>power[n] = |x[n]|^2.</summary>
    public static Span<float> Power(IqSpan x, Span<float> power)
    {
        power.Clear();
        AddPower(x, 1, power);
        return power;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Energy(IqSpan x)
    {
        fixed (float* re = x.Re, im = x.Im)
        {
            nint n = 0;
            Vector<float> energies = Vector<float>.Zero;
            for (; n + Vector<float>.Count <= x.Length; n += Vector<float>.Count)
            {
                Vector<float> a = Vector.Load(re + n), b = Vector.Load(im + n);
                energies += Vector.MultiplyAddEstimate(a, a, b * b);
            }

            float energy = Vector.Sum(energies);
            for (; n < x.Length; n++)
            {
                energy += (re[n] * re[n]) + (im[n] * im[n]);
            }

            return energy;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Complex Sum(IqSpan x)
    {
        fixed (float* xr = x.Re, xi = x.Im)
        {
            nint n = 0;
            Vector<float> re = Vector<float>.Zero, im = Vector<float>.Zero;
            for (; n + Vector<float>.Count <= x.Length; n += Vector<float>.Count)
            {
                (re, im) = (re + Vector.Load(xr + n), im + Vector.Load(xi + n));
            }

            float sumRe = Vector.Sum(re), sumIm = Vector.Sum(im);
            for (; n < x.Length; n++)
            {
                (sumRe, sumIm) = (sumRe + xr[n], sumIm + xi[n]);
            }

            return new Complex(sumRe, sumIm);
        }
    }

    /// <summary>x[n] += offset.</summary>
    public static void Add(IqSpan x, Complex offset)
    {
        TensorPrimitives.Add(x.Re, (float)offset.Real, x.Re);
        TensorPrimitives.Add(x.Im, (float)offset.Imaginary, x.Im);
    }

    /// <summary>Takes away the line at 0 Hz, and returns it.</summary>
    public static Complex RemoveMean(IqSpan x)
    {
        Complex mean = Sum(x) / x.Length;
        Add(x, -mean);
        return mean;
    }

    /// <summary>The sum of x[n] conj(y[n]).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex Correlate(IqSpan x, IqSpan y)
    {
        float re = 0, im = 0;
        CorrelateBlocks(x, y, x.Length, new IqSpan(new Span<float>(ref re), new Span<float>(ref im)));
        return new Complex(re, im);
    }

    /// <summary>sums[b] = the sum of x[n] conj(y[n]) over the b-th run of <paramref name="block"/> samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void CorrelateBlocks(IqSpan x, IqSpan y, int block, IqSpan sums)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(x.Length, y.Length), block * sums.Length);
        fixed (float* xr = x.Re, xi = x.Im, yr = y.Re, yi = y.Im)
        {
            for (nint b = 0, n = 0, end = block; b < sums.Length; b++, end += block)
            {
                Vector<float> re = Vector<float>.Zero, im = Vector<float>.Zero;
                for (; n + Vector<float>.Count <= end; n += Vector<float>.Count)
                {
                    Vector<float> p = Vector.Load(xr + n), q = Vector.Load(xi + n), r = Vector.Load(yr + n), s = Vector.Load(yi + n);
                    re += Vector.MultiplyAddEstimate(p, r, q * s);
                    im += Vector.MultiplyAddEstimate(q, r, -(p * s));
                }

                float sumRe = Vector.Sum(re), sumIm = Vector.Sum(im);
                for (; n < end; n++)
                {
                    sumRe += (xr[n] * yr[n]) + (xi[n] * yi[n]);
                    sumIm += (xi[n] * yr[n]) - (xr[n] * yi[n]);
                }

                (sums.Re[(int)b], sums.Im[(int)b]) = (sumRe, sumIm);
            }
        }
    }

    /// <summary>x[n] *= exp(2 pi j (startCycles + n cyclesPerSample)).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Mix(IqSpan x, double cyclesPerSample, double startCycles = 0)
    {
        // One block of the oscillator is tabulated. Its phase advances in double precision, so no error builds up.
        const int Block = 32;
        float* tr = stackalloc float[Block], ti = stackalloc float[Block];
        Complex step = Phasor(cyclesPerSample), blockStep = Complex.One, phase = Phasor(startCycles);
        for (int k = 0; k < Block; k++, blockStep *= step)
        {
            (tr[k], ti[k]) = ((float)blockStep.Real, (float)blockStep.Imaginary);
        }

        int n = 0;
        fixed (float* re = x.Re, im = x.Im)
        {
            for (; n + Block <= x.Length; n += Block, phase *= blockStep)
            {
                Vector<float> pr = new((float)phase.Real), pi = new((float)phase.Imaginary);
                for (int k = 0; k < Block; k += Vector<float>.Count)
                {
                    Vector<float> u = Vector.Load(tr + k), v = Vector.Load(ti + k), a = Vector.Load(re + n + k), b = Vector.Load(im + n + k);
                    Vector<float> c = (u * pr) - (v * pi), d = (u * pi) + (v * pr);
                    ((a * c) - (b * d)).Store(re + n + k);
                    ((a * d) + (b * c)).Store(im + n + k);
                }
            }
        }

        for (; n < x.Length; n++, phase *= step)
        {
            x[n] *= phase;
        }
    }

    public static Complex Phasor(double cycles) => Complex.FromPolarCoordinates(1, 2 * Math.PI * (cycles - Math.Floor(cycles)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Norm(this Complex z) => (z.Real * z.Real) + (z.Imaginary * z.Imaginary);
}
