using System.Numerics.Tensors;

namespace SdrSensor.Sensing.Measure;

/// <summary>Two spurs within one bin beat, and their sum wanders. Two steady tones then account for all of it, as they never do for a microphone.</summary>
internal sealed class TwoTones
{
    private const double MeanMs = 1;
    private const double NearestHz = 25;
    private const double LeastSecondShare = 0.05;
    private const double MostLeftShare = 0.15;
    private const int Padding = 16;

    private readonly IqBuffer _means = new();
    private readonly IqBuffer _spectrum = new();
    private readonly FloatBuffer _power = new();

    /// <param name="carrier">A baseband with the stronger line at 0 Hz.</param>
    /// <param name="noiseDensity">The noise under it.</param>
    public bool Explain(Baseband carrier, double noiseDensity)
    {
        Baseband means = carrier.Averaged(MeanMs, _means);
        IqSpan y = means.Samples;
        if (y.Length == 0)
        {
            return false;
        }

        double first = IqMath.RemoveMean(y).Norm();
        var fft = Fft.AtLeast(Padding * y.Length);
        IqSpan spectrum = _spectrum.Take(fft.Length);
        spectrum.Clear();
        y.CopyTo(spectrum);
        fft.Forward(spectrum);
        double cycles = Math.IEEERemainder(
            TensorPrimitives.IndexOfMax<float>(IqMath.Power(spectrum, _power.Take(fft.Length))) / (double)fft.Length,
            1
        );
        IqMath.Mix(y, -cycles);
        double second = IqMath.RemoveMean(y).Norm();
        double left = (IqMath.Energy(y) / y.Length) - (noiseDensity * means.RateHz);
        return Math.Abs(cycles) * means.RateHz > NearestHz && second > LeastSecondShare * first && left < MostLeftShare * second;
    }
}
