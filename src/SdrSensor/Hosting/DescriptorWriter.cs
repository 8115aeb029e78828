using System.Runtime.InteropServices;
using System.Text;
using SdrSensor.Outputs;

namespace SdrSensor.Hosting;

/// <summary>
/// Writes UTF-8 straight to a copy of a file descriptor. <see cref="Console"/> will not do: it holds one lock over both
/// of its streams, so a stuck reader of either stops the other, and it hides a closed pipe.
/// </summary>
/// <param name="descriptor">Standard output or standard error.</param>
/// <param name="throws">Whether a failed write is an exception. A message about a failure has nowhere else to go.</param>
internal sealed class DescriptorWriter(int descriptor, bool throws) : TextWriter
{
    private const int FullPipeMs = 10;

    private readonly int _copy = Libc.Duplicate(descriptor);
    private readonly Lock _lock = new();
    private readonly Encoder _encoder = Encoding.UTF8.GetEncoder();

    public override Encoding Encoding { get; } = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

    public override void Write(char value) => Write([value]);

    public override void Write(char[] buffer, int index, int count) => Write(buffer.AsSpan(index, count));

    public override void Write(string? value) => Write(value.AsSpan());

    public override void WriteLine(string? value) => Write(value + NewLine);

    /// <exception cref="ReaderLeftException">The pipe is closed.</exception>
    /// <exception cref="IOException">The write failed otherwise, as on a full disk.</exception>
    public override void Write(ReadOnlySpan<char> buffer)
    {
        lock (_lock)
        {
            byte[] bytes = new byte[_encoder.GetByteCount(buffer, flush: false)];
            _encoder.GetBytes(buffer, bytes, flush: false);
            int error = WriteAll(bytes);
            if (error != 0 && throws)
            {
                throw error is Libc.BrokenPipe or Libc.ConnectionReset
                    ? new ReaderLeftException()
                    : new IOException($"standard output: {Marshal.GetPInvokeErrorMessage(error)}");
            }
        }
    }

    private int WriteAll(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            nint written = Libc.Write(_copy, in bytes[0], bytes.Length);
            int error = written < 0 ? Marshal.GetLastPInvokeError() : 0;
            if (error == Libc.WouldBlock)
            {
                Thread.Sleep(FullPipeMs);
            }
            else if (error is not (0 or Libc.Interrupted))
            {
                return error;
            }

            bytes = bytes[(int)Math.Max(0, written)..];
        }

        return 0;
    }
}
