using SdrSensor.Radios.Simulation;

namespace SdrSensor.Evaluation;

/// <summary>The paper's five ROC figures and its augmented SCFs. In each the null is a CW as strong as the microphone.</summary>
internal sealed class PaperStudy(Trials trials, Results results)
{
    private static readonly double[] FalseAlarmRates = [0.002, 0.005, 0.01, 0.02, 0.035, 0.05, 0.075, 0.1, 0.15, 0.2];
    private static readonly double[] Snrs = [-23, -21, -19, -17];
    private static readonly double[] TpBetas = [0.1, 0.3, 0.5, 0.7];
    private static readonly double[] TaBetas = [1, 2, 3, 5];
    private static readonly int[] Windows = [3, 5, 11, 15];

    private readonly Dictionary<(PaperSettings, double SnrDb, double Beta), (Probe Probe, bool Found, bool Occupied)[]> _cache = [];

    private PaperSettings Usual => trials.Settings.Paper;

    public void Run()
    {
        PaperSettings fiveSegments = Usual with { TaSegments = 5 };
        Figure(
            "tp-snr",
            "T_p over SNR (beta 0.7)",
            [
                .. Snrs.Select(snr => Curve($"{snr} dB", Usual, snr, 0.7, probe => probe.Tp)),
                Curve("-21 dB, full T_p,0", Usual, -21, 0.7, probe => probe.FullKl),
            ]
        );
        Figure(
            "tp-window",
            "T_p over L (-17 dB, beta 0.7)",
            [.. Windows.Select(l => Curve($"L = {l}", Usual with { TpWindow = l }, -17, 0.7, probe => probe.Tp))]
        );
        Figure(
            "tp-beta",
            "T_p over beta (-17 dB)",
            [.. TpBetas.Select(beta => Curve($"beta {beta}", Usual, -17, beta, probe => probe.Tp))]
        );
        Figure(
            "ta-snr",
            "T_a over SNR (beta 2)",
            [
                .. Snrs.Select(snr => Curve($"{snr} dB", Usual, snr, 2, probe => probe.Ta)),
                Curve("-21 dB, 25 ms only", fiveSegments, -21, 2, probe => probe.Ta),
            ]
        );
        Figure(
            "ta-beta",
            "T_a over beta (-23 dB)",
            [
                .. TaBetas.Select(beta => Curve($"beta {beta}", Usual, -23, beta, probe => probe.Ta)),
                Curve("beta 3, 25 ms only", fiveSegments, -23, 3, probe => probe.Ta),
            ]
        );
        results.Table(
            "verdict",
            "The verdict on the paper's signals",
            ["SNR", "Microphones found (beta 2)", "CWs that occupy"],
            [
                .. Snrs.Select(snr =>
                    (
                        $"{snr} dB",
                        new[]
                        {
                            Rate.Of(Measure(Usual, snr, 2), trial => trial.Found),
                            Rate.Of(Measure(Usual, snr, 0), trial => trial.Occupied),
                        }
                    )
                ),
            ]
        );
        results.Heatmaps("augmented-scf", ("Cycle frequency a", "Frequency bin f"), [("CW", Scf(0)), ("Microphone, beta 10", Scf(10))]);
    }

    private static SceneSignal Signal(double snrDb, double beta) =>
        new()
        {
            Kind = beta > 0 ? SignalKind.Paper : SignalKind.Cw,
            SnrDb = snrDb,
            Beta = beta,
        };

    /// <summary>Scaled so that 1 is the height of a CW's conjugate SCF, for a signal of the same power.</summary>
    private double[,] Scf(double beta)
    {
        const int Reach = 10;
        double[,] map = (trials with { Count = 1 }).Run(Signal(-10, beta), trial =>
            trial.Analyzer.AugmentedScfAt(trial.Signal.FrequencyHz, Reach)
        )[0];
        double scale = Usual.Kappa1 / Usual.Kappa2 / map[Reach, Reach];
        for (int i = 0; i < map.Length; i++)
        {
            map[i / map.GetLength(0), i % map.GetLength(0)] *= scale;
        }

        return map;
    }

    private (Probe Probe, bool Found, bool Occupied)[] Measure(PaperSettings paper, double snrDb, double beta) =>
        _cache.TryGetValue((paper, snrDb, beta), out var known)
            ? known
            : _cache[(paper, snrDb, beta)] = (
                trials with
                {
                    Settings = trials.Settings with { Paper = paper },
                    Seed = trials.Seed + _cache.Count,
                }
            ).Run(Signal(snrDb, beta), trial => (trial.Statistics, trial.FoundMicrophone, trial.Occupied));

    private (string Label, Rate[] Rates) Curve(string label, PaperSettings paper, double snrDb, double beta, Func<Probe, double> statistic)
    {
        double[] microphones = [.. Measure(paper, snrDb, beta).Select(trial => statistic(trial.Probe))];
        double[] cws = [.. Measure(paper, snrDb, 0).Select(trial => statistic(trial.Probe))];
        return (label, [.. FalseAlarmRates.Select(rate => Rate.Detection(microphones, cws, rate))]);
    }

    private void Figure(string name, string title, (string Label, Rate[] Rates)[] curves)
    {
        results.Table(
            name,
            title,
            ["Curve", "Pd at Pfa 1%", "Pd at Pfa 5%"],
            [
                .. curves.Select(curve =>
                    (
                        curve.Label,
                        new[] { curve.Rates[Array.IndexOf(FalseAlarmRates, 0.01)], curve.Rates[Array.IndexOf(FalseAlarmRates, 0.05)] }
                    )
                ),
            ]
        );
        results.Csv(
            name + "-roc",
            "curve,pfa,hits,trials,pd,low,high",
            curves.SelectMany(curve => curve.Rates.Select((rate, i) => $"\"{curve.Label}\",{FalseAlarmRates[i]},{Results.Cells(rate)}"))
        );
        results.Curves(name, title, ("False-alarm rate", "Detection rate"), FalseAlarmRates, curves);
    }
}
