using SdrSensor.Sensing.Detectors;
using SdrSensor.Sensing.Occupancy;
using SdrSensor.Sensing.Scan;

namespace SdrSensor.Sensing.Television;

/// <summary>
/// ATSC 1.0 has a CW pilot 309.441 kHz above the channel's lower edge, 11.3 dB under 5.38 MHz of flat data that starts
/// there. A spur can sit at the same place, so the floor must also step up by about what such a pilot implies.
/// </summary>
internal sealed class AtscPilot(Survey survey, PeakScan peaks, CarrierTest carriers)
{
    private const double DataOverPilot = 13.5, DataWidthHz = 5_381_119;
    private const double TunerErrorPpm = 60, StationOffsetHz = 30_000;

    // A pilot at the FCC's -114 dBm has 40.5 dB-Hz.
    private const double WeakestDbHz = 36;
    private const double LeastShareOfStep = 0.3;

    public Emitter? Find(TvChannel channel, List<Candidate> lines)
    {
        double expectedHz = channel.LowHz + TvChannel.AtscPilotOffsetHz, toleranceHz = StationOffsetHz + (expectedHz * TunerErrorPpm / 1e6);
        foreach (Candidate line in lines)
        {
            if (line.Claimed || Math.Abs(survey.FrequencyOf(line.Bin) - expectedHz) > toleranceHz || line.Cn0DbHz < WeakestDbHz)
            {
                continue;
            }

            double edge = survey.UsableHz / 2 / survey.BinHz;
            int top = (int)Math.Min(survey.DcBin + edge, line.Bin + survey.BinsIn(1_500_000)), bottom = (int)Math.Max(survey.DcBin - edge, line.Bin - survey.BinsIn(550_000));
            int aboveFrom = line.NearestBin + survey.BinsIn(100_000), belowTo = line.NearestBin - survey.BinsIn(100_000);
            if (top - aboveFrom < survey.BinsIn(30_000) || belowTo - bottom < survey.BinsIn(30_000))
            {
                continue;
            }

            double below = Level(bottom, belowTo), step = Level(aboveFrom, top) - below, power = line.Power * DataOverPilot;
            double sigma = below * survey.RelativeSigma * Math.Sqrt(FilterBank.BinCorrelation * ((1.0 / (top - aboveFrom)) + (1.0 / (belowTo - bottom))));

            // A far stronger step than the pilot implies is some other signal, with this line as a spur beside it.
            if (step > LeastShareOfStep * power / DataWidthHz && step < 10 * power / DataWidthHz)
            {
                line.Claimed = true;
                Emitter pilot = carriers.Measure(line);
                return new Emitter(channel.CentreHz, EmitterClass.Tv, DataWidthHz, Statistics.ToDb(power / below), Statistics.ToDb(power))
                {
                    Tp = pilot.Tp,
                    Ta = pilot.Ta,
                    PilotHz = pilot.FrequencyHz,
                    DecidedBy = [Evidence.Pilot],
                    Borderline = step < 12 * sigma,
                };
            }
        }

        return null;
    }

    /// <summary>The mean of the continuum, with any microphone in it cut down to just over the median.</summary>
    private double Level(int low, int high)
    {
        ReadOnlySpan<float> part = peaks.Continuum.Between(low, high);
        double ceiling = Statistics.Median(part) * (1 + (2.5 * survey.RelativeSigma)), sum = 0;
        foreach (float density in part)
        {
            sum += Math.Min(density, ceiling);
        }

        return sum / part.Length;
    }
}
