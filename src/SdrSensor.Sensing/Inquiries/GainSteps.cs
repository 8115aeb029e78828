namespace SdrSensor.Sensing.Inquiries;

/// <summary>What does a change of gain really give? Labels are several dB off, so each one in use is measured on whatever is strong and steady.</summary>
internal sealed class GainSteps(InquiryContext context) : Doubt(context)
{
    private const double HighestDbfs = -12;
    private const double LabelErrorDb = 4;

    // A cell is steady if it is within this before and after, and what is measured has to stand this far over the converter's noise.
    private const double SteadyDb = 1;
    private const double LeastOverConverter = 0.03;

    private static readonly TimeSpan RetryAfter = TimeSpan.FromMinutes(10);

    private readonly Dictionary<double, DateTimeOffset> _tried = [];

    public override void AfterSweep(DateTimeOffset now)
    {
        double calibratedDb = Receiver.CalibratedCutDb;
        IEnumerable<double> used = Picture.Spectrum.LatestExposures.Select(look => look.AttenuationDb).Append(calibratedDb);

        // A show's copies are tested at every cut.
        int steps = Receiver.IsInShow ? (int)(Receiver.MaxAttenuationDb / Headroom.StepDb) : 0;
        used = used.Concat(Enumerable.Range(1, steps).Select(step => step * Headroom.StepDb)).Distinct();
        double[] cutsDb = [.. used.Where(cutDb => cutDb != 0 && !Receiver.HasMeasured(cutDb) && !(now - _tried.GetValueOrDefault(cutDb) < RetryAfter))];

        // More gain than the configured one must not clip either. In a show, anything but a station may be products.
        double highest = Statistics.FromDb(HighestDbfs + (calibratedDb < 0 ? calibratedDb - LabelErrorDb : 0));
        Profile? loudest = Picture.Spectrum.LatestUnattenuated
            .Where(look => Statistics.Mean(look.Totals) * look.RateHz < highest)
            .Where(look => !Receiver.IsInShow || (Picture.Floor.IsOnStation(look.CentreHz) && !Receiver.IsBlocked(look.CentreHz)))
            .MaxBy(look => Statistics.Median(look.Totals));
        if (cutsDb.Length > 0 && loudest is not null && !Runner.IsOpen(Harm.Hearing))
        {
            Array.ForEach(cutsDb, cutDb => _tried[cutDb] = now);
            Runner.Open(cutsDb.Contains(calibratedDb) || Receiver.IsInShow ? Harm.Hearing : Harm.Detail, this, looks => Measure(loudest, cutsDb, looks), measured =>
                measured.ForEach(cut => Receiver.LearnCut(cut.LabelDb, cut.RealDb)));
        }
    }

    private async Inquiry<List<(double LabelDb, double RealDb)>> Measure(Profile loudest, double[] cutsDb, Looks looks)
    {
        // A glance is enough for what stands well over the converter's noise, and nothing is gained by looking at what cannot.
        double OverConverter(double cutDb) => ((Statistics.Median(loudest.Totals) / Receiver.Converter) - 1) * Statistics.FromDb(-cutDb);
        LookRequest At(double cutDb) => new(loudest.CentreHz, cutDb) { IsProbe = true, IsGlance = Math.Min(OverConverter(cutDb), OverConverter(0) / 10) > 1 };
        cutsDb = Array.FindAll(cutsDb, cutDb => !(OverConverter(cutDb - LabelErrorDb) < LeastOverConverter));
        DwellResult[] taken = await looks.InARow([.. cutsDb.Prepend(0).Append(0).Select(At)]);
        if (taken is not [{ Quality: DwellQuality.Good, Profile: { } before } first, .., { Quality: DwellQuality.Good, Profile: { } after }])
        {
            return [];
        }

        Range usable = before.CellsIn(first.LowHz, first.HighHz);
        int[] steady =
        [
            .. Enumerable.Range(usable.Start.Value, usable.End.Value - usable.Start.Value)
                .Where(c => Math.Abs(c - (before.Totals.Length / 2)) > 2 && Math.Abs(Statistics.ToDb(before.Totals[c] / after.Totals[c])) < SteadyDb),
        ];

        // What stands far over a station may be a product, which falls faster.
        float highest = Receiver.IsInShow ? 2 * Statistics.Median(before.Totals) : float.MaxValue;
        steady = Array.FindAll(steady, c => before.Totals[c] < highest);
        double Heard(Profile look) => steady.Sum(c => look.Totals[c] - Receiver.Converter);
        double least = LeastOverConverter * Receiver.Converter * steady.Length;
        return
        [
            .. from look in cutsDb.Zip(taken[1..^1])
            where look.Second is { Quality: DwellQuality.Good, Profile: not null } && look.Second.AttenuationDb * look.First > 0
            where Math.Min(Heard(before), Heard(look.Second.Profile!)) > least
            let realDb = Statistics.ToDb((Heard(before) + Heard(after)) / 2 / Heard(look.Second.Profile!))
            where Math.Abs(realDb - look.Second.AttenuationDb) < 2 * LabelErrorDb
            select (look.Second.AttenuationDb, realDb),
        ];
    }
}
