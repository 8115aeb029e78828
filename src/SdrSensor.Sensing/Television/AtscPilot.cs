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
    private const double DataOverPilot = 13.5;
    private const double DataWidthHz = 5_381_119;
    private const double TunerErrorPpm = 60;
    private const double StationOffsetHz = 30_000;

    // A pilot at the FCC's -114 dBm has 40.5 dB-Hz.
    private const double WeakestDbHz = 36;
    private const double LeastShareOfStep = 0.4;
    private const double Sigmas = 3.2;
    private const double MostOverStep = 10; // The pilot may be in a fade.

    // The most that a receiver's own shape changes the floor between the two sides of a pilot.
    private const double SteepestShape = 1.4;
    private const double CentralHz = 450_000;
    private const double RollOffHz = 100_000;
    private const double BelowHz = 550_000;
    private const double AboveHz = 1_500_000;
    private const double NarrowestSideHz = 30_000;

    public Emitter? Find(TvChannel channel, List<Candidate> lines)
    {
        double expectedHz = channel.LowHz + TvChannel.AtscPilotOffsetHz;
        double toleranceHz = StationOffsetHz + (expectedHz * TunerErrorPpm / 1e6);
        foreach (Candidate line in lines)
        {
            if (line.Claimed || Math.Abs(survey.FrequencyOf(line.Bin) - expectedHz) > toleranceHz || line.Cn0DbHz < WeakestDbHz)
            {
                continue;
            }

            // A far stronger step than the pilot implies is some other signal, with this line as a spur beside it.
            double power = line.Power * DataOverPilot;
            if (
                MeasureStep(line.NearestBin) is var (below, step, sigma)
                && step > Math.Max(Sigmas * sigma, LeastShareOfStep * power / DataWidthHz)
                && step < (MostOverStep * power / DataWidthHz) + (Sigmas * sigma)
            )
            {
                line.Claimed = true;
                Emitter pilot = carriers.Measure(line);
                return new Emitter(channel.CentreHz, EmitterClass.Tv, DataWidthHz, Statistics.ToDb(power / below), Statistics.ToDb(power))
                {
                    Tp = pilot.Tp,
                    Ta = pilot.Ta,
                    PilotHz = pilot.FrequencyHz,
                    DecidedBy = [Evidence.Pilot],
                    Borderline = step < (SteepestShape - 1) * below,
                };
            }

            // Off the centre of a narrow radio, too little of the floor on each side is in view.
            line.NeedsCloserLook = survey.UsableHz < DataWidthHz / 2 && Math.Abs(line.Bin - survey.DcBin) * survey.BinHz > CentralHz;
        }

        return null;
    }

    /// <summary>The floor below a pilot, how much higher it is above, and the standard error of that.</summary>
    private (double Below, double Step, double Sigma)? MeasureStep(int pilot)
    {
        int dc = survey.DcBin;
        int edge = survey.BinsIn(survey.UsableHz / 2);
        int skip = survey.BinsIn(RollOffHz);
        double offsetHz = (pilot - dc) * survey.BinHz;
        bool isCentral = Math.Abs(offsetHz) < CentralHz;
        (int From, int To) lower = (Math.Max(dc - edge, pilot - survey.BinsIn(BelowHz)), pilot - skip),
            upper = (pilot + skip, Math.Min(dc + edge, pilot + survey.BinsIn(AboveHz)));

        // The same parts on the other side of the centre show the receiver's shape, if no edge of this signal is among them.
        bool hasMirror = Math.Abs((2 * offsetHz) + DataWidthHz) > AboveHz + BelowHz;
        upper =
            isCentral ? (dc + Math.Abs(pilot - dc) + skip, upper.To)
            : hasMirror && offsetHz < 0 ? (upper.From, Math.Min(upper.To, (2 * dc) - pilot - (3 * skip)))
            : upper;
        if (Math.Min(upper.To - upper.From, lower.To - lower.From) < survey.BinsIn(NarrowestSideHz))
        {
            return null;
        }

        double Mirrored((int From, int To) part) => Level((2 * dc) - part.To, (2 * dc) - part.From);
        double below = Level(lower.From, lower.To);
        double sigma =
            below
            * survey.RelativeSigma
            * Math.Sqrt(FilterBank.BinCorrelation * ((1.0 / (upper.To - upper.From)) + (1.0 / (lower.To - lower.From))));
        double shape =
            isCentral ? Math.Min(1, Mirrored(upper) / below)
            : hasMirror ? Mirrored(upper) / Mirrored(lower)
            : 1;

        // Taking out the shape adds noise, which is not worth it where there is none to speak of.
        bool corrects = Math.Abs(shape - 1) * below > 2 * sigma && shape is > 1 / SteepestShape and < SteepestShape;
        return (
            below,
            (Level(upper.From, upper.To) / (corrects ? shape : 1)) - below,
            corrects && !isCentral ? Math.Sqrt(2) * sigma : sigma
        );
    }

    /// <summary>The mean of the continuum, with any microphone in it cut down to just over the median.</summary>
    private double Level(int low, int high)
    {
        ReadOnlySpan<float> part = peaks.Continuum.Between(low, high);
        double ceiling = Statistics.Median(part) * (1 + (2.5 * survey.RelativeSigma));
        double sum = 0;
        foreach (float density in part)
        {
            sum += Math.Min(density, ceiling);
        }

        return sum / part.Length;
    }
}
