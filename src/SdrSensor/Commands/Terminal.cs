using SdrSensor.Hosting;
using SdrSensor.Outputs;
using Serilog.Core;

namespace SdrSensor.Commands;

/// <summary>Results go to <paramref name="Out"/>; logs and progress go to <paramref name="Error"/>.</summary>
internal sealed record Terminal(TextWriter Out, TextWriter Error)
{
    /// <summary>Whether these are the process's own streams, which a driver can print to.</summary>
    public bool IsOfProcess { get; private init; }

    /// <summary>Counts the lines that the log drops. It cannot very well log them.</summary>
    public OutputHealth LogHealth { get; } = new("log", Logger.None);

    /// <summary>How long the command's end waits for the log's reader.</summary>
    public TimeSpan LogPatience { get; set; } = TimeSpan.FromSeconds(10);

    private bool IsWatched { get; init; }

    public static Terminal OfProcess()
    {
        // Serilog's own console sink uses these. They copy their descriptors when first asked for,
        // which has to be before a driver's text is diverted.
        _ = Console.Out;
        _ = Console.Error;
        return new Terminal(new DescriptorWriter(Libc.StandardOutput, throws: true), new DescriptorWriter(Libc.StandardError, throws: false))
        {
            IsOfProcess = true,
            IsWatched = !Console.IsErrorRedirected,
        };
    }

    /// <summary>Rewrites one line of progress, if a person is watching. An empty text clears it.</summary>
    public void ShowProgress(string text)
    {
        if (IsWatched)
        {
            Error.Write($"\r\e[K{text}\r");
        }
    }

    /// <summary>Waits for some work, showing its progress a few times a second.</summary>
    public async Task TrackAsync(Task work, Func<string> describe)
    {
        while (await Task.WhenAny(work, Task.Delay(400)) != work)
        {
            ShowProgress(describe());
        }

        ShowProgress("");
        await work;
    }
}
