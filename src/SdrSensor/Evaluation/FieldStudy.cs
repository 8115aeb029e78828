using SdrSensor.Radios.Simulation;

namespace SdrSensor.Evaluation;

/// <summary>What became of one transmitter in a scene.</summary>
/// <param name="Occupies">Whether some occupying emitter reaches into it.</param>
/// <param name="IsOneMicrophone">Whether exactly one occupying emitter is centred in its slot, and that is a microphone at its frequency.</param>
internal readonly record struct Fate(bool Occupies, bool IsOneMicrophone)
{
    private const double NearHz = 25_000;

    public static Fate Of(SceneSignal signal, DwellResult result, double slotHz) =>
        new(
            result.Emitters.Any(emitter =>
                emitter.Occupies && emitter.Overlaps(signal.FrequencyHz - NearHz - (signal.WidthHz / 2), signal.FrequencyHz + NearHz + (signal.WidthHz / 2))),
            result.Emitters.Where(emitter => emitter.Occupies && Math.Abs(emitter.FrequencyHz - signal.FrequencyHz) < slotHz / 2).ToList()
                is [{ Class: EmitterClass.Microphone } found]
                && Math.Abs(found.FrequencyHz - signal.FrequencyHz) < NearHz
        );
}

/// <summary>The verdict on whole random scenes.</summary>
internal sealed class FieldStudy(Trials trials)
{
    public const double RtlRateHz = 2.4e6;
    private const double SlotHz = 2 * Emitter.MicrophoneChannelHz;
    private const double BesideSnrDb = -15;

    public static IReadOnlyDictionary<string, Func<RandomScenes, Scene>> Nuisances { get; } =
        new Dictionary<string, Func<RandomScenes, Scene>>
        {
            ["fading CW"] = scenes => scenes.FadingCarrier(),
            ["display leakage"] = scenes => scenes.Display(),
            ["USB leakage"] = scenes => scenes.Usb(),
            ["sparks"] = scenes => scenes.Sparks(),
        };

    public static IReadOnlyDictionary<string, Func<RandomScenes, SceneSignal, IEnumerable<SceneSignal>>> Covers { get; } =
        new Dictionary<string, Func<RandomScenes, SceneSignal, IEnumerable<SceneSignal>>>
        {
            ["a spur within 1 kHz"] = (scenes, microphone) => [scenes.SpurNear(microphone, 1000)],
            ["three spurs within 40 kHz"] = (scenes, microphone) => Enumerable.Range(0, 3).Select(_ => scenes.SpurNear(microphone, 40_000)),
            ["USB leakage"] = (scenes, microphone) => [scenes.Across(microphone, scenes.UsbLeakage(0))],
            ["display leakage"] = (scenes, microphone) => [scenes.Across(microphone, scenes.DisplayLeakage(0))],
        };

    public void Run(Results results)
    {
        results.Table(
            "field-transmitters",
            "Random transmitters of 55 to 90 dB-Hz",
            ["Case", "Occupies", "Exactly one microphone", "Scenes with a ghost"],
            [
                .. from rateHz in (double[])[RtlRateHz, 10e6, 20e6]
                from areFading in (bool[])[false, true]
                select ($"{rateHz / 1e6} MS/s, {(areFading ? "fading" : "still")}", Transmitters(rateHz, areFading)),
            ]
        );
        results.Table(
            "field-racks",
            "Carriers in racks, with levels spread over 15 dB",
            ["Spacing", "Occupies", "Listed singly"],
            [.. from spacingHz in (double[])[125e3, 200e3, 350e3] select ($"{spacingHz / 1e3} kHz", Rack(spacingHz))]
        );
        results.Table(
            "field-nuisances",
            "What is not a transmitter",
            ["Kind", "Occupies", $"A microphone at {BesideSnrDb} dB beside it is found"],
            [.. Nuisances.Select(kind => (kind.Key, Nuisance(kind.Value)))]
        );
        results.Table(
            "field-covers",
            "Microphones of 59 to 70 dB-Hz with electronics on top",
            ["Under", "Occupies", "Exactly one microphone"],
            [.. Covers.Select(cover => (cover.Key, Under(cover.Value)))]
        );
        results.Table(
            "field-links",
            "Wideband audio links",
            ["Kind", "Occupies as one emitter"],
            [("600 kHz OFDM", [WideLink(fillsChannel: false)]), ("channel-wide, in time slots", [WideLink(fillsChannel: true)])]
        );
    }

    /// <summary>The count of trials is of transmitters, and a wider scene holds more of them.</summary>
    public Rate[] Transmitters(double rateHz, bool areFading)
    {
        int scenes = (int)Math.Ceiling((double)trials.Count / RandomScenes.TransmittersIn(rateHz));
        (Fate[] Fates, bool HasGhost)[] judged = (trials with { Count = scenes }).RunScenes(
            rateHz,
            draw => draw.Transmitters(areFading),
            (scene, result) =>
            {
                List<SceneSignal> transmitters = scene.Signals.FindAll(signal => signal.Kind != SignalKind.Cw);
                return (
                    transmitters.Select(signal => Fate.Of(signal, result, SlotHz)).ToArray(),
                    result.Emitters.Any(emitter =>
                        emitter.Occupies && !transmitters.Exists(signal => Math.Abs(signal.FrequencyHz - emitter.FrequencyHz) < SlotHz / 2)
                    )
                );
            }
        );
        return [.. Rates(judged.SelectMany(scene => scene.Fates)), Rate.Of(judged, scene => scene.HasGhost)];
    }

    public Rate[] Rack(double spacingHz) =>
        Rates(
            (trials with { Count = Math.Max(1, trials.Count / 4) })
                .RunScenes(RtlRateHz, draw => draw.Rack(spacingHz), (scene, result) => scene.Signals.ConvertAll(signal => Fate.Of(signal, result, spacingHz)))
                .SelectMany(fates => fates)
        );

    public Rate[] Nuisance(Func<RandomScenes, Scene> draw) =>
        [
            Rate.Of(trials.RunScenes(RtlRateHz, draw, (_, result) => result.Emitters.Any(emitter => emitter.Occupies)), occupies => occupies),
            Rate.Of(
                trials.RunScenes(
                    RtlRateHz,
                    scenes => scenes.WithMicrophoneBeside(draw(scenes), BesideSnrDb),
                    (scene, result) => Fate.Of(scene.Signals[0], result, Emitter.MicrophoneChannelHz)
                ),
                fate => fate.IsOneMicrophone
            ),
        ];

    public Rate[] Under(Func<RandomScenes, SceneSignal, IEnumerable<SceneSignal>> electronics) =>
        Rates(trials.RunScenes(RtlRateHz, scenes => scenes.MicrophoneUnder(electronics), (scene, result) => Fate.Of(scene.Signals[0], result, SlotHz)));

    public Rate WideLink(bool fillsChannel) =>
        Rate.Of(
            (trials with { Count = Math.Max(1, trials.Count / 10) }).RunScenes(
                fillsChannel ? 10e6 : RtlRateHz,
                draw => draw.WideLink(fillsChannel),
                (scene, result) =>
                    result.Emitters.Where(emitter => emitter.Occupies).ToList() is [{ Class: EmitterClass.Other } link]
                    && Math.Abs((link.BandwidthHz / scene.Signals[0].WidthHz) - 1) < 0.4
            ),
            isOne => isOne
        );

    private static Rate[] Rates(IEnumerable<Fate> judged)
    {
        Fate[] fates = [.. judged];
        return [Rate.Of(fates, fate => fate.Occupies), Rate.Of(fates, fate => fate.IsOneMicrophone)];
    }
}
