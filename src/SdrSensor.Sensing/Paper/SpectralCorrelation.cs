using System.Numerics;
using System.Runtime.CompilerServices;

namespace SdrSensor.Sensing.Paper;

/// <summary>
/// The paper's three spectral correlation functions, at frequency f / N and cycle frequency alpha = 2a / N:
///   SCF            S(f, a)   = 1/M sum_k X[f + k + a] conj(X[f + k - a])
///   conjugate SCF  S_c(f, a) = 1/M sum_k X[f + k + a] conj(X[f - k - a])
///   augmented SCF  S_a(f, a) = kappa1 S(f, 0) where a = 0, and kappa2 S_c(f, a) elsewhere
/// with k over the M bins around 0. X is centred on its middle element and already carries the 1/N.
/// </summary>
internal static class SpectralCorrelation
{
    public static Complex Scf(ReadOnlySpan<Complex> x, int f, int a, int smoothing) => Smooth(x, f, a, smoothing, 1);

    public static Complex ConjugateScf(ReadOnlySpan<Complex> x, int f, int a, int smoothing) => Smooth(x, f, a, smoothing, -1);

    public static Complex AugmentedScf(ReadOnlySpan<Complex> x, int f, int a, PaperSettings settings) =>
        a == 0 ? settings.Kappa1 * Scf(x, f, 0, settings.TaSmoothing) : settings.Kappa2 * ConjugateScf(x, f, a, settings.TaSmoothing);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex Smooth(ReadOnlySpan<Complex> x, int f, int a, int smoothing, int direction)
    {
        int centre = (x.Length / 2) + f;
        double re = 0;
        double im = 0;
        for (int k = -smoothing / 2; k <= smoothing / 2; k++)
        {
            Complex p = x[centre + k + a];
            Complex q = x[centre + (direction * k) - a];
            re += (p.Real * q.Real) + (p.Imaginary * q.Imaginary);
            im += (p.Imaginary * q.Real) - (p.Real * q.Imaginary);
        }

        return new Complex(re / smoothing, im / smoothing);
    }
}
