namespace SdrSensor.Sensing;

/// <summary>Things by where they lie on a line, so that finding those near a place costs the same however many lie elsewhere.</summary>
/// <param name="bucketWidth">About the width of a usual thing.</param>
internal sealed class SpanIndex<T>(double bucketWidth)
{
    private const int MostBuckets = 64;

    private readonly Dictionary<long, List<(int Order, T Item)>> _buckets = [];
    private readonly List<(int Order, T Item)> _wide = [];
    private int _count;

    public void Add(T item, double low, double high)
    {
        (long first, long last) = (BucketOf(low), BucketOf(high));
        if (last - first > MostBuckets)
        {
            _wide.Add((_count++, item));
            return;
        }

        for (long b = first; b <= last; b++)
        {
            _buckets.TryAdd(b, []);
            _buckets[b].Add((_count, item));
        }

        _count++;
    }

    /// <summary>The first to have been added, of those that may reach into a span, that passes a test.</summary>
    public T? Find(double low, double high, Func<T, bool> test)
    {
        (int Order, T? Item) best = (int.MaxValue, default);
        void Search(List<(int Order, T Item)>? entries)
        {
            for (int i = 0; i < entries?.Count && entries[i].Order < best.Order; i++)
            {
                best = test(entries[i].Item) ? entries[i] : best;
            }
        }

        Search(_wide);
        for (long b = BucketOf(low); b <= BucketOf(high); b++)
        {
            Search(_buckets.GetValueOrDefault(b));
        }

        return best.Item;
    }

    private long BucketOf(double place) => (long)Math.Floor(place / bucketWidth);
}
