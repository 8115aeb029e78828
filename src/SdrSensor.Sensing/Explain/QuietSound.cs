using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>A carrier whose phase moves faster than its amplitude, by more than an oscillator's does. <see cref="Deviation"/> has the equation.</summary>
internal static class QuietSound
{
    // The statistic's tails are heavier than a normal variable's, and it is the best of four time scales.
    private const double HeavyTails = 1.6;

    public static Explanation? Explain(Measured measured)
    {
        if (
            Carriers.Of(measured) is not { IsPureCw: false, IsAtDc: false, Movement: { Sigmas: > 0 } sound } carrier
            || carrier.Fluctuates
            || IsAmongLines(carrier)
            || ((sound.RmsHz < Levels.QuietestToneHz || carrier.Cn0DbHz < Levels.StrongestWhineDbHz) && carrier.Whines && !HasPitch(carrier))
        )
        {
            return null;
        }

        Emitter microphone = carrier.As(EmitterClass.Microphone, [.. carrier.Paper.RejectedCwBy, Evidence.Deviation]);
        return new Explanation(microphone with { BandwidthHz = 2 * ((2 * sound.RmsHz) + Carriers.SpeechTopHz) }, measured.Candidate.Power)
        {
            Clues = [Clue.OfSigmas(sound.Sigmas / HeavyTails)],
        };
    }

    /// <summary>A held vowel has sharp tones too, but the strongest is at the pitch of a voice.</summary>
    private static bool HasPitch(MeasuredLine carrier) =>
        carrier.Cn0DbHz > Levels.StrongDbHz && carrier.Sidebands.Pairs is [{ IsNote: true, ToneHz: < Deviation.HighestPitchHz }, ..];

    /// <summary>The phases of steady neighbours, too close for the peak scan to part, mimic sound as often as not.</summary>
    private static bool IsAmongLines(MeasuredLine carrier) =>
        carrier.Envelope.Power > 1.5 * carrier.Candidate.Power && carrier.Lines is { Share: > 0.75, StrongestShare: < 0.7 };
}
