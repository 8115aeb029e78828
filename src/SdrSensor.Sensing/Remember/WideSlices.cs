namespace SdrSensor.Sensing.Occupancy;

/// <summary>A sweep sees a wide signal in slices, and its edges only roughly. These rules put each slice down to the channels that it is really in.</summary>
internal static class WideSlices
{
    // A block's edge is placed to within about this, and a station's skirt reaches as far.
    private const double StubHz = 300_000;

    // A block that fills the view shows no edge at all, and may have an empty half. Another look holds that part better.
    private const double FullShare = 0.98;
    private const double BlindStubHz = 1e6;

    private const double OnFloorDb = 1;
    private const double UnderBlockDb = 3;

    /// <summary>A block cut at the edges of channels, so that each part comes and goes by itself. Anything else is left whole.</summary>
    public static IEnumerable<Emitter> ByChannel(Emitter emitter, DwellResult look, IReadOnlyList<TvChannel> channels)
    {
        if (emitter is not { Class: EmitterClass.Other, DecidedBy: [Evidence.Energy or Evidence.Unexplained] })
        {
            return [emitter];
        }

        double[] cuts =
        [
            .. channels
                .Where(channel => channel.WidthHz > Stations.NarrowestChannelHz)
                .SelectMany(channel => new[] { channel.LowHz, channel.HighHz })
                .Where(edgeHz => edgeHz > emitter.LowHz && edgeHz < emitter.HighHz)
                .Distinct()
                .Order()
                .Prepend(emitter.LowHz)
                .Append(emitter.HighHz),
        ];

        // Beside a wide enough part a stub is only its edge. Something narrow across an edge is in both channels.
        double widestHz = cuts.Zip(cuts.Skip(1), (low, high) => high - low).Max();
        bool dropsStubs = emitter.DecidedBy is [Evidence.Energy] && (widestHz > StubHz || emitter.LowHz < look.LowHz || emitter.HighHz > look.HighHz);
        double stubHz = emitter.BandwidthHz > FullShare * (look.HighHz - look.LowHz) ? BlindStubHz : StubHz;
        return cuts.Length == 2 && emitter.DecidedBy is not [Evidence.Energy]
            ? [emitter]
            : cuts.Zip(cuts.Skip(1))
                .Where(part => !dropsStubs || part.Second - part.First >= Math.Min(stubHz, widestHz))
                .Where(part => !IsBare(part.First, part.Second, emitter, look))
                .Select(part => PartOf(emitter, part.First, part.Second, look));
    }

    /// <summary>A block may have been joined to a strong station, so a part of it is no stronger than its own density allows.</summary>
    private static Emitter PartOf(Emitter block, double lowHz, double highHz, DwellResult look)
    {
        double mostDbfs = CellsOf(look, lowHz, highHz) is { Length: > 0 } cells
            ? Statistics.ToDb(Statistics.Mean(cells) * (highHz - lowHz)) + look.AttenuationDb
            : block.PowerDbfs;
        double lessDb = Math.Max(0, block.PowerDbfs - mostDbfs);
        return block with
        {
            FrequencyHz = (lowHz + highHz) / 2,
            BandwidthHz = highHz - lowHz - 0.5,
            PowerDbfs = block.PowerDbfs - lessDb,
            Cn0DbHz = block.Cn0DbHz - lessDb,
        };
    }

    /// <summary>A block may run on over an empty channel, which is then on the floor and has none of its power.</summary>
    private static bool IsBare(double lowHz, double highHz, Emitter block, DwellResult look) =>
        CellsOf(look, lowHz, highHz) is { Length: > 0 } cells
        && Statistics.ToDb(Statistics.Median(cells)) is var densityDb
        && densityDb < Statistics.ToDb(look.Profile!.QuietFloor) + OnFloorDb
        && densityDb < block.PowerDbfs - look.AttenuationDb - Statistics.ToDb(block.BandwidthHz) - UnderBlockDb;

    private static float[] CellsOf(DwellResult look, double lowHz, double highHz) =>
        look.Profile is { } profile ? profile.Totals[profile.CellsIn(lowHz, highHz)] : [];
}
