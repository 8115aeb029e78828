using System.Numerics;

namespace SdrSensor.Radios.Simulation;

/// <summary>What a room does to a signal. Both effects keep its mean power.</summary>
internal static class Propagation
{
    private const int Paths = 12;

    /// <summary>Clarke's model: equal paths from random directions, each with its own Doppler shift, and one steady path.</summary>
    /// <returns>The complex gain at a time.</returns>
    public static Func<double, Complex> Fading(SceneSignal signal, int seed)
    {
        if (signal.FadingHz == 0)
        {
            return _ => 1;
        }

        var random = new Random(seed + 1);
        (double Hertz, double Cycles)[] paths =
        [
            .. Enumerable.Range(0, Paths).Select(_ => (signal.FadingHz * Math.Cos(Math.Tau * random.NextDouble()), random.NextDouble())),
        ];
        return seconds =>
            paths.Aggregate(Complex.Zero, (sum, path) => sum + IqMath.Phasor(path.Cycles + (path.Hertz * seconds)))
                * Math.Sqrt((1 - signal.SteadyShare) / Paths)
            + Math.Sqrt(signal.SteadyShare);
    }

    /// <summary>Applies a gain that changes no faster than <paramref name="fadingHz"/>.</summary>
    public static void Fade(IqSpan y, double startSeconds, double rateHz, double fadingHz, Func<double, Complex> gainAt)
    {
        // Straight lines between 500 points a cycle leave an error 90 dB down.
        int block = (int)Math.Clamp(rateHz / fadingHz / 500, 1, y.Length);
        Complex next = gainAt(startSeconds);
        for (int start = 0; start < y.Length && fadingHz > 0; start += block)
        {
            Complex gain = next;
            next = gainAt(startSeconds + ((start + block) / rateHz));
            Complex step = (next - gain) / block;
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
        int half = spectrum.Length / 2;
        Echo(spectrum.Slice(0, half), 0, binHz, echoes);
        Echo(spectrum.Slice(half, half), -half * binHz, binHz, echoes);
    }

    /// <summary>The same for a run of bins that starts at an offset from the signal's frequency.</summary>
    public static void Echo(IqSpan bins, double lowestHz, double binHz, List<SceneEcho> echoes)
    {
        if (echoes.Count == 0)
        {
            return;
        }

        const int Chunk = 4096;
        float scale = (float)(1 / Math.Sqrt(1 + echoes.Sum(echo => Statistics.FromDb(echo.GainDb))));
        (IqBuffer responses, IqBuffer paths) = (new(), new());
        for (int start = 0; start < bins.Length; start += Chunk)
        {
            int count = Math.Min(Chunk, bins.Length - start);
            IqSpan response = responses.Take(count);
            IqSpan path = paths.Take(count);
            response.Re.Fill(scale);
            response.Im.Clear();
            foreach (SceneEcho echo in echoes)
            {
                double delay = echo.DelayMicroseconds / 1e6;
                path.Re.Fill(scale * (float)Math.Sqrt(Statistics.FromDb(echo.GainDb)));
                path.Im.Clear();
                IqMath.Mix(path, -binHz * delay, (echo.PhaseDegrees / 360) - ((lowestHz + (start * binHz)) * delay));
                IqMath.AddScaled(path, 1, response);
            }

            IqMath.Multiply(bins.Slice(start, count), response);
        }
    }
}
