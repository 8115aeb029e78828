using static SdrSensor.Tests.Rigs.Scenes;

namespace SdrSensor.Tests.Sensing;

/// <summary>One scene that goes through every detector. .ci/run repeats it at each vector width and with intrinsics off.</summary>
public class PortabilityTests
{
    [Fact]
    public void The_decisions_do_not_depend_on_the_processor()
    {
        SceneSignal[] signals =
        [
            At(-3.6e6, SignalKind.Paper, -15),
            At(-3.2e6, SignalKind.Silent, -15),
            At(-2.8e6, SignalKind.Loud, -15),
            At(-2.4e6, SignalKind.Speech, -15),
            At(-2e6, SignalKind.Digital, -15),
            At(-1.6e6, SignalKind.Cw, -10),
            At(-1.2e6, SignalKind.Cw, -10) with
            {
                KeySeconds = 0.02,
            },
            At(3e6, SignalKind.Ofdm, -8) with
            {
                BandwidthHz = 5.57e6,
                SymbolMicroseconds = 1008,
            },
        ];
        Dwell dwell = Render(
            new SceneReceiver { SampleRateHz = 10e6 },
            518e6,
            [.. signals.Select(signal => signal with { FrequencyHz = signal.FrequencyHz + 3e6 })]
        );
        Assert.Equal(
            "514.4 Microphone, 514.8 Microphone, 515.2 Microphone, 515.6 Microphone, 516.0 Microphone, 516.4 Spur, 516.8 Other, 518.0 Spur, 521.0 Tv",
            string.Join(", ", Analyzer().Analyze(dwell).Emitters.Select(emitter => $"{emitter.FrequencyHz / 1e6:0.0} {emitter.Class}"))
        );
    }
}
