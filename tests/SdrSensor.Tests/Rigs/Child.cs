using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json.Nodes;

namespace SdrSensor.Tests.Rigs;

/// <summary>A child process, killed when disposed.</summary>
internal sealed class Child : IDisposable
{
    private static readonly TimeSpan Patience = Eventually.Patience;
    private readonly BlockingCollection<string> _lines = [];
    private readonly ConcurrentQueue<string> _errors = new();

    public Child(string program, IEnumerable<string> args, IEnumerable<KeyValuePair<string, string>>? environment = null)
    {
        var start = new ProcessStartInfo(program, args)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        (environment ?? []).ToList().ForEach(pair => start.Environment[pair.Key] = pair.Value);
        Process = Process.Start(start)!;
        Process.OutputDataReceived += (_, line) => (line.Data is null ? _lines.CompleteAdding : (Action)(() => _lines.Add(line.Data)))();
        Process.ErrorDataReceived += (_, line) => _errors.Enqueue(line.Data ?? "");
        Process.BeginOutputReadLine();
        Process.BeginErrorReadLine();
    }

    public Process Process { get; }

    public string Log => string.Join('\n', _errors);

    /// <summary>Every report read so far.</summary>
    public List<JsonNode> Seen { get; } = [];

    public static Outcome Run(string program, params string[] args)
    {
        using var child = new Child(program, args);
        return child.Finish();
    }

    /// <summary>Reads reports until one matches.</summary>
    public JsonNode Until(Func<JsonNode, bool> wanted)
    {
        for (var waited = Stopwatch.StartNew(); waited.Elapsed < Patience && _lines.TryTake(out string? line, Patience);)
        {
            Seen.Add(JsonNode.Parse(line)!);
            if (wanted(Seen[^1]))
            {
                return Seen[^1];
            }
        }

        throw new TimeoutException($"No such report came. The last was {Seen.LastOrDefault()?.Channels()}. Log:\n{Log}");
    }

    /// <summary>Waits for a line of the log that holds some text, and returns it.</summary>
    public string UntilLogged(string text) =>
        Eventually
            .Gets(() => Log, log => log.Contains(text, StringComparison.Ordinal))
            .Split('\n')
            .First(line => line.Contains(text, StringComparison.Ordinal));

    public int TimesLogged(string text) => _errors.Count(line => line.Contains(text, StringComparison.Ordinal));

    public JsonNode UntilSweep(string channels) => Until(report => report.IsSweep() && report.Channels() == channels);

    public Outcome Signal(string signal)
    {
        Run("/bin/sh", "-c", $"kill -{signal} {Process.Id}");
        return Finish();
    }

    public Outcome Finish(TimeSpan? patience = null)
    {
        if (!Process.WaitForExit(patience ?? Patience))
        {
            throw new TimeoutException($"It did not exit. Log:\n{Log}");
        }

        Process.WaitForExit();
        return new Outcome(Process.ExitCode, string.Join('\n', _lines), Log);
    }

    public void Dispose()
    {
        Process.Kill();
        Process.WaitForExit();
        Process.Dispose();
        _lines.Dispose();
    }
}
