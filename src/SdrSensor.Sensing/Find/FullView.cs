namespace SdrSensor.Sensing.Find;

/// <summary>
/// A signal that fills the view shows no edge and no floor to stand above. It still is not noise if most of it is
/// rippled, as by echoes, or if all of it comes in time slots, or has the cyclic prefix of LTE and NR.
/// </summary>
internal sealed class FullView(Survey survey, NoiseFloor floor)
{
    private const double StepHz = 10_000;
    private const int StepsInTrend = 15;

    // Between the quartiles, a real receiver's floor departs from its own trend by under 0.3 dB.
    private const double RippleRatio = 1.12;

    // Power is read over about an LTE symbol, in a slice this wide. Its deciles then stand 1.4 apart in noise,
    // and sparks, which take under a tenth of the time, do not move them. A strong neighbour can pump a receiver's noise to 3.6.
    private const int SliceBins = 1024;
    private const int SamplesInPulse = 64;
    private const double PulsingRatio = 4.5;

    // y[n + Tu] conj(y[n]) has a line at the symbol rate, which is exponential with mean 1 in noise.
    private const double CellularSpacingHz = 15_000;
    private const double CellularSymbolHz = 14_000;
    private const double CellularProof = 21;
    private const int SamplesInProduct = 16;

    private readonly IqBuffer _band = new();
    private readonly IqBuffer _products = new();
    private readonly FloatBuffer _gains = new();
    private readonly FloatBuffer _powers = new();

    /// <param name="continuum">The spectrum without its lines.</param>
    /// <param name="edged">The blocks that their edges have shown.</param>
    /// <returns>One block over them and the whole usable band, or null.</returns>
    public Block? Find(ReadOnlySpan<float> continuum, List<Block> edged)
    {
        ReadOnlySpan<float> usable = continuum[survey.OuterBins..^survey.OuterBins];
        int step = survey.BinsIn(StepHz);
        float[] levels = new float[usable.Length / step];
        for (int i = 0; i < levels.Length; i++)
        {
            levels[i] = (float)Statistics.Mean(usable.Slice(i * step, step));
        }

        double noise = edged.Select(block => block.Noise).Append(Statistics.Quantile(levels, 0.02)).Min();
        int outside = Enumerable.Range(0, levels.Length).Count(i => !edged.Exists(block => block.Contains(survey.OuterBins + (i * step))));
        bool showsFloor = edged.Exists(block => block.Power > noise * block.Width * survey.BinHz) && outside > levels.Length / 6;
        if (showsFloor || !(IsRippled(levels, step) || IsModulated()))
        {
            return null;
        }

        int low = edged.Select(block => block.Low).Append(survey.OuterBins).Min();
        int high = edged.Select(block => block.High).Append(survey.Bins - survey.OuterBins - 1).Max();
        double power = Math.Max(0.1 * noise, Statistics.Mean(continuum[low..(high + 1)]) - noise) * (high - low + 1) * survey.BinHz;
        return new Block(low, high, power, noise);
    }

    private bool IsRippled(float[] levels, int step)
    {
        float[] overTrend =
        [
            .. levels.Select((level, i) => level / Statistics.Median(Statistics.Between(levels, i - (StepsInTrend / 2), i + 1 + (StepsInTrend / 2)))),
        ];
        double noiseRatio = 1 + (1.35 * survey.RelativeSigmaOver(step));
        return Statistics.Quantile(overTrend, 0.75) > RippleRatio * noiseRatio * Statistics.Quantile(overTrend, 0.25);
    }

    /// <summary>In slices in the middle of the usable band and, if it is wide, at each end.</summary>
    private bool IsModulated()
    {
        int width = Math.Min(SliceBins, survey.Bins / 2);
        int reach = survey.DcBin - survey.OuterBins - (width / 2);
        return IsModulatedAt(survey.DcBin, width)
            && (reach < width / 2 || (IsModulatedAt(survey.DcBin - reach, width) && IsModulatedAt(survey.DcBin + reach, width)));
    }

    private bool IsModulatedAt(int centre, int width)
    {
        Span<float> gains = _gains.Take(width);
        floor.Whiten(centre - (width / 2), gains);
        Baseband band = survey.Extract(centre, width, _band, gains);
        return gains.Count(0f) < width / 2 && (IsCellular(band) || Pulses(band));
    }

    private bool IsCellular(Baseband band)
    {
        int lag = (int)Math.Round(band.RateHz / CellularSpacingHz);
        IqSpan products = _products.Take(Math.Max(0, band.Length - lag) / SamplesInProduct);
        if (products.Length == 0)
        {
            return false;
        }

        IqMath.CorrelateBlocks(band.Samples.Slice(lag, band.Length - lag), band.Samples, SamplesInProduct, products);
        IqMath.Mix(products, -CellularSymbolHz * SamplesInProduct / band.RateHz);
        return IqMath.Sum(products).Norm() > CellularProof * IqMath.Energy(products);
    }

    private bool Pulses(Baseband band)
    {
        Span<float> powers = _powers.Take(band.Length / SamplesInPulse);
        int count = 0;
        for (int start = 0; start + SamplesInPulse <= band.Length; start += SamplesInPulse)
        {
            if (band.IsClean(start, SamplesInPulse))
            {
                powers[count++] = (float)IqMath.Energy(band.Samples.Slice(start, SamplesInPulse));
            }
        }

        return count > 100 && Statistics.Quantile(powers[..count], 0.9) > PulsingRatio * Statistics.Quantile(powers[..count], 0.1);
    }
}
