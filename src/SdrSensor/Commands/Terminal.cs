namespace SdrSensor.Commands;

/// <summary>Results go to <paramref name="Out"/>; logs and progress go to <paramref name="Error"/>.</summary>
internal sealed record Terminal(TextWriter Out, TextWriter Error)
{
    /// <summary>Rewrites one line of progress, if a person is watching. An empty text clears it.</summary>
    public void ShowProgress(string text)
    {
        if (Error == Console.Error && !Console.IsErrorRedirected)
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
