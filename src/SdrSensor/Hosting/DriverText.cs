using System.IO.Pipes;
using Microsoft.Win32.SafeHandles;

namespace SdrSensor.Hosting;

/// <summary>
/// Turns what drivers print into entries of the log. They write to descriptors 1 and 2, where a line would break a JSON
/// log or the reports, and where a stuck reader would stop the radio. Our own writers have copies and are not affected.
/// </summary>
internal sealed class DriverText : IDisposable
{
    // A radio that is tried again says the same again.
    private const int MostRemembered = 256;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(0.1);

    private readonly Thread _reader;

    public DriverText(ILogger log)
    {
        // The runtime reports a crash on descriptor 2, and there would be no time left to pass that on.
        int error = Libc.Duplicate(Libc.StandardError);
        AppDomain.CurrentDomain.UnhandledException += (_, _) => _ = Libc.Replace(error, Libc.StandardError);

        var pipe = new AnonymousPipeServerStream(PipeDirection.In);
        PointAt(pipe.ClientSafePipeHandle.DangerousGetHandle());
        pipe.DisposeLocalCopyOfClientHandle();
        _reader = new Thread(() => PassOn(pipe, log)) { IsBackground = true, Name = "driver text" };
        _reader.Start();
    }

    /// <summary>The descriptors are not put back, because drivers also print as the process exits.</summary>
    public void Dispose()
    {
        using SafeFileHandle nowhere = File.OpenHandle("/dev/null", FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        PointAt(nowhere.DangerousGetHandle());
        _reader.Join(Patience);
    }

    private static void PointAt(nint descriptor)
    {
        _ = Libc.Replace((int)descriptor, Libc.StandardOutput);
        _ = Libc.Replace((int)descriptor, Libc.StandardError);
    }

    private static void PassOn(Stream pipe, ILogger log)
    {
        using var reader = new StreamReader(pipe);
        HashSet<string> told = [];
        while (reader.ReadLine()?.Trim() is { } line)
        {
            if (line.Length > 0 && told.Count < MostRemembered && told.Add(line))
            {
                log.Information("The driver says: {DriverText:l}", line);
            }
        }
    }
}
