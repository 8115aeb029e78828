using System.Threading.Channels;

namespace SdrSensor.Pipeline;

/// <summary>The only way back up the pipeline: what the decisions ask of the sweep.</summary>
internal sealed class Steering
{
    private readonly Channel<Look> _looks = Channel.CreateBounded<Look>(256);
    private readonly Channel<Look> _urgent = Channel.CreateBounded<Look>(256);
    private bool _wantsLongerSettling;
    private bool _wantsShorterSettling;
    private ReceiverSetup _receiver = ReceiverSetup.Unknown;

    /// <summary>How to take and read the next look.</summary>
    public ReceiverSetup Receiver
    {
        get => Volatile.Read(ref _receiver);
        set => Volatile.Write(ref _receiver, value);
    }

    /// <summary>Whether looks are waiting, and all of them could wait longer.</summary>
    public bool HasOnlyRoutineLooks => !HasUrgentLooks && _looks.Reader.Count > 0;

    /// <summary>Whether looks are waiting that no other may come between.</summary>
    public bool HasUrgentLooks => _urgent.Reader.Count > 0;

    /// <returns>False if too many are waiting already.</returns>
    public bool TryAskForLook(Look look, bool isUrgent = false) => (isUrgent ? _urgent : _looks).Writer.TryWrite(look);

    public bool TryTakeLook(out Look look) => _urgent.Reader.TryRead(out look) || _looks.Reader.TryRead(out look);

    public void AskForLongerSettling() => Volatile.Write(ref _wantsLongerSettling, true);

    public bool TakeSettlingRequest() => Interlocked.Exchange(ref _wantsLongerSettling, false);

    public void AskForShorterSettling() => Volatile.Write(ref _wantsShorterSettling, true);

    public bool TakeShorteningRequest() => Interlocked.Exchange(ref _wantsShorterSettling, false);
}
