using MathNet.Numerics;

namespace SdrSensor.Sensing;

/// <summary>
/// A statistic that is exponential with mean 1 in noise, so that its sum over n looks is Gamma(n), and evidence of
/// every kind adds up in the same way.
/// </summary>
/// <param name="AtHz">Where it was found, such as a tone's frequency or a symbol rate. The same transmitter gives it at the same place again.</param>
/// <param name="Strength">The statistic.</param>
/// <param name="Trials">How many independent places were searched.</param>
/// <param name="Control">A statistic that a lookalike raises as much, and the real thing leaves at the noise.</param>
internal readonly record struct Clue(double AtHz, double Strength, double Trials, double Control = 0)
{
    /// <summary>Evidence that noise gives less often than this needs no second look.</summary>
    public const double ProofChance = 1e-9;

    private const double StrengthOverControl = 4;

    /// <summary>From a statistic that is normal in noise, given in standard deviations.</summary>
    public static Clue OfSigmas(double sigmas) =>
        new(0, sigmas > 8 ? sigmas * sigmas / 2 : -Math.Log(SpecialFunctions.Erfc(sigmas / Math.Sqrt(2)) / 2), 1);

    /// <summary>The chance that noise gives as much at one of the places searched, where this is the sum of some looks.</summary>
    public double Chance(int looks = 1) =>
        Strength > StrengthOverControl * Control ? Math.Min(1, Trials * SpecialFunctions.GammaUpperRegularized(looks, Math.Min(Strength, 500))) : 1;
}

/// <summary>A microphone that some clues point to, and that more looks may prove.</summary>
internal sealed record Hint(Emitter Microphone, IReadOnlyList<Clue> Clues);
