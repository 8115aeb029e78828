using System.Numerics;
using System.Runtime.CompilerServices;

namespace SdrSensor.Radios.Simulation;

/// <summary>Digital waveforms of unit power. Each symbol is a hash of its number, so any stretch of time can be made alone.</summary>
internal static class Modems
{
    private const int PulseSymbols = 12;
    private const int PulseSteps = 512;

    private static readonly ConditionalWeakTable<SceneSignal, float[]> Pulses = [];

    /// <summary>One carrier of root-raised-cosine pulses.</summary>
    public static void SingleCarrier(IqSpan y, double startSeconds, double rateHz, SceneSignal signal, int seed)
    {
        double symbolHz = signal.WidthHz / (1 + signal.RollOff);
        float[] pulse = Pulses.GetValue(signal, PulseOf);
        long first = (long)Math.Floor(startSeconds * symbolHz) - PulseSymbols;
        Complex[] symbols =
        [
            .. Enumerable
                .Range(0, (int)(y.Length / rateHz * symbolHz) + (2 * PulseSymbols) + 3)
                .Select(i => Symbol(first + i, seed, signal.Modulation)),
        ];
        for (int n = 0; n < y.Length; n++)
        {
            double position = ((startSeconds + (n / rateHz)) * symbolHz) - first;
            int nearest = (int)position;
            int step = (int)((position - nearest) * PulseSteps);
            Complex sum = 0;
            for (int s = 1 - PulseSymbols; s <= PulseSymbols; s++)
            {
                sum += symbols[nearest + s] * pulse[((PulseSymbols - s) * PulseSteps) + step];
            }

            y[n] = sum;
        }
    }

    /// <summary>GFSK with an index of 1/2 and BT of about 1/2, which fills 1.05 times its symbol rate. Its phase starts afresh with each call.</summary>
    public static void Gfsk(IqSpan y, double startSeconds, double rateHz, double widthHz, int seed)
    {
        // tanh(k t) is within 2% of the Gaussian filter's step, erf(t / 0.375), for t in symbols.
        const double Steepness = 3.2;
        double symbolHz = widthHz / 1.05;
        double radians = 0;
        for (int n = 0; n < y.Length; n++)
        {
            double position = (startSeconds + (n / rateHz)) * symbolHz;
            long boundary = (long)Math.Round(position);
            double before = Math.Sign(Symbol(boundary - 1, seed).Real);
            double after = Math.Sign(Symbol(boundary, seed).Real);
            radians += Math.PI / 2 * symbolHz / rateHz * double.Lerp(before, after, (1 + Math.Tanh(Steepness * (position - boundary))) / 2);
            y[n] = Complex.FromPolarCoordinates(1, radians);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Ofdm(IqSpan y, double startSeconds, double rateHz, SceneSignal signal, int seed)
    {
        const int Oversampling = 8;
        double useful = signal.SymbolMicroseconds / 1e6;
        double period = useful * (1 + signal.GuardFraction);
        int carriers = Math.Max(1, (int)(signal.WidthHz * useful));
        var fft = Fft.AtLeast(Oversampling * carriers);
        IqSpan symbol = new IqBuffer().Take(fft.Length);
        long current = long.MinValue;
        int mask = fft.Length - 1;
        for (int n = 0; n < y.Length; n++)
        {
            double t = startSeconds + (n / rateHz);
            if ((long)Math.Floor(t / period) is var number && number != current)
            {
                current = number;
                symbol.Clear();
                for (int c = 0; c < carriers; c++)
                {
                    symbol[(c - (carriers / 2)) & mask] = Symbol((number * carriers) + c, seed) / Math.Sqrt(carriers);
                }

                fft.Inverse(symbol);
            }

            // Reading on past the symbol's end is what makes the cyclic prefix.
            double position = (t - (number * period)) / useful * fft.Length;
            (int before, int after, float u) = ((int)position & mask, ((int)position + 1) & mask, (float)(position - (int)position));
            (y.Re[n], y.Im[n]) = (float.Lerp(symbol.Re[before], symbol.Re[after], u), float.Lerp(symbol.Im[before], symbol.Im[after], u));
        }
    }

    /// <summary>Noise that is flat over a width, with raised-cosine edges. <paramref name="y"/> is a power of two long.</summary>
    public static void FlatNoise(IqSpan y, double rateHz, double widthHz, double edgeHz, double power, GaussianNoise noise)
    {
        noise.Fill(y, power * rateHz / widthHz / y.Length);
        for (int k = 0; k < y.Length; k++)
        {
            y[k] *= FlatGain(Math.Min(k, y.Length - k) * rateHz / y.Length, widthHz, edgeHz);
        }

        Fft.Of(y.Length).Inverse(y);
    }

    /// <summary>The amplitude of that noise at an offset from its middle.</summary>
    public static float FlatGain(double offsetHz, double widthHz, double edgeHz) =>
        ((Math.Abs(offsetHz) - (widthHz / 2)) / edgeHz) switch
        {
            < -0.5 => 1,
            > 0.5 => 0,
            var outside => MathF.Cos(MathF.PI / 2 * (float)(outside + 0.5)),
        };

    public static Complex Symbol(long index, int seed, Modulation modulation = Modulation.Qpsk)
    {
        const double Part = 0.7071067811865476;
        ulong h = (ulong)(index + ((long)seed << 32)) * 0x9E3779B97F4A7C15;
        h = (h ^ (h >> 30)) * 0xBF58476D1CE4E5B9;
        h = (h ^ (h >> 27)) * 0x94D049BB133111EB;
        return modulation switch
        {
            Modulation.Psk8 => IqMath.Phasor((h >> 61) / 8.0),
            Modulation.Qam16 => new Complex((2 * (int)(h >> 62)) - 3, (2 * (int)((h >> 60) & 3)) - 3) / Math.Sqrt(10),
            _ => new Complex(Part * (1 - (2 * (int)(h >> 63))), Part * (1 - (2 * (int)((h >> 62) & 1)))),
        };
    }

    private static float[] PulseOf(SceneSignal signal) =>
        [
            .. Enumerable.Range(-PulseSymbols * PulseSteps, (2 * PulseSymbols * PulseSteps) + 2)
                .Select(i => RootRaisedCosine((i + 1e-3) / PulseSteps, signal.RollOff)),
        ];

    private static float RootRaisedCosine(double t, double rollOff) =>
        (float)(
            (Math.Sin(Math.PI * t * (1 - rollOff)) + (4 * rollOff * t * Math.Cos(Math.PI * t * (1 + rollOff))))
            / (Math.PI * t * (1 - Math.Pow(4 * rollOff * t, 2)))
        );
}
