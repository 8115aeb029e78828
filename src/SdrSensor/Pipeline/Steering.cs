using System.Threading.Channels;

namespace SdrSensor.Pipeline;

/// <summary>The only way back up the pipeline: what the decisions ask of the sweep.</summary>
internal sealed class Steering
{
    private readonly Channel<Look> _looks = Channel.CreateBounded<Look>(256);
    private bool _wantsLongerSettling;

    /// <returns>False if too many are waiting already.</returns>
    public bool TryAskForLook(Look look) => _looks.Writer.TryWrite(look);

    public bool TryTakeLook(out Look look) => _looks.Reader.TryRead(out look);

    public void AskForLongerSettling() => Volatile.Write(ref _wantsLongerSettling, true);

    public bool TakeSettlingRequest() => Interlocked.Exchange(ref _wantsLongerSettling, false);
}
