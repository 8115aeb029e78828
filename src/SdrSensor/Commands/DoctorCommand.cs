using System.CommandLine;
using SdrSensor.Diagnosis;
using SdrSensor.Pipeline;

namespace SdrSensor.Commands;

/// <summary><c>doctor</c>: what stands between this node and a working radio, each finding with its fix.</summary>
internal static class DoctorCommand
{
    public static Command Define(Cli cli)
    {
        var record = new Option<string>("--record")
        {
            Description = "Keep its sweep, with the findings, as NAME.sigmf-meta and NAME.sigmf-data",
            HelpName = "NAME",
        };
        return cli.Command(
            "doctor",
            "Check the libraries, permissions and radio, and say how to fix what is wrong.",
            [SettingFlag.Source, SettingFlag.Plan, SettingFlag.Channels, SettingFlag.Gain, SettingFlag.Rate, record],
            run => RunAsync(run, run.Arguments.GetValue(record))
        );
    }

    private static async Task<int> RunAsync(Invocation run, string? name)
    {
        string? stem = Path.GetExtension(name)?.StartsWith(".sigmf", StringComparison.Ordinal) == true ? Path.ChangeExtension(name, null) : name;
        SweepRecorder? recorder = null;
        async Task<List<Finding>> SweepAsync(IRadio radio)
        {
            RadioInfo before = radio.Info;
            await using Stream data = stem is null ? Stream.Null : File.Create(stem + ".sigmf-data");
            recorder = new SweepRecorder(radio, HopGrid.Cover(run.Band.Swept, radio.Info, 0), data);
            Invocation unwatched = run.AtItsSite() with { Band = run.Band with { Watched = [] } };
            Report report =
                await unwatched.SweepOnceAsync(() => recorder, new AnalysisStage(run.Settings, run.Band.Plan), progress => $"Sweeping: hop {progress.Steps}");
            return SweepChecks.Of(report, before, radio.Info);
        }

        List<Finding> findings = [];
        void Tell(IEnumerable<Finding> more)
        {
            foreach (Finding finding in more)
            {
                findings.Add(finding);
                run.Terminal.Out.WriteLine(LineOf(finding));
            }
        }

        Tell(HostChecks.Drivers().Concat(HostChecks.Usb("/")));
        Tell(await RadioChecks.RunAsync(run.Source, run.Settings, run.Band, run.Time, SweepAsync));
        if (stem is not null && recorder is not null)
        {
            await File.WriteAllTextAsync(stem + ".sigmf-meta", recorder.Describe(string.Join('\n', findings.Select(LineOf))));
            Tell([new Finding(FindingLevel.Ok, $"The sweep and these findings are in {stem}.sigmf-data and {stem}.sigmf-meta")]);
        }
        else if (stem is not null)
        {
            Tell([new Finding(FindingLevel.Fault, "Nothing was recorded, because no live radio was swept")]);
        }

        return findings.Exists(finding => finding.Level == FindingLevel.Fault) ? Cli.Failure : Cli.Success;
    }

    private static string LineOf(Finding finding) => $"{finding.Level.ToString().ToUpperInvariant(),-5} {finding.Text}";
}
