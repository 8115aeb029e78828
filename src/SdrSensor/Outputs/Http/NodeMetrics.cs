using System.Text;
using Prometheus;
using SdrSensor.Outputs.Minutes;

namespace SdrSensor.Outputs.Http;

/// <summary>The node in Prometheus's text format. Dashboards are written against these names: more may be added, but none changed.</summary>
internal sealed class NodeMetrics(Func<IReadOnlyList<OutputHealth>> outputs, IReadOnlyList<TvChannel> watched)
{
    /// <param name="report">The latest report, if there is one.</param>
    /// <param name="receptions">The levels in the latest sweep.</param>
    /// <param name="isHealthy">What /healthz says.</param>
    /// <param name="isOld">Whether the report is too old for a channel to count as free.</param>
    public async Task<string> RenderAsync(Report? report, IReadOnlyList<Reception> receptions, bool isHealthy, bool isOld)
    {
        // A registry for each scrape holds exactly one report, with no series left over from another.
        CollectorRegistry registry = Metrics.NewCustomRegistry();
        MetricFactory metrics = Metrics.WithCustomRegistry(registry);
        Tally tally = report?.Tally ?? new Tally();
        Gauge Gauge(string name, string help, params string[] labels) => metrics.CreateGauge($"sdr_sensor_{name}", help, labels);
        Counter Counter(string name, string help, params string[] labels) =>
            metrics.CreateCounter($"sdr_sensor_{name}_total", help, labels);

        Gauge("healthy", "1 while /healthz passes.").Set(isHealthy ? 1 : 0);
        Gauge("deaf", "1 while the node has lost all that it always hears.").Set(tally.Deafness is null ? 0 : 1);
        Gauge("radio_up", "1 while the radio delivers samples.").Set(report is null || tally.IsRadioLost ? 0 : 1);
        Gauge("sweep_duration_seconds", "How long the last sweep took.").Set(tally.SweepSeconds);
        Gauge("noise_floor_dbfs_per_hertz", "Noise density on the last sweep's noisiest hop.").Set(tally.NoiseDbfsPerHz);
        Counter("sweeps", "Completed sweeps.").Inc(tally.Sweeps);
        Counter("dwells", "Dwells analysed.").Inc(tally.Dwells);
        Counter("dwells_dropped", "Dwells lost to overload or to overflows in the driver.").Inc(tally.DroppedDwells);
        Counter("dwells_clipped", "Dwells with too many samples on a rail.").Inc(tally.ClippedDwells);
        Counter("radio_reconnects", "Times that the radio came back after being lost.").Inc(tally.Reconnects);
        foreach (OutputHealth output in outputs())
        {
            Counter("output_dropped", "Reports, or lines of the log, that an output could not deliver.", "output")
                .WithLabels(output.Name)
                .Inc(output.Dropped);
            Gauge("output_failing", "1 while an output cannot deliver.", "output").WithLabels(output.Name).Set(output.IsFailing ? 1 : 0);
            if (output.Name == "history")
            {
                Counter("history_damaged", "Damaged history files that were set aside.").Inc(output.DamagedFiles);
            }
        }

        if (report is not null)
        {
            Gauge("info", "The node's name and source.", "node", "source").WithLabels(report.Node, report.Source).Set(1);
            Gauge("report_timestamp_seconds", "When the latest report was made.").Set(report.Time.ToUnixTimeMilliseconds() / 1000.0);
            foreach (EmitterClass kind in Enum.GetValues<EmitterClass>())
            {
                Gauge("emitters", "Emitters listed, by class.", "class")
                    .WithLabels(kind.Name())
                    .Set(report.Emitters.Count(emitter => emitter.Class == kind));
            }
        }

        foreach (ChannelStatus status in report?.Channels ?? [])
        {
            ChannelState current = isOld && status.State == ChannelState.Free ? ChannelState.Unknown : status.State;
            Gauge("channel_available", "1 while a white-space device may use the channel.", "channel")
                .WithLabels(status.Channel.Name)
                .Set(status.Available && !isOld ? 1 : 0);
            foreach (ChannelState state in Enum.GetValues<ChannelState>())
            {
                Gauge("channel_state", "1 for the state that the channel is in.", "channel", "state")
                    .WithLabels(status.Channel.Name, state.Name())
                    .Set(state == current ? 1 : 0);
            }
        }

        foreach (TvChannel channel in watched)
        {
            Gauge("channel_watched", "1 for a channel in Sweep:Watched.", "channel").WithLabels(channel.Name).Set(1);
        }

        if (report?.Show is { Known: { } known } show && !isOld)
        {
            // A backup has a series only while it is in use, since there may be hundreds.
            Gauge("strangers", "Transmitters on the air that are not on the list.").Set(show.Strangers.Count);
            foreach (ShowEvent arrival in show.Strangers)
            {
                Gauge("stranger", "1 for each of those.", "mhz").WithLabels(Mhz(arrival.FrequencyHz)).Set(1);
            }

            foreach (KnownStatus status in known.Where(status => status is { State: AirState.OnAir } or { State: AirState.OffAir, IsBackup: false }))
            {
                Gauge gauge = status.IsBackup
                    ? Gauge("backup_in_use", "1 for a backup frequency with something on it.", "name", "mhz")
                    : Gauge("known_on_air", "1 while a listed transmitter is on the air, and 0 while it is off.", "name", "mhz");
                gauge.WithLabels(status.Name, Mhz(status.FrequencyHz)).Set(status.State == AirState.OnAir ? 1 : 0);
            }

            IEnumerable<(KnownStatus, double)> levels =
                from status in known
                where status is { State: AirState.OnAir, IsBackup: false }
                join heard in receptions.Where(heard => heard.Transmitter.Name is not null) on status.FrequencyHz equals heard.Transmitter.FrequencyHz
                select (status, heard.LevelDbfs);
            foreach ((KnownStatus status, double dbfs) in levels)
            {
                string[] labels = [status.Name, Mhz(status.FrequencyHz)];
                Gauge("known_level_dbfs", "A listed transmitter's level, while it is on the air.", "name", "mhz").WithLabels(labels).Set(Math.Round(dbfs, 1));
                if (report.DbmOffset is { } offset)
                {
                    Gauge("known_level_dbm", "The same in dBm, on a calibrated node.", "name", "mhz").WithLabels(labels).Set(Math.Round(dbfs + offset, 1));
                }
            }
        }

        using var text = new MemoryStream();
        await registry.CollectAndExportAsTextAsync(text);
        return Encoding.UTF8.GetString(text.ToArray());
    }

    private static string Mhz(double hertz) => $"{hertz / 1e6:0.000}";
}
