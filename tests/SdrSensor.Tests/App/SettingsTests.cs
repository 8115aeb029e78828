using System.Collections;
using System.Text;
using CsCheck;
using SdrSensor.Settings;

namespace SdrSensor.Tests.App;

public sealed class SettingsTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("""{ "Sensing": { "DwellMs": 5 } }""", "Sensing:DwellMs is '5'; allowed: a number from 20 to 1000")]
    [InlineData(
        """{ "Sensing": { "Paper": { "TpWindow": 10 } } }""",
        "Sensing:Paper:TpWindow is '10'; allowed: a whole number from 3 to 31, an odd number"
    )]
    [InlineData("""{ "Radio": { "Ppm": "1,5" } }""", "Radio:Ppm is '1,5'; allowed: a number from -500 to 500, with a decimal point")]
    [InlineData("""{ "Radio": { "BiasTee": "maybe" } }""", "allowed: true or false")]
    [InlineData("""{ "Radio": { "Source": "airspy" } }""", "Radio:Source is 'airspy'; allowed: auto")]
    [InlineData("""{ "Radio": "sim" }""", "Radio is 'sim'; allowed: a section")]
    [InlineData("""{ "Ocupancy": { "HoldSeconds": 1 } }""", "did you mean Occupancy?")]
    [InlineData("""{ "Occupancy": { "HoldSecs": 1 } }""", "did you mean Occupancy:HoldSeconds?")]
    [InlineData("""{ "Sweep": { "Plan": "mars" } }""", "Sweep:Plan is 'mars'; allowed: us, eu")]
    [InlineData("""{ "Sweep": { "Channels": "14-99" } }""", "Sweep:Channels is '14-99'")]
    [InlineData("""{ "Plans": { "p": [ { "Name": "a", "LowHz": "2M", "HighHz": "1M" } ] } }""", "Plans:p:0:HighHz is '1000000'")]
    [InlineData("""{ "Plans": { "p": [ { "Name": "a", "HighHz": "1M" } ] } }""", "Plans:p:0:LowHz is missing")]
    [InlineData("""{ "Node": "a", "node": "b" }""", "given twice")]
    [InlineData("""{ "Version": 2 }""", "Version is '2'")]
    [InlineData("""{ "Serilog": { "MinimumLevel": "Chatty" } }""", "Chatty")]
    public async Task An_invalid_setting_stops_start_up_with_its_key_its_value_and_what_is_allowed(string json, string expected)
    {
        Outcome outcome = await Outcome.Of("scan", "--config", _scratch.Write("settings.json", json));
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(expected, outcome.Error);
        Assert.DoesNotContain("   at ", outcome.Error);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", false)]
    public void A_file_is_read_as_people_save_it(string encodingName, bool withMark)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        byte[] text = encoding.GetBytes(
            """{ /* roof */ "NODE": "toit-é", "radio": { "sampleRateHz": "2.4 MHz", }, "Sweep": { "Channels": [14, 16] } }"""
        );
        AppSettings settings = Load(_scratch.Write("settings.json", [.. withMark ? encoding.GetPreamble() : [], .. text]), []);
        Assert.Equal(("toit-é", 2.4e6, "14,16"), (settings.Node, settings.Radio.SampleRateHz, settings.Sweep.Channels));
    }

    [Fact]
    public void The_environment_overrides_the_file_and_flags_override_both()
    {
        string path = _scratch.Write("settings.json", """{ "Node": "file", "Radio": { "Source": "file", "Ppm": 1, "GainDb": 5 } }""");
        AppSettings settings = Load(
            path,
            new Hashtable
            {
                ["Radio__Source"] = "env",
                ["Radio__Ppm"] = "2",
                ["SDR_SENSOR_Node"] = "env",
                ["NODE"] = "/usr/bin/node",
            },
            KeyValuePair.Create("Radio:Source", (string?)"flag")
        );
        Assert.Equal(("env", "flag", 2, 5), (settings.Node, settings.Radio.Source, settings.Radio.Ppm, settings.Radio.GainDb));
    }

    [Theory]
    [InlineData("SDR_SENSOR_PORT", true)]
    [InlineData("SDR_SENSOR_PORT_8080_TCP_ADDR", true)]
    [InlineData("SDR_SENSOR_SERVICE_HOST", true)]
    [InlineData("SDR_SENSOR_SERVICE_PORT_HTTP", true)]
    [InlineData("SDR_SENSOR_ROOF_1_PORT_8080_TCP", true)]
    [InlineData("SDR_SENSOR_NOED", false)]
    [InlineData("SDR_SENSOR_MQTT__PORT", false)]
    [InlineData("SDR_SENSOR_Radoi__Ppm", false)]
    [InlineData("Radio__Ppm", false)]
    [InlineData("Sweep__Channels", false)]
    [InlineData("Serilog__MinimumLevel", false)]
    public void What_Kubernetes_sets_is_passed_over_and_any_other_wrong_variable_is_named_whole(string name, bool isPassedOver)
    {
        using var child = new Child(Paths.Program, ["known", _scratch.Write("list", "Pulpit,521.125")], [KeyValuePair.Create(name, "10.0.0.1")]);
        Outcome outcome = child.Finish();
        Assert.Equal((isPassedOver ? 0 : 2, !isPassedOver), (outcome.ExitCode, outcome.Error.Contains(name, StringComparison.Ordinal)));
    }

    [Fact]
    public void A_variable_is_not_blamed_for_a_flag_or_another_key()
    {
        const string Complaint = "Radio:GainDb is 'loud'\nRadio:Ppm is 'x'";
        Assert.Equal(Complaint, Variables.NameIn(Complaint, new Hashtable { ["Radio__GainDb"] = "20", ["Radio__Source"] = "sim" }, ["Radio:GainDb"]));
    }

    [Fact]
    public void The_sample_settings_are_the_defaults_with_HTTP_on_loopback() =>
        Assert.Equivalent(
            new AppSettings { Http = new HttpSettings { Address = "127.0.0.1:8080" } },
            Load(Path.Combine(Paths.Repository, "appsettings.json"), [])
        );

    [Fact]
    public void A_damaged_file_is_read_or_refused_but_never_crashes()
    {
        byte[] good = File.ReadAllBytes(Path.Combine(Paths.Repository, "appsettings.json"));
        Gen.Select(Gen.Int[0, good.Length - 1], Gen.Char["{}[]\":,\\0e-x \0é"])
            .Array[1, 3]
            .Seeded(damage =>
            {
                byte[] bytes = [.. good];
                Array.ForEach(damage, hit => bytes[hit.Item1] = (byte)hit.Item2);
                Assert.True(Record.Exception(() => Band.From(Load(_scratch.Write("settings.json", bytes), []))) is null or InputException);
            });
    }

    [Fact]
    public void A_list_of_channels_gives_each_of_them_once_and_in_order() =>
        Gen.Select(Gen.Int[14, 30], Gen.Int[0, 6])
            .Array[1, 4]
            .Seeded(runs =>
            {
                string list = string.Join(" ,", runs.Select(run => run.Item2 == 0 ? $"{run.Item1}" : $"{run.Item1}- {run.Item1 + run.Item2}"));
                IEnumerable<int> expected = runs.SelectMany(run => Enumerable.Range(run.Item1, run.Item2 + 1)).Distinct().Order();
                Assert.Equal(expected.Select(number => $"{number}"), ChannelPlan.BuiltIn[0].Select(list).Select(channel => channel.Name));
            });

    [Theory]
    [InlineData("""{ "Node": "\ud800" }""")]
    [InlineData("""{ "Sweep": { "Channels": { "": 1 } } }""")]
    [InlineData("""{ "Plans": { "p": [] }, "Sweep": { "Plan": "p" } }""")]
    public async Task Odd_but_well_formed_JSON_is_refused(string json) =>
        Assert.Equal(2, (await Outcome.Of("scan", "--source", "sim", "--config", _scratch.Write("settings.json", json))).ExitCode);

    private static AppSettings Load(string path, Hashtable environment, params KeyValuePair<string, string?>[] flags) =>
        StrictBinder.Bind<AppSettings>(SettingsFiles.Layer(path, environment, flags), "", "Serilog", "$schema");
}
