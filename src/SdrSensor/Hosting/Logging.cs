using System.Globalization;
using Microsoft.Extensions.Configuration;
using SdrSensor.Outputs;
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
    private static readonly string[] SinkSections = ["Serilog:WriteTo", "Serilog:AuditTo"];

    /// <summary>The logger only queues, and the queue has to be closed for the last lines to be written.</summary>
    public static (Logger Log, LogQueue Queue) Create(IConfiguration configuration, LogSettings settings, TextWriter error, OutputHealth health)
    {
        // systemd sets this when standard error is the journal, which keeps its own time and reads a <priority> prefix.
        bool toJournal = Environment.GetEnvironmentVariable("JOURNAL_STREAM") is not null && Console.IsErrorRedirected;
        ITextFormatter formatter = settings.Json
            ? new RenderedCompactJsonFormatter()
            : new MessageTemplateTextFormatter(
                (toJournal ? "" : "{Timestamp:HH:mm:sszzz} {Level:u3} ") + "{Message:l}{NewLine}{Exception}",
                CultureInfo.InvariantCulture
            );

        // Levels and filters apply before the queue, and every sink is behind it.
        LoggerConfiguration back = new LoggerConfiguration().MinimumLevel.Verbose().WriteTo.Sink(new ErrorSink(formatter, error, toJournal));
        var queue = new LogQueue(Build(back, configuration, ofSinks: true), health);
        try
        {
            LoggerConfiguration front = new LoggerConfiguration()
                .MinimumLevel.Override("Microsoft", LogEventLevel.Warning)
                .Enrich.With(new SecretHider())
                .WriteTo.Sink(queue);
            return (Build(front, configuration, ofSinks: false), queue);
        }
        catch (InputException)
        {
            queue.Close(TimeSpan.Zero);
            throw;
        }
    }

    private static Logger Build(LoggerConfiguration logger, IConfiguration configuration, bool ofSinks)
    {
        static bool Under(string key, string section) => key.StartsWith(section, StringComparison.OrdinalIgnoreCase);
        IConfiguration part = new ConfigurationBuilder()
            .AddInMemoryCollection(
                configuration
                    .GetSection("Serilog")
                    .AsEnumerable()
                    .Where(entry => entry.Value is not null)
                    .Where(entry => Under(entry.Key, "Serilog:Using") || SinkSections.Any(section => Under(entry.Key, section)) == ofSinks)
            )
            .Build();
        try
        {
            return (
                part.GetSection("Serilog").Exists()
                    ? logger.ReadFrom.Configuration(
                        part,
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

    private sealed class SecretHider : ILogEventEnricher
    {
        public void Enrich(LogEvent logEvent, ILogEventPropertyFactory propertyFactory)
        {
            foreach ((string name, LogEventPropertyValue value) in logEvent.Properties.ToArray())
            {
                if (value is ScalarValue { Value: string text })
                {
                    logEvent.AddOrUpdateProperty(new LogEventProperty(name, new ScalarValue(Secrets.HideInAddress(text))));
                }
            }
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
