using System.Numerics;
using SdrSensor.Evaluation;
using SdrSensor.Sensing.Find;
using SdrSensor.Sensing.Paper;

namespace SdrSensor.Tests.Sensing;

[Trait("Lane", "Computing")]
public class PaperTests
{
    private static readonly Trials Trials = new(new SensingSettings(), 100, 7);

    [Fact]
    public void The_stored_thresholds_are_what_the_Monte_Carlo_gives()
    {
        var fresh = Thresholds.Simulate(new SensingSettings());
        Assert.Equal(fresh.Tp.Concat(fresh.Ta), Thresholds.Default.Tp.Concat(Thresholds.Default.Ta), (a, b) => Math.Abs(a - b) < 0.003);
    }

    [Theory]
    [InlineData(-437.5)]
    [InlineData(49.9)]
    [InlineData(200)]
    public void Appendix_A_is_exact_without_noise_and_a_CW_gives_the_papers_limits(double offsetHz)
    {
        var settings = new PaperSettings();
        var cw = new Baseband(new IqBuffer().Take(960), 6400);
        cw.Samples.Re.Fill(1);
        IqMath.Mix(cw.Samples, offsetHz / 6400);
        Assert.Equal(offsetHz, new OffsetCorrection(settings).Coarse(cw, 0, 700), 0.01);
        Assert.Equal(offsetHz, new OffsetCorrection(settings).Correct(cw, 0, 700), 0.01);
        Assert.Equal(1 - (settings.Kappa2 / settings.Kappa1), new TaDetector(settings).Measure(cw), 1e-4);

        // Ten empty bins are each one whole sigma^2 short, over 15 segments.
        Assert.Equal(15 * 10 / 2.0, new TpDetector(settings).Measure(cw, 1), 0.01);
    }

    [Fact]
    public void The_SCF_pairs_bins_a_fixed_way_apart_and_the_conjugate_SCF_pairs_mirror_bins()
    {
        Complex[] x = [0, 0, 0, 2, 0, 0, 0, new(0, 3), 0, 0, 0];
        Assert.Equal(new Complex(0, 2), SpectralCorrelation.Scf(x, 1, 2, 3));
        Assert.Equal(Complex.Zero, SpectralCorrelation.Scf(x, 0, 1, 3));
        Assert.Equal(new Complex(0, 2), SpectralCorrelation.ConjugateScf(x, 0, 1, 3));
    }

    [Fact]
    public void Twice_Tp_on_a_CW_averages_its_ten_degrees_of_freedom() =>
        Assert.Equal(10, Trials.Run(new SceneSignal { SnrDb = -21 }, trial => 2 * trial.Statistics.Tp).Average(), 1.5);

    [Fact]
    public void Both_detectors_reach_the_papers_headline_at_minus_21_dB()
    {
        Probe[] Measure(SignalKind kind, double beta) =>
            Trials.Run(
                new SceneSignal
                {
                    Kind = kind,
                    SnrDb = -21,
                    Beta = beta,
                },
                trial => trial.Statistics
            );
        Probe[] cws = Measure(SignalKind.Cw, 0);
        Assert.InRange(
            Rate.Detection([.. Measure(SignalKind.Paper, 0.7).Select(probe => probe.Tp)], cws.Select(probe => probe.Tp), 0.05).Value,
            0.98,
            1
        );
        Assert.InRange(
            Rate.Detection([.. Measure(SignalKind.Paper, 2).Select(probe => probe.Ta)], cws.Select(probe => probe.Ta), 0.05).Value,
            0.98,
            1
        );
    }
}
