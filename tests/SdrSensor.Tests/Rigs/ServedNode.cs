using Microsoft.Extensions.Time.Testing;
using SdrSensor.Outputs;
using SdrSensor.Outputs.Http;
using SdrSensor.Settings;
using Serilog.Core;

namespace SdrSensor.Tests.Rigs;

/// <summary>What a test of HTTP starts from: a port, a client for it, and ways to put a node behind it.</summary>
public abstract class ServedNode : IDisposable
{
    protected ServedNode() => Client.BaseAddress = new Uri($"http://{Address}");

    private protected Scratch Scratch { get; } = new();

    private protected int Port { get; } = TcpRelay.FreePort();

    private protected HttpClient Client { get; } = new(new SocketsHttpHandler { UseProxy = false });

    private protected string Address => $"127.0.0.1:{Port}";

    private protected string Database => Scratch["history.db"];

    public void Dispose()
    {
        Client.Dispose();
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected IOutput OpenOutput(TimeProvider time)
    {
        var settings = new AppSettings { Http = new() { Address = Address }, History = new() { Path = Database }, Sweep = new() { Channels = "21-22" } };
        return HttpOutput.Open(new OutputContext(settings, new OutputHealth("http", Logger.None), () => [], Logger.None, time))!;
    }

    /// <summary>Serves a show's reports, at the time of its last.</summary>
    private protected async Task<IOutput> ServeAsync(PastShow show)
    {
        IOutput output = OpenOutput(new FakeTimeProvider(show.Reports[^1].Time));
        foreach (Report report in show.Reports)
        {
            await output.PublishAsync(report);
        }

        return output;
    }

    private protected Child StartDaemon(params string[] args)
    {
        Child daemon = SmallNode.Start(Scratch, ["--http", Address, "--known", Scratch.Write("list.csv", SmallNode.List), .. args]);
        daemon.UntilSweep(SmallNode.Healthy);
        daemon.UntilLogged(Address);
        return daemon;
    }
}
