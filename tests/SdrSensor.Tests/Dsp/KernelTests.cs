using System.Numerics;
using CsCheck;
using MathNet.Numerics.IntegralTransforms;

namespace SdrSensor.Tests.Dsp;

/// <summary>Each vector kernel against a plain reference. .ci/run repeats these at other vector widths and with intrinsics off.</summary>
public class KernelTests
{
    public static TheoryData<int> RaggedLengths => [1, 7, 63, 64, 1001];

    public static TheoryData<int> PowersOfTwo => [.. Enumerable.Range(4, 13).Select(bits => 1 << bits)];

    [Theory]
    [MemberData(nameof(PowersOfTwo))]
    public void The_FFT_matches_MathNet_and_inverts(int length)
    {
        IqSpan x = Noise(length, 1);
        Complex[] original = ToArray(x);
        Complex[] expected = ToArray(x);
        Fourier.Forward(expected, FourierOptions.Matlab);
        Fft.Of(length).Forward(x);
        AssertClose(expected, x, 1e-5 * Math.Sqrt(length));
        Fft.Of(length).Inverse(x);
        AssertClose([.. original.Select(value => value * length)], x, 1e-5 * length);
    }

    [Theory]
    [MemberData(nameof(RaggedLengths))]
    public void Mixing_multiplying_power_and_correlation_match_plain_loops(int length)
    {
        IqSpan x = Noise(length, 1);
        IqSpan y = Noise(length, 2);
        Complex[] a = ToArray(x);
        Complex[] b = ToArray(y);
        Assert.Equal(0, (a.Zip(b, (p, q) => p * Complex.Conjugate(q)).Aggregate(Complex.Add) - IqMath.Correlate(x, y)).Magnitude, 1e-3);
        Assert.Equal(
            a.Select(value => value.Magnitude * value.Magnitude),
            IqMath.Power(x, new float[length]).ToArray().Select(power => (double)power),
            (p, q) => Math.Abs(p - q) < 1e-5
        );
        Assert.Equal(0, (a.Aggregate(Complex.Add) - IqMath.Sum(x)).Magnitude, 1e-3);
        IqSpan result = Noise(length, 3);
        IqMath.Weight(x, y.Re, 3, result);
        AssertClose([.. a.Zip(b, (p, q) => 3 * q.Real * p)], result, 1e-5);
        IqMath.AddScaled(x, 3, y, result);
        AssertClose([.. a.Zip(b, (p, q) => q + (3 * p))], result, 1e-5);
        IqMath.Multiply(x, y);
        AssertClose([.. a.Zip(b, Complex.Multiply)], x, 1e-5);
        IqMath.Mix(y, 0.1234, 0.3);
        AssertClose([.. b.Select((value, n) => value * Complex.Exp(new Complex(0, Math.Tau * (0.3 + (0.1234 * n)))))], y, 1e-5);
    }

    [Theory]
    [InlineData(SampleFormat.Cu8)]
    [InlineData(SampleFormat.Cs8)]
    [InlineData(SampleFormat.Cs16)]
    [InlineData(SampleFormat.Cf32)]
    public void Decoding_matches_a_plain_loop_and_counts_the_rails(SampleFormat format)
    {
        const int Length = 1003;
        byte[] raw = new byte[Length * format.BytesPerSample()];
        Complex[] input =
        [
            .. ToArray(Noise(Length, 3)).Select((value, n) => n % 100 == 1 ? new Complex(0.1, n % 200 == 1 ? 2 : -2) : value / 8),
        ];
        IqSpan x = new IqBuffer().Take(Length);
        for (int n = 0; n < Length; n++)
        {
            x[n] = input[n];
        }

        SampleCodec.Encode(x, format, raw);
        double Plain(int i) =>
            format switch
            {
                SampleFormat.Cu8 => (raw[i] - 127.5) / 128,
                SampleFormat.Cs8 => (sbyte)raw[i] / 128.0,
                SampleFormat.Cs16 => BitConverter.ToInt16(raw, 2 * i) / 32768.0,
                _ => BitConverter.ToSingle(raw, 4 * i),
            };
        Assert.Equal(format == SampleFormat.Cf32 ? 0 : 11, SampleCodec.Decode(raw, format, Enumerable.Repeat(0.5f, Length).ToArray(), x));
        AssertClose([.. Enumerable.Range(0, Length).Select(n => new Complex(Plain(2 * n), Plain((2 * n) + 1)) / 2)], x, 1e-7);
        Assert.Equal(0, (input[500] - (2 * x[500])).Magnitude, 1 / 128.0);
    }

    [Theory]
    [InlineData(700)]
    [InlineData(701)]
    public void The_filter_bank_passes_its_band_unchanged_and_lets_nothing_alias(int centreBin)
    {
        const int Bins = 1024;
        const int Width = 32;
        const int Length = 40 * Bins;
        double wanted = (centreBin + 3.3 - (Bins / 2)) / Bins;
        IqSpan x = new IqBuffer().Take(Length);
        for (int n = 0; n < Length; n++)
        {
            x[n] = (0.01 * IqMath.Phasor(wanted * n)) + IqMath.Phasor((wanted + ((Width + 0.4) / Bins)) * n);
        }

        IqSpan band = Load(x, Bins).Extract(centreBin, Width, new IqBuffer());

        // The other tone is 40 dB stronger and would fold onto this one; the error allowed is 74 dB under it.
        Complex start = band[0] / band[0].Magnitude;
        AssertClose([.. Enumerable.Range(0, band.Length).Select(n => 0.01 * start * IqMath.Phasor(3.3 * n / Width))], band, 2e-4);
    }

    [Fact]
    public void Noise_put_in_at_minus_80_dB_reads_that_in_every_bin()
    {
        IqSpan x = new IqBuffer().Take(64 * 2000);
        new GaussianNoise(1).Fill(x, 1e-8);
        FilterBank bank = Load(x, 64);
        Assert.All(bank.PowerSum.ToArray(), sum => Assert.Equal(-80, Statistics.ToDb(sum * 64.0 / bank.FrameCount), 0.5));
    }

    [Fact]
    public void A_quantile_is_what_sorting_gives() =>
        Gen.Select(Gen.Int[0, 40].Select(value => (float)value).Array[1, 700], Gen.Double[0, 1])
            .Seeded(drawn =>
            {
                float[] sorted = [.. drawn.Item1.Order()];
                double position = drawn.Item2 * (sorted.Length - 1);
                Assert.Equal(
                    double.Lerp(sorted[(int)position], sorted[(int)Math.Ceiling(position)], position % 1),
                    Statistics.Quantile(drawn.Item1, drawn.Item2),
                    1e-4
                );
            });

    private static FilterBank Load(IqSpan x, int bins)
    {
        byte[] raw = new byte[8 * x.Length];
        SampleCodec.Encode(x, SampleFormat.Cf32, raw);
        var bank = new FilterBank();
        bank.Load(raw, SampleFormat.Cf32, bins);
        return bank;
    }

    private static IqSpan Noise(int length, int seed)
    {
        IqSpan x = new IqBuffer().Take(length);
        new GaussianNoise(seed).Fill(x, 1);
        return x;
    }

    private static Complex[] ToArray(IqSpan x) => [.. x.Re.ToArray().Zip(x.Im.ToArray(), (re, im) => new Complex(re, im))];

    private static void AssertClose(Complex[] expected, IqSpan actual, double tolerance) =>
        Assert.InRange(expected.Zip(ToArray(actual), (a, b) => (a - b).Magnitude).Max(), 0, tolerance);
}
