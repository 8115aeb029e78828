namespace SdrSensor.Sensing.Find;

/// <summary>
/// The paper's first step: local maxima of the averaged periodogram that stand above the local noise by more than
/// chance allows. The lines are then cut out, which leaves the continuum for <see cref="HumpScan"/>.
/// </summary>
internal sealed class PeakScan(Survey survey, NoiseFloor floor, SensingSettings settings)
{
    private const int SideBins = 14;

    // Enough for a line at the full scale of a 16-bit radio.
    private const int WidestSkirtBins = 100;
    private readonly FloatBuffer _continuum = new();
    private readonly double _sigmas = -MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, settings.PeakFalseAlarmRate);

    /// <param name="isCrowded">Whether there were more than the limit, so that the weakest are left out.</param>
    public LineSet Find(out bool isCrowded)
    {
        ReadOnlySpan<float> psd = survey.Psd;
        ReadOnlySpan<float> density = floor.Density;
        Span<float> continuum = _continuum.Take(psd.Length);
        psd.CopyTo(continuum);

        // The Wilson-Hilferty quantile of a gamma variable: an average of periodograms is skewed.
        double third = survey.RelativeSigma / 3;
        float threshold = (float)Math.Pow(1 - (third * third) + (_sigmas * third), 3);
        List<Line> lines = [];
        for (int k = 3; k < psd.Length - 3; k++)
        {
            if (psd[k] <= threshold * density[k] || psd[k] <= psd[k - 1] || psd[k] < psd[k + 1])
            {
                continue;
            }

            float sides = Math.Max(
                Statistics.Quantile(psd.Between(k - SideBins, k - 1), 0.4),
                Statistics.Quantile(psd.Between(k + 2, k + SideBins + 1), 0.4)
            );
            float under = Math.Max(density[k], sides);

            // On top of a modulated signal the spectrum is rougher than noise, so a line has to stand taller.
            if (psd[k] > (threshold * under) + (2 * (under - density[k])))
            {
                lines.Add(CutOut(psd, continuum, k, density[k]));
            }
        }

        lines.RemoveAll(line => line.Power <= 0);
        isCrowded = lines.Count > settings.MaxCandidates;
        return new LineSet(survey, lines.OrderByDescending(line => line.Power).Take(settings.MaxCandidates), _continuum);
    }

    private Line CutOut(ReadOnlySpan<float> psd, Span<float> continuum, int k, float noise)
    {
        // A Hann window leaks 1 / (pi d (d^2 - 1))^2 of a line's peak to d bins away.
        int reach = 2;
        while (reach < WidestSkirtBins && psd[k] > 0.1 * noise * Math.Pow(Math.PI * (reach + 0.5) * (Math.Pow(reach + 0.5, 2) - 1), 2))
        {
            reach++;
        }

        // The cut stops where the skirt turns up into a neighbour.
        (int low, int high) = (k - 1, k + 1);
        while (low > Math.Max(1, k - reach) && psd[low - 1] < psd[low] + (noise / 4))
        {
            low--;
        }

        while (high < Math.Min(psd.Length - 2, k + reach) && psd[high + 1] < psd[high] + (noise / 4))
        {
            high++;
        }

        float left = Math.Min(psd[low - 1], psd[low]);
        float right = Math.Min(psd[high + 1], psd[high]);
        float under = Math.Max(noise, Math.Min(left, right));
        double power = 0;
        double moment = 0;
        for (int b = low; b <= high; b++)
        {
            float excess = Math.Max(0, continuum[b] - under);
            continuum[b] = Math.Min(continuum[b], under);
            power += excess;
            moment += excess * b;
        }

        return new Line(Math.Clamp(moment / power, k - 0.6, k + 0.6), low, high, power * survey.BinHz, noise);
    }
}
