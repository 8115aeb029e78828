using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>What the explanations of a modulated carrier have in common.</summary>
internal static class Carriers
{
    /// <summary>The highest pitch of a voice that counts towards a bandwidth.</summary>
    public const double SpeechTopHz = 3000;

    /// <summary>A line, or a hump so narrow that it may be one smeared by quiet sound; null for anything else, or anything too weak to occupy.</summary>
    public static MeasuredLine? Of(Measured measured) =>
        measured.Cn0DbHz < measured.Settings.MinimumCn0DbHz - Levels.UnseenDb
            ? null
            : measured switch
            {
                MeasuredLine line => line,
                MeasuredHump { Hump: { Kind: HumpKind.Raised, Lines: [] }, CoreHz: < Levels.NarrowestSpeechHz } hump => hump.AsCarrier,
                _ => null,
            };
}
