using SdrSensor.Settings;

namespace SdrSensor.Tests.App;

public class SecretsTests
{
    [Theory]
    [InlineData("--mqt", "mqtt://keeper:hun ter'2@127.0.0.1:1")]
    [InlineData("--mqt", "keeper:hun/ter 2@127.0.0.1:1")]
    [InlineData("--http", "http://keeper:hun\nter2@127.0.0.1:1")]
    [InlineData("--source", "rtltcp://keeper:hunter2@127.0.0.1:1")]
    [InlineData("--source", "rtltcp://keeper:hunter2")]
    [InlineData("--source", "rtl_tcp://127.0.0.1:1/hunter2@127.0.0.1:1")]
    [InlineData("--source", "sopy:driver=x,password=hunter2")]
    public async Task A_refused_flag_is_not_quoted_with_its_password(string flag, string value)
    {
        Outcome outcome = await Outcome.Of("run", flag, value);
        Assert.Equal(2, outcome.ExitCode);
        Assert.DoesNotMatch("hun|ter.?2", outcome.Error);
    }

    [Fact]
    public async Task A_broken_settings_file_is_not_quoted_with_its_password()
    {
        using var scratch = new Scratch();
        Outcome outcome = await Outcome.Of("run", "--config", scratch.Write("s.json", "{ \"Mqtt\": { \"Username\": tom,\n\"Password\": \"hunter2\" } }"));
        Assert.Contains("not valid JSON at line 1", outcome.Error);
        Assert.DoesNotContain("hunter2", outcome.Error);
    }

    [Fact]
    public void A_source_that_has_never_opened_is_reported_without_its_password()
    {
        using var daemon = new Child(Paths.Program, ["run", "--json", "--source", $"rtl_tcp://keeper:hunter2@127.0.0.1:{TcpRelay.FreePort()}"]);
        Assert.StartsWith("rtl_tcp://***@127.0.0.1:", (string?)daemon.Until(_ => true)["source"]);
        Assert.DoesNotContain("hunter2", daemon.UntilLogged("No radio"));
    }

    [Theory]
    [InlineData("rtl_tcp://127.0.0.1:1234: Connection refused")]
    [InlineData("mqtt://[::1]:1883")]
    [InlineData("allowed: rtl_tcp://HOST:PORT, file:PATH or sim[:SCENE_FILE]")]
    [InlineData("The status page is at http://127.0.0.1:8080/")]
    public void What_holds_no_secret_is_left_alone(string message) => Assert.Equal(message, Secrets.Hide(message));
}
