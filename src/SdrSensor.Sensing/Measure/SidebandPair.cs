namespace SdrSensor.Sensing.Measure;

/// <summary>Two lines, one each side of a carrier. Powers are over the noise in one cell of the dwell's whole transform.</summary>
/// <param name="ToneHz">Their distance from the carrier.</param>
/// <param name="Quadrature">Their power as FM.</param>
/// <param name="InPhase">Their power as AM.</param>
/// <param name="Weaker">The power of the weaker of the two.</param>
/// <param name="DeviationHz">The peak deviation that would make them.</param>
internal sealed record SidebandPair(double ToneHz, double Quadrature, double InPhase, double Weaker, double DeviationHz)
{
    /// <summary>Noise gives this in one of the cells searched once in a million looks.</summary>
    public const double Sure = 24;

    /// <summary>Whether there is a line on both sides, and not just a neighbour on one.</summary>
    public bool IsBalanced => Weaker > (Quadrature + InPhase) / 5;

    /// <summary>Whether it is so near the noise that one side may well be lost in it.</summary>
    public bool IsFaint => Quadrature < 1.5 * Sure;

    /// <summary>Whether it is surely FM by a steady note.</summary>
    public bool IsNote => ToneHz < Sidebands.AudioTopHz && Quadrature > Sure && Quadrature > 4 * InPhase && IsBalanced;
}

/// <summary>What stands beside a carrier.</summary>
/// <param name="Pairs">The pairs with most power as FM, strongest first. Some are noise.</param>
/// <param name="Rivals">How many other pairs above the pitch of a voice are about as strong as the first balanced one, in any phase.</param>
/// <param name="HasStrongerAm">Whether a far stronger pair is in phase. Among the lines of a pulse train, some pair is in quadrature about any one.</param>
/// <param name="CellsPerHz">How many independent places were searched in each hertz.</param>
internal sealed record SidebandSet(IReadOnlyList<SidebandPair> Pairs, int Rivals, bool HasStrongerAm, double CellsPerHz);
