namespace SdrSensor.Sensing.Detectors;

/// <summary>
/// How steady an envelope is. With signal power S in noise N,
///   kurtosis = (E|y|^4 - 4 S N - 2 N^2) / S^2
/// is 1 for FM, about 1.3 for single-carrier digital modulation, 1.5 or more for unrelated lines, and 2 for noise.
/// </summary>
/// <param name="Value">The kurtosis.</param>
/// <param name="Power">S.</param>
/// <param name="Sigma">The standard error of the kurtosis.</param>
internal readonly record struct Kurtosis(double Value, double Power, double Sigma)
{
    // Real noise is not quite Gaussian, however long one listens.
    private const double NoiseKurtosisError = 0.03;

    /// <param name="band">The signal.</param>
    /// <param name="noiseDensity">The density of the noise in it.</param>
    /// <param name="noiseHz">The noise bandwidth.</param>
    public static Kurtosis Of(Baseband band, double noiseDensity, double noiseHz)
    {
        int block = Math.Clamp(band.Length / 32, 1, 256);
        double second = 0;
        double fourth = 0;
        double count = 0;
        double noise = noiseDensity * noiseHz;
        var power = new IqSpan(stackalloc float[block], stackalloc float[block]);

        // The ends ring where a narrow filter has been applied.
        for (int start = band.Length / 25; start + block <= band.Length - (band.Length / 25); start += block)
        {
            if (band.IsClean(start, block))
            {
                second += Statistics.Sum(IqMath.Power(band.Samples.Slice(start, block), power.Re));
                fourth += IqMath.Energy(power);
                count += block;
            }
        }

        double signal = (second / count) - noise;
        double r = noise / signal;
        return signal > 0
            ? new Kurtosis(
                ((fourth / count) - (4 * signal * noise) - (2 * noise * noise)) / (signal * signal),
                signal,
                (NoiseKurtosisError * r * r) + Math.Sqrt(r * (8 + (r * (20 + (r * (16 + (4 * r)))))) / (noiseHz * band.Seconds))
            )
            : new Kurtosis(2, double.Epsilon, double.PositiveInfinity);
    }
}
