namespace SdrSensor.Sensing.Paper;

/// <summary>
/// T_a = 1 - (mean over Omega of |S_a(0, alpha)|) / (mean over Psi of |S_a(f, 0)|), averaged over segments.
/// A strong CW gives 1 - kappa2 / kappa1; modulation and noise both raise it.
/// </summary>
internal sealed class TaDetector(PaperSettings settings)
{
    private readonly SegmentDft _segments = new();

    /// <param name="carrier">A baseband with the carrier at 0 Hz.</param>
    public double Measure(Baseband carrier)
    {
        _segments.Transform(carrier, settings.TaSegmentMs, settings.TaSegments, settings.TaReach);
        double sum = 0;
        for (int s = 0; s < _segments.Count; s++)
        {
            double overOmega = 0;
            double overPsi = 0;
            for (int i = 0; i < settings.TaCycleWindow; i++)
            {
                int a = ((i / 2) + 1) * (i % 2 == 0 ? 1 : -1); // 1, -1, 2, -2, ...
                overOmega += Math.Sqrt(SpectralCorrelation.AugmentedScf(_segments[s], 0, a, settings).Norm()) / settings.TaCycleWindow;
            }

            for (int f = -settings.TaFrequencyWindow / 2; f <= settings.TaFrequencyWindow / 2; f++)
            {
                overPsi += SpectralCorrelation.AugmentedScf(_segments[s], f, 0, settings).Real / settings.TaFrequencyWindow;
            }

            sum += 1 - (overOmega / Math.Max(overPsi, double.Epsilon));
        }

        return sum / _segments.Count;
    }
}
