namespace SdrSensor.Sensing;

/// <summary>The levels, in dB-Hz, at which the burden of proof moves.</summary>
internal static class Levels
{
    /// <summary>
    /// From here up, power occupies unless something explains it away. It is 7 dB under the FCC's level for a microphone,
    /// and 3 dB under the weakest that must never be missed, which leaves room for error in its measurement.
    /// </summary>
    public const double StrongDbHz = 52;

    /// <summary>Every kind of microphone is found at this level, which is -21 dB in 8 MHz, in a full dwell.</summary>
    public const double ReliableDbHz = 48;

    /// <summary>A station this strong is no flaw in the floor, and its pilot is no spur's double and gives the crystal's error.</summary>
    public const double SureStationDbHz = 62;

    /// <summary>How far, in dB, a microphone has to stand over a copy to be told from it.</summary>
    public const double OverCopyDb = 3;

    /// <summary>From here up a narrow signal can be copied by the receiver to where it matters.</summary>
    public const double CopiedDbHz = 80;

    /// <summary>From here up a signal clips an RTL-SDR at its default gain, and may take gain from the hops around it.</summary>
    public const double BlockingDbHz = 105;

    /// <summary>How far from it those are.</summary>
    public const double BlockingReachHz = 13e6;

    /// <summary>Ripple and jitter in a switching supply are true FM, a few kHz wide. In off-air recordings such spurs reach 44 dB-Hz.</summary>
    public const double StrongestWhineDbHz = 46.5;

    /// <summary>The least rms deviation, in Hz, that one steady tone must have to be sound. Ripple on real spurs reaches 135.</summary>
    public const double QuietestToneHz = 240;

    /// <summary>Tone keys and stereo pilots have 2 to 7.5 kHz of deviation. Real spurs carry up to 1.2 kHz of ripple at such frequencies.</summary>
    public const double LeastKeyDeviationHz = 1400;

    /// <summary>Speech is wider than this, in Hz, and a dirty oscillator is not.</summary>
    public const double NarrowestSpeechHz = 11_000;

    /// <summary>How far over the weakest level, in dB, wander alone proves a microphone. The weakest real spurs wander most.</summary>
    public const double WanderMarginDb = 2.5;

    /// <summary>How much of a weak microphone's power, in dB, may go unseen: its tails, or what is not in its carrier.</summary>
    public const double UnseenDb = 1.5;
}
