using System.Threading.Channels;

namespace SdrSensor.Pipeline;

/// <summary>The only way back up the pipeline: what the decisions ask of the sweep.</summary>
internal sealed class Steering
{
    private readonly Channel<Tuning> _looks = Channel.CreateBounded<Tuning>(256);
    private bool _wantsLongerSettling;

    /// <returns>False if too many are waiting already.</returns>
    public bool TryAskForLook(Tuning tuning) => _looks.Writer.TryWrite(tuning);

    public bool TryTakeLook(out Tuning tuning) => _looks.Reader.TryRead(out tuning);

    public void AskForLongerSettling() => Volatile.Write(ref _wantsLongerSettling, true);

    public bool TakeSettlingRequest() => Interlocked.Exchange(ref _wantsLongerSettling, false);
}
