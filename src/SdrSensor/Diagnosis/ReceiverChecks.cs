namespace SdrSensor.Diagnosis;

/// <summary>What one sweep has learned of the radio, in plain lines, and whether its gain suits the site.</summary>
internal static class ReceiverChecks
{
    // With the antenna's noise this far over the converter's, the converter costs 0.4 dB. Under the next it costs more than 1 dB.
    private const double BestNoiseDb = 10;
    private const double LeastNoiseDb = 6;

    // A smaller change is not worth making, since it may be one step of the tuner.
    private const double LeastChangeDb = 4;

    public static IEnumerable<Finding> Of(ReceiverSummary receiver, double? gainDb) =>
        Describe(receiver).OfType<string>().Select(line => new Finding(FindingLevel.Ok, line)).Append(JudgeGain(receiver, gainDb));

    private static string?[] Describe(ReceiverSummary receiver) =>
    [
        receiver.Edges is var (lowDb, highDb) ? $"Its passband is at {lowDb:+0.0;-0.0} and {highDb:+0.0;-0.0} dB at the ends of the part that is used" : null,
        receiver.ResponseSpreadDb is { } spreadDb ? $"Its gain differs by {spreadDb:0.0} dB across the swept channels" : null,
        receiver.CrystalPpm is { } ppm
            ? $"The stations show that its crystal is {ppm:+0.0;-0.0} ppm off, beyond Radio:Ppm; reports are corrected for that"
            : null,
        receiver.GainSteps.Count > 0
            ? $"Its steps of gain really give {string.Join(", ", receiver.GainSteps.Select(step => $"{step.RealDb:0.0} dB for {step.LabelDb:0.#}"))}"
            : null,
        .. receiver.Twins.Select(twin =>
            $"It copies strong signals {Hertz.Format(twin.SpacingHz)} away, {twin.RejectionDb:0} dB down; those are listed as spurs"),
        receiver.MakesProducts ? "It makes third-order products of the strong signals here; those are listed as spurs" : null,
    ];

    private static Finding JudgeGain(ReceiverSummary receiver, double? gainDb)
    {
        string gain = gainDb is null ? "The gain" : $"The gain of {gainDb:0.#} dB";
        if (receiver.NoiseOverConverterDb is not { } noiseDb)
        {
            return new Finding(FindingLevel.Note, $"{gain} cannot be judged, because it cannot be lowered to show the converter's own noise");
        }

        // Each hop turns itself down, so the rest of the band should give up only what the noise can spare.
        double[] cutsDb = [.. receiver.CutsDb.Order()];
        double moreDb = BestNoiseDb - noiseDb;
        double lessDb = Math.Min(-moreDb, cutsDb[^1]);
        int cut = cutsDb.Count(cutDb => cutDb > 0);
        string noise = $"the antenna's noise is {Math.Abs(noiseDb):0} dB {(noiseDb < 0 ? "under" : "over")} the converter's";
        string strong = cut == 0 ? "no channel needs less" : $"strong signals make {cut} of {cutsDb.Length} channel(s) need less, by up to {cutsDb[^1]:0} dB";
        string Better(double byDb) =>
            gainDb is null ? $"{Math.Abs(byDb):0} dB {(byDb > 0 ? "more" : "less")}" : $"Radio:GainDb {Math.Max(0, gainDb.Value + byDb):0}";
        return lessDb >= LeastChangeDb
            ? new Finding(FindingLevel.Note, $"{gain} is too high for this site: {noise}, and {strong}. {Better(-lessDb)} would be better")
            : noiseDb < LeastNoiseDb && cut == 0
                ? new Finding(FindingLevel.Note, $"{gain} is too low for this site: {noise}, and {strong}. {Better(moreDb)} would be better")
            : new Finding(FindingLevel.Ok, $"{gain} suits this site: {noise}, and {strong}");
    }
}
