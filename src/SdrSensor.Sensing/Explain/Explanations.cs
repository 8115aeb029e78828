using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>
/// Step 3: the register of explanations. A new one is a file and a line here. Transmitters are looked for first, because
/// each line of a transmitter would pass for a spur. Within a round, a tie goes to the one that is listed first.
/// </summary>
internal static class Explanations
{
    public static IReadOnlyList<Func<Measured, Explanation?>> Television { get; } =
    [
        For<MeasuredSlice>(AtscPilot.Explain),
        For<MeasuredSlice>(OfdmTelevision.Explain),
    ];

    /// <summary>Transmitters, and the copies of them that the receiver makes.</summary>
    public static IReadOnlyList<Func<Measured, Explanation?>> Transmitters { get; } =
    [
        IqImage.Explain,
        ClippingProduct.Explain,
        Established.Explain,
        For<MeasuredHump>(SingleCarrier.Explain),
        For<MeasuredHump>(Fm.Explain),
        For<MeasuredHump>(WeakSpeech.Explain),
        For<MeasuredHump>(FlatMask.Explain),
        ToneKey.Explain,
        QuietSound.Explain,
        For<MeasuredLine>(FaintTone.Explain),
        For<MeasuredLine>(WanderingCarrier.Explain),
        Keyed.Explain,
        For<MeasuredHump>(Telemetry.Explain),
        ShortBurst.Explain,
    ];

    public static IReadOnlyList<Func<Measured, Explanation?>> Buried { get; } =
        [For<MeasuredTile>(BuriedMicrophone.Explain), For<MeasuredTile>(ToneAmongLines.Explain), For<MeasuredTile>(SpoiltKey.Explain)];

    public static IReadOnlyList<Func<Measured, Explanation?>> Spurs { get; } =
    [
        For<MeasuredLine>(Leakage.Explain),
        For<MeasuredLine>(SteadyLine.Explain),
        For<MeasuredHump>(DcHump.Explain),
        For<MeasuredHump>(Comb.Explain),
        NoisyOscillator.Explain,
        Alias.Explain,
    ];

    private static Func<Measured, Explanation?> For<T>(Func<T, Explanation?> explain)
        where T : Measured => measured => measured is T record ? explain(record) : null;
}
