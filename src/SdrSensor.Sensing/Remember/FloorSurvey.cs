namespace SdrSensor.Sensing.Occupancy;

/// <summary>Picks the looks that show the receiver's own floor, so that no transmitter teaches it.</summary>
internal sealed class FloorSurvey(JoinedSpectrum spectrum, CopySifter copies, ReceiverModel receiver)
{
    // A floor is the receiver's if it runs on for further than any carrier is wide.
    private const double WidestCarrierHz = 20e6;
    private const int FewestQuietLooks = 3;
    private const double MostCovered = 0.6;
    private const int LooksForARoughShape = 7;

    // With little gain the floor is the converter's, and says nothing of the antenna's noise.
    private const double ClearOfConverter = 1.5;

    private int _bareLooks;

    /// <summary>This sweep's looks, but for those on top of a known station.</summary>
    public IEnumerable<Exposure> LooksOffStations => LooksOff(wide => wide.Class == EmitterClass.Tv);

    /// <summary>Whether the swept range shows so much of a floor that it must be the receiver's own.</summary>
    public bool IsTrusted =>
        QuietLooks() is { Count: >= FewestQuietLooks } quiet && quiet.Max(look => look.CentreHz) - quiet.Min(look => look.CentreHz) > WidestCarrierHz;

    /// <summary>Whether a look at a tuning lies wholly on a station.</summary>
    public bool IsOnStation(double centreHz)
    {
        double usableHz = receiver.Setup.UsableHz;
        return copies.Sources.Any(source =>
            source.Class == EmitterClass.Tv && Math.Abs(source.FrequencyHz - centreHz) < Math.Max(source.BandwidthHz - usableHz, usableHz) / 2);
    }

    public void LearnResponse()
    {
        receiver.LearnResponse(QuietLooks(), spectrum.LatestUnattenuated);
        receiver.Overload.LearnBlocking(receiver.Response is null ? [] : spectrum.LatestExposures);
    }

    /// <summary>A rough passband early in the first sweep saves the looks that its shoulders would earn. It holds only at the configured gain.</summary>
    /// <param name="look">The latest look.</param>
    /// <param name="seen">What has been seen to occupy.</param>
    public void LearnRoughShape(DwellResult look, IEnumerable<Emitter> seen)
    {
        if (!copies.IsTesting || receiver.Response is not null || _bareLooks < 0)
        {
            return;
        }

        _bareLooks = look.AttenuationDb > 0 ? -1 : _bareLooks + (look.Emitters.Any(emitter => emitter.Occupies) ? 0 : 1);
        if (_bareLooks < 0)
        {
            receiver.ForgetPassband();
        }
        else if (_bareLooks == LooksForARoughShape && receiver.Setup.Equaliser is null)
        {
            Emitter[] taken = [.. seen.Where(emitter => emitter.IsWide)];
            spectrum.LearnShape(hz => Array.Exists(taken, signal => signal.Overlaps(hz, hz)));
        }
    }

    /// <summary>Whether a weak bump of the first sweep was only the passband, before that was known.</summary>
    public bool IsPassband(Emitter bump) =>
        receiver is { Response: null, Setup.Equaliser: not null }
        && bump is { Occupies: false, Tp: null, IsCopy: false, DecidedBy: not [Evidence.Dc], Exposure: { } exposure }
        && spectrum.Latest.LastOrDefault(look => look.CentreHz == exposure.CentreHz) is { } profile
        && receiver.IsPassband(bump, profile);

    /// <summary>The carrier that a range lies wholly inside of; null if its floor is no higher than the one outside.</summary>
    public Emitter? CarrierOver(double lowHz, double highHz)
    {
        double widthHz = highHz - lowHz;
        if (receiver.Outside is not { IsBesideCarrier: true } outside || widthHz >= WidestCarrierHz)
        {
            return null;
        }

        double overDb = LooksOffStations.Select(receiver.NoiseDbOf).DefaultIfEmpty(outside.NoiseDb).Min() - outside.NoiseDb;
        double cn0DbHz = Statistics.ToDb((Statistics.FromDb(overDb) - 1) * widthHz);
        return overDb > Levels.OverCopyDb
            ? new Emitter((lowHz + highHz) / 2, EmitterClass.Other, widthHz - 1, cn0DbHz, cn0DbHz + outside.NoiseDb) { DecidedBy = [Evidence.Energy] }
            : null;
    }

    private IEnumerable<Exposure> LooksOff(Func<Emitter, bool> counts)
    {
        double halfHz = receiver.Setup.UsableHz / 2;
        Emitter[] wide = [.. copies.Occupants.Where(emitter => emitter.IsWide && counts(emitter))];
        double CoveredHz(Exposure look) =>
            wide.Sum(signal => Math.Max(0, Math.Min(signal.HighHz, look.CentreHz + halfHz) - Math.Max(signal.LowHz, look.CentreHz - halfHz)));
        return spectrum.LatestExposures.Where(look =>
            CoveredHz(look) < MostCovered * 2 * halfHz && (look.AttenuationDb == 0 || look.Floor > ClearOfConverter * receiver.LeastFloor));
    }

    /// <summary>This sweep's looks whose floor shows the antenna's noise and the tuner's true gain.</summary>
    private List<Exposure> QuietLooks() => [.. LooksOff(_ => true).Where(look => !receiver.IsBlocked(look.CentreHz))];
}
