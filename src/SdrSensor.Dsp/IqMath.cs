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

    /// <summary>x[n] *= gains[n].</summary>
    public static void Multiply(IqSpan x, ReadOnlySpan<float> gains)
    {
        TensorPrimitives.Multiply(x.Re, gains, x.Re);
        TensorPrimitives.Multiply(x.Im, gains, x.Im);
    }

    /// <summary>sum[n] += gain x[n].</summary>
    public static void AddScaled(IqSpan x, float gain, IqSpan sum)
    {
        TensorPrimitives.MultiplyAdd(x.Re, gain, sum.Re, sum.Re);
        TensorPrimitives.MultiplyAdd(x.Im, gain, sum.Im, sum.Im);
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

    public static double Energy(IqSpan x) => TensorPrimitives.SumOfSquares<float>(x.Re) + TensorPrimitives.SumOfSquares<float>(x.Im);

    public static Complex Sum(IqSpan x) => new(TensorPrimitives.Sum<float>(x.Re), TensorPrimitives.Sum<float>(x.Im));

    /// <summary>The sum of x[n] conj(y[n]).</summary>
    public static Complex Correlate(IqSpan x, IqSpan y)
    {
        var sum = new IqSpan(stackalloc float[1], stackalloc float[1]);
        CorrelateBlocks(x, y, x.Length, sum);
        return sum[0];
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
        const int Block = 64;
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

    public static double Norm(this Complex z) => (z.Real * z.Real) + (z.Imaginary * z.Imaginary);
}
