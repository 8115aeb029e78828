using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>A carrier with one pair of FM sidebands above the audio band: a silent microphone's tone key, or a stereo pilot.</summary>
internal static class ToneKey
{
    private const double MostDeviationHz = 10_000;

    // Under the strong level a tone has to be where makers put theirs: at the stereo pilot, or from here up.
    private const double StereoPilotHz = 19_000;
    private const double LowestKeyHz = 24_500;

    // Real noise is full of faint lines, which make the tail of a wide search this much heavier.
    private const double HeavyTails = 1.4;

    // Such a line on one side is as much AM as FM, but for what noise has moved from the one to the other.
    private const double InPhaseInNoise = 2;
    private const double StrayOverInPhase = 2;

    // A key takes only a hundredth of the carrier's power.
    private const double UnseenDb = 0.7;

    // Most keys are at 32 to 32.768 kHz, so half of the false alarms allowed go to that narrow range.
    private const double UsualLowHz = 31_900;
    private const double UsualHighHz = 32_900;

    // A spur under the carrier turns the lock off the microphone's own phase, and so moves a key into the AM part.
    private const double MostTurned = 30;

    // A display's lines are clusters, whose fringes reach this much of the spacing further.
    private const double GridError = 0.01;
    private const double FringeShare = 0.06;
    private const double SkirtBins = 0.4;

    public static Explanation? Explain(Measured measured)
    {
        if (Carriers.Of(measured) is not { } carrier || carrier.Cn0DbHz < measured.Settings.MinimumCn0DbHz - UnseenDb)
        {
            return null;
        }

        Explanation? still = measured is MeasuredLine ? From(carrier.Sidebands, carrier, carrier.As(EmitterClass.Microphone)) : null;
        bool isMoved = measured is MeasuredHump || (!carrier.IsPureCw && carrier.Wander.RmsHz >= measured.Settings.SpurWanderHz);
        Explanation? moving =
            isMoved && carrier is { IsAtDc: false, IsTwoTones: false } && still is not { Chance: < Clue.ProofChance }
                ? From(carrier.MovingSidebands, carrier, carrier.As(EmitterClass.Microphone))
                : null;
        return (moving?.Chance ?? 1) < (still?.Chance ?? 1) ? moving : still;
    }

    private static Explanation? From(SidebandSet sidebands, MeasuredLine carrier, Emitter microphone)
    {
        double strongest = sidebands.Pairs.Where(pair => pair.IsBalanced && pair.ToneHz > 2 * Carriers.SpeechTopHz)
            .Select(pair => pair.Quadrature)
            .FirstOrDefault();
        Clue[] clues =
        [
            .. from pair in sidebands.Pairs
            where IsLawful(pair, carrier) && (strongest < SidebandPair.Sure || pair.Quadrature == strongest)
            select ClueOf(pair, sidebands, carrier),
        ];
        if (clues.Length == 0 || sidebands.Rivals >= 2 || sidebands.HasStrongerAm)
        {
            return null;
        }

        // A receiver's own pickup can put any tone on its DC line, so a radio should look again.
        // It should too where a key has AM in it. Echoes give that every time, and two spurs that mirror each other by chance do not.
        Clue best = clues.MinBy(clue => clue.Chance());
        microphone = microphone with
        {
            BandwidthHz = 2 * best.AtHz,
            DecidedBy = [Evidence.Sidebands],
            Borderline = carrier.IsAtDc || (best.Control > SidebandPair.Sure / 3 && best.Strength < MostTurned * best.Control),
        };
        return new Explanation(microphone, carrier.Candidate.Power) { Clues = clues };
    }

    private static bool IsUsual(SidebandPair pair) => pair.ToneHz is > UsualLowHz and < UsualHighHz;

    private static bool IsLawful(SidebandPair pair, MeasuredLine carrier) =>
        pair is { ToneHz: > Sidebands.AudioTopHz, DeviationHz: > Levels.LeastKeyDeviationHz and < MostDeviationHz }
        && (carrier.Cn0DbHz > Levels.StrongDbHz - 2 || pair.ToneHz > LowestKeyHz || Math.Abs(pair.ToneHz - StereoPilotHz) < 20)
        && (!carrier.IsAtDc || (IsUsual(pair) && carrier.GridAround is null))
        && (pair.IsBalanced || (pair.IsFaint && carrier.Grid is null))
        && !MayBeStrangers(pair, carrier);

    /// <summary>Whether other signals' lines lie where the sidebands do.</summary>
    private static bool MayBeStrangers(SidebandPair pair, MeasuredLine carrier) =>
        IsOnOwnGrid(pair, carrier) || IsInCluster(pair, carrier) || IsOnSkirtOfLine(pair, carrier);

    private static bool IsOnOwnGrid(SidebandPair pair, MeasuredLine carrier) =>
        carrier.Grid is { } grid && Math.Abs(Math.IEEERemainder(pair.ToneHz, grid.SpacingHz)) < GridError * pair.ToneHz;

    /// <summary>Whether the pair may be the neighbouring lines of leakage that reaches across the carrier.</summary>
    private static bool IsInCluster(SidebandPair pair, MeasuredLine carrier) =>
        carrier.GridAround is { } grid
        && Math.Abs(pair.ToneHz - grid.SpacingHz) < (pair.Quadrature > 3 * SidebandPair.Sure ? GridError : FringeShare) * pair.ToneHz;

    /// <summary>A pair this faint is far under the peak scan, so a line at either of its places is a stranger, whose skirt it is read on.</summary>
    private static bool IsOnSkirtOfLine(SidebandPair pair, MeasuredLine carrier) =>
        pair.IsFaint
        && new[] { -pair.ToneHz, pair.ToneHz }.Any(toneHz =>
            carrier.Dwell.Findings.Lines.Within(SkirtBins, carrier.Candidate.Bin + (toneHz / carrier.Survey.BinHz)).Count > 0);

    private static Clue ClueOf(SidebandPair pair, SidebandSet sidebands, MeasuredLine carrier)
    {
        bool isTurned =
            !carrier.IsPureCw
            && !carrier.IsTwoTones
            && sidebands.Rivals == 0
            && pair.Weaker > Math.Max(SidebandPair.Sure, (pair.Quadrature + pair.InPhase) / 3)
            && pair.Quadrature > pair.InPhase / MostTurned;
        double scale = IsUsual(pair) ? 1 : HeavyTails;
        double searchedHz = IsUsual(pair) ? UsualHighHz - UsualLowHz : Sidebands.HighestKeyHz - LowestKeyHz;
        double inPhase = isTurned ? 0 : pair.InPhase;
        double stray = pair.IsFaint && !IsUsual(pair) ? StrayOverInPhase * Math.Max(0, inPhase - InPhaseInNoise) : 0;
        return new Clue(pair.ToneHz, Math.Max(0, pair.Quadrature - stray) / scale, 2 * searchedHz * sidebands.CellsPerHz, inPhase / scale);
    }
}
