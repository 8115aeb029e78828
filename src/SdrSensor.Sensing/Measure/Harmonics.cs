using System.Numerics;
using System.Numerics.Tensors;

namespace SdrSensor.Sensing.Measure;

/// <summary>Exactly where a grid's lines are, and when in its cycle its power comes.</summary>
/// <param name="LineHz">One of the lines.</param>
/// <param name="Beat">The line that they make in the band's power, at their spacing. Its power is a share of the mean's square.</param>
internal sealed record Harmonics(double LineHz, FineLine Beat)
{
    // USB's frames come at 1 and 8 kHz, and a display's lines faster than this.
    private const double FastestPacketsHz = 15_000;
    private const double LeastBeat = 0.01;
    private const double WidestReachHz = 4000;

    public double SpacingHz => Beat.FrequencyHz;

    /// <summary>Whether the power comes in packets. That of FM is steady, and that of short pulses alone would give 1.</summary>
    public bool HasPackets => SpacingHz < FastestPacketsHz && Beat.Power > LeastBeat;

    /// <summary>How far a picture or uneven packets spread each line.</summary>
    public double ReachHz => HasPackets ? SpacingHz / 64 : Math.Min(SpacingHz / 12, WidestReachHz);

    /// <param name="linesHz">Roughly where some of the lines are.</param>
    /// <param name="roughHz">Roughly their spacing.</param>
    /// <param name="powers">The power of each sample of a band that holds them.</param>
    /// <param name="rateHz">Its sample rate.</param>
    /// <param name="work">Working memory.</param>
    /// <param name="spectrum">More of it.</param>
    public static Harmonics Of(IEnumerable<double> linesHz, double roughHz, ReadOnlySpan<float> powers, double rateHz, IqBuffer work, TaperedSpectrum spectrum)
    {
        IqSpan beats = work.Take(powers.Length);
        TensorPrimitives.Divide(powers, (float)Statistics.Mean(powers), beats.Re);
        beats.Im.Clear();
        IqMath.Mix(beats, -roughHz / rateHz);
        spectrum.Load(new Baseband(beats, rateHz).Averaged(1, work), roughHz);
        int length = spectrum.Power.Length;
        double spacingHz = spectrum.LineAt((length * 3 / 8) + TensorPrimitives.IndexOfMax<float>(spectrum.Power.Slice(length * 3 / 8, length / 4))).FrequencyHz;

        TensorPrimitives.Divide(powers, (float)Statistics.Sum(powers), beats.Re);
        beats.Im.Clear();
        IqMath.Mix(beats, -spacingHz / rateHz);
        Complex beat = IqMath.Sum(beats);
        Complex place = linesHz.Aggregate(Complex.Zero, (sum, hz) => sum + IqMath.Phasor(hz / spacingHz));
        return new Harmonics(place.Phase / Math.Tau * spacingHz, new FineLine(spacingHz, beat.Norm(), beat.Phase));
    }

    /// <summary>Whether a line is one of its own. Between packets the fringes are gone, and only the lines themselves are left.</summary>
    public bool Has(double frequencyHz) => FromLineHz(frequencyHz) < (HasPackets ? Resolver.SameLineHz : ReachHz);

    public bool Reaches(double frequencyHz) => FromLineHz(frequencyHz) < ReachHz;

    /// <summary>Whether <see cref="Gate"/> copies a line to this far from it.</summary>
    public bool IsEchoOfGate(double offsetHz) => Math.Abs(offsetHz) < 2.5 * SpacingHz && Math.Abs(Math.IEEERemainder(offsetHz, SpacingHz)) < Resolver.SkirtHz;

    public IEnumerable<double> Within(double reachHz, double ofHz) =>
        Enumerable.Range(-(int)(reachHz / SpacingHz) - 1, (2 * (int)(reachHz / SpacingHz)) + 3)
            .Select(i => ofHz - Math.IEEERemainder(ofHz - LineHz, SpacingHz) + (i * SpacingHz));

    /// <summary>Weights that are 0 on each packet and 1 on average: sin^4 of half the phase of the cycle. They are left in the real part.</summary>
    public void Gate(IqSpan weights, double rateHz)
    {
        weights.Re.Fill(1);
        weights.Im.Clear();
        IqMath.Mix(weights, SpacingHz / rateHz, Beat.Phase / Math.Tau);
        TensorPrimitives.Subtract(1, weights.Re, weights.Re);
        TensorPrimitives.Multiply(weights.Re, weights.Re, weights.Re);
        TensorPrimitives.Divide(weights.Re, 1.5f, weights.Re);
    }

    private double FromLineHz(double frequencyHz) => Math.Abs(Math.IEEERemainder(frequencyHz - LineHz, SpacingHz));
}
