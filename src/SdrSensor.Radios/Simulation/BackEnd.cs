using System.Numerics.Tensors;

namespace SdrSensor.Radios.Simulation;

/// <summary>What a simulated receiver does to the sum of its signals: phase noise, imbalance, harmonics and the converter's noise.</summary>
internal sealed class BackEnd(SceneReceiver receiver)
{
    private const double PhaseNoiseHz = 30_000;
    private const double PhaseLoopSeconds = 0.05;

    private IqBuffer? _oscillator;

    private int LoopLength => Fft.AtLeast((int)(PhaseLoopSeconds * receiver.SampleRateHz)).Length;

    /// <param name="y">The samples.</param>
    /// <param name="startSeconds">The time of the first.</param>
    /// <param name="noise">Null leaves out the converter's noise.</param>
    /// <param name="work">Working memory.</param>
    public void Apply(IqSpan y, double startSeconds, GaussianNoise? noise, IqBuffer work)
    {
        if (receiver.PhaseNoiseDbcHz is { } dbcPerHz)
        {
            IqSpan loop = (_oscillator ??= Oscillator(dbcPerHz)).Take(LoopLength);
            for (int n = 0, at = (int)(Math.Abs(startSeconds) * receiver.SampleRateHz % loop.Length), count; n < y.Length; n += count, at = 0)
            {
                count = Math.Min(y.Length - n, loop.Length - at);
                IqMath.Multiply(y.Slice(n, count), loop.Slice(at, count));
            }
        }

        if (receiver.ImageRejectionDb is { } rejectionDb)
        {
            // y + e conj(y) is a gain difference between I and Q.
            float e = (float)Math.Sqrt(Statistics.FromDb(-rejectionDb));
            TensorPrimitives.Multiply(y.Re, 1 + e, y.Re);
            TensorPrimitives.Multiply(y.Im, 1 - e, y.Im);
        }

        if (receiver.HarmonicRejectionDb is { } harmonicDb)
        {
            float ratio = (float)Math.Sqrt(Statistics.FromDb(-harmonicDb));
            Bend(y.Re, ratio, work.Take(y.Length));
            Bend(y.Im, ratio, work.Take(y.Length));
        }

        if (noise is not null && receiver.ConverterNoiseDbfs is { } dbfs)
        {
            noise.Fill(work.Take(y.Length), Statistics.FromDb(dbfs));
            IqMath.AddScaled(work.Take(y.Length), 1, y);
        }
    }

    /// <summary>x + a x^2 - b x^3 on I and on Q copies a unit tone at f to 2f and -2f at a / (2 sqrt 2), and to -3f at b / 4.</summary>
    private static void Bend(Span<float> x, float ratio, IqSpan work)
    {
        TensorPrimitives.Clamp(x, -1, 1, work.Re);
        TensorPrimitives.Multiply(work.Re, -4 * ratio, work.Im);
        TensorPrimitives.Add(work.Im, 2 * MathF.Sqrt(2) * ratio, work.Im);
        TensorPrimitives.Multiply(work.Im, work.Re, work.Im);
        TensorPrimitives.MultiplyAdd(work.Im, work.Re, x, x);
    }

    /// <summary>A loop of unit phasors whose noise is flat, and then falls by 40 dB a decade.</summary>
    private IqBuffer Oscillator(double dbcPerHz)
    {
        var buffer = new IqBuffer();
        IqSpan loop = buffer.Take(LoopLength);
        double binHz = receiver.SampleRateHz / loop.Length;

        // Only the real part is used, which has half of the power.
        new GaussianNoise(1).Fill(loop, 2 * Statistics.FromDb(dbcPerHz) * binHz);
        for (int k = 0; k < loop.Length; k++)
        {
            loop[k] /= Math.Sqrt(1 + Math.Pow(Math.Min(k, loop.Length - k) * binHz / PhaseNoiseHz, 4));
        }

        Fft.Of(loop.Length).Inverse(loop);
        TensorPrimitives.Sin(loop.Re, loop.Im);
        TensorPrimitives.Cos(loop.Re, loop.Re);
        return buffer;
    }
}
