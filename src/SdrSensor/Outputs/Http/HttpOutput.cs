using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace SdrSensor.Outputs.Http;

/// <summary>Serves <see cref="Routes"/> on Kestrel. If the address cannot be had, it tries again with each report.</summary>
internal sealed class HttpOutput : IOutput, IDisposable
{
    private const int ManyConnections = 40;
    private const int MostConnections = 256;

    private readonly OutputContext _context;
    private readonly IPEndPoint _address;
    private readonly Routes _routes;
    private Task<WebApplication> _server;
    private int _connections;
    private bool _toldOfCrowd;

    private HttpOutput(OutputContext context, IPEndPoint address)
    {
        _context = context;
        _address = address;
        _routes = new Routes(context);
        _server = Task.Run(StartAsync);
    }

    public static IOutput? Open(OutputContext context) =>
        context.Settings.Http.Address is { } address
            ? new HttpOutput(
                context,
                ParseAddress(address)
                    ?? throw new InputException(
                        StrictBinder.Invalid(
                            "Http:Address",
                            address,
                            "an IP address or localhost, and a port, such as 127.0.0.1:8080, 0.0.0.0:8080 or [::]:8080"
                        )
                    )
            )
            : null;

    public static IPEndPoint? ParseAddress(string text)
    {
        text = text.Trim()
            .TrimEnd('/')
            .Replace("http://", "", StringComparison.OrdinalIgnoreCase)
            .Replace("localhost:", "127.0.0.1:", StringComparison.OrdinalIgnoreCase);
        return IPEndPoint.TryParse(text, out IPEndPoint? address) && text.EndsWith($":{address.Port}", StringComparison.Ordinal)
            ? address
            : null;
    }

    public Task PublishAsync(Report report)
    {
        _routes.Show(report);
        return _server = _server.IsFaulted ? StartAsync() : _server;
    }

    public async Task CloseAsync()
    {
        // A cancelled token cuts off clients, which would otherwise be waited for.
        await using WebApplication server = await _server;
        await server.StopAsync(new CancellationToken(canceled: true));
        Dispose();
    }

    public void Dispose() => _routes.Dispose();

    private async Task<WebApplication> StartAsync()
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory }
        );
        builder.Services.AddSingleton<IHostLifetime, Unattended>();
        builder.WebHost.UseKestrelCore().ConfigureKestrel(Configure);
        WebApplication server = builder.Build();
        server.Run(_routes.AnswerAsync);
        try
        {
            await server.StartAsync();
        }
        catch (Exception e) when (e is IOException or System.Net.Sockets.SocketException)
        {
            await server.DisposeAsync();
            var failure = new IOException($"cannot listen on {_address}: {e.GetBaseException().Message}", e);
            _context.Health.Fail(failure.Message);
            throw failure;
        }

        _context.Log.Information("The status page is at {Url}/", server.Urls.First());
        return server;
    }

    private void Configure(KestrelServerOptions kestrel)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxConcurrentConnections = MostConnections;
        kestrel.Limits.MaxRequestBodySize = 0;
        kestrel.Limits.RequestHeadersTimeout = TimeSpan.FromSeconds(10);
        kestrel.Limits.KeepAliveTimeout = TimeSpan.FromSeconds(30);
        kestrel.Listen(_address, listener => listener.Use(next => connection => CountAsync(next, connection)));
    }

    private async Task CountAsync(ConnectionDelegate next, ConnectionContext connection)
    {
        if (Interlocked.Increment(ref _connections) >= ManyConnections && !Interlocked.Exchange(ref _toldOfCrowd, true))
        {
            _context.Log.Warning(
                "{Count} HTTP clients are connected at once. Stalled ones are dropped, and no more than {Limit} are let in",
                ManyConnections,
                MostConnections
            );
        }

        try
        {
            await next(connection);
        }
        finally
        {
            Interlocked.Decrement(ref _connections);
        }
    }

    /// <summary>Signals are the daemon's own host's to handle.</summary>
    private sealed class Unattended : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
