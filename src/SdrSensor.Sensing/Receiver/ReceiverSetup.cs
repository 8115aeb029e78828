namespace SdrSensor.Sensing.Receiver;

/// <summary>What has been learned so far of how to take a look and how to read it. It is immutable, so any thread may use it.</summary>
public sealed record ReceiverSetup
{
    /// <summary>The setup for a radio of which nothing is known.</summary>
    public static ReceiverSetup Unknown { get; } = new();

    internal Equaliser? Equaliser { get; init; }

    internal Headroom Headroom { get; init; } = Headroom.Empty;

    internal Products Products { get; init; } = Products.None;

    /// <summary>A product's level in dB-Hz, at the configured gain, less its <see cref="Product.WeightDb"/>; null if the tuner has made none.</summary>
    internal double? ProductGainDb { get; init; }

    internal IReadOnlyList<Emitter> Blockers { get; init; } = [];

    /// <summary>The power of those near a tuning that halves the tuner's amplitude; null if it has not been seen to block.</summary>
    internal double? BlockingLimitDbfs { get; init; }

    /// <summary>The converter's noise over the antenna's, at the configured gain.</summary>
    internal double ConverterShare { get; init; }

    internal double MaxAttenuationDb { get; init; }

    internal double UsableHz { get; init; }

    /// <summary>A full look at a tuning, with as much gain as that can bear.</summary>
    public LookRequest LookAt(double centreHz)
    {
        double productsDb = ProductGainDb is { } gainDb ? CutForProducts(centreHz, gainDb) : 0;
        double frontEndDb = Math.Max(productsDb, Headroom.RoundUp(BlockingDbfsAt(centreHz) - BlockingLimitDbfs ?? 0));
        double cutDb = Math.Min(MaxAttenuationDb, Math.Max(frontEndDb, Headroom.CutDbAt(centreHz)));
        return new LookRequest(Math.Round(centreHz), cutDb) { CutsFrontEnd = frontEndDb > 0 };
    }

    /// <summary>The same where a product may lie. Until the tuner has been seen to make one, the cut is a guess.</summary>
    internal LookRequest LookUnderProducts(double centreHz) =>
        LookAt(centreHz) is var look && ProductGainDb is null
            ? look with { AttenuationDb = Math.Max(look.AttenuationDb, Math.Min(MaxAttenuationDb, 2 * Headroom.StepDb)), CutsFrontEnd = true }
            : look;

    /// <summary>The power of the strong signals near a tuning. The further half of their reach counts less and less.</summary>
    internal double BlockingDbfsAt(double centreHz)
    {
        double Nearness(Emitter blocker) => Math.Clamp(2 * (1 - (Math.Abs(blocker.FrequencyHz - centreHz) / Levels.BlockingReachHz)), 0, 1);
        return Statistics.ToDb(Blockers.Sum(blocker => Statistics.FromDb(blocker.PowerDbfs) * Math.Pow(Nearness(blocker), 2)));
    }

    /// <summary>Against the air, each dB of cut takes 2 dB off a product and adds up to 1 dB to the noise. It goes on for as long as that helps.</summary>
    private double CutForProducts(double centreHz, double gainDb)
    {
        IEnumerable<Product> inView = Products.Between(centreHz - (UsableHz / 2), centreHz + (UsableHz / 2));
        double productDbHz = gainDb + inView.Select(product => product.WeightDb).Append(double.MinValue).Max();
        double WeakestDbHz(double cutDb) =>
            Math.Max(productDbHz - (2 * cutDb) + Levels.OverCopyDb, Levels.ReliableDbHz + Statistics.ToDb(1 + (ConverterShare * Statistics.FromDb(cutDb))));
        double best = 0;
        while (best < MaxAttenuationDb && WeakestDbHz(best + Headroom.StepDb) < WeakestDbHz(best))
        {
            best += Headroom.StepDb;
        }

        return best;
    }
}
