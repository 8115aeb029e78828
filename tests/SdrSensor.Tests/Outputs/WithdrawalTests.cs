using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Time.Testing;
using SdrSensor.Hosting;
using SdrSensor.Settings;
using Serilog.Core;

namespace SdrSensor.Tests.Outputs;

public class WithdrawalTests
{
    [SkippableTheory]
    [InlineData(true, 1)]
    [InlineData(false, 61)]
    public async Task When_the_decisions_stop_no_output_goes_on_offering_a_channel(bool isKnownStuck, double silentSeconds)
    {
        using var broker = new Mosquitto();
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        string address = $"127.0.0.1:{TcpRelay.FreePort()}";
        var time = new FakeTimeProvider();
        var outputs = new OutputSet(
            new AppSettings { Node = "n", Http = new HttpSettings { Address = address }, Mqtt = new MqttSettings { Url = broker.Url } },
            null,
            Logger.None,
            time
        );
        async Task<string> OfferedAsync()
        {
            try
            {
                Dictionary<string, string> retained = await broker.RetainedAsync();
                return string.Join(
                    ", ",
                    (await client.GetFromJsonAsync<JsonNode>($"http://{address}/api/report"))!.Channels(),
                    (await client.GetStringAsync($"http://{address}/metrics")).Contains("state=\"free\"} 1", StringComparison.Ordinal),
                    JsonNode.Parse(retained["sdr-sensor/n/report"])!.Channels(),
                    JsonNode.Parse(retained["sdr-sensor/n/channel/21"])!["state"],
                    retained["sdr-sensor/n/status"]
                );
            }
            catch (Exception e) when (e is HttpRequestException or KeyNotFoundException)
            {
                return e.Message;
            }
        }

        const string Offering = "21:free 22:tv, True, 21:free 22:tv, free, online";
        Report report = SmallNode.Report(time.GetUtcNow(), ChannelState.Free, ChannelState.Occupied);
        outputs.Post(report);
        await Eventually.Gets(OfferedAsync, offered => offered == Offering);
        time.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal(Offering, await OfferedAsync());

        outputs.HasStopped = () => isKnownStuck;
        time.Advance(TimeSpan.FromSeconds(silentSeconds));
        await Eventually.Gets(OfferedAsync, offered => offered == "21:stale 22:tv, False, 21:stale 22:tv, unknown, online");

        outputs.Post(report);
        await Eventually.Gets(OfferedAsync, offered => offered == Offering);
        await outputs.CloseAsync();
    }
}
