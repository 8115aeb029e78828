namespace SdrSensor.Tests.Sites;

/// <summary>The worst errors in what a calibrated node reports of steady microphones, after it has been given less gain.</summary>
/// <param name="LevelDb">In their dBm.</param>
/// <param name="FrequencyHz">In their frequencies; null where no station gives the crystal's error away.</param>
internal sealed record Accuracy(double LevelDb, double? FrequencyHz)
{
    public static async Task<Accuracy> MeasureAsync(Site site)
    {
        List<SceneSignal> beacons = site.Beacons();
        double lessGainDb = Math.Round(new Random(site.Seed).Between(4, 12));
        Report report = (await site.Node([.. site.Stations, .. beacons], isCalibrated: true, lessGainDb).RunAsync(1)).Sweeps[0];
        Emitter? Heard(SceneSignal beacon) => report.Emitters.FirstOrDefault(emitter => emitter.Occupies && !emitter.IsWide && Score.Is(emitter, beacon));
        double LevelError(SceneSignal beacon) =>
            Heard(beacon)?.PowerDbfs + report.DbmOffset - RandomReceivers.NoiseDbmPerHz - beacon.Level ?? double.PositiveInfinity;
        return new Accuracy(
            beacons.Select(LevelError).MaxBy(Math.Abs),
            site.Stations.Count == 0 ? null : beacons.Max(beacon => Math.Abs(Heard(beacon)?.FrequencyHz - beacon.FrequencyHz ?? 0))
        );
    }
}
