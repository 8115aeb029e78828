using System.Numerics;
using System.Runtime.CompilerServices;

namespace SdrSensor.Radios.Simulation;

/// <summary>What digital electronics radiate, at unit power: waveforms that nearly repeat, and so are combs of unsteady lines.</summary>
internal static class Leakage
{
    private const int Oversampling = 16;

    /// <summary>Every row of a stripe of the picture leaks the same waveform, the stripes have half of theirs in common, and blanking leaks nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Display(IqSpan y, double startSeconds, double rateHz, SceneSignal signal, int seed)
    {
        const int Rows = 1125;
        const int VisibleRows = 1080;
        const int Stripes = 6;
        double rowHz = signal.SpacingHz ?? 67_500;
        int harmonics = (int)(signal.WidthHz / rowHz / 2);
        Complex[][] stripes =
        [
            .. Enumerable
                .Range(1, Stripes)
                .Select(stripe => Period(harmonics, h => Modems.Symbol(h, seed, Modulation.Qam16) + Modems.Symbol(h, seed + stripe))),
        ];
        for (int n = 0; n < y.Length; n++)
        {
            double position = (startSeconds + 1 + (n / rateHz)) * rowHz;
            int row = (int)((long)position % Rows);
            y[n] = row < VisibleRows ? At(stripes[row * Stripes / VisibleRows], position) * Math.Sqrt((double)Rows / VisibleRows) : 0;
        }
    }

    /// <summary>A steady clock with half of the power, and a short packet in each microframe whose strength varies by 30%.</summary>
    public static void Usb(IqSpan y, double startSeconds, double rateHz, SceneSignal signal, int seed)
    {
        const double Variation = 0.3;
        double frameHz = signal.SpacingHz ?? 8000;
        int harmonics = (int)(signal.WidthHz / frameHz / 2);
        Complex[] packet = Period(harmonics, h => Math.Cos(Math.PI / 2 * h / (harmonics + 1)) * IqMath.Phasor(h / 2.0));
        for (int n = 0; n < y.Length; n++)
        {
            double position = (startSeconds + 1 + (n / rateHz)) * frameHz;
            Complex strength = (1 + (Variation * Modems.Symbol((long)position, seed))) / Math.Sqrt(1 + (Variation * Variation));
            y[n] = (Complex.ImaginaryOne + (strength * At(packet, position))) / Math.Sqrt(2);
        }
    }

    /// <summary>One period, of unit power, of the waveform that has the given harmonics on each side of 0 Hz.</summary>
    private static Complex[] Period(int harmonics, Func<int, Complex> amplitude)
    {
        var fft = Fft.AtLeast(Oversampling * ((2 * harmonics) + 1));
        IqSpan period = new IqBuffer().Take(fft.Length);
        for (int h = -harmonics; h <= harmonics; h++)
        {
            period[h & (fft.Length - 1)] = amplitude(h);
        }

        double scale = 1 / Math.Sqrt(IqMath.Energy(period) + double.Epsilon);
        fft.Inverse(period);
        var samples = new Complex[fft.Length];
        for (int n = 0; n < samples.Length; n++)
        {
            samples[n] = scale * period[n];
        }

        return samples;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex At(Complex[] period, double cycles)
    {
        double position = (cycles - Math.Floor(cycles)) * period.Length;
        int before = (int)position;
        (Complex from, Complex to) = (period[before], period[(before + 1) & (period.Length - 1)]);
        return new Complex(double.Lerp(from.Real, to.Real, position - before), double.Lerp(from.Imaginary, to.Imaginary, position - before));
    }
}
