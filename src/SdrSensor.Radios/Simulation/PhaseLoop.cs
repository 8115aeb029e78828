namespace SdrSensor.Radios.Simulation;

/// <summary>
/// A random phase as a function of time: a table, interpolated and repeated. Being a function of time alone, it is the
/// same at any sample rate and runs on unbroken from one dwell to the next.
/// </summary>
internal sealed class PhaseLoop(double[] radians, double rateHz)
{
    /// <summary>The phase of FM by a looped track of frequencies, less their mean so that the loop closes.</summary>
    public static PhaseLoop FromFrequencies(double[] hertz, double rateHz)
    {
        double mean = hertz.Average();
        double phase = 0;
        return new PhaseLoop([.. hertz.Select(frequency => phase += Math.Tau * (frequency - mean) / rateHz)], rateHz);
    }

    /// <summary>FM by a random walk. The loop runs forward and then back, so the frequency has no step.</summary>
    public static PhaseLoop RandomWalk(double hertzPerRootSecond, GaussianNoise noise)
    {
        const int RateHz = 2000;
        double frequency = 0;
        double[] walk =
        [
            .. Enumerable.Range(0, 2 * RateHz).Select(_ => frequency += hertzPerRootSecond * noise.Next() / Math.Sqrt(RateHz)),
        ];
        return FromFrequencies([.. walk, .. walk.Reverse()], RateHz);
    }

    public static PhaseLoop WhiteNoise(double dbcPerHz, double toHz, GaussianNoise noise)
    {
        double sigma = Math.Sqrt(Statistics.FromDb(dbcPerHz) * 2 * toHz);
        return new PhaseLoop([.. Enumerable.Range(0, (int)toHz).Select(_ => sigma * noise.Next())], 2 * toHz);
    }

    /// <summary>Catmull-Rom interpolation.</summary>
    public double At(double seconds)
    {
        double position = seconds * rateHz;
        double u = position - Math.Floor(position);
        int n = radians.Length;
        int i = (int)((long)Math.Floor(position) % n);
        i += i < 0 ? n : 0;
        double a = radians[i > 0 ? i - 1 : n - 1];
        double b = radians[i];
        double c = radians[i + 1 < n ? i + 1 : 0];
        double d = radians[i + 2 < n ? i + 2 : i + 2 - n];
        return b + (u / 2 * (c - a + (u * ((2 * a) - (5 * b) + (4 * c) - d + (u * ((3 * (b - c)) + d - a))))));
    }
}
