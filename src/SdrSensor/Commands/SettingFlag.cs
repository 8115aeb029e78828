using System.CommandLine;

namespace SdrSensor.Commands;

/// <summary>A flag that overrides one setting, and so is parsed and checked as that setting is.</summary>
internal sealed class SettingFlag : Option<string>
{
    private SettingFlag(string name, string key, string helpName, string description)
        : base(name) => (Key, HelpName, Description) = (key, helpName, $"{description} ({key})");

    public static SettingFlag Source => new("--source", "Radio:Source", "S", Sources.Forms);

    public static SettingFlag Plan => new("--plan", "Sweep:Plan", "P", "us, eu, uk, cn, jp, au, or your own");

    public static SettingFlag Channels => new("--channels", "Sweep:Channels", "LIST", "Channels or frequencies to sweep, such as 14-36,38 or 470M-490M");

    public static SettingFlag Sweeps => new("--sweeps", "Sweep:Sweeps", "N", "Stop after N sweeps");

    public static SettingFlag Known => new("--known", "Known:Path", "FILE", "A list of transmitters: from Workbench or WSM, or a plain one");

    public static SettingFlag Gain => new("--gain", "Radio:GainDb", "DB", "The radio's gain");

    public static SettingFlag Rate => new("--rate", "Radio:SampleRateHz", "HZ", "Sample rate");

    public static SettingFlag Frequency => new("--frequency", "Radio:FrequencyHz", "HZ", "Centre frequency of a recording");

    public static SettingFlag SampleFormat => new("--sample-format", "Radio:SampleFormat", "F", "cu8, cs8, cs16 or cf32");

    public static SettingFlag Http => new("--http", "Http:Address", "HOST:PORT", "Serve the status page, the report and metrics");

    public static SettingFlag Mqtt => new("--mqtt", "Mqtt:Url", "URL", "Publish to mqtt://HOST:PORT or mqtts://HOST:PORT");

    public static SettingFlag History => new("--history", "History:Path", "FILE", "The history database");

    public string Key { get; }
}
