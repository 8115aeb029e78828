namespace SdrSensor.Sensing.Inquiries;

/// <summary>
/// Is this low floor blocking, or has the antenna gone? One look cannot tell, but blocking needs its source. So when a hop's floor
/// falls in a show, the strongest transmitter gets a glance. If that has gone too, no look counts until the show is heard again.
/// </summary>
internal sealed class LostAntenna(InquiryContext context) : Doubt(context)
{
    // A monitor that comes on lowers the floor of many hops in a row.
    private const int LooksTrusted = 8;

    private readonly List<(double CentreHz, double NoiseDb)> _floors = [];
    private int _trustedLooks;

    public override void AfterLook(DwellResult look, IReadOnlyList<Emitter> doubtful)
    {
        _trustedLooks = Math.Max(0, _trustedLooks - 1);
        bool hasFallen = HasFallen(look) && _trustedLooks == 0;
        if (Picture.Hearing.HasLostShow)
        {
            if (look.Emitters.Any(emitter => emitter.Occupies && DbHzOf(emitter.PowerDbfs, look) > Levels.BlockingDbHz - (Hearing.VanishedDb / 2)))
            {
                Conclude(isLost: false);
            }
        }
        else if (hasFallen && Receiver.Setup.Blockers.MaxBy(blocker => blocker.PowerDbfs) is { } strongest)
        {
            Runner.Open(Harm.Hearing, this, looks => HasVanished(strongest, looks), Conclude);
        }
    }

    private void Conclude(bool isLost)
    {
        _trustedLooks = isLost || Picture.Hearing.HasLostShow ? 0 : LooksTrusted;

        // Some of the looks were taken without the antenna, whether it has just gone or just come back.
        if (isLost != Picture.Hearing.HasLostShow)
        {
            Picture.Hearing.HasLostShow = isLost;
            Picture.ForgetLooks();
        }
    }

    /// <summary>Whether a look's floor is well under both the receiver's usual one and the last one there.</summary>
    private bool HasFallen(DwellResult look)
    {
        if (look is not { Quality: DwellQuality.Good, Exposure: { } exposure } || Receiver.Response is not { } usual)
        {
            return false;
        }

        bool IsThere((double CentreHz, double NoiseDb) floor) => Math.Abs(floor.CentreHz - look.CentreHz) < UsableHz / 4;
        double noiseDb = Receiver.NoiseDbOf(exposure);
        double beforeDb = _floors.Where(IsThere).Select(floor => floor.NoiseDb).Append(usual.NoiseDbAt(look.CentreHz)).Min();
        _floors.RemoveAll(IsThere);
        _floors.Add((look.CentreHz, noiseDb));
        return noiseDb < beforeDb - Hearing.FloorDropDb;
    }

    private async Inquiry<bool> HasVanished(Emitter strongest, Looks looks) =>
        await looks.Probe(Elsewhere(strongest, 0) with { IsGlance = true }) is { Quality: DwellQuality.Good, Profile: { } profile } glance
        && DbHzOf(Statistics.ToDb(Statistics.Mean(profile.Totals) * profile.RateHz), glance) < strongest.PowerDbfs - Receiver.FloorDb - Hearing.VanishedDb;

    private double DbHzOf(double powerDbfs, DwellResult look) => powerDbfs + look.AttenuationDb - Receiver.FloorDb;
}
