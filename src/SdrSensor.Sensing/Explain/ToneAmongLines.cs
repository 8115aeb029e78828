using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>
/// A strong carrier with a tone key or a quiet note, among steady lines. Each line is tried as the carrier. Others then lie on one
/// side only, or mirror each other in phase with it, as AM does. FM's mirror each other in quadrature.
/// </summary>
internal static class ToneAmongLines
{
    // A spur that is too close to be resolved pulls on the carrier's frequency and phase.
    private const double MirrorHz = 6;
    private const double LeastInQuadrature = 0.75;

    // With more than this in its sidebands, FM has others too, and is known by its envelope.
    private const double MostShare = 0.2;

    private const double MostUnsteady = 0.1;

    // A pair with this much of the loudest one's power is its rival.
    private const double RivalShare = 0.6;

    // Only so many of the strongest lines are tried. Among more, some two mirror each other by chance.
    private const int MostRivals = 24;

    public static Explanation? Explain(MeasuredTile tile) =>
        tile.Resolution.Lines
            .Where(line => Statistics.ToDb(line.Power / tile.Candidate.Noise) > Levels.StrongestWhineDbHz)
            .Where(line => Math.Abs(line.FrequencyHz - tile.Survey.CentreHz) > MirrorHz)
            .OrderByDescending(line => line.Power)
            .Take(MostRivals)
            .Select(carrier => On(carrier, tile))
            .FirstOrDefault(found => found is not null);

    private static Explanation? On(FineLine carrier, MeasuredTile tile)
    {
        // Keying, a picture or a comb's own products give a line notes of every kind, but not an envelope that is steady with them.
        Component own = tile.Resolution.Parts.Find(part => Math.Abs(part.FrequencyHz - carrier.FrequencyHz) < MirrorHz);
        Tone[] pairs = [.. PairsAbout(carrier, tile.Resolution)];
        bool isStrong = Statistics.ToDb(carrier.Power / tile.Candidate.Noise) > Levels.StrongDbHz;
        bool isSteady = Math.Abs((own.SourcePower / own.Power) - 1 - pairs.Sum(pair => pair.Share)) < MostUnsteady;
        Tone[] tones =
            Array.FindAll(pairs, tone => tone is { InQuadrature: > LeastInQuadrature, Share: < MostShare } && (tone.IsKey || (isSteady && isStrong)));

        // A microphone has one key, and the harmonics of a pulse train go on.
        bool goesOn = tones.Length > 0 && pairs.Count(pair => (pair.IsKey || !isStrong) && pair.Share > RivalShare * tones.MaxBy(tone => tone.Loudness).Share) > 1;
        return tones.Sum(tone => tone.Loudness) > 1 && !goesOn
            && tile.AsMicrophone(carrier.FrequencyHz, 2 * tones.Max(tone => tone.Hz), carrier.Power, Evidence.Sidebands) is { } microphone
            ? new Explanation(microphone, carrier.Power)
            : null;
    }

    private static IEnumerable<Tone> PairsAbout(FineLine carrier, Resolution band)
    {
        // Listening only between packets gives every line, and its hum, sidebands at their rate.
        bool IsOwn(FineLine line) =>
            !band.Leakage.Exists(grid => grid.Has(line.FrequencyHz) || (grid.HasPackets && grid.IsEchoOfGate(line.FrequencyHz - carrier.FrequencyHz)));
        ILookup<bool, FineLine> isUpper = band.Lines
            .Where(line => Math.Abs(line.FrequencyHz - carrier.FrequencyHz) is > Resolver.SkirtHz and < Sidebands.HighestSearchedHz && IsOwn(line))
            .OrderByDescending(line => line.Power)
            .Take(MostRivals)
            .ToLookup(line => line.FrequencyHz > carrier.FrequencyHz);
        return
            from upper in isUpper[true]
            from lower in isUpper[false]
            where Math.Abs(upper.FrequencyHz + lower.FrequencyHz - (2 * carrier.FrequencyHz)) < MirrorHz
                && Math.Max(upper.Power, lower.Power) < LineSet.MirrorImbalance * Math.Min(upper.Power, lower.Power)
                && !band.Leakage.Exists(grid => grid.Reaches(upper.FrequencyHz) && grid.Reaches(lower.FrequencyHz))
            select new Tone(
                upper.FrequencyHz - carrier.FrequencyHz,
                (upper.Power + lower.Power) / carrier.Power,
                (1 - Math.Cos(upper.Phase + lower.Phase - (2 * carrier.Phase))) / 2);
    }

    /// <param name="Hz">The distance of two lines from the carrier.</param>
    /// <param name="Share">Their power over its.</param>
    /// <param name="InQuadrature">The part of that which is FM.</param>
    private readonly record struct Tone(double Hz, double Share, double InQuadrature)
    {
        public bool IsKey => Hz > Sidebands.AudioTopHz;

        /// <summary>The square of its deviation over the least that a spur's ripple does not reach.</summary>
        public double Loudness => Share * InQuadrature * (IsKey ? 2 * Math.Pow(Hz / Levels.LeastKeyDeviationHz, 2) : Math.Pow(Hz / Levels.QuietestToneHz, 2));
    }
}
