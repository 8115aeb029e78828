using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>The receiver's own 1/f noise and pickup: symmetric about its centre, falling away from it, and with no steadier an envelope than noise.</summary>
internal static class DcHump
{
    private const double MostLopsided = 0.35;
    private const double LeastKurtosis = 1.6;

    // A flat top has 1.
    private const double LeastTails = 1.15;

    public static Explanation? Explain(MeasuredHump hump)
    {
        Survey survey = hump.Survey;
        if (hump.Hump.Kind != HumpKind.Raised || !DcSkirt.Reaches(survey, hump.Hump) || hump.Lopsidedness > MostLopsided)
        {
            return null;
        }

        Kurtosis envelope = hump.Bare.Kurtosis;
        bool isFlat = hump.Mask is { Tails: < LeastTails, WidthHz: > 2 * DcSkirt.NearHz, Unevenness: < 2 };
        if (isFlat || envelope.Value < LeastKurtosis - (3 * envelope.Sigma))
        {
            return null;
        }

        int reach = hump.Hump.Width + survey.BinsIn(Emitter.MicrophoneChannelHz);
        return new Explanation(hump.As(EmitterClass.Spur, Evidence.Dc), hump.Hump.ContinuumPower)
        {
            Lines = [],
            Skirt = new Skirt(survey.DcBin - reach, survey.DcBin + reach, hump.Candidate.Power, survey.DcBin),
        };
    }
}
