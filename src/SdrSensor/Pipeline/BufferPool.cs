using System.Threading.Channels;

namespace SdrSensor.Pipeline;

/// <summary>A fixed number of sample buffers, which is what bounds the pipeline's memory. Each is allocated when first needed.</summary>
internal sealed class BufferPool(int capacity)
{
    private readonly Channel<byte[]> _free = Channel.CreateBounded<byte[]>(capacity);
    private int _made;

    /// <summary>Blocks until a buffer is free. Only the capture stage rents.</summary>
    public byte[] Rent(int bytes, CancellationToken cancellation)
    {
        if (!_free.Reader.TryRead(out byte[]? buffer))
        {
            buffer = _made++ < capacity ? [] : _free.Reader.ReadAsync(cancellation).AsTask().GetAwaiter().GetResult();
            _made = Math.Min(_made, capacity);
        }

        return buffer.Length >= bytes ? buffer : GC.AllocateUninitializedArray<byte>(bytes);
    }

    public void Return(byte[] buffer) => _free.Writer.TryWrite(buffer);
}
