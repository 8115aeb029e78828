using System.Threading.Channels;

namespace SdrSensor.Pipeline;

/// <summary>An analyzer's frames are most of the daemon's memory, so a live radio gets another only if those that it has fall behind.</summary>
internal sealed class AnalyzerPool(int capacity, Func<DwellAnalyzer> make)
{
    /// <summary>More than the first dwells of a run fall behind by, while the code is being compiled.</summary>
    public const int BacklogToGrow = 16;

    private readonly Channel<DwellAnalyzer> _idle = Channel.CreateBounded<DwellAnalyzer>(capacity);
    private int _made;
    private int _backlog;

    /// <summary>Whether dwells come no faster than real time. Otherwise each worker gets an analyzer at once.</summary>
    public bool IsPaced { get; set; }

    /// <summary>Only the analysis stage rents. A glance always catches up with the full look before it, so its wait does not count.</summary>
    public ValueTask<DwellAnalyzer> RentAsync(bool isGlance, CancellationToken cancellation)
    {
        bool isIdle = _idle.Reader.TryRead(out DwellAnalyzer? idle);
        _backlog = Math.Clamp(_backlog + (isGlance ? 0 : isIdle ? -1 : 1), 0, BacklogToGrow);
        if (idle is not null)
        {
            return new(idle);
        }

        if (_made == capacity || (_made > 0 && IsPaced && _backlog < BacklogToGrow))
        {
            return _idle.Reader.ReadAsync(cancellation);
        }

        (_made, _backlog) = (_made + 1, 0);
        return new(make());
    }

    public void Return(DwellAnalyzer analyzer) => _idle.Writer.TryWrite(analyzer);
}
