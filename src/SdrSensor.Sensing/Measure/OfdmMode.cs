namespace SdrSensor.Sensing.Measure;

/// <summary>The useful symbol length of one OFDM television mode, and its guard intervals as fractions of that.</summary>
internal sealed record OfdmMode(double ChannelHz, double SymbolSeconds, double[] Guards)
{
    private static readonly double[] Classic = [1 / 4.0, 1 / 8.0, 1 / 16.0, 1 / 32.0];
    private static readonly double[] DvbT2 = [.. Classic, 1 / 128.0, 19 / 128.0, 19 / 256.0];
    private static readonly int[] Atsc3GuardSamples = [192, 384, 512, 768, 1024, 1536, 2048, 2432, 3072, 3648, 4096, 4864];

    public static IReadOnlyList<OfdmMode> All { get; } =
    [
        .. Dvb(8e6, 2, 4, 8, 16, 32),
        .. Dvb(7e6, 2, 8, 16, 32),
        .. Dvb(6e6, 8),
        Isdb(2),
        Isdb(4),
        Isdb(8),
        Atsc3(8, 7),
        Atsc3(16, 11),
        Atsc3(32, 12),
    ];

    /// <summary>A mode that nothing sends: the same rhythm, with a shorter useful part.</summary>
    public OfdmMode Shortened(double seconds) =>
        new(ChannelHz, SymbolSeconds - seconds, [.. Guards.Select(guard => (SymbolSeconds * (1 + guard) / (SymbolSeconds - seconds)) - 1)]);

    private static IEnumerable<OfdmMode> Dvb(double channelHz, params int[] sizesK) =>
        sizesK.Select(k => new OfdmMode(channelHz, k * 1024 / (channelHz * 8 / 7), k >= 8 ? DvbT2 : Classic));

    private static OfdmMode Isdb(int k) => new(6e6, k * 1024 * 63 / 512e6, Classic);

    private static OfdmMode Atsc3(int k, int guards) =>
        new(6e6, k * 1024 / 6.912e6, [.. Atsc3GuardSamples.Take(guards).Select(samples => samples / (k * 1024.0))]);
}
