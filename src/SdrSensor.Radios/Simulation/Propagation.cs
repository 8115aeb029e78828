using System.Numerics;

namespace SdrSensor.Radios.Simulation;

/// <summary>What a room does to a signal. Both effects keep its mean power.</summary>
internal static class Propagation
{
    private const int Paths = 12;

    /// <summary>Clarke's model: equal paths from random directions, each with its own Doppler shift, and one steady path.</summary>
    public static void Fade(IqSpan y, double startSeconds, double rateHz, SceneSignal signal, int seed)
    {
        if (signal.FadingHz == 0)
        {
            return;
        }

        var random = new Random(seed + 1);
        (double Hertz, double Cycles)[] paths =
        [
            .. Enumerable.Range(0, Paths).Select(_ => (signal.FadingHz * Math.Cos(Math.Tau * random.NextDouble()), random.NextDouble())),
        ];
        Complex GainAt(int n) =>
            paths.Aggregate(Complex.Zero, (sum, path) => sum + IqMath.Phasor(path.Cycles + (path.Hertz * (startSeconds + (n / rateHz)))))
                * Math.Sqrt((1 - signal.SteadyShare) / Paths)
            + Math.Sqrt(signal.SteadyShare);

        // Straight lines between 500 points a cycle leave an error 90 dB down.
        int block = (int)Math.Clamp(rateHz / signal.FadingHz / 500, 1, y.Length);
        for (int start = 0; start < y.Length; start += block)
        {
            Complex gain = GainAt(start);
            Complex step = (GainAt(start + block) - gain) / block;
            for (int n = start; n < Math.Min(y.Length, start + block); n++, gain += step)
            {
                y[n] *= gain;
            }
        }
    }

    /// <param name="spectrum">The signal's transform, with its own frequency in bin 0.</param>
    /// <param name="binHz">The width of a bin.</param>
    /// <param name="echoes">The paths besides the direct one.</param>
    public static void Echo(IqSpan spectrum, double binHz, List<SceneEcho> echoes)
    {
        if (echoes.Count == 0)
        {
            return;
        }

        double scale = 1 / Math.Sqrt(1 + echoes.Sum(echo => Statistics.FromDb(echo.GainDb)));
        Complex[] steps = [.. echoes.Select(echo => IqMath.Phasor(-binHz * echo.DelayMicroseconds / 1e6))];
        double lowestHz = -binHz * spectrum.Length / 2;
        Complex[] gains =
        [
            .. echoes.Select(echo =>
                Math.Sqrt(Statistics.FromDb(echo.GainDb)) * IqMath.Phasor((echo.PhaseDegrees / 360) - (lowestHz * echo.DelayMicroseconds / 1e6))
            ),
        ];
        for (int k = 0; k < spectrum.Length; k++)
        {
            Complex response = 1;
            for (int e = 0; e < gains.Length; e++)
            {
                response += gains[e];
                gains[e] *= steps[e];
            }

            spectrum[k ^ (spectrum.Length / 2)] *= scale * response;
        }
    }
}
