namespace SdrSensor.Radios.Simulation;

/// <summary>One way from the antenna to the samples.</summary>
/// <param name="CentreHz">The frequency that it brings to the middle of the view.</param>
/// <param name="GainDb">Its gain, over the direct way's.</param>
internal readonly record struct SignalPath(double CentreHz, double GainDb)
{
    public bool IsCopy { get; init; }

    public bool IsMirrored { get; init; }
}

/// <summary>A simulated tuner: its real gain, and the ways by which it copies a signal.</summary>
internal static class FrontEnd
{
    private const double BlockingReachHz = 10e6;
    private const double ConverterReachHz = 4e6;

    // With these the error of a step turns round within the gain's range and within the tuner's, and more gain is never less.
    private const double ErrorRadiansPerDb = 0.23;
    private const double ErrorHzPerRadian = 220e6;

    public static double RealCutDb(SceneReceiver receiver, Tuning tuning) =>
        tuning.AttenuationDb + (receiver.GainErrorDb * Math.Sin(ErrorRadiansPerDb * tuning.AttenuationDb) * Math.Cos(tuning.CentreHz / ErrorHzPerRadian));

    /// <summary>The gain for signals and for the antenna's noise, over that at which the scene's levels hold.</summary>
    public static double GainDb(SceneReceiver receiver, double tunedHz, double cutDb, Transmitter[] transmitters, double seconds)
    {
        double gainDb = Curve.At(receiver.Response, tunedHz) - cutDb;
        double PowerWithin(Func<double, double> weightAt) =>
            transmitters.Sum(transmitter => transmitter.PowerAt(seconds) * weightAt(Math.Abs(transmitter.Signal.FrequencyHz - tunedHz)));
        if (receiver.BlockingDbHz is { } blockingDbHz)
        {
            double power = PowerWithin(apartHz => 1 / (1 + Math.Pow(apartHz / BlockingReachHz, 8)));
            gainDb -= 2 * Statistics.ToDb(1 + (power / Statistics.FromDb(blockingDbHz + cutDb)));
        }

        if (receiver.HiddenClippingDb is { } overDb)
        {
            // A limiter passes a weak signal only while the strong one is between the rails.
            double power = PowerWithin(apartHz => apartHz > receiver.SampleRateHz / 2 && apartHz < ConverterReachHz ? 1 : 0);
            double amplitude = Math.Sqrt(power * Statistics.FromDb(receiver.NoiseDbfs + gainDb - overDb) / receiver.SampleRateHz);
            gainDb += 2 * Statistics.ToDb(2 / Math.PI * Math.Asin(Math.Min(1, 1 / amplitude)));
        }

        return gainDb;
    }

    public static IEnumerable<SignalPath> Paths(SceneReceiver receiver, double tunedHz)
    {
        yield return new SignalPath(tunedHz, 0);
        if (receiver.MixerImageRejectionDb is { } imageDb)
        {
            yield return new SignalPath(tunedHz + (2 * receiver.IfHz), -imageDb) { IsCopy = true, IsMirrored = true };
        }

        if (receiver.CrystalSidebandRejectionDb is { } sidebandDb)
        {
            double crystalHz = receiver.CrystalHz * (1 + (receiver.Ppm / 1e6));
            yield return new SignalPath(tunedHz - crystalHz, -sidebandDb) { IsCopy = true };
            yield return new SignalPath(tunedHz + crystalHz, -sidebandDb) { IsCopy = true };
        }
    }
}
