namespace SdrSensor.Show;

/// <summary>
/// Tells the receiver's own lines from carriers on the air. One that is locked to its crystal reads as an exact multiple of it,
/// however wrong the crystal is, and one that is made after the mixer keeps its place in the passband when the tuning moves.
/// </summary>
internal sealed class OwnLines(AppSettings settings)
{
    // A tuner's synthesiser steps by up to 500 Hz. A microphone would have to agree with the receiver to 1.5 ppm.
    private const double LockedWithinHz = 750;

    // This far over the line's own level, there is a transmitter on top of it.
    private const double RisenDb = 10;

    private const double SameOffsetHz = 100;
    private const int TuningsRemembered = 6;
    private const int TuningsToProve = 3;

    private static readonly double[] RtlSdrSpacingsHz = [14.4e6];
    private static readonly double[] HackRfSpacingsHz = [10e6, 25e6];

    private readonly Dictionary<double, double> _quietestDbfs = [];
    private readonly List<(double CentreHz, double[] OffsetsHz)> _tunings = [];

    public RadioInfo? Radio { get; set; }

    private double[] SpacingsHz =>
        settings.Known.CrystalLinesHz is { } given ? [given]
        : Radio?.Name.Contains("hackrf", StringComparison.OrdinalIgnoreCase) == true ? HackRfSpacingsHz
        : RtlSdrSpacingsHz;

    /// <summary>Takes in a look, and gives those of its carriers that are not the receiver's.</summary>
    public List<Emitter> Sift(DwellResult dwell, List<Emitter> carriers)
    {
        _tunings.RemoveAll(tuning => Math.Abs(tuning.CentreHz - dwell.CentreHz) < 10 * SameOffsetHz);
        List<Emitter> onAir = carriers.FindAll(carrier => !IsOfTheCrystal(carrier, dwell) && !FollowsTheTuning(carrier.FrequencyHz - dwell.CentreHz));
        _tunings.Add((dwell.CentreHz, [.. carriers.Select(carrier => carrier.FrequencyHz - dwell.CentreHz)]));
        _tunings.RemoveRange(0, Math.Max(0, _tunings.Count - TuningsRemembered));
        return onAir;
    }

    /// <summary>The steady spurs of a look that are locked to the crystal.</summary>
    public IEnumerable<Emitter> LockedIn(DwellResult dwell) =>
        dwell.Emitters.Where(emitter =>
            emitter is { Class: EmitterClass.Spur, Tp: not null } && Radio is { IsRecording: false } && IsOfTheCrystal(emitter, dwell));

    private bool FollowsTheTuning(double offsetHz) =>
        _tunings.Count(tuning => Array.Exists(tuning.OffsetsHz, other => Math.Abs(other - offsetHz) < SameOffsetHz)) >= TuningsToProve;

    private bool IsOfTheCrystal(Emitter carrier, DwellResult dwell)
    {
        // Correcting a live radio for its crystal moves its own lines by as much.
        double crystal = Radio is { IsRecording: true } ? 1 : 1 + (settings.Radio.Ppm / 1e6);
        double lineHz = SpacingsHz
            .Select(spacingHz => Math.Round(carrier.FrequencyHz / spacingHz) * spacingHz * crystal)
            .MinBy(multipleHz => Math.Abs(multipleHz - carrier.FrequencyHz));
        if (Math.Abs(lineHz - carrier.FrequencyHz) > LockedWithinHz)
        {
            return false;
        }

        // Such a line need not fall with the gain, so its level is compared as it was received.
        double quietestDbfs = _quietestDbfs.GetValueOrDefault(lineHz, double.PositiveInfinity);
        if (dwell is { AttenuationDb: 0, Quality: DwellQuality.Good })
        {
            _quietestDbfs[lineHz] = Math.Min(quietestDbfs, carrier.PowerDbfs);
        }

        return carrier.PowerDbfs < quietestDbfs + RisenDb;
    }
}
