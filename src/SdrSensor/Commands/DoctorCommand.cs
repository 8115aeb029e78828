using System.CommandLine;
using SdrSensor.Diagnosis;

namespace SdrSensor.Commands;

/// <summary><c>doctor</c>: what stands between this node and a working radio, each finding with its fix.</summary>
internal static class DoctorCommand
{
    public static Command Define(Cli cli) =>
        cli.Command(
            "doctor",
            "Check the libraries, permissions and radio, and say how to fix what is wrong.",
            [SettingFlag.Source, SettingFlag.Plan, SettingFlag.Channels, SettingFlag.Rate],
            run =>
            {
                bool healthy = true;
                foreach (
                    Finding finding in HostChecks
                        .Drivers()
                        .Concat(HostChecks.Usb("/"))
                        .Concat(RadioChecks.Run(run.Source, run.Settings, run.Band, run.Time))
                )
                {
                    run.Terminal.Out.WriteLine($"{finding.Level.ToString().ToUpperInvariant(),-5} {finding.Text}");
                    healthy &= finding.Level != FindingLevel.Fault;
                }

                return Task.FromResult(healthy ? Cli.Success : Cli.Failure);
            }
        );
}
