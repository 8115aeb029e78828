namespace SdrSensor.Sensing.Receiver;

/// <summary>A third-order product a + b - c, which is 2a - c where the first two are one.</summary>
internal sealed record Product(Emitter A, Emitter B, Emitter C)
{
    public double FrequencyHz { get; } = A.FrequencyHz + B.FrequencyHz - C.FrequencyHz;

    /// <summary>Its power in dBFS, plus twice the intercept's. Three signals make one with twice the amplitude that two do.</summary>
    public double WeightDb { get; } = A.PowerDbfs + B.PowerDbfs + C.PowerDbfs + (ReferenceEquals(A, B) ? 0 : Statistics.ToDb(4));

    public double WeakestDbfs => Math.Min(A.PowerDbfs, Math.Min(B.PowerDbfs, C.PowerDbfs));
}

/// <summary>Where the third-order products of the strongest transmitters fall. It is immutable.</summary>
internal sealed class Products
{
    private const int MostSources = 48;
    private const double WeakestSourceDbHz = 65;
    private const double SourceOverProductDb = 10;

    // No tuner has the range to make both its strongest product and one that is this much weaker heard.
    private const double RangeDb = 70;

    private readonly Product[] _products;
    private readonly double[] _frequenciesHz;

    public Products(IEnumerable<Emitter> sources)
    {
        Emitter[] strong =
        [
            .. sources.Where(source => source is { IsWide: false, Cn0DbHz: > WeakestSourceDbHz })
                .OrderByDescending(source => source.PowerDbfs)
                .Take(MostSources),
        ];
        _products =
        [
            .. from a in strong.Index()
            from b in strong.Skip(a.Index)
            from c in strong
            where !ReferenceEquals(c, a.Item) && !ReferenceEquals(c, b)
            where a.Item.PowerDbfs + b.PowerDbfs + c.PowerDbfs > (3 * strong[0].PowerDbfs) - RangeDb
            select new Product(a.Item, b, c),
        ];
        _frequenciesHz = Array.ConvertAll(_products, product => product.FrequencyHz);
        Array.Sort(_frequenciesHz, _products);
    }

    public static Products None { get; } = new([]);

    public IEnumerable<Product> Between(double lowHz, double highHz)
    {
        int found = Array.BinarySearch(_frequenciesHz, lowHz);
        for (int i = found < 0 ? ~found : found; i < _products.Length && _frequenciesHz[i] <= highHz; i++)
        {
            yield return _products[i];
        }
    }

    /// <summary>Those that fall within some reach of an emitter and whose sources are all well above it, strongest first.</summary>
    public IEnumerable<Product> At(Emitter emitter, double reachHz) =>
        Between(emitter.FrequencyHz - reachHz, emitter.FrequencyHz + reachHz)
            .Where(product => product.WeakestDbfs > emitter.PowerDbfs + SourceOverProductDb)
            .OrderByDescending(product => product.WeightDb);
}
