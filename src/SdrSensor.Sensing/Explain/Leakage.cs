using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>One line of a long, even grid. A picture or packets may gate it as they like, and smear part of it between the lines.</summary>
internal static class Leakage
{
    private const double SmearedShare = 0.5;
    private const double MarginHz = 200_000;

    public static Explanation? Explain(MeasuredLine line) =>
        line.Grid is { } grid
            ? new Explanation(line.As(EmitterClass.Spur, Evidence.Comb), line.Candidate.Power)
            {
                Lines = [(Line)line.Candidate],
                Skirt = new Skirt(grid.Low - line.Survey.BinsIn(MarginHz), grid.High + line.Survey.BinsIn(MarginHz), SmearedShare * grid.Power) { Grid = grid },
            }
            : null;
}
