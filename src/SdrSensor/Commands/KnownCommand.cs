using System.CommandLine;
using SdrSensor.Known;
using SdrSensor.Outputs;

namespace SdrSensor.Commands;

/// <summary><c>known</c>: a list of transmitters as it is read, to check it before the show.</summary>
internal static class KnownCommand
{
    public static Command Define(Cli cli)
    {
        var file = new Argument<string?>("FILE") { Description = "The list [default: Known:Path]", Arity = ArgumentArity.ZeroOrOne };
        Option<string> format = new Option<string>("--format")
        {
            Description = "How to print the result",
            DefaultValueFactory = _ => "table",
        }.AcceptOnlyFromAmong(Rows.Formats);
        return cli.Command(
            "known",
            "Print a list of transmitters as --known reads it.",
            [file, format],
            run =>
            {
                string path = run.Arguments.GetValue(file) ?? run.Settings.Known.Path ?? throw new InputException("name a list, or set Known:Path");
                KnownList list = ListReader.Read(path, run.Settings.Known.Encoding, run.Warn);
                new Rows(
                    ["frequencyHz", "name", "role"],
                    ["MHz ", "Name", "Role"],
                    [.. list.Entries.Select(entry => new object?[] { new Rows.Frequency(entry.FrequencyHz), entry.Name, entry.IsBackup ? "backup" : "primary" })]
                ).Write(run.Terminal.Out, run.Arguments.GetRequiredValue(format), run.Time.LocalTimeZone);
                return Task.FromResult(Cli.Success);
            }
        );
    }
}
