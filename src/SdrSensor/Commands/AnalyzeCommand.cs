using System.CommandLine;
using SdrSensor.Pipeline;
using SdrSensor.Radios.Recordings;

namespace SdrSensor.Commands;

/// <summary><c>analyze</c>: one report for each recording.</summary>
internal static class AnalyzeCommand
{
    public static Command Define(Cli cli)
    {
        var files = new Argument<string[]>("FILE") { Description = "Raw IQ, SigMF or WAV; - for standard input", Arity = ArgumentArity.OneOrMore };
        files.Validators.Add(result => result.Tokens.Where(token => token.Value.StartsWith("--", StringComparison.Ordinal) && !File.Exists(token.Value)).ToList()
            .ForEach(token => result.AddError($"Unrecognized option '{token.Value}'.")));
        var json = new Option<bool>("--json") { Description = "Print each report as a line of JSON" };
        return cli.Command("analyze", "Read recordings whole and report what is in each.",
            [files, SettingFlag.Rate, SettingFlag.Frequency, SettingFlag.SampleFormat, SettingFlag.Plan, json],
            run => RunAsync(run with { Settings = run.Settings with { Sweep = run.Settings.Sweep with { Channels = null } } }, run.Arguments.GetRequiredValue(files), run.Arguments.GetValue(json)));
    }

    private static async Task<int> RunAsync(Invocation run, string[] paths, bool asJson)
    {
        // A node's settings describe its radio, so only flags may overrule what a file says of itself.
        T? IfFlagged<T>(string flag, T? value) => run.Arguments.GetValue<string>(flag) is null ? default : value;
        RadioSettings radio = run.Settings.Radio with { SampleRateHz = IfFlagged("--rate", run.Settings.Radio.SampleRateHz) };
        var analysis = new AnalysisStage(run.Settings, run.Band.Plan);
        int exitCode = Cli.Success;
        foreach (string path in paths)
        {
            try
            {
                RecordingRadio? recording = null;
                run.Print(await run.SweepOnceAsync(() => recording = RecordingRadio.Open(path, radio, run.Warn), analysis, _ => $"{path}: {100 * recording?.Progress:0}%"), asJson);
            }
            catch (InputException e)
            {
                run.Terminal.Error.WriteLine($"sdr-sensor: {e.Message}");
                exitCode = Cli.BadInput;
            }
        }

        return exitCode;
    }
}
