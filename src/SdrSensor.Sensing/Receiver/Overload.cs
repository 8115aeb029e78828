namespace SdrSensor.Sensing.Receiver;

/// <summary>What strong signals do to the tuner: the gain that they take, and the products that they make. It sets the cuts that avoid both.</summary>
internal sealed class Overload(ReceiverModel receiver)
{
    private const int ProductsKept = 5;

    // A few products side by side.
    private const double WidestProductsHz = 5 * Emitter.MicrophoneChannelHz;

    // Each of a product's three sources may be at the top of its fading.
    private const double ProductSwellDb = 10;

    private readonly Queue<float> _productGainsDb = [];
    private Emitter[] _sources = [];
    private bool _hasShownBlocking;

    private ReceiverSetup Setup { get => receiver.Setup; set => receiver.Setup = value; }

    /// <summary>
    /// A tuner's gain falls as 1 / (1 + P / P6)^2 with the power P of the signals near it, so a cut that brings P down to P6
    /// costs less than it wins. Each look that has lost gain tells P6.
    /// </summary>
    public void LearnBlocking(IEnumerable<Exposure> looks)
    {
        const double LeastLossDb = 4;
        float[] limitsDbfs =
        [
            .. from look in looks
            where receiver.IsBlocked(look.CentreHz)
            let cutDb = receiver.RealCutDb(look.AttenuationDb)
            let lossDb = receiver.CorrectionDb(look) + look.AttenuationDb - cutDb - receiver.NoiseDb!.Value + receiver.Response!.NoiseDbAt(look.CentreHz)
            where lossDb > LeastLossDb
            select (float)(Setup.BlockingDbfsAt(look.CentreHz) - cutDb - Statistics.ToDb(Statistics.FromDb(lossDb / 2) - 1)),
        ];
        _hasShownBlocking |= limitsDbfs.Length > 1;
        Setup = limitsDbfs.Length > 1 ? Setup with { BlockingLimitDbfs = Statistics.Median(limitsDbfs) } : Setup;
    }

    /// <summary>A cut that is too deep hides the evidence against it, so the reasons for one wear off unless they are seen again.</summary>
    public void EndSweep(TimeSpan took)
    {
        const double BlockingDbPerSweep = 3;
        const double ProductDbPerMinute = 0.5;
        double blockingDb = receiver.IsInShow && !_hasShownBlocking ? BlockingDbPerSweep : 0;
        double productDb = receiver.IsInShow ? ProductDbPerMinute * took.TotalMinutes : 0;
        _hasShownBlocking = false;
        Setup = Setup with { BlockingLimitDbfs = Setup.BlockingLimitDbfs + blockingDb, ProductGainDb = Setup.ProductGainDb - productDb };
    }

    /// <summary>There are thousands of products, so they are worked out again only when a source has come, gone or changed much.</summary>
    public void LearnSources(IReadOnlyList<Emitter> sources)
    {
        const double ChangedDb = 4;
        Emitter[] now = [.. sources.Where(source => !source.IsWide).OrderBy(source => source.FrequencyHz)];
        bool IsAsBefore(Emitter source, Emitter before) =>
            source.Overlaps(before.LowHz - 1e4, before.HighHz + 1e4) && Math.Abs(source.PowerDbfs - before.PowerDbfs) < ChangedDb;
        if (now.Length != _sources.Length || !now.Zip(_sources, IsAsBefore).All(isSame => isSame))
        {
            (_sources, Setup) = (now, Setup with { Products = new Products(now) });
        }

        Setup = Setup with { Blockers = [.. sources.Where(source => source.Cn0DbHz > Levels.BlockingDbHz)] };
    }

    /// <summary>Takes note of a product that the tuner has been proved to make, with its level as at the configured gain.</summary>
    public void LearnProduct(Emitter copy, Product product)
    {
        // A last bit that only toggles is a limiter, and makes what is weak read far too strong.
        if (receiver.IsToggling(copy.Exposure))
        {
            return;
        }

        _productGainsDb.Enqueue((float)(LevelAtFullGainDbHz(copy) - product.WeightDb));
        _ = _productGainsDb.Count > ProductsKept && _productGainsDb.TryDequeue(out _);

        // In a show there is a product near any copy, so one alone may have been something else.
        if (_productGainsDb.Count > 1 || !receiver.IsInShow)
        {
            Setup = Setup with { ProductGainDb = _productGainsDb.Order().ElementAt((_productGainsDb.Count - 1) / 2) };
        }
    }

    /// <summary>The strongest product that would lie on an emitter, if any would.</summary>
    public Product? ProductAt(Emitter emitter) =>
        emitter.BandwidthHz > WidestProductsHz
            ? null
            : Setup.Products.At(emitter, Math.Max(Emitter.MicrophoneChannelHz / 4, emitter.BandwidthHz / 2)).FirstOrDefault();

    /// <summary>Whether the tuner has been found to make products strong enough for one to be an emitter.</summary>
    public bool CanMake(Emitter emitter, Product product) =>
        Setup.ProductGainDb is not null && LevelAtFullGainDbHz(emitter) < product.WeightDb + _productGainsDb.Max() + ProductSwellDb;

    private double LevelAtFullGainDbHz(Emitter product) => product.PowerDbfs + (2 * (product.Exposure?.AttenuationDb ?? 0)) - receiver.FloorDb;
}
