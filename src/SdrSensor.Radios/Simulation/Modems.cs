using System.Numerics;

namespace SdrSensor.Radios.Simulation;

/// <summary>Digital waveforms of unit power. Each symbol is a hash of its number, so any stretch of time can be made alone.</summary>
internal static class Modems
{
    private const double RollOff = 0.25;
    private const int PulseSymbols = 12;
    private const int PulseSteps = 512;
    private static readonly float[] Pulse =
    [
        .. Enumerable
            .Range(-PulseSymbols * PulseSteps, (2 * PulseSymbols * PulseSteps) + 2)
            .Select(i => RootRaisedCosine((i + 1e-3) / PulseSteps)),
    ];

    public static void Qpsk(IqSpan y, double startSeconds, double rateHz, double widthHz, int seed)
    {
        for (int n = 0; n < y.Length; n++)
        {
            double position = (startSeconds + (n / rateHz)) * widthHz / (1 + RollOff);
            long nearest = (long)Math.Floor(position);
            int step = (int)((position - nearest) * PulseSteps);
            Complex sum = 0;
            for (int s = 1 - PulseSymbols; s <= PulseSymbols; s++)
            {
                sum += Symbol(nearest + s, seed) * Pulse[((PulseSymbols - s) * PulseSteps) + step];
            }

            y[n] = sum;
        }
    }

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
            double u = position - (int)position;
            y[n] = (symbol[(int)position & mask] * (1 - u)) + (symbol[((int)position + 1) & mask] * u);
        }
    }

    /// <summary>Noise that is flat over a width, with raised-cosine edges. <paramref name="y"/> is a power of two long.</summary>
    public static void FlatNoise(IqSpan y, double rateHz, double widthHz, double edgeHz, double power, GaussianNoise noise)
    {
        noise.Fill(y, power * rateHz / widthHz / y.Length);
        for (int k = 0; k < y.Length; k++)
        {
            double outside = ((Math.Min(k, y.Length - k) * rateHz / y.Length) - (widthHz / 2)) / edgeHz;
            y[k] *=
                outside < -0.5 ? 1
                : outside > 0.5 ? 0
                : Math.Cos(Math.PI / 2 * (outside + 0.5));
        }

        Fft.Of(y.Length).Inverse(y);
    }

    private static Complex Symbol(long index, int seed)
    {
        const double Part = 0.7071067811865476;
        ulong h = (ulong)(index + ((long)seed << 32)) * 0x9E3779B97F4A7C15;
        h = (h ^ (h >> 30)) * 0xBF58476D1CE4E5B9;
        h = (h ^ (h >> 27)) * 0x94D049BB133111EB;
        return new Complex(Part * (1 - (2 * (int)(h >> 63))), Part * (1 - (2 * (int)((h >> 62) & 1))));
    }

    private static float RootRaisedCosine(double t) =>
        (float)(
            (Math.Sin(Math.PI * t * (1 - RollOff)) + (4 * RollOff * t * Math.Cos(Math.PI * t * (1 + RollOff))))
            / (Math.PI * t * (1 - Math.Pow(4 * RollOff * t, 2)))
        );
}
