using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>A wide signal beyond one end of the passband, folded back in at the other.</summary>
internal static class Alias
{
    private const double RippleShare = 0.5;

    public static Explanation? Explain(Measured measured) =>
        measured.Candidate is Block { IsFoldedBack: true } block
            ? new Explanation(measured.As(EmitterClass.Spur, Evidence.Alias), block.Power)
            {
                Lines = [],
                Skirt = new Skirt(block.Low, block.High, RippleShare * block.Power),
            }
            : null;
}
