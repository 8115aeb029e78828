using System.CommandLine;
using SdrSensor.Pipeline;

namespace SdrSensor.Commands;

/// <summary><c>scan</c>: one sweep, printed.</summary>
internal static class ScanCommand
{
    public static Command Define(Cli cli)
    {
        Option<string> format = new Option<string>("--format") { Description = "How to print the result", DefaultValueFactory = _ => "table" }.AcceptOnlyFromAmong("table", "json");
        return cli.Command("scan", "Sweep the band once and print what is in it.",
            [SettingFlag.Source, SettingFlag.Plan, SettingFlag.Channels, format, SettingFlag.Rate, SettingFlag.Frequency, SettingFlag.SampleFormat], async run =>
            {
                run.Print(await run.SweepOnceAsync(run.Source, new AnalysisStage(run.Settings, run.Band.Plan), progress => $"Scanning: hop {progress.Steps}"), run.Arguments.GetValue(format) == "json");
                return Cli.Success;
            });
    }
}
