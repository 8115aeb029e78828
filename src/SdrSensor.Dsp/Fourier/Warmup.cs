namespace SdrSensor.Dsp;

/// <summary>Vector code is compiled for the processor that it finds itself on, which takes about a tenth of a second.</summary>
public static class Warmup
{
    /// <summary>Runs the main kernels once. On a spare core, that takes their compilation off the path to the first result.</summary>
    public static void CompileKernels()
    {
        const int Bins = 2048;
        var bank = new FilterBank();
        bank.Load(new byte[4 * Bins * SampleFormat.Cs8.BytesPerSample()], SampleFormat.Cs8, Bins);
        Statistics.Median(bank.FramePowers);
        IqMath.Mix(bank.Extract(Bins / 2, Fft.Shortest, new IqBuffer()), 0.1);
        IqSpan wide = bank.Extract(Bins / 2, Bins / 2, new IqBuffer());
        IqMath.AddPower(wide, (float)(IqMath.Correlate(wide, wide).Real + IqMath.Sum(wide).Real + IqMath.Energy(wide)), new float[wide.Length]);
    }
}
