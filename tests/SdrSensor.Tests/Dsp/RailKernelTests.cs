using System.Runtime.InteropServices;
using SdrSensor.Dsp.Fourier;

namespace SdrSensor.Tests.Dsp;

/// <summary>Named so that it runs with the other kernels at every vector width.</summary>
public sealed class RailKernelTests
{
    private const int Samples = 1 << 15;

    /// <summary>The converter's bits, the format that holds them, and the stored size and zero of one code.</summary>
    public static TheoryData<int, SampleFormat, double, double> Converters =>
        new()
        {
            { 12, SampleFormat.Cs16, 1, 0 },
            { 14, SampleFormat.Cs16, 1, 0 },
            { 12, SampleFormat.Cs16, 16, 0 },
            { 8, SampleFormat.Cs16, 1, 0 },
            { 8, SampleFormat.Cs16, 256, 0 },
            { 8, SampleFormat.Cf32, 1 / 128.0, 0.6 / 128 },
            { 8, SampleFormat.Cf32, 1, 128 },
            { 12, SampleFormat.Cf32, 1e-6, 0 },
            { 16, SampleFormat.Cf32, 1 / 32768.0, 0 },
            { 8, SampleFormat.Cu8, 1, 128 },
            { 7, SampleFormat.Cu8, 1, 128 },
            { 7, SampleFormat.Cs8, 1, 0 },
        };

    [Theory]
    [MemberData(nameof(Converters))]
    public void Clipping_is_measured_whatever_the_depth_and_scale(int bits, SampleFormat format, double step, double zero)
    {
        int rail = 1 << (bits - 1);
        foreach (double railOverSigma in (double[])[0.01, 1, 2.5])
        {
            int[] codes = Convert(bits, 0, rail / railOverSigma);
            double truth = codes.Chunk(2).Count(pair => pair.Any(code => code == -rail || code == rail - 1)) / (double)Samples;
            Assert.Equal(truth, Clipping(codes, format, step, zero), 0.1 * truth);
        }
    }

    [Theory]
    [MemberData(nameof(Converters))]
    public void Noise_and_carriers_inside_the_rails_are_not_clipping(int bits, SampleFormat format, double step, double zero)
    {
        int rail = 1 << (bits - 1);
        (double Carrier, double Sigma)[] signals = [(0, 1), (0, rail / 6.0), (0.8 * rail, 0), (0.8 * rail, 0.5), (5, 0.3)];
        Assert.All(signals, signal => Assert.Equal(0, Clipping(Convert(bits, signal.Carrier, signal.Sigma), format, step, zero)));
    }

    [Theory]
    [InlineData(SampleFormat.Cs8, 1)]
    [InlineData(SampleFormat.Cs16, 256)]
    [InlineData(SampleFormat.Cf32, 1 / 128.0)]
    public void A_receiver_that_toggles_between_two_codes_is_quiet_not_clipped(SampleFormat format, double step) =>
        Assert.Equal(0, Clipping([.. Convert(8, 0, 1).Select(code => code > 0 ? 1 : 0)], format, step, 0));

    [Fact]
    public void A_glitch_beyond_the_rail_does_not_hide_it()
    {
        int[] codes = Convert(12, 0, 1024);
        double clean = Clipping(codes, SampleFormat.Cs16, 1, 0);
        int[] glitch = [30_000, 30_000, -30_000, -30_000];
        glitch.CopyTo(codes, 0);
        Assert.InRange(clean, 0.08, 0.1);
        Assert.Equal(clean, Clipping(codes, SampleFormat.Cs16, 1, 0), 1e-4);
    }

    [Fact]
    public void One_rail_of_one_part_is_enough()
    {
        int[] codes = [.. Convert(16, 0, 500).Select((code, n) => n % 2 == 1 ? Math.Min(code, 1000) : code)];
        Assert.Equal(codes.Where((code, n) => n % 2 == 1 && code == 1000).Count() / (double)Samples, Clipping(codes, SampleFormat.Cs16, 1, 0), 1e-3);
    }

    [Fact]
    public void Rails_that_wander_with_a_DC_blocker_are_found()
    {
        int[] codes = Convert(8, 0, 128);
        double[] dc = new double[2];
        int[] blocked = new int[codes.Length];
        for (int n = 0; n < codes.Length; n++)
        {
            dc[n % 2] += 2e-5 * (codes[n] - dc[n % 2]);
            blocked[n] = (int)(1e4 * (codes[n] - dc[n % 2]));
        }

        Assert.Equal(Clipping(codes, SampleFormat.Cs8, 1, 0), Clipping(blocked, SampleFormat.Cf32, 1e-4 / 128, 0), 0.02);
    }

    [Fact]
    public void A_clean_carrier_that_lingers_at_one_phase_is_not_clipping()
    {
        int[] noise = Convert(24, 0, 100);
        int[] codes = [.. noise.Select((code, n) => code + (int)(1e6 * Math.Cos((n < Samples ? 0 : 0.01 * (n / 2)) - (n % 2 * Math.PI / 2))))];
        Assert.Equal(0, Clipping(codes, SampleFormat.Cf32, 1e-7, 0));
    }

    [Theory]
    [InlineData(960)]
    [InlineData(1024)]
    public void Bursts_are_found_whatever_their_period(int periodSamples)
    {
        int[] codes =
            [.. Convert(12, 0, 100, 300_000).Select((code, n) => n / 2 % periodSamples is >= 500 and < 600 ? Math.Clamp(100 * code, -2048, 2047) : code)];
        double truth = codes.Chunk(2).Average(pair => pair.Any(code => code is -2048 or 2047) ? 1 : 0);
        Assert.Equal(truth, Clipping(codes, SampleFormat.Cs16, 1, 0), 0.005);
    }

    private static int[] Convert(int bits, double carrier, double sigma, int samples = Samples)
    {
        var random = new Random(bits);
        int rail = 1 << (bits - 1);
        int[] codes = new int[2 * samples];
        for (int n = 0; n < codes.Length; n++)
        {
            double noise = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
            double wave = Math.Cos((0.7531 * (n / 2)) - (n % 2 * Math.PI / 2));
            codes[n] = (int)Math.Clamp(Math.Round((carrier * wave) + (sigma * noise)), -rail, rail - 1);
        }

        return codes;
    }

    private static double Clipping(int[] codes, SampleFormat format, double step, double zero)
    {
        byte[] raw = format switch
        {
            SampleFormat.Cf32 => [.. MemoryMarshal.AsBytes(Array.ConvertAll(codes, code => (float)((code * step) + zero)).AsSpan())],
            SampleFormat.Cs16 => [.. MemoryMarshal.AsBytes(Array.ConvertAll(codes, code => (short)((code * step) + zero)).AsSpan())],
            _ => Array.ConvertAll(codes, code => (byte)(int)((code * step) + zero)),
        };
        var bank = new FilterBank();
        bank.Load(raw, format, 256);
        return Statistics.Mean(bank.FrameClipping);
    }
}
