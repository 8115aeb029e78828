using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Explain;

/// <summary>
/// ATSC 1.0 has a CW pilot 309.441 kHz above the channel's lower edge, 11.3 dB under 5.38 MHz of flat data that starts
/// there. A spur can sit at the same place, so the floor must also step up by about what such a pilot implies.
/// </summary>
internal static class AtscPilot
{
    public const double DataOverPilot = 13.5;

    // A pilot at the FCC's -114 dBm has 40.5 dB-Hz.
    private const double WeakestDbHz = 36;
    private const double LeastShareOfStep = 0.4;
    private const double Sigmas = 3.2;

    // The pilot may be in a fade. A far stronger step is some other signal, with this line as a spur beside it.
    private const double MostOverStep = 20;

    public static Explanation? Explain(MeasuredSlice slice)
    {
        foreach (Line line in slice.PossiblePilots.Where(line => line.Cn0DbHz >= WeakestDbHz && slice.Dwell.Of(line).Image.Copied < line.Power / 2))
        {
            double power = line.Power * DataOverPilot;
            double implied = power / TvChannel.AtscDataWidthHz;
            if (
                slice.StepAt(line) is var (below, step, sigma)
                && step > Math.Max(Sigmas * sigma, LeastShareOfStep * implied)
                && step < (MostOverStep * implied) + (Sigmas * sigma)
            )
            {
                bool isSlight = step < (FloorStep.SteepestShape - 1) * below;
                if ((isSlight && IsInsideBlock(line, slice)) || ComesWithBursts(line, slice))
                {
                    continue;
                }

                Emitter pilot = slice.Dwell.Of(line).As(EmitterClass.Tv, Evidence.Pilot);
                Emitter station = pilot with
                {
                    FrequencyHz = slice.Channel.CentreHz,
                    BandwidthHz = TvChannel.AtscDataWidthHz,
                    Cn0DbHz = Statistics.ToDb(power / below),
                    PowerDbfs = Statistics.ToDb(power),
                    PilotHz = pilot.FrequencyHz,
                    Borderline = isSlight || HasLeakageAbove(line, slice),
                };
                return new Explanation(station, slice.Candidate.Power) { Lines = [line] };
            }
        }

        return null;
    }

    /// <summary>Bursts raise the floor too, and their lines come and go with them. A pilot in a deep fade has steady data beside it.</summary>
    private static bool ComesWithBursts(Line pilot, MeasuredSlice slice) =>
        (slice.Survey.BlankedFrames > 0 || slice.Pulses) && slice.Dwell.Of(pilot) is { IsKeyed: true, IsTwoTones: false };

    /// <summary>A stronger wide signal that runs on through the channel's edge has slight steps of its own, and occupies anyway.</summary>
    private static bool IsInsideBlock(Line pilot, MeasuredSlice slice) =>
        slice.Block is { } block
        && block.Contains(pilot.Bin - slice.Survey.BinsIn(FloorStep.BelowHz))
        && block.Contains(pilot.Bin)
        && block.Power > block.Noise * block.Width * slice.Survey.BinHz;

    /// <summary>What leakage smears between its lines raises the floor too, so the far edge of the channel has to decide.</summary>
    private static bool HasLeakageAbove(Line pilot, MeasuredSlice slice) =>
        slice.Dwell.Findings.Grids.Values.Any(grid =>
            grid.Power > pilot.Power && grid.High > pilot.Bin && grid.Low < pilot.Bin + slice.Survey.BinsIn(FloorStep.AboveHz));
}
