using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>Whatever is sent by FM or GFSK, and however many lines it makes, the envelope stays constant: a kurtosis of 1.</summary>
internal static class Fm
{
    // The part of the way from 1 to the kurtosis of unrelated lines that cut tails, echoes and filters may take it.
    // A dense comb comes near by chance more often than noise does.
    private const double LineSlack = 0.15;
    private const double ContinuumSlack = 0.3;

    // The phases of a level comb flatten its envelope now and then, but never this far.
    private const double FlawlessKurtosis = 1.07;

    // Under this, one line holds over 84% of the power. Hum and phase noise keep an envelope constant too, so the deviation has to count.
    private const double CarrierKurtosis = 1.3;
    private const double BareCarrierKurtosis = 1.03;

    // The width that holds 80% of its power.
    private const double NarrowestGfskHz = 45_000;

    // Pickup at right angles to the DC offset is FM with a strong carrier.
    private const double DcCarrierKurtosis = 1.7;

    public static Explanation? Explain(MeasuredHump hump)
    {
        if (hump.WidthHz > Hump.WidestHz || hump.Cn0DbHz < hump.Settings.MinimumCn0DbHz - Levels.UnseenDb || hump.IsBareNoise)
        {
            return null;
        }

        Envelope? best = null;
        foreach (Envelope reading in ReadingsOf(hump).Where(reading => Fits(reading, hump)))
        {
            best = reading.Sigmas > (best?.Sigmas ?? 0) ? reading : best;
            if (Clue.OfSigmas(reading.Sigmas).Chance() < Clue.ProofChance)
            {
                break;
            }
        }

        if (best is null || (best.Kurtosis.Value + (2 * best.Kurtosis.Sigma) > FlawlessKurtosis && hump.Lines.IsLevel))
        {
            return null;
        }

        return IsJitter(hump) || hump.IsLeakage(best) || hump.IsBursty || hump.Shifting.IsTelemetry
            ? null
            : new Explanation(hump.AsMicrophone(best, Evidence.Envelope), hump.Candidate.Power) { Clues = [Clue.OfSigmas(best.Sigmas)] };
    }

    private static IEnumerable<Envelope> ReadingsOf(MeasuredHump hump)
    {
        // Without its noise, a weak comb is read several times as well, and the rougher readings must not overrule that.
        yield return hump.Sifted;
        if (hump is { Hump.Kind: HumpKind.Comb, Cn0DbHz: < Levels.StrongDbHz })
        {
            yield break;
        }

        // A line that the peak scan has missed, or that was left when its neighbour was taken out, is steady too.
        yield return Fits(hump.Own, hump)
            ? hump.Own with { Unrelated = Math.Clamp(2 - Math.Pow(hump.Lines.StrongestShare, 2), 1, hump.Own.Unrelated) }
            : hump.Own;
        yield return hump.Restored;
    }

    private static bool Fits(Envelope reading, MeasuredHump hump) =>
        (IsWithin(LineSlack, reading) || (IsWithin(ContinuumSlack, reading) && hump.Lines.Share < 0.5))
        && (reading.Kurtosis.IsPossible || hump.Cn0DbHz > Levels.StrongDbHz)
        && reading.Kurtosis.Value < (1 + reading.Unrelated) / 2
        && (reading.Unrelated > DcCarrierKurtosis || hump.Carrier is not { IsAtDc: true })
        && (reading.Unrelated > CarrierKurtosis || (reading.Unrelated > BareCarrierKurtosis && IsMovedBySound(hump)));

    private static bool IsMovedBySound(MeasuredHump hump) => hump.Cn0DbHz > Levels.StrongDbHz && hump.Movement.RmsHz > Levels.QuietestToneHz;

    private static bool IsWithin(double slack, Envelope reading) =>
        reading.Kurtosis.Value < 1 + (slack * (reading.Unrelated - 1)) + (2 * reading.Kurtosis.Sigma);

    /// <summary>A bump that hardly moves, or a weak one too narrow for GFSK with no lines of a note and none of the slowness of speech.</summary>
    private static bool IsJitter(MeasuredHump hump) =>
        hump.Cn0DbHz < Levels.StrongestWhineDbHz
            ? hump.CoreHz < Levels.NarrowestSpeechHz || (hump.CoreHz < NarrowestGfskHz && hump.Lines.Share < 0.5 && !hump.SweepsLikeSound)
            : hump.CoreHz < Levels.NarrowestSpeechHz && hump.Movement.RmsHz < Levels.QuietestToneHz;
}
