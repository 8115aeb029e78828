using System.Globalization;
using Microsoft.Extensions.Configuration;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting;
using Serilog.Formatting.Compact;
using Serilog.Formatting.Display;
using Serilog.Settings.Configuration;

namespace SdrSensor.Hosting;

/// <summary>Serilog on standard error, as text or JSON, with levels and any further sinks from the "Serilog" section.</summary>
internal static class Logging
{
    public static Logger Create(IConfiguration configuration, LogSettings settings, TextWriter error)
    {
        // systemd sets this when standard error is the journal, which keeps its own time and reads a <priority> prefix.
        bool toJournal = Environment.GetEnvironmentVariable("JOURNAL_STREAM") is not null && Console.IsErrorRedirected;
        ITextFormatter formatter = settings.Json
            ? new RenderedCompactJsonFormatter()
            : new MessageTemplateTextFormatter(
                (toJournal ? "" : "{Timestamp:HH:mm:ss} {Level:u3} ") + "{Message:l}{NewLine}{Exception}",
                CultureInfo.InvariantCulture
            );
        LoggerConfiguration logger = new LoggerConfiguration()
            .MinimumLevel.Override("Microsoft", LogEventLevel.Warning)
            .WriteTo.Sink(new ErrorSink(formatter, error, toJournal));
        try
        {
            return (
                configuration.GetSection("Serilog").Exists()
                    ? logger.ReadFrom.Configuration(
                        configuration,
                        new ConfigurationReaderOptions(typeof(ConsoleLoggerConfigurationExtensions).Assembly)
                    )
                    : logger
            ).CreateLogger();
        }
        catch (Exception e) when (e is InvalidOperationException or IOException or ArgumentException or FormatException)
        {
            throw new InputException($"Serilog: {e.Message} Levels are {string.Join(", ", Enum.GetNames<LogEventLevel>())}.", e);
        }
    }

    private sealed class ErrorSink(ITextFormatter formatter, TextWriter error, bool toJournal) : ILogEventSink
    {
        public void Emit(LogEvent logEvent)
        {
            using var text = new StringWriter(CultureInfo.InvariantCulture);
            formatter.Format(logEvent, text);
            string prefix = !toJournal
                ? ""
                : logEvent.Level switch
                {
                    LogEventLevel.Fatal => "<2>",
                    LogEventLevel.Error => "<3>",
                    LogEventLevel.Warning => "<4>",
                    LogEventLevel.Information => "<6>",
                    _ => "<7>",
                };
            error.Write(prefix + text.ToString().TrimEnd().Replace("\n", "\n" + prefix, StringComparison.Ordinal) + "\n");
        }
    }
}
