namespace SdrSensor.Tests.Rigs;

/// <summary>Short ways to write a band of the US plan, as an RTL-SDR hears it.</summary>
internal static class Air
{
    public static SceneReceiver Stick { get; } = new() { SampleRateHz = 2.4e6, NoiseDbfs = -34, ShoulderDb = 0.8 };

    /// <summary>One with the measured passband, and a converter with noise of its own.</summary>
    public static SceneReceiver RealStick { get; } =
        new() { SampleRateHz = 2.4e6, Format = SampleFormat.Cu8, NoiseDbfs = -34, ConverterNoiseDbfs = -48, Passband = Sites.RandomReceivers.RtlSdrPassband() };

    public static double LowHzOf(int channel) => 470e6 + ((channel - 14) * 6e6);

    public static Scene Of(params SceneSignal[] signals) => new() { Receiver = Stick, Signals = [.. signals] };

    public static SceneSignal Station(int channel, double cn0DbHz) => new() { Kind = SignalKind.Atsc, FrequencyHz = LowHzOf(channel) + 3e6, Cn0DbHz = cn0DbHz };

    public static SceneSignal Microphone(double frequencyHz, double cn0DbHz = 59, SignalKind kind = SignalKind.Soft) =>
        new() { Kind = kind, FrequencyHz = frequencyHz, Cn0DbHz = cn0DbHz };

    public static SceneSignal Spur(double frequencyHz, double cn0DbHz = 58) => new() { FrequencyHz = frequencyHz, Cn0DbHz = cn0DbHz };
}
