using System.Numerics.Tensors;
using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Account;

/// <summary>Boils a dwell's spectrum down to what the picture of the band needs, with everything narrow that has been accounted for masked.</summary>
internal static class Profiler
{
    private const double FullDwellSeconds = 0.15;
    private const double DcHz = 30_000;

    // An image that adds less than this to a cell cannot pass for the weakest station.
    private const double HarmlessImage = 0.005;

    /// <summary>The totals and the floor alone.</summary>
    public static Profile Of(Survey survey, NoiseFloor floor)
    {
        int size = floor.CellBins;
        float[] totals = new float[survey.Bins / size];
        for (int c = 0; c < totals.Length; c++)
        {
            totals[c] = (float)Statistics.Mean(survey.Psd.Slice(c * size, size));
        }

        float[] floors = floor.Cells.ToArray();
        if (survey.Shape is { } shape)
        {
            TensorPrimitives.Multiply(totals, shape, totals);
            TensorPrimitives.Multiply(floors, shape, floors);
        }

        return new Profile(survey.CentreHz, size * survey.BinHz, new float[totals.Length], totals, floors, survey.RelativeSigmaOver(size))
        {
            QuietFloor = Statistics.Quantile(floors.AsSpan((survey.OuterBins / size)..^(survey.OuterBins / size)), 0.25),
        };
    }

    public static Profile Of(Measurements dwell, IReadOnlyList<Emitter> emitters)
    {
        Findings findings = dwell.Findings;
        Survey survey = findings.Survey;
        int size = findings.Floor.CellBins;
        Profile profile = Of(survey, findings.Floor);
        float[] levels = profile.Levels;
        for (int c = 0; c < levels.Length; c++)
        {
            bool isUsable = c * size >= survey.OuterBins && (c + 1) * size <= survey.Bins - survey.OuterBins;
            levels[c] = isUsable ? (float)Math.Log(Statistics.Mean(findings.Continuum.Slice(c * size, size)) * (survey.Shape?[c] ?? 1)) : float.NaN;
        }

        List<Emitter> microphones = [.. emitters.Where(emitter => emitter.Class == EmitterClass.Microphone)];
        double seconds = survey.GoodFrames * survey.FrameSeconds;
        profile = profile with
        {
            WeakestCn0DbHz =
                Math.Max(dwell.Bench.Settings.MinimumCn0DbHz + 1, Levels.ReliableDbHz + Math.Max(0, Statistics.ToDb(0.95 * FullDwellSeconds / seconds))),
            Peaks =
            [
                .. from line in findings.Lines.Between(survey.OuterBins, survey.Bins - survey.OuterBins)
                let frequencyHz = survey.FrequencyOf(line.Bin)
                where !microphones.Exists(microphone => Math.Abs(microphone.FrequencyHz - frequencyHz) < Emitter.MicrophoneChannelHz / 2)
                select new Peak(frequencyHz, line.Cn0DbHz),
            ],
            Pulsing = [.. dwell.StrongestFirst.OfType<MeasuredSlice>().Where(slice => slice.Pulses).Select(slice => slice.Channel)],
        };
        MaskNarrowSignals(profile, findings, emitters);
        MaskDisplays(profile, dwell);
        MaskImages(profile, dwell.ImageRatio);
        return profile;
    }

    private static void MaskNarrowSignals(Profile profile, Findings findings, IReadOnlyList<Emitter> emitters)
    {
        void Mask(double lowHz, double highHz) =>
            profile.Levels.AsSpan(profile.CellsIn(lowHz - (profile.CellHz / 2), highHz + (profile.CellHz / 2))).Fill(float.NaN);
        Survey survey = findings.Survey;
        Mask(survey.CentreHz - DcHz, survey.CentreHz + DcHz);
        foreach (Line line in findings.Lines.All)
        {
            Mask(survey.FrequencyOf(line.Low), survey.FrequencyOf(line.High));
        }

        // What is unexplained, or only a bump, may be the ripple of a station.
        foreach (Emitter emitter in emitters.Where(emitter =>
            emitter is { IsWide: false, Tp: null, DecidedBy: not [Evidence.Unexplained or Evidence.Energy or Evidence.Weak] } or { Class: EmitterClass.Microphone }))
        {
            Mask(emitter.LowHz - (emitter.BandwidthHz / 4), emitter.HighHz + (emitter.BandwidthHz / 4));
        }
    }

    /// <summary>A picture smears a few percent of a display's lines into the floor between them, which would pass for a weak station's rise.</summary>
    private static void MaskDisplays(Profile profile, Measurements dwell)
    {
        const double SmearingDbHz = 44;
        const int LinesTried = 3;
        Survey survey = dwell.Findings.Survey;
        foreach (IGrouping<Grid, Line> lines in dwell.Findings.Grids.GroupBy(entry => entry.Value, entry => entry.Key))
        {
            Grid grid = lines.Key;
            if (lines.Average(line => line.Cn0DbHz) > SmearingDbHz
                && lines.OrderByDescending(line => line.Power).Take(LinesTried).Any(line => dwell.Of(line).IsGated))
            {
                profile.Levels.AsSpan(profile.CellsIn(survey.FrequencyOf(grid.Low) - grid.SpacingHz, survey.FrequencyOf(grid.High) + grid.SpacingHz))
                    .Fill(float.NaN);
            }
        }
    }

    private static void MaskImages(Profile profile, double imageRatio)
    {
        for (int c = 0; c < profile.Levels.Length; c++)
        {
            float opposite = profile.Totals[^(c + 1)];
            if (opposite > 2 * profile.Totals[c] && imageRatio * opposite > HarmlessImage * profile.Totals[c])
            {
                profile.Levels[c] = float.NaN;
            }
        }
    }
}
