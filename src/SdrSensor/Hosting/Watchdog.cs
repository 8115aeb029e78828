using System.Globalization;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.Systemd;
using SdrSensor.Pipeline;

namespace SdrSensor.Hosting;

/// <summary>
/// Speaks for the daemon to systemd, and feeds its watchdog only while the pipeline or its retry loop is moving.
/// A thread stuck in a native call cannot be recovered, so a long enough stop ends the process.
/// </summary>
internal sealed class Watchdog(Progress progress, SweepSettings settings, IHostApplicationLifetime lifetime, TimeProvider time, ILogger log)
    : BackgroundService
{
    // The notifier is used directly because the host's own test for systemd fails under ProtectProc=invisible.
    private readonly SystemdNotifier _systemd = new();

    public bool FoundHang { get; private set; }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        lifetime.ApplicationStarted.Register(() => Notify("READY=1"));
        lifetime.ApplicationStopping.Register(() => Notify("STOPPING=1"));
        bool isWatched =
            long.TryParse(Environment.GetEnvironmentVariable("WATCHDOG_USEC"), CultureInfo.InvariantCulture, out long microseconds)
            && microseconds > 0;
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(isWatched ? Math.Clamp(microseconds / 4e6, 0.01, 1) : 1), time);
        (long Steps, string? Status) told = default;
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            if (progress.Idle.TotalSeconds > settings.HungSeconds)
            {
                log.Fatal(
                    "No progress for {Seconds} s, most likely in a call to the radio's driver; exiting so as to be restarted",
                    settings.HungSeconds
                );
                FoundHang = true;
                lifetime.StopApplication();
                return;
            }

            (long Steps, string? Status) now = (progress.Steps, progress.Status);
            if (now.Steps != told.Steps)
            {
                Notify("WATCHDOG=1");
            }

            if (now.Status != told.Status)
            {
                Notify($"STATUS={Secrets.HideInAddress(now.Status).ReplaceLineEndings(" ")}");
            }

            told = now;
        }
    }

    private void Notify(string state)
    {
        try
        {
            _systemd.Notify(new ServiceState(state));
        }
        catch (System.Net.Sockets.SocketException e)
        {
            log.Debug("Could not send {State} to systemd: {Reason}", state, e.Message);
        }
    }
}
