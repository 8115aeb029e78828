namespace SdrSensor.Sensing.Paper;

/// <summary>The thresholds gamma for T_p and T_a at each C/N0: quantiles of a seeded Monte Carlo on a pure CW in noise.</summary>
public sealed record Thresholds(IReadOnlyList<double> Tp, IReadOnlyList<double> Ta)
{
    /// <summary>The C/N0, in dB-Hz, of each entry.</summary>
    public static IReadOnlyList<double> Levels { get; } = [33, 36, 39, 42, 45, 48, 51, 54, 60, 66, 78];

    /// <summary>What <see cref="Simulate"/> gives for the default settings, so that start-up need not run it. A test compares the two.</summary>
    internal static Thresholds Default { get; } =
        new(
            [12.780, 12.878, 12.790, 12.903, 12.688, 12.716, 13.106, 13.296, 13.059, 13.182, 13.174],
            [-3.49450, -5.16731, -6.65314, -7.69571, -8.30387, -8.64120, -8.81747, -8.90732, -8.97674, -8.99417, -8.99963]
        );

    public static Thresholds For(SensingSettings settings) =>
        settings.Paper == new PaperSettings() && settings.DwellMs == new SensingSettings().DwellMs ? Default : Simulate(settings);

    public static Thresholds Simulate(SensingSettings settings)
    {
        PaperSettings paper = settings.Paper;
        double rateHz = 1600 * Math.Ceiling(3 * paper.ReachHz / 1600);
        var noise = new GaussianNoise(paper.MonteCarloSeed);
        var baseband = new Baseband(new IqBuffer().Take((int)(rateHz * settings.DwellMs / 1000)), rateHz);
        var (correction, tp, ta) = (new OffsetCorrection(paper), new TpDetector(paper), new TaDetector(paper));
        float[] tpTrials = new float[paper.MonteCarloTrials];
        float[] taTrials = new float[paper.MonteCarloTrials];
        List<double> tpLimits = [];
        List<double> taLimits = [];
        foreach (double level in Levels)
        {
            for (int trial = 0; trial < paper.MonteCarloTrials; trial++)
            {
                noise.Fill(baseband.Samples, 1);
                IqMath.Add(baseband.Samples, Math.Sqrt(Statistics.FromDb(level) / rateHz));
                IqMath.Mix(baseband.Samples, (trial % 100) / rateHz);
                correction.Correct(baseband, 1, 100);
                (tpTrials[trial], taTrials[trial]) = ((float)tp.Measure(baseband, 1), (float)ta.Measure(baseband));
            }

            tpLimits.Add(Statistics.Quantile(tpTrials, 1 - paper.FalseAlarmRate));
            taLimits.Add(Statistics.Quantile(taTrials, 1 - paper.FalseAlarmRate));
        }

        return new Thresholds(tpLimits, taLimits);
    }

    internal (double Tp, double Ta) At(double cn0DbHz)
    {
        int upper = 1;
        while (upper < Levels.Count - 1 && Levels[upper] < cn0DbHz)
        {
            upper++;
        }

        double weight = Math.Clamp((cn0DbHz - Levels[upper - 1]) / (Levels[upper] - Levels[upper - 1]), 0, 1);
        return (double.Lerp(Tp[upper - 1], Tp[upper], weight), double.Lerp(Ta[upper - 1], Ta[upper], weight));
    }
}
