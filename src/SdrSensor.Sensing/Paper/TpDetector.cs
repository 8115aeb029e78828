namespace SdrSensor.Sensing.Paper;

/// <summary>
/// T_p = 1/2 (mu_e - mu)' eta^-1 (mu_e - mu), over the L bins centred on the carrier.
/// Under a CW every bin but the carrier's has mean sigma^2 and variance sigma^4 / M. The carrier's power is not known,
/// so it is taken from bin 0, whose term vanishes; 2 T_p is then close to chi-square with L - 1 degrees of freedom.
/// </summary>
internal sealed class TpDetector(PaperSettings settings)
{
    /// <summary>The segments behind the last statistic.</summary>
    public SegmentDft Segments { get; } = new();

    /// <param name="carrier">A baseband with the carrier at 0 Hz.</param>
    /// <param name="noiseVariance">sigma^2, the noise power per sample.</param>
    public double Measure(Baseband carrier, double noiseVariance)
    {
        int reach = settings.TpWindow / 2;
        Segments.Transform(carrier, settings.TpSegmentMs, settings.TpSegments, reach);
        Span<double> xi = stackalloc double[settings.TpWindow];
        Segments.AveragePeriodogram(xi);
        double sum = 0;
        for (int k = 0; k < xi.Length; k++)
        {
            sum += k == reach ? 0 : Math.Pow((xi[k] / noiseVariance) - 1, 2);
        }

        return Segments.Count * sum / 2;
    }
}
