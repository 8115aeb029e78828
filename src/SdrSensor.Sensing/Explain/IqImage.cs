using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>The receiver's mirror image of a stronger signal. <see cref="ImageCoherence"/> has the equation.</summary>
internal static class IqImage
{
    private const double LeastCopiedShare = 0.5;

    // The copy is estimated to a few percent, so this little left over is no sign of anything else.
    private const double WholeShare = 0.9;

    public static Explanation? Explain(Measured measured)
    {
        if (measured.Candidate is Block block && measured.WideImagePower > LeastCopiedShare * block.Power)
        {
            return new Explanation(measured.As(EmitterClass.Spur, Evidence.Image), block.Power)
            {
                Lines = [],
                Skirt = new Skirt(block.Low, block.High, block.Power),
            };
        }

        if (measured.Candidate is not (Line or Hump) || measured.Image is not { Copied: > 0 } image || image.Copied < LeastCopiedShare * image.Own)
        {
            return null;
        }

        double leftDbHz = Statistics.ToDb((image.Own - image.Copied) / measured.Candidate.Noise);
        return image.Copied > WholeShare * image.Own || leftDbHz < Levels.StrongDbHz
            ? new Explanation(measured.As(EmitterClass.Spur, Evidence.Image), measured.Candidate.Power)
            : null;
    }
}
