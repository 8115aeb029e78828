using System.Globalization;
using System.Numerics;
using System.Text;

namespace SdrSensor.Tests.Radios;

/// <summary>The RTL-SDR's own habits, under the real librtlsdr and the real rtl_tcp.</summary>
public class RtlSdrTests
{
    private static readonly SceneSignal Carrier = new() { FrequencyHz = 515.3e6, Cn0DbHz = 75 };

    [SkippableTheory]
    [InlineData("rtlsdr:0", "r820t:00000007", "no RTL-SDR has the serial 0; found 00000007")]
    [InlineData("rtlsdr", "tunerless:1", "its tuner was not recognised")]
    [InlineData("rtlsdr", "r820t:1:busy", "it is busy")]
    public void A_stick_that_cannot_be_used_is_refused_with_the_reason(string source, string bus, string expected)
    {
        using var radio = new FakeRadio("rtlsdr", Soak.Microphone) { Source = source, Bus = bus };
        Outcome outcome = radio.Scan();
        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains(expected, outcome.Error);
    }

    [SkippableFact]
    public void A_tuner_that_does_not_lock_frees_nothing()
    {
        using var radio = new FakeRadio("rtlsdr", Soak.Microphone);
        radio.Set("unlocked");
        Assert.Equal("A:dead-stream B:dead-stream", radio.Scan().Reports[0].Channels());
    }

    [SkippableTheory]
    [InlineData("auto", "r820t:00000001:busy r820t:00000001", "claimed 1")]
    [InlineData("rtlsdr:00000001", "r820t:00000002 r820t:00000001:busy r820t:00000001", "claimed 2")]
    public void Of_two_sticks_with_one_serial_the_idle_one_is_taken(string source, string bus, string expected)
    {
        using var radio = new FakeRadio("rtlsdr", Soak.Microphone) { Source = source, Bus = bus };
        Assert.Equal(Soak.Healthy, radio.Scan().Reports[0].Channels());
        Assert.Equal([expected], radio.Journal.Where(line => line.StartsWith("claimed", StringComparison.Ordinal)));
    }

    [SkippableTheory]
    [InlineData("v4", "", "install librtlsdr 2.0.0 or later")]
    [InlineData("v4", "Blog V4", null)]
    [InlineData("v4l", "Blog V4", "Blog V4L would hear nothing")]
    [InlineData("v4l", "Blog V4L", null)]
    public void A_Blog_stick_needs_a_library_that_names_its_model(string model, string known, string? refusal)
    {
        // The real library with its names of models struck out, and one put on its end.
        using var scratch = new Scratch();
        string real = Encoding.Latin1.GetString(File.ReadAllBytes(FakeDrivers.RequireLibrary("librtlsdr.so.0")));
        scratch.Write("librtlsdr.so.0", Encoding.Latin1.GetBytes($"{real.Replace("Blog V4", "Blog V?", StringComparison.Ordinal)}{known}\0"));
        using var radio = new FakeRadio("rtlsdr", Soak.Microphone) { Bus = $"{model}:1" };
        radio.Environment["LD_LIBRARY_PATH"] += $":{scratch.Folder}";
        Outcome outcome = radio.Scan();
        Assert.Equal(refusal is null ? 0 : 1, outcome.ExitCode);
        Assert.Contains(refusal ?? Soak.Healthy, refusal is null ? outcome.Reports[0].Channels() : outcome.Error);
    }

    /// <summary>The Blog's library forgets the gain if anything is set while it is tuned under 24 MHz, as it is when just opened.</summary>
    [SkippableTheory]
    [InlineData("rtlsdr")]
    [InlineData("rtl_tcp")]
    public void The_tuner_is_in_the_band_before_the_rate_and_the_gain_are_set(string kind)
    {
        using var radio = new FakeRadio(kind, Soak.Microphone);
        radio.Environment["Radio__BiasTee"] = "true";
        Assert.Equal(Soak.Healthy, radio.Scan().Reports[0].Channels());
        string[] journal = radio.Journal;
        foreach (string setting in new[] { "rate 2400000", "gain 29.7", "bias 1" })
        {
            string tuned = journal[..Array.IndexOf(journal, setting)].Last(line => line.StartsWith("tuned", StringComparison.Ordinal));
            Assert.InRange(double.Parse(tuned.Split(' ')[1], CultureInfo.InvariantCulture), 470e6, 700e6);
        }
    }

    [SkippableFact]
    public void An_E4000_behind_rtl_tcp_is_given_a_gain_that_it_has()
    {
        using var radio = new FakeRadio("rtl_tcp", Soak.Microphone) { Bus = "e4000:1" };
        Assert.Equal(Soak.Healthy, radio.Scan().Reports[0].Channels());
        Assert.Contains("gain 29.0", radio.Journal);

        // The look at the converter's noise has the least gain, and may be the last.
        Assert.Matches(@"^gain (29|-1)\.0$", radio.Journal.Last(line => line.StartsWith("gain", StringComparison.Ordinal)));
    }

    [SkippableFact]
    public void Through_rtl_tcp_the_first_dwell_is_whole_and_longer_settling_cures_a_late_retune()
    {
        using var server = new FakeRadio("rtl_tcp", Carrier);
        using IRadio radio = server.Connect();
        Assert.InRange(ShareWithCarrier(radio, 515e6), 1, 1);
        Assert.Equal((false, 29.7, 29.7), (radio.Info.AcknowledgesTuning, radio.Info.GainDb, radio.Info.FrontEndAttenuationDb));

        // The first of the sends is the one that moves the tuner, so it has the time of the others to spare.
        server.RetuneLateMs = 600;
        Assert.InRange(ShareWithCarrier(radio, 530e6), 0.1, 1);
        Assert.True(radio.TryLengthenSettling() && radio.TryLengthenSettling());
        Assert.InRange(ShareWithCarrier(radio, 515e6), 1, 1);
        Assert.InRange(ShareWithCarrier(radio, 530e6), 0, 0);

        server.StuckAtHz = 515e6;
        Assert.InRange(ShareWithCarrier(radio, 545e6), 1, 1);
    }

    [SkippableFact]
    public void Through_rtl_tcp_each_tuning_and_gain_arrives_though_half_of_the_calls_fail()
    {
        // With this seed, four sends of each command would not be enough.
        using var server = new FakeRadio("rtl_tcp", Carrier) { Environment = { ["FAKE_SDR_SEED"] = "55" } };
        using IRadio radio = server.Connect();
        server.CallsFailOneIn = 2;
        for (int round = 0; round < 2; round++)
        {
            Assert.InRange(ShareWithCarrier(radio, 515e6), 1, 1);
            Assert.Equal("gain 29.7", server.Journal.Last(line => line.StartsWith("gain", StringComparison.Ordinal)));
            radio.Capture(new Tuning(515e6, 0.01, AttenuationDb: 10), new byte[radio.Info.BufferBytes(0.01)], CancellationToken.None);
            Assert.Equal("gain 19.7", server.Journal.Last(line => line.StartsWith("gain", StringComparison.Ordinal)));
            Assert.InRange(ShareWithCarrier(radio, 530e6), 0, 0);
        }
    }

    [SkippableFact]
    public void The_stand_ins_floor_has_the_measured_passband_until_the_converters_noise_takes_over()
    {
        using var server = new FakeRadio("rtl_tcp") { HasRealPassband = true };
        using IRadio radio = server.Connect();
        byte[] buffer = new byte[radio.Info.BufferBytes(0.15)];
        double FloorDb(double offsetHz)
        {
            const int Piece = 480;
            Complex[] probe =
            [
                .. Enumerable
                    .Range(0, Piece)
                    .Select(n => Complex.FromPolarCoordinates(1 - Math.Cos(2 * Math.PI * n / Piece), -2 * Math.PI * n * offsetHz / 2.4e6)),
            ];
            Complex Bin(byte[] iq) => probe.Select((turn, n) => turn * new Complex(iq[2 * n] - 128, iq[(2 * n) + 1] - 128)).Aggregate(Complex.Add);
            return 10 * Math.Log10(buffer.Chunk(2 * Piece).Average(iq => Math.Pow(Bin(iq).Magnitude, 2)));
        }

        radio.Capture(new Tuning(515e6, 0.15), buffer, CancellationToken.None);
        (double OffsetHz, double Db)[] measured = [(-1.1e6, -9.3), (-1e6, -3.6), (-0.75e6, 0.7), (1e6, -0.7), (1.1e6, -6.7)];
        Assert.All(measured, point => Assert.Equal(point.Db, FloorDb(point.OffsetHz) - FloorDb(-0.4e6), 0.8));

        radio.Capture(new Tuning(515e6, 0.15, AttenuationDb: 30), buffer, CancellationToken.None);
        Assert.Equal(0, FloorDb(-1.1e6) - FloorDb(-0.4e6), 1.0);
    }

    /// <summary>In how much of a dwell there is a carrier 300 kHz above the centre.</summary>
    private static double ShareWithCarrier(IRadio radio, double centreHz)
    {
        const int Piece = 240;
        byte[] buffer = new byte[radio.Info.BufferBytes(0.15)];
        radio.Capture(new Tuning(centreHz, 0.15), buffer, CancellationToken.None);
        Complex Mixed(byte[] iq, int n) =>
            new Complex(iq[2 * n] - 127.5, iq[(2 * n) + 1] - 127.5) * Complex.FromPolarCoordinates(1, -2 * Math.PI * n * 300e3 / 2.4e6);

        // The carrier's amplitude is 26 counts, and the noise's over a piece is 0.5.
        double Amplitude(byte[] iq) => Enumerable.Range(0, Piece).Aggregate(Complex.Zero, (sum, n) => sum + Mixed(iq, n)).Magnitude / Piece;
        return buffer.Chunk(2 * Piece).Average(iq => Amplitude(iq) > 13 ? 1 : 0);
    }
}
