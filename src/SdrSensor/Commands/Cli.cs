using System.CommandLine;
using SdrSensor.Hosting;
using SdrSensor.Outputs;
using Serilog.Core;

namespace SdrSensor.Commands;

/// <summary>The command line: parses it, loads the settings, and turns whatever goes wrong into a message and an exit code.</summary>
internal sealed class Cli(Terminal terminal)
{
    public const int Success = 0;
    public const int Failure = 1;
    public const int BadInput = 2;

    public static async Task<int> RunAsync(string[] args, Terminal terminal)
    {
        var cli = new Cli(terminal);
        var root = new RootCommand("Tells which TV channels are occupied, and wireless microphones from spurs.")
        {
            RunCommand.Define(cli),
            ScanCommand.Define(cli),
            AnalyzeCommand.Define(cli),
            SimulateCommand.Define(cli),
            EvaluateCommand.Define(cli),
            CalibrateCommand.Define(cli),
            DoctorCommand.Define(cli),
            HistoryCommand.Define(cli),
            KnownCommand.Define(cli),
        };
        ParseResult parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            parsed.Errors.ToList().ForEach(error => terminal.Error.WriteLine($"sdr-sensor: {Secrets.Hide(error.Message)}"));
            terminal.Error.WriteLine("See sdr-sensor --help.");
            return BadInput;
        }

        // The daemon's host handles signals itself, and the other commands simply die of them.
        try
        {
            return await parsed.InvokeAsync(
                new InvocationConfiguration
                {
                    Output = terminal.Out,
                    Error = terminal.Error,
                    ProcessTerminationTimeout = null,
                    EnableDefaultExceptionHandler = false,
                }
            );
        }
        catch (ReaderLeftException)
        {
            return Success;
        }
        catch (IOException e)
        {
            terminal.Error.WriteLine($"sdr-sensor: {e.Message}");
            return Failure;
        }
    }

    public Command Command(string name, string description, Symbol[] symbols, Func<Invocation, Task<int>> action)
    {
        var config = new Option<string>("--config")
        {
            Description = "Settings file [default: ./appsettings.json, then /etc/sdr-sensor/appsettings.json]",
            HelpName = "FILE",
        };
        var command = new Command(name, description);
        symbols.OfType<Argument>().ToList().ForEach(command.Add);
        symbols.OfType<Option>().Append(config).ToList().ForEach(command.Add);
        command.SetAction((parsed, _) => InvokeAsync(parsed, parsed.GetValue(config), symbols.OfType<SettingFlag>(), action));
        return command;
    }

    private async Task<int> InvokeAsync(
        ParseResult parsed,
        string? configPath,
        IEnumerable<SettingFlag> flags,
        Func<Invocation, Task<int>> action
    )
    {
        Logger? log = null;
        LogQueue? logQueue = null;
        bool logsJson = false;
        string? complaint = null;
        var given = flags.Where(flag => parsed.GetValue(flag) is not null).ToDictionary(flag => flag.Key, parsed.GetValue);
        try
        {
            var configuration = SettingsFiles.Layer(configPath, Environment.GetEnvironmentVariables(), given);
            AppSettings settings = StrictBinder.Bind<AppSettings>(configuration, "", "Serilog", "$schema");
            (log, logQueue) = Logging.Create(configuration, settings.Log, terminal.Error, terminal.LogHealth);
            logsJson = settings.Log.Json;
            bool usesRadio = flags.Any(flag => flag.Key == SettingFlag.Source.Key);
            using DriverText? driverText = usesRadio && terminal.IsOfProcess ? new DriverText(log) : null;
            return await action(new Invocation(parsed, settings, Band.From(settings), terminal, log, TimeProvider.System));
        }
        catch (ReaderLeftException)
        {
            return Success;
        }
        catch (Exception e) when (e is InputException or RadioException or IOException or UnauthorizedAccessException)
        {
            complaint = Variables.NameIn(Secrets.Hide(e.Message), Environment.GetEnvironmentVariables(), given.Keys);
            return e is InputException ? BadInput : Failure;
        }
        catch (Exception e) when (log is not null)
        {
            log.Fatal(e, "Stopped by a fault");
            return Failure;
        }
        finally
        {
            if (logsJson && complaint is not null)
            {
                log!.Fatal("{Failure:l}", complaint);
            }

            log?.Dispose();

            // If the log is stuck, so is the stream that it shares with the complaint.
            if (logQueue?.Close(terminal.LogPatience) != false && !logsJson)
            {
                complaint?.Split('\n').ToList().ForEach(line => terminal.Error.WriteLine($"sdr-sensor: {line}"));
            }
        }
    }
}
